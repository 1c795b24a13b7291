using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>Finds the splits that show in the ratio of a stock's raw and adjusted closes, as its rows go by.</summary>
internal sealed class SplitSigns
{
    /// <summary>Just under eleven for ten. Smaller steps are dividends.</summary>
    public const double SmallestSplit = 1.09;

    /// <summary>Share counts are reported now and then, so buy-backs blur a large split's step by so much.</summary>
    public const double CountTolerance = 0.03;

    /// <summary>Just under six for five. Dividends reach below this, so there only an exact fraction counts.</summary>
    private const double LargestDividend = 1.18;

    /// <summary>Prices in cents, and share counts in thousands, give a fraction to about this much.</summary>
    private const double FractionTolerance = 0.002;

    /// <summary>The most old shares in a split's terms, as in eleven for ten.</summary>
    private const int LargestDenominator = 10;

    /// <summary>From here on, terms are multiples of five.</summary>
    private const double FirstRoundTerms = 17;

    /// <summary>Rows further apart than a suspension of a quarter are out of order, and say nothing of a day.</summary>
    private const int LongestStep = 92;

    /// <summary>Room for the market's own move on the day of a split, as a share of the split's.</summary>
    private const double MoveTolerance = 1.0 / 3;

    private readonly List<(int Day, double Raw, double Adjusted)> latest = [];

    /// <summary>The new shares for one old in each split.</summary>
    public StockEvents<double> Found { get; } = new();

    /// <summary>
    /// The usual terms of a split that are nearest to a factor, if they are near enough: whole, as 7 for 1, or 5 for 2,
    /// or one more share, as 5 for 4, or the reverse of any of these.
    /// </summary>
    public static double? Terms(double factor, double tolerance = FractionTolerance)
    {
        var size = Size(factor);
        var usual = Enumerable.Range(2, LargestDenominator - 1).Select(old => (old + 1.0) / old).Append(2.5);
        var round = size < FirstRoundTerms ? Math.Round(size) : 5 * Math.Round(size / 5);
        var nearest = usual.Append(round).MinBy(terms => Size(terms / size));
        return Size(nearest / size) < 1 + tolerance && nearest > 1 ? (factor < 1 ? 1 / nearest : nearest) : null;
    }

    /// <summary>The rows on which the share count takes a split's step.</summary>
    [MethodImpl(Hot.Path)]
    public static List<int> Recounts(ReadOnlySpan<Row> rows)
    {
        List<int> recounts = [];
        for (var i = 1; i < rows.Length; i++)
        {
            var size = Size(rows[i].Shares / rows[i - 1].Shares);
            var tolerance = size > Neighbours.SmallestJump ? CountTolerance : FractionTolerance;
            if (size > SmallestSplit && Terms(size, tolerance) is not null)
            {
                recounts.Add(i);
            }
        }

        return recounts;
    }

    /// <summary>Whether a price falls by about a split's factor.</summary>
    public static bool Shows(double fall, double factor) =>
        Math.Abs(Math.Log(fall / factor)) < MoveTolerance * Math.Abs(Math.Log(factor));

    /// <summary>The size of a move, whether up or down.</summary>
    [MethodImpl(Hot.Inline)]
    public static double Size(double ratio) => ratio < 1 ? 1 / ratio : ratio;

    [MethodImpl(Hot.Path)]
    public void Watch(int stock, int day, double raw, double adjusted)
    {
        while (latest.Count <= stock)
        {
            latest.Add((0, double.NaN, double.NaN));
        }

        ref var before = ref CollectionsMarshal.AsSpan(latest)[stock];
        var fall = before.Raw * adjusted / (raw * before.Adjusted);
        var step = Size(fall);
        if (step > SmallestSplit && Math.Abs(day - before.Day) <= LongestStep)
        {
            // In a split it is the raw close that jumps.
            var rawJumps = Size(raw / before.Raw) > Size(adjusted / before.Adjusted);
            if (rawJumps && (step > LargestDividend || Terms(step) is not null))
            {
                Found.Add(stock, Math.Max(day, before.Day), day > before.Day ? fall : 1 / fall);
            }
        }

        before = (day, raw, adjusted);
    }
}
