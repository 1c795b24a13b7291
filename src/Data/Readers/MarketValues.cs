using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;

namespace AssetPricing.Data.Readers;

/// <summary>Tests a stock's share count against the market value that the file states.</summary>
internal static class MarketValues
{
    /// <summary>A smaller gap may be dividends in an adjusted price, or shares that the company holds itself.</summary>
    private const double LargestAgreement = 1.45;

    /// <summary>A receipt's terms are fixed. A value in another currency, or of one day, drifts by more.</summary>
    private const double SteadyRatio = 1.005;

    /// <summary>No receipt stands for more shares than this. Beyond it, the value is in thousands or more.</summary>
    private const double MostSharesInReceipt = 200;

    /// <summary>The factor that makes the counts agree with the value, or null if the value cannot be used.</summary>
    /// <param name="stock">Its columns. Without one of counts, the rows hold the value over the price.</param>
    /// <param name="ratios">The value over the price times the count, on each row that has all three.</param>
    /// <param name="rows">Its daily rows.</param>
    public static (double? Multiple, string? Note) CountMultiple(StockColumns stock, double[] ratios, List<Row> rows)
    {
        var value = Phrases.Quote(stock.MarketValue!.Name);
        var statesUnit = stock.ValueScale != 1;
        if (stock.Shares is not { } shares)
        {
            return IsCount(rows) ? (1, $"The share count was taken from the market value in {value}.") : (null, null);
        }

        var usual = DatedValues.Median(ratios);
        if (SplitSigns.Size(usual) < LargestAgreement)
        {
            return (1, null);
        }

        var power = MoneyRatio.PowerOf(usual);
        var isSteady = ratios.Count(ratio => SplitSigns.Size(ratio / usual) < SteadyRatio) > ratios.Length / 2;
        var mayBeUnitOfValue = power == -2 || (!statesUnit && usual < 1 / MostSharesInReceipt);
        if (mayBeUnitOfValue || !(isSteady || power is not null))
        {
            return (null, null);
        }

        var multiple = power is { } exponent ? Math.Pow(10, exponent) : usual;
        return (
            multiple,
            $"The share count in {Phrases.Quote(shares.Name)} does not fit the market value in {value}, as when it "
                + "is in another unit, or counts the ordinary shares behind a receipt. It was scaled to single shares "
                + $"at the file's price. {Phrases.Option("shares-column")} takes it as it is."
        );
    }

    /// <summary>
    /// A count stands still on most days, which a value of one day over each day's price does not. And it exceeds a
    /// day's volume, which a value in thousands or millions seldom gives.
    /// </summary>
    private static bool IsCount(List<Row> rows)
    {
        var steady = rows.Zip(rows.Skip(1))
            .Count(pair => SplitSigns.Size(pair.First.Shares / pair.Second.Shares) < SteadyRatio);
        var large = rows.Count(row => row.Shares > 0 && !(row.Volume > row.Shares));
        return steady >= (rows.Count - 1) * 0.8 && large > rows.Count * 0.8;
    }
}
