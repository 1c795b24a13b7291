using Microsoft.FSharp.Core;

namespace AssetPricing.Data.Rows;

/// <summary>A stock of a file, however few its days.</summary>
/// <param name="Trading">Its figures, and any spread that its rows show.</param>
/// <param name="Labels">Its latest entry in each text column that was kept, by the column's name.</param>
/// <param name="Costs">Its mean in each column of costs in which it has any.</param>
internal sealed record ListedStock(
    TradedStock Trading,
    IReadOnlyDictionary<string, string> Labels,
    IReadOnlyDictionary<string, double> Costs
)
{
    /// <summary>Its rows, if it is part of the average stock and they were asked for.</summary>
    public List<Row>? Rows { get; init; }

    /// <param name="name">What the file calls it.</param>
    /// <param name="rows">Its daily rows.</param>
    /// <param name="days">The days of the whole panel, in order.</param>
    /// <param name="details">What else its rows state.</param>
    /// <param name="splits">The days of the splits that were applied to the rows.</param>
    public static ListedStock Of(
        string name,
        List<Row> rows,
        int[] days,
        StockDetails details,
        IReadOnlyList<int> splits
    )
    {
        var paid = new PaidPrices();
        paid.Add(rows);
        var shares = rows.Average(row => row.Shares > 0 ? row.Shares : (double?)null) ?? double.NaN;
        var series = new AssetSeries(
            name,
            shares,
            [.. rows.Select(row => row.Price)],
            [.. rows.Select(row => row.Volume)]
        );
        int[] places = [.. rows.Select(row => Array.BinarySearch(days, row.Day))];
        var stock = TradedStockModule.withPaidPrices(
            OptionModule.OfNullable(paid.Traded),
            OptionModule.OfNullable(paid.Held),
            TradedStockModule.ofDays(days.Length, places, series)
        );
        return new ListedStock(
            details.Spread.Describe(stock, splits),
            details.Labels.ToDictionary(entry => entry.Key, entry => entry.Value.Text),
            details.Costs.ToDictionary(entry => entry.Key, entry => entry.Value.Sum / entry.Value.Count)
        );
    }
}
