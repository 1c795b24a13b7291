using System.Runtime.CompilerServices;
using AssetPricing.Data.Headings;
using MathNet.Numerics.Statistics;

namespace AssetPricing.Data.Columns;

/// <summary>
/// The steady factor by which a column of money exceeds a price times a count. It is 1 where all three are in single
/// units and on one basis.
/// </summary>
internal sealed record MoneyRatio(Column Money, Column Price, double Value)
{
    // Columns are compared in pairs, so these keep a wide table quick. One stock's export has fewer columns.
    public const int MostColumns = 100;
    private const int MostPrices = 6;
    private const int MostRows = 40;

    /// <summary>Fewer rows could agree by chance.</summary>
    private const int FewestRows = 10;

    /// <summary>Once the columns are known, a stock that has only so many rows still tells its unit.</summary>
    private const int FewestOwnRows = 3;

    private const double Majority = 0.5;

    /// <summary>The share of rows that must be exceeded. The others may be days of large moves.</summary>
    private const double Agreement = 0.8;

    /// <summary>The day's mean price is seldom 5% from its close.</summary>
    private const double PriceTolerance = 1.05;

    /// <summary>Two counts of the same trades keep their proportion but for rounding.</summary>
    private const double RoundingTolerance = 1.0005;

    /// <summary>The power of ten that the factor is, if it is one.</summary>
    public int? Power => PowerOf(Value);

    public static int? PowerOf(double factor)
    {
        var nearest = Math.Round(Math.Log10(factor));
        return Close(factor, Math.Pow(10, nearest), PriceTolerance) ? (int)nearest : null;
    }

    /// <summary>How far the factor strays from row to row. Money follows the price, and a count does not.</summary>
    public static double Scatter(Header header, Column money, Column count, Column price)
    {
        static double Log(string[] row, Column column) => Math.Log(column.NumberIn(row).Larger);
        var factors = header.Sample.Select(row => Log(row, money) - Log(row, count) - Log(row, price));
        return factors.Where(double.IsFinite).InterquartileRange();
    }

    /// <summary>The factor over the first rows, by the price that explains it best. Null if it is not steady.</summary>
    public static MoneyRatio? Of(Header header, Column money, Column count, double unit)
    {
        // Money follows the price as it was quoted, which need not be the one that is used.
        return Prices(header)
            .SelectMany(price =>
                ".,".Select(mark => Steady(header, money, count, price, mark)).OfType<MoneyRatio>().Take(1)
            )
            .Select(ratio => ratio with { Value = ratio.Value / unit })
            .MinBy(ratio => ratio.Rank);
    }

    /// <summary>The columns of prices that money may follow, with the raw ones first.</summary>
    public static IEnumerable<Column> Prices(Header header) =>
        header
            .Columns.Take(MostColumns)
            .Where(column => column.Meaning is { Role: Role.Price } or { Key: "vwap" or "vw" or "均价" })
            .Take(MostPrices)
            .OrderBy(price => price.IsAdjusted && price.Role == Role.Price);

    /// <summary>The single units of money in one of a column's.</summary>
    public static double Scale(Column money) => money.Multiplier * Headings.Units.MoneyMultiplier(money.Name);

    /// <summary>
    /// The factor on nearly all of some days, which are in order, or else on one side of a split among them.
    /// </summary>
    public static MoneyRatio? Over(Column money, Column price, double[] days)
    {
        if (days.Length < FewestOwnRows)
        {
            return null;
        }

        if (Usual(days, PriceTolerance) is { } usual)
        {
            return new MoneyRatio(money, price, usual);
        }

        var each = Math.Min(FewestRows, days.Length);
        double?[] levels =
        [
            Usual(days[..each], PriceTolerance),
            Usual(days[^each..], PriceTolerance),
            Usual(days, PriceTolerance, Majority),
        ];
        return levels
            .OfType<double>()
            .Select(value => new MoneyRatio(money, price, value))
            .MinBy(ratio => (ratio.Rank, ratio.Value));
    }

    /// <summary>Lower explains more: agreement, then a power of ten, then anything else.</summary>
    public int Rank =>
        Power switch
        {
            0 => 0,
            not null => 1,
            null => 2,
        };

    private static MoneyRatio? Steady(Header header, Column money, Column count, Column price, char mark)
    {
        double Number(string[] row, Column column) => column.NumberIn(row).With(mark);
        var scale = Scale(money);
        var days = header
            .Sample.Select(row => (Paid: scale * Number(row, money) / Number(row, count), Price: Number(row, price)))
            .Where(day => double.IsFinite(Math.Log(day.Paid) + Math.Log(day.Price)))
            .Take(MostRows)
            .ToArray();
        if (days.Length < FewestRows)
        {
            return null;
        }

        // A second count is no money: what it pays for a share is about 1, or stays put while the price moves.
        var paid = Array.ConvertAll(days, day => day.Paid);
        var priceMoves = Usual(Array.ConvertAll(days, day => day.Price), RoundingTolerance) is null;
        var isCount = Close(Median(paid), 1, PriceTolerance) || (priceMoves && Usual(paid, RoundingTolerance) > 0);

        // Only a column that is named like money counts without being steady throughout.
        var ratios = Array.ConvertAll(days, day => day.Paid / day.Price);
        var mayBeMoney = money.Role == Role.Money || Usual(ratios, PriceTolerance) is not null;
        return mayBeMoney && !isCount ? Over(money, price, ratios) : null;
    }

    /// <summary>The median, if nearly all values are close to it.</summary>
    [MethodImpl(Hot.Path)]
    private static double? Usual(double[] values, double tolerance, double share = Agreement)
    {
        var (median, close) = (Median(values), 0);
        foreach (var value in values)
        {
            close += Close(value, median, tolerance) ? 1 : 0;
        }

        return close > share * values.Length ? median : null;
    }

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    private static bool Close(double one, double other, double tolerance) =>
        one < tolerance * other && other < tolerance * one;
}
