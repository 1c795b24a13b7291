using Microsoft.FSharp.Core;

namespace AssetPricing.Data.Rows;

/// <summary>All that a file says of one stock: its daily rows, its details, and the days of applied splits.</summary>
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

    /// <summary>The stock as it was in a period. The panel gives the days of the whole file.</summary>
    public ListedStock During(BaseYear period, StockPanel panel)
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
