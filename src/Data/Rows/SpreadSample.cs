using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>
/// One row's prices, on the basis of the stock's adjusted price. Single precision keeps a panel small.
/// </summary>
internal readonly record struct Bar(int Day, int Second, float Open, float High, float Low, float Close);

/// <summary>What one stock's rows show of its bid–ask spread.</summary>
internal sealed class SpreadSample
{
    /// <summary>
    /// Real files have a few faulty bars. With more than one in so many, they belong to another close.
    /// </summary>
    private const int BarsPerMisfit = 20;

    private readonly List<Bar> bars = [];
    private double spreads;
    private int quotes;

    [MethodImpl(Hot.Inline)]
    public void Add(in Bar bar) => bars.Add(bar);

    /// <summary>A quote that is missing, locked or crossed shows no spread.</summary>
    [MethodImpl(Hot.Inline)]
    public void AddQuote(double bid, double ask)
    {
        if (bid > 0 && ask > bid)
        {
            spreads += 2 * (ask - bid) / (ask + bid);
            quotes++;
        }
    }

    public void Absorb(SpreadSample other)
    {
        bars.AddRange(other.bars);
        spreads += other.spreads;
        quotes += other.quotes;
    }

    /// <summary>The stock with its quoted spread, or else with its bars.</summary>
    /// <param name="stock">The stock.</param>
    /// <param name="splits">The days of splits that the bars do not follow.</param>
    public TradedStock Describe(TradedStock stock, IReadOnlyList<int> splits)
    {
        if (quotes > 0)
        {
            return TradedStockModule.withQuotedSpread(spreads / quotes, stock);
        }

        var misfits = bars.Count(bar => bar.Close > bar.High || bar.Close < bar.Low);
        return misfits > bars.Count / BarsPerMisfit ? stock : TradedStockModule.withBarArray(InOrder(splits), stock);
    }

    /// <summary>Each period once, with an unknown one in place of the first after a split.</summary>
    [MethodImpl(Hot.Path)]
    private Edge.Bar[] InOrder(IReadOnlyList<int> splits)
    {
        static long Stamp(Bar bar) => ((long)bar.Day << 32) + bar.Second;

        var sorted = bars.ToArray();
        Array.Sort(Array.ConvertAll(sorted, Stamp), sorted);
        var periods = new List<Edge.Bar>(sorted.Length);
        for (var i = 0; i < sorted.Length; i++)
        {
            var bar = sorted[i];
            if (i > 0 && splits.Count > 0 && splits.Any(day => day > sorted[i - 1].Day && day <= bar.Day))
            {
                periods.Add(new(double.NaN, double.NaN, double.NaN, double.NaN));
            }
            else if (i == 0 || Stamp(bar) != Stamp(sorted[i - 1]))
            {
                periods.Add(new(bar.Open, bar.High, bar.Low, bar.Close));
            }
        }

        return [.. periods];
    }
}
