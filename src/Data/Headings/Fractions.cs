namespace AssetPricing.Data.Headings;

/// <summary>The units in which people write a small fraction: per cent and basis points.</summary>
internal static class Fractions
{
    private const double PerCent = 1e-2;
    private const double BasisPoint = 1e-4;

    private static readonly (string Suffix, double Size)[] Suffixes =
    [
        ("%", PerCent),
        ("bps", BasisPoint),
        ("bp", BasisPoint),
    ];

    /// <summary>Takes the unit off the end of a cell such as 0.1% or 10bp. Null if it has none.</summary>
    public static double? TakeUnit(ref ReadOnlySpan<char> cell)
    {
        foreach (var (suffix, size) in Suffixes)
        {
            if (cell.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
            {
                cell = cell[..^suffix.Length].TrimEnd();
                return size;
            }
        }

        return null;
    }

    /// <summary>The unit of a heading such as "Spread (%)" or "cost_bps", and otherwise one.</summary>
    public static double UnitOfHeading(string heading)
    {
        var words = Word.AllIn(heading).ConvertAll(word => word.Key);
        var key = string.Concat(words);
        if (words.Contains("bp") || key.EndsWith("bps", StringComparison.Ordinal) || key.Contains("basispoint"))
        {
            return BasisPoint;
        }

        return heading.Contains('%') || words.Contains("pct") || key.Contains("percent") ? PerCent : 1;
    }
}
