namespace AssetPricing.Data.Rows;

/// <summary>The stocks of a file, one by one.</summary>
/// <param name="Days">The days on which any has a price, in order.</param>
/// <param name="StocksOnDay">How many have one on each of those days.</param>
/// <param name="Options">How it was read.</param>
internal sealed record StockPanel(int[] Days, int[] StocksOnDay, ReadOptions Options)
{
    /// <summary>The columns that hold other names for the stocks, as a ticker beside a PERMNO.</summary>
    public IReadOnlyList<string> AliasColumns { get; init; } = [];

    /// <summary>Whether their quotes and bars were read.</summary>
    public bool HasSpreads { get; init; } = true;

    /// <summary>The period that stands for today. The file must have a row.</summary>
    public BaseYear BaseYear => field ??= Calendar.baseYear(Options.From is not null, Days, StocksOnDay);

    public double DaysPerYear => Options.DaysPerYear;

    /// <summary>The trading days that each of <see cref="Days"/> stands for.</summary>
    public double DaysPerRow => CalendarChecks.DaysPerRow(Days, DaysPerYear);

    public List<ListedStock> Stocks { get; } = [];

    /// <summary>That of a lone stock.</summary>
    public static StockPanel Of(List<Row> rows, ReadOptions options) =>
        new(rows.Days(), [.. rows.Select(_ => 1)], options);

    /// <summary>A stock's rows on which the answer rests. For a costing alone, those are of the base year.</summary>
    public List<Row> Used(List<Row> rows) =>
        Options.Stocks is { NeedsAverage: false, KeepsHistories: false } ? rows.Within(BaseYear) : rows;

    /// <summary>The average stock of some that have their rows.</summary>
    public AssetSeries Average(string name, IEnumerable<ListedStock> members)
    {
        var average = new AverageStock(Days, needsVolume: false);
        foreach (var member in members)
        {
            average.Add(member.Trading.Name, member.Rows!);
        }

        var rows = average.Rows(name);
        return rows.Series(name, rows.Mean(row => row.Shares));
    }
}
