using System.Text.RegularExpressions;
using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Headings;

/// <summary>One word of a heading, with its place there. Its key is in lower case and without accents.</summary>
internal sealed partial record Word(int Start, string Text, string Key)
{
    public int End => Start + Text.Length;

    public static List<Word> AllIn(string heading) =>
        [.. Run().Matches(heading).Select(run => new Word(run.Index, run.Value, Letters.Fold(run.Value)))];

    /// <summary>Tickers are written in capitals, and some, such as LOW, DIA and K, are also words or units.</summary>
    public bool MayBeTickerIn(string heading) =>
        Text == Text.ToUpperInvariant() && heading != heading.ToUpperInvariant();

    /// <summary>Letters, digits and combining accents.</summary>
    [GeneratedRegex(@"[\p{L}\d\u0300-\u036F]+")]
    private static partial Regex Run();
}
