namespace AssetPricing.Data.Rows;

/// <summary>The stocks of a file, one by one.</summary>
/// <param name="Days">The days on which any has a price, in order.</param>
/// <param name="AliasColumns">The columns that hold other names for them, as a ticker beside a PERMNO.</param>
/// <param name="HasSpreads">Whether their quotes and bars were read.</param>
internal sealed record StockPanel(int[] Days, IReadOnlyList<string> AliasColumns, bool HasSpreads)
{
    public List<ListedStock> Stocks { get; } = [];

    /// <summary>The average stock of some that have their rows.</summary>
    public AssetSeries Average(string name, IEnumerable<ListedStock> members)
    {
        var average = new AverageStock(Days, needsVolume: false);
        foreach (var member in members)
        {
            average.Add(member.Trading.Name, member.Rows!);
        }

        var rows = average.Rows(name);
        return new AssetSeries(
            name,
            rows.Average(row => row.Shares),
            [.. rows.Select(row => row.Price)],
            [.. rows.Select(row => row.Volume)]
        );
    }
}
