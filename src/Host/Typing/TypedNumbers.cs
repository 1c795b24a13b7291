using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AssetPricing.Data;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Host.Typing;

/// <summary>Rates and counts as people type them. A plain number is passed on as it was spelled.</summary>
internal static partial class TypedNumbers
{
    private static readonly Dictionary<string, decimal> RateUnits = new(StringComparer.OrdinalIgnoreCase)
    {
        ["%"] = 0.01m,
        ["pct"] = 0.01m,
        ["percent"] = 0.01m,
        ["‰"] = 0.001m,
        ["bp"] = 0.0001m,
        ["bps"] = 0.0001m,
    };

    private static readonly Dictionary<string, decimal> CountUnits = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 1,
        ["k"] = 1e3m,
        ["thousand"] = 1e3m,
        ["m"] = 1e6m,
        ["mn"] = 1e6m,
        ["mm"] = 1e6m,
        ["million"] = 1e6m,
        ["b"] = 1e9m,
        ["bn"] = 1e9m,
        ["billion"] = 1e9m,
        ["t"] = 1e12m,
        ["tn"] = 1e12m,
        ["trillion"] = 1e12m,
    };

    /// <summary>A fraction, as in 0.001, 0.1% or 10bp.</summary>
    public static JsonNode? Rate(string flag, string text) =>
        Plain(text)
        ?? WithUnit(text, RateUnits)
        ?? throw Wrong(flag, text, "Write a rate with a decimal point, as in 0.001, 0.1% or 10bp.");

    /// <summary>A rate that each side pays, or one side alone, as in buyer:0.2%.</summary>
    public static JsonNode? Tax(string flag, string text) =>
        OneSided().Match(text) is { Success: true } side
            ? Json.Lenient().With([new(side.Groups["side"].Value.ToLowerInvariant(), Rate(flag, text[side.Length..]))])
            : Rate(flag, text);

    /// <summary>A plain number, whose minus sign may have been pasted from a typeset page.</summary>
    public static JsonNode? Elasticity(string flag, string text) =>
        Plain(text.Replace('−', '-').Replace('–', '-'))
        ?? throw Wrong(flag, text, "Write a negative number with a decimal point, as in -1 or -0.75.");

    /// <summary>Several taxes, with commas between them.</summary>
    public static JsonArray Rates(string flag, string text)
    {
        if (DecimalComma().IsMatch(text))
        {
            throw new InputError(
                flag,
                $"The value {Phrases.Quote(text)} looks like a number with a decimal comma.",
                "Commas separate rates here. Write a decimal point, as in 0.1%, and 0% for no tax."
            );
        }

        return Json.List(text.Split(',').Select(rate => Tax(flag, rate)));
    }

    /// <summary>A number of shares, as in 8e9, 8bn or 8,000,000,000.</summary>
    public static JsonNode? Count(string flag, string text)
    {
        var ungrouped = Grouped().Replace(text.Trim(), match => Separator().Replace(match.Value, ""));
        return Plain(text)
            ?? WithUnit(ungrouped, CountUnits)
            ?? throw Wrong(flag, text, "Write a number, as in 8e9, 8bn, 1.5m or 8,000,000,000.");
    }

    /// <summary>A warning if a rate without a unit is so large that it was probably meant as a percentage.</summary>
    /// <param name="suspect">The least rate that nobody would mean.</param>
    public static string? PercentWarning(string flag, string text, double suspect) =>
        Json.Number(Plain(OneSided().Replace(text, ""))) is { } rate && rate >= suspect
            ? $"{flag} {text.Trim()} is {Words.Exact(100 * rate)}% of the price. "
                + $"If you meant {text.Trim()}%, write the % sign."
            : null;

    /// <summary>A number of things, if one was given.</summary>
    public static int? AtLeastOne(string flag, int? value) =>
        value < 1 ? throw new InputError(flag, $"The value is {value}.", "It must be at least 1.") : value;

    public static InputError Wrong(string flag, string text, string remedy) =>
        new(flag, $"The value is {Phrases.Quote(text)}.", remedy);

    private static JsonNode? Plain(string text) =>
        ExperimentText.Argument(text.Trim()) is { } node && Json.Number(node) is not null ? node : null;

    private static JsonNode? WithUnit(string text, Dictionary<string, decimal> units)
    {
        var match = NumberAndUnit().Match(text);
        if (!match.Success || !units.TryGetValue(match.Groups["unit"].Value, out var unit))
        {
            return null;
        }

        // Decimal arithmetic makes 0.1% the very number 0.001.
        var value =
            decimal.Parse(match.Groups["number"].Value, NumberStyles.Float, CultureInfo.InvariantCulture) * unit;
        return ExperimentText.Argument(value.ToString("0.############################", CultureInfo.InvariantCulture));
    }

    [GeneratedRegex(@"\A\s*(?<number>[-+]?([0-9]{1,15}(\.[0-9]*)?|\.[0-9]+))\s*(?<unit>[\p{L}%‰]*)\s*\z")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"\A\s*(?<side>buyer|seller)s?\s*:", RegexOptions.IgnoreCase)]
    private static partial Regex OneSided();

    /// <summary>Digits in threes, with no unit: in 1,500bn the comma might be a decimal one.</summary>
    [GeneratedRegex(@"\A[1-9][0-9]{0,2}(?<mark>[,_' ])[0-9]{3}(\k<mark>[0-9]{3})*(?=(\.[0-9]*)?\z)")]
    private static partial Regex Grouped();

    [GeneratedRegex("[,_' ]")]
    private static partial Regex Separator();

    /// <summary>A whole number with no unit, and after its comma digits with no point, as in 0,1% or 0,001.</summary>
    [GeneratedRegex(@"(\A|,|:)\s*[0-9]+,0*[1-9][0-9]*\s*(%|‰|bp|pct|percent|\z|,)", RegexOptions.IgnoreCase)]
    private static partial Regex DecimalComma();
}
