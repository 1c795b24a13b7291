namespace AssetPricing.Plugins.Showing;

/// <summary>How a quantity's values are written.</summary>
public enum NumberFormat
{
    /// <summary>To its digits, as 0.03447 or 1.246e-13.</summary>
    Plain,

    /// <summary>As people read large amounts: 51.5 million.</summary>
    Amount,

    /// <summary>A fraction, written and drawn as a percentage.</summary>
    Percent,

    /// <summary>A count or a setting, without added zeros.</summary>
    Exact,
}

/// <summary>Something that is measured. Tables, figures and sweeps all take its name and unit from here.</summary>
/// <param name="Key">Its column in a CSV table.</param>
/// <param name="Label">Its name for readers.</param>
/// <param name="Unit">Its unit, if it has one.</param>
/// <param name="Format">How its values are written.</param>
/// <param name="Digits">The significant digits that are shown.</param>
public sealed record Quantity(
    string Key,
    string Label,
    string Unit = "",
    NumberFormat Format = NumberFormat.Plain,
    int Digits = 4
)
{
    /// <summary>The unit on a figure's axis. By default it is the unit, after a % for a percentage.</summary>
    public string AxisUnit { get; init; } = Format == NumberFormat.Percent ? $"% {Unit}".Trim() : Unit;

    /// <summary>An amount as people read it, to three digits.</summary>
    public static Quantity Amount(string key, string label, string unit) =>
        new(key, label, unit, NumberFormat.Amount, 3);

    /// <summary>A fraction that is shown as a percentage, to three digits.</summary>
    public static Quantity Percent(string key, string label, string unit = "") =>
        new(key, label, unit, NumberFormat.Percent, 3);

    /// <summary>The label with the unit.</summary>
    public string Heading() => Unit.Length > 0 ? $"{Label} ({Unit})" : Label;

    /// <summary>The factor from its values to the unit that readers see, as from pence to pounds.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>
    /// The quantity with a currency's name for the word "currency" in its unit, if that is known. Prices stay in their
    /// own unit, and amounts are shown in the main one: pounds, and not pence.
    /// </summary>
    public Quantity In(string? currency)
    {
        if (currency is null || !(Unit + AxisUnit).Contains("currency"))
        {
            return this;
        }

        var isAmount = Format == NumberFormat.Amount;
        var name = isAmount ? Currency.mainUnit(currency) : Words.Currency(currency);
        return this with
        {
            Unit = Unit.Replace("currency", name),
            AxisUnit = AxisUnit.Replace("currency", name),
            Scale = isAmount ? Currency.inMainUnit(currency) : Scale,
        };
    }

    /// <summary>A value as readers see it. Null is left blank.</summary>
    public string Show(double? value) =>
        Format switch
        {
            NumberFormat.Amount => Words.Amount(Scale * value, Digits),
            NumberFormat.Percent => Words.Percent(Scale * value, Digits),
            NumberFormat.Exact => Words.Exact(Scale * value),
            _ => Words.Number(Scale * value, Digits),
        };

    /// <summary>The least and the greatest of some values, as in "0.389% to 0.444%", or the one value of all.</summary>
    public string Range(IEnumerable<double?> values)
    {
        var all = values.ToList();
        var largest = all.MaxBy(value => Math.Abs(value ?? 0));
        var low = ShowLike(all.Min(), Show(largest));
        var high = ShowLike(all.Max(), Show(largest));
        return low == high ? low : $"{low} to {high}";
    }

    /// <summary>The same for values that are all known.</summary>
    public string Range(IEnumerable<double> values) => Range(values.Select(value => (double?)value));

    /// <summary>What some changes do to a thing, as in "lower turnover by 10.6% to 18.0%".</summary>
    /// <param name="thing">What is changed.</param>
    /// <param name="changes">The changes, as values of this quantity.</param>
    /// <param name="unit">Words that follow the numbers.</param>
    public string Change(string thing, IEnumerable<double?> changes, string unit = "")
    {
        var all = changes.Where(change => change is not null).ToList();
        if (all.TrueForAll(change => change == 0))
        {
            return $"leave {thing} unchanged";
        }

        if (all.TrueForAll(change => change <= 0))
        {
            return $"lower {thing} by {Range(all.Select(change => -change))} {unit}".TrimEnd();
        }

        var verb = all.TrueForAll(change => change >= 0) ? "raise" : "move";
        return $"{verb} {thing} by {Range(all)} {unit}".TrimEnd();
    }

    private static bool IsScientific(string shown) => shown.Split(' ')[0].Contains('e');

    /// <summary>A percentage below a thousandth of one, which is written out.</summary>
    private bool IsTiny(string shown) =>
        Format == NumberFormat.Percent && shown.TrimStart('-').StartsWith("0.000", StringComparison.Ordinal);

    /// <summary>A value in the notation of another, so that both ends of a range have the same.</summary>
    private string ShowLike(double? value, string other)
    {
        var own = Show(value);
        var isFinerThanOther = IsTiny(own) && !IsTiny(other);
        var isAlike = IsScientific(own) == IsScientific(other) && !isFinerThanOther;
        if (value is null or 0 || Format == NumberFormat.Exact || isAlike)
        {
            return own;
        }

        var (number, sign) =
            Format == NumberFormat.Percent ? (100 * Scale * value.Value, "%") : (Scale * value.Value, "");
        var decimals = other.SkipWhile(letter => letter != '.').Count(char.IsAsciiDigit);
        return (IsScientific(other) ? Words.Scientific(number, Digits) : Words.Fixed(number, decimals)) + sign;
    }
}
