namespace AssetPricing.Data.Rows;

/// <summary>All that a file says of one stock, for those who look beyond its base year.</summary>
/// <param name="name">What the file calls it.</param>
/// <param name="rows">Its daily rows.</param>
/// <param name="details">What else its rows state.</param>
/// <param name="splits">The days of the splits that were applied to the rows.</param>
internal sealed class StockPast(string name, List<Row> rows, StockDetails details, IReadOnlyList<int> splits)
{
    /// <summary>Its rows, each with the day's range.</summary>
    public StockHistory History()
    {
        var ranges = details.Spread.Ranges(rows[0].Day, rows[^1].Day);
        var days = new StockDay[rows.Count];
        for (var i = 0; i < days.Length; i++)
        {
            var row = rows[i];
            days[i] = new(DateOnly.FromDayNumber(row.Day), row.Price, row.Volume, ranges[row.Day - rows[0].Day]);
        }

        return new(name, days);
    }

    /// <summary>The stock as it was in a period.</summary>
    public ListedStock During(BaseYear period, StockPanel panel) =>
        ListedStock.Of(name, rows, period, panel, details, splits);
}
