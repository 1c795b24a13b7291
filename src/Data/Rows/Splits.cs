using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>A split that a column states.</summary>
/// <param name="Factor">New shares for one old.</param>
/// <param name="MovesPrice">Whether the price is still to be adjusted.</param>
/// <param name="MovesVolume">Whether the volume is.</param>
/// <param name="IsCertain">False where no known vendor wrote the column, so that the price must show the split.</param>
internal readonly record struct Split(double Factor, bool MovesPrice, bool MovesVolume, bool IsCertain)
{
    /// <summary>What it does to shares and volume, where that is stated apart, as for a spin-off.</summary>
    public double? ShareFactor { get; init; }
}

/// <summary>Each stock's splits, also those outside the dates asked for.</summary>
internal sealed class Splits
{
    /// <summary>Just under three for two. The market's own move can hide a smaller split.</summary>
    private const double SmallestPlainSplit = 1.45;

    private readonly Dictionary<int, (int Day, double Factor)> latestApplied = [];

    public StockEvents<Split> Stated { get; } = new();

    /// <summary>
    /// Notes a factor that the vendor has applied to a row. The latest is undone on all the stock's rows.
    /// </summary>
    public void AddApplied(int stock, int day, double factor)
    {
        if (factor > 0 && day >= latestApplied.GetValueOrDefault(stock).Day)
        {
            latestApplied[stock] = (day, factor);
        }
    }

    public void Absorb(Splits other)
    {
        foreach (var (stock, (day, factor)) in other.latestApplied)
        {
            AddApplied(stock, day, factor);
        }

        Stated.Absorb(other.Stated);
    }

    /// <summary>
    /// Puts one stock's daily rows on the basis after its last split. It gives the days of the splits that it applied,
    /// and those of a vendor's splits that it did not, because the price follows them already.
    /// </summary>
    public (List<int> Applied, List<int> Unshown) Apply(List<Row> list)
    {
        var undone = latestApplied.GetValueOrDefault(list[0].Stock, (0, 1)).Item2;
        var splits = Stated.Of(list[0].Stock);
        var (applied, unshown) = (new List<int>(), new List<int>());
        if (splits.Count == 0 && undone == 1)
        {
            return (applied, unshown);
        }

        var rows = CollectionsMarshal.AsSpan(list);
        // A count that is the same on both sides of a split is on one basis already.
        var spansSplit = splits.Keys.Any(day => day > list[0].Day && day <= list[^1].Day);
        var countIsFixed = spansSplit && list.TrueForAll(row => row.Shares == list[0].Shares);
        var (price, volume, shares) = (undone, undone, 1.0);
        var next = splits.Count - 1;
        var priceAfter = double.NaN;
        for (var i = rows.Length - 1; i >= 0; i--)
        {
            var row = rows[i];
            for (; next >= 0 && splits.Keys[next] > row.Day; next--)
            {
                var split = splits.Values[next];
                if (FactorToApply(split, fall: row.Price / priceAfter) is { } factor)
                {
                    price *= split.MovesPrice ? factor : 1;
                    volume *= split.MovesVolume ? split.ShareFactor ?? factor : 1;
                    shares *= countIsFixed ? 1 : split.ShareFactor ?? factor;
                    applied.Add(splits.Keys[next]);
                }
                else if (split.IsCertain)
                {
                    unshown.Add(splits.Keys[next]);
                }
            }

            priceAfter = row.Price;
            rows[i] = row with
            {
                Price = row.Price / price,
                Volume = row.Volume * volume,
                Shares = row.Shares * shares,
                PaidMultiple = (float)(row.PaidMultiple / volume),
            };
        }

        applied.Reverse();
        unshown.Reverse();
        return (applied, unshown);
    }

    /// <summary>The fall is the price before the split over that after it, or NaN if no later row is kept.</summary>
    private static double? FactorToApply(Split split, double fall)
    {
        var size = SplitSigns.Size(split.Factor);
        if (split.IsCertain)
        {
            var staysPut = size > SmallestPlainSplit && SplitSigns.Size(fall) < SplitSigns.SmallestSplit;
            return split.MovesPrice && staysPut ? null : split.Factor;
        }

        if (SplitSigns.Shows(fall, split.Factor))
        {
            return split.Factor;
        }

        // Some write the old shares for one new.
        return size > SplitSigns.SmallestSplit && SplitSigns.Shows(fall, 1 / split.Factor) ? 1 / split.Factor : null;
    }
}
