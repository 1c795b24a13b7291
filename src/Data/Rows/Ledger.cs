namespace AssetPricing.Data.Rows;

/// <summary>A number of rows, and the range of their dates.</summary>
internal readonly record struct RowRange(long Count, int FirstDay, int LastDay)
{
    public static RowRange Empty => new(0, int.MaxValue, 0);

    public RowRange With(int day) => With(new RowRange(1, day, day));

    public RowRange With(RowRange other) =>
        new(Count + other.Count, Math.Min(FirstDay, other.FirstDay), Math.Max(LastDay, other.LastDay));
}

/// <summary>
/// Counts the rows that were left out or merged, by reason, with the first few as examples, and holds what the rows
/// showed beside their values.
/// </summary>
internal sealed class Ledger
{
    private const int Shown = 3;
    private readonly Dictionary<string, (long Count, List<string> Examples)> entries = [];

    /// <summary>Rows that have a price but lie outside the dates asked for, and the range of their dates.</summary>
    public RowRange Outside { get; set; } = RowRange.Empty;

    /// <summary>Rows with a negative price, in or outside the dates asked for.</summary>
    public RowRange Negative { get; set; } = RowRange.Empty;

    /// <summary>Whether a column of prices is headed as adjusted.</summary>
    public bool PriceIsAdjusted { get; set; }

    /// <summary>Of all the stocks that are used.</summary>
    public PaidPrices Paid { get; } = new();

    /// <summary>Whether an adjusted price had to stand for the one that was paid.</summary>
    public bool PaidPriceIsUnknown => PriceIsAdjusted && !Paid.AreFromRawCloses;

    /// <summary>
    /// Whether prices pass through zero, as they do where dividends were subtracted from them. One negative raw price
    /// is only a fault.
    /// </summary>
    public bool PricesCrossZero => Negative.Count > (PriceIsAdjusted ? 0 : 1);

    public Splits Splits { get; } = new();

    public SplitSigns SplitSigns { get; } = new();

    /// <summary>The days of each stock's negative volumes, which are left out.</summary>
    public HashSet<(int Stock, int Day)> NegativeVolumes { get; } = [];

    /// <summary>The rows that lack their adjusted volume, and have a raw one.</summary>
    public long AdjustedVolumeGaps { get; set; }

    public Currencies Currencies { get; } = new();

    public long Dropped => entries.Values.Sum(entry => entry.Count);

    public IEnumerable<string> Warnings =>
        entries.Select(entry => Warning(entry.Key, entry.Value.Count, entry.Value.Examples));

    public void Drop<T>(string reason, T example, Func<T, string> describe)
    {
        var (count, examples) = entries.TryGetValue(reason, out var entry) ? entry : (0, []);
        if (examples.Count < Shown)
        {
            examples.Add(describe(example));
        }

        entries[reason] = (count + 1, examples);
    }

    public void Absorb(Ledger other)
    {
        Outside = Outside.With(other.Outside);
        Negative = Negative.With(other.Negative);
        Splits.Absorb(other.Splits);
        SplitSigns.Found.Absorb(other.SplitSigns.Found);
        NegativeVolumes.UnionWith(other.NegativeVolumes);
        Currencies.Absorb(other.Currencies);
        foreach (var (reason, added) in other.entries)
        {
            var (count, examples) = entries.TryGetValue(reason, out var entry) ? entry : (0, []);
            entries[reason] = (count + added.Count, [.. examples.Concat(added.Examples).Take(Shown)]);
        }
    }

    private static string Warning(string reason, long count, List<string> examples)
    {
        var ending = count > Shown ? ", …" : ".";
        return $"Dropped {Phrases.Rows(count)} {reason}: {string.Join(", ", examples)}{ending}";
    }
}
