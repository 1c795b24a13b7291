using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>
/// One row's prices as they are written, and the factor that puts them on the basis of the stock's price, which is NaN
/// without a close. Single precision keeps a panel small.
/// </summary>
internal readonly record struct Bar(int Day, int Second, float Open, float High, float Low, float Close, float Basis);

/// <summary>What one stock's rows show of its bid–ask spread.</summary>
/// <param name="expectedBars">The number of bars to make room for.</param>
internal sealed class SpreadSample(int expectedBars)
{
    /// <summary>
    /// Real files have a few faulty bars. With more than one in so many, they belong to another close.
    /// </summary>
    private const int BarsPerMisfit = 20;

    /// <summary>Fewer quotes than this say little of the usual spread.</summary>
    private const int FewestQuotes = 20;

    /// <summary>Quotes on less than one row in so many are those of special days.</summary>
    private const int RowsPerQuote = 5;

    private readonly List<Bar> bars = new(expectedBars);
    private readonly DatedValues quotedSpreads = [];

    public int Bars => bars.Count;

    [MethodImpl(Hot.Inline)]
    public void Add(in Bar bar) => bars.Add(bar);

    /// <summary>A quote that is missing, locked or crossed shows no spread.</summary>
    [MethodImpl(Hot.Inline)]
    public void AddQuote(int day, double bid, double ask)
    {
        if (bid > 0 && ask > bid)
        {
            quotedSpreads.Add((day, 2 * (ask - bid) / (ask + bid)));
        }
    }

    public void Absorb(SpreadSample other)
    {
        bars.AddRange(other.bars);
        quotedSpreads.AddRange(other.quotedSpreads);
    }

    /// <summary>The highest price over the lowest on each day from the first to the last, or else NaN.</summary>
    [MethodImpl(Hot.Path)]
    public double[] Ranges(int first, int last)
    {
        var (highs, lows) = (new double[last - first + 1], new double[last - first + 1]);
        foreach (var bar in bars)
        {
            if (bar.Day >= first && bar.Day <= last && bar.Low > 0 && bar.High >= bar.Low)
            {
                var day = bar.Day - first;
                highs[day] = Math.Max(highs[day], bar.High);
                lows[day] = lows[day] > 0 ? Math.Min(lows[day], bar.Low) : bar.Low;
            }
        }

        for (var day = 0; day < highs.Length; day++)
        {
            highs[day] /= lows[day];
        }

        return highs;
    }

    /// <summary>
    /// The stock with its quoted spread in the base year, in which it has so many rows, or else with its bars there.
    /// The splits are the days of those that the bars do not follow.
    /// </summary>
    public TradedStock Describe(TradedStock stock, BaseYear period, int rows, IReadOnlyList<int> splits)
    {
        var quotes = quotedSpreads.Within(period);
        if (quotes.Length >= FewestQuotes && RowsPerQuote * quotes.Length >= rows)
        {
            return TradedStockModule.withQuotedSpread(DatedValues.Median(quotes), stock);
        }

        var recent = Within(period, out var misfits);
        return misfits > recent.Length / BarsPerMisfit
            ? stock
            : TradedStockModule.withBarArray(InOrder(recent, splits), stock);
    }

    /// <summary>The bars of a period, and how many of them close outside their range.</summary>
    [MethodImpl(Hot.Path)]
    private Bar[] Within(BaseYear period, out int misfits)
    {
        var recent = new List<Bar>(period.Days.Length);
        misfits = 0;
        foreach (ref var bar in CollectionsMarshal.AsSpan(bars))
        {
            if (period.Contains(bar.Day))
            {
                recent.Add(bar);
                misfits += bar.Close > bar.High || bar.Close < bar.Low ? 1 : 0;
            }
        }

        return recent.ToArray();
    }

    /// <summary>Each period once, with an unknown one in place of the first after a split.</summary>
    [MethodImpl(Hot.Path)]
    private static Edge.Bar[] InOrder(Bar[] sorted, IReadOnlyList<int> splits)
    {
        static long Stamp(Bar bar) => ((long)bar.Day << 32) + bar.Second;

        Array.Sort(Array.ConvertAll(sorted, Stamp), sorted);
        var periods = new List<Edge.Bar>(sorted.Length);
        var basis = double.NaN;
        for (var i = 0; i < sorted.Length; i++)
        {
            var bar = sorted[i];
            basis = float.IsNaN(bar.Basis) ? basis : bar.Basis;
            if (i > 0 && splits.Count > 0 && splits.Any(day => day > sorted[i - 1].Day && day <= bar.Day))
            {
                periods.Add(new(double.NaN, double.NaN, double.NaN, double.NaN));
            }
            else if (i == 0 || Stamp(bar) != Stamp(sorted[i - 1]))
            {
                periods.Add(new(basis * bar.Open, basis * bar.High, basis * bar.Low, basis * bar.Close));
            }
        }

        return [.. periods];
    }
}
