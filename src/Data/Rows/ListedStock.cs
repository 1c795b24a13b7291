using Microsoft.FSharp.Core;

namespace AssetPricing.Data.Rows;

/// <summary>A stock of a file, however few its days.</summary>
/// <param name="Trading">Its figures in the base year, and any spread that its rows show there.</param>
/// <param name="Labels">Its latest entry in each text column that was kept, by the column's name.</param>
/// <param name="Costs">Its median in each column of costs in which it has any.</param>
internal sealed record ListedStock(
    TradedStock Trading,
    IReadOnlyDictionary<string, string> Labels,
    IReadOnlyDictionary<string, double> Costs
)
{
    /// <summary>Its rows, if it is part of the average stock and they were asked for.</summary>
    public List<Row>? Rows { get; init; }

    /// <summary>Its history, if that was asked for.</summary>
    public StockPast? Past { get; init; }

    /// <summary>The price paid times the volume, for each of the whole file's days.</summary>
    public double TradedValue { get; init; }

    /// <param name="name">What the file calls it.</param>
    /// <param name="rows">Its daily rows.</param>
    /// <param name="period">The base year.</param>
    /// <param name="panel">The days of the whole file.</param>
    /// <param name="details">What else its rows state.</param>
    /// <param name="splits">The days of the splits that were applied to the rows.</param>
    public static ListedStock Of(
        string name,
        List<Row> rows,
        BaseYear period,
        StockPanel panel,
        StockDetails details,
        IReadOnlyList<int> splits
    )
    {
        var recent = rows.Within(period);
        var series = rows.Series(name, recent.Mean(row => row.Shares > 0 ? row.Shares : double.NaN));
        var paid = new PaidPrices();
        paid.Add(recent);
        var stock = TradedStockModule.withPaidPrices(
            OptionModule.OfNullable(paid.Traded),
            OptionModule.OfNullable(paid.Held),
            TradedStockModule.ofDates(panel.DaysPerYear, period, rows.Days(), series)
        );
        var meanValue = double.MaxNumber(rows.Mean(row => row.Paid * row.Volume), 0);
        return new ListedStock(
            details.Spread.Describe(stock, period, recent.Count, splits),
            details.Labels.ToDictionary(entry => entry.Key, entry => entry.Value.Text),
            details.Costs.ToDictionary(entry => entry.Key, entry => Median(entry.Value, period))
        )
        {
            TradedValue = meanValue * rows.Count / panel.Days.Length,
        };
    }

    /// <summary>A cost may be stated once, on a row before the base year.</summary>
    private static double Median(DatedValues costs, BaseYear period) =>
        DatedValues.Median(costs.Within(period) is [_, ..] recent ? recent : costs.Within(null));
}
