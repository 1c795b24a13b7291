using System.Globalization;

namespace AssetPricing.Plugins.Showing;

/// <summary>Numbers as readers see them, the same in every locale. Null is left blank.</summary>
public static class Words
{
    /// <summary>Numbers are written out from a thousandth, and up to a million.</summary>
    private const int LeastPlainPower = -3;
    private const int LeastScientificPower = 6;
    private const int LeastWrittenPower = -9;

    private static readonly (double Size, string Name)[] LargeNumbers =
    [
        (1e12, "trillion"),
        (1e9, "billion"),
        (1e6, "million"),
        (1e3, "thousand"),
    ];

    /// <summary>A number to some significant digits.</summary>
    public static string Number(double? value, int digits = 4)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return "";
        }

        if (number == 0)
        {
            return "0";
        }

        // Rounding comes first, so that 0.99996 has as many digits as 1.
        var rounded = Rounded(number, digits);
        var power = (int)Math.Floor(Math.Log10(Math.Abs(rounded)));
        var isScientific = power < LeastPlainPower || power >= Math.Max(digits, LeastScientificPower);
        return isScientific ? Scientific(number, digits) : Fixed(rounded, Math.Max(0, digits - 1 - power));
    }

    /// <summary>A setting or a count, without added zeros.</summary>
    public static string Exact(double? value) =>
        value is { } number
            ? Validation.show(number).Replace("E+0", "e").Replace("E+", "e").Replace("E-0", "e-").Replace("E-", "e-")
            : "";

    /// <summary>A fraction as a percentage.</summary>
    public static string Percent(double? fraction, int digits = 3) =>
        fraction is null ? "" : $"{WrittenOut(100 * fraction, digits)}%";

    /// <summary>A large amount with its word, as in 51.5 million.</summary>
    public static string Amount(double? value, int digits = 3)
    {
        // Rounding comes first, so that 999,900 is 1.00 million.
        var rounded = Rounded(value ?? 0, digits);
        foreach (var (size, name) in LargeNumbers)
        {
            if (Math.Abs(rounded) >= size)
            {
                return $"{WrittenOut(rounded / size, digits)} {name}";
            }
        }

        return WrittenOut(value, digits);
    }

    /// <summary>The first few names, and the number of the others.</summary>
    public static string Some(IEnumerable<string> names, int most = 10)
    {
        var all = names.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    /// <summary>A tax and who pays it, as in "0.1% on each side" or "0.2% on buyers".</summary>
    public static string Tax(double buyerRate, double sellerRate)
    {
        var (buyer, seller) = ($"{Exact(100 * buyerRate)}%", $"{Exact(100 * sellerRate)}%");
        return (buyerRate, sellerRate) switch
        {
            _ when buyerRate == sellerRate => $"{buyer} on each side",
            (_, 0) => $"{buyer} on buyers",
            (0, _) => $"{seller} on sellers",
            _ => $"{buyer} on buyers and {seller} on sellers",
        };
    }

    /// <summary>A currency's name beside a price. Pence are spelt out, since GBp is easily read as pounds.</summary>
    public static string Currency(string code) => AssetPricing.Currency.name(code);

    /// <summary>The unit of amounts that <see cref="Quantity.In"/> shows: GBP for prices in pence.</summary>
    public static string? MainUnit(string? code) => code is null ? null : AssetPricing.Currency.mainUnit(code);

    /// <summary>An amount or a range of them, followed by its currency if that is known.</summary>
    public static string Money(string amount, string? currency) =>
        currency is null || amount.Length == 0 ? amount : $"{amount} {Currency(currency)}";

    /// <summary>A length of time, as in "20 days", or in "1 trading day" with the kind "trading ".</summary>
    public static string Days(double? count, string kind = "") =>
        $"{Exact(count)} {kind}{(count == 1 ? "day" : "days")}";

    internal static string Scientific(double number, int digits) =>
        number.ToString($"0.{new string('0', digits - 1)}e0", CultureInfo.InvariantCulture);

    /// <summary>A number that rounds to zero gets no minus sign.</summary>
    internal static string Fixed(double number, int decimals) =>
        (Math.Abs(number) < 0.5 * Math.Pow(10, -decimals) ? 0 : number).ToString(
            $"F{decimals}",
            CultureInfo.InvariantCulture
        );

    /// <summary>Amounts and percentages never have an exponent. One too small to write out is 0.</summary>
    private static string WrittenOut(double? value, int digits)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return "";
        }

        var rounded = Rounded(number, digits);
        var power = Math.Floor(Math.Log10(Math.Abs(rounded)));
        return power < LeastWrittenPower ? "0" : Fixed(rounded, Math.Max(0, digits - 1 - (int)power));
    }

    private static double Rounded(double number, int digits) =>
        double.Parse(number.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
