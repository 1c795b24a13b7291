using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>Finds the splits that show in the ratio of a stock's raw and adjusted closes, as its rows go by.</summary>
internal sealed class SplitSigns
{
    /// <summary>Just under eleven for ten. Smaller steps are dividends.</summary>
    public const double SmallestSplit = 1.09;

    /// <summary>Just under six for five. Dividends reach below this, so there only an exact fraction counts.</summary>
    private const double LargestDividend = 1.18;

    /// <summary>Prices in cents, and share counts in thousands, give a fraction to about this much.</summary>
    private const double FractionTolerance = 0.002;

    /// <summary>The most old shares in a split's terms, as in eleven for ten.</summary>
    private const int LargestDenominator = 10;

    /// <summary>Rows further apart than a suspension of a quarter are out of order, and say nothing of a day.</summary>
    private const int LongestStep = 92;

    /// <summary>Room for the market's own move on the day of a split, as a share of the split's.</summary>
    private const double MoveTolerance = 1.0 / 3;

    private readonly List<(int Day, double Raw, double Adjusted)> latest = [];
    private readonly Dictionary<int, SortedSet<int>> found = [];

    /// <summary>Whether a factor above 1 is a fraction such as 2, 3/2 or 5/4.</summary>
    public static bool IsFraction(double factor, double tolerance = FractionTolerance)
    {
        for (var old = 1; old <= LargestDenominator; old++)
        {
            var issued = Math.Round(factor * old);
            // Usual terms are whole or half, as 7 for 1 and 5 for 2, or one more share, as 5 for 4.
            var isUsual = old <= 2 || issued == old + 1;
            if (isUsual && Math.Abs((factor * old / issued) - 1) < tolerance)
            {
                return true;
            }
        }

        return false;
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
        var step = Size(raw * before.Adjusted / (before.Raw * adjusted));
        if (step > SmallestSplit && Math.Abs(day - before.Day) <= LongestStep)
        {
            // In a split it is the raw close that jumps.
            var rawJumps = Size(raw / before.Raw) > Size(adjusted / before.Adjusted);
            if (rawJumps && (step > LargestDividend || IsFraction(step)))
            {
                Add(stock, Math.Max(day, before.Day));
            }
        }

        before = (day, raw, adjusted);
    }

    public void Absorb(SplitSigns other)
    {
        foreach (var (stock, days) in other.found)
        {
            foreach (var day in days)
            {
                Add(stock, day);
            }
        }
    }

    public IEnumerable<int> DaysOf(int stock) => found.GetValueOrDefault(stock) ?? Enumerable.Empty<int>();

    private void Add(int stock, int day)
    {
        ref var days = ref CollectionsMarshal.GetValueRefOrAddDefault(found, stock, out _);
        days ??= [];
        days.Add(day);
    }
}
