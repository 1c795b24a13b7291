using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>Finds, in each stock that is used, what the average stock would hide: splits and padded rows.</summary>
/// <param name="ledger">What the rows showed as they were read.</param>
/// <param name="isPanel">Whether a warning must name its stock.</param>
/// <param name="checksCounts">False where a vendor's factor has taken the splits out of the share counts.</param>
internal sealed class StockChecks(Ledger ledger, bool isPanel, bool checksCounts)
{
    /// <summary>A week without a trade or a change of price is rare in a stock that is still listed.</summary>
    private const int FewestIdleRows = 5;

    /// <summary>Where no volume tells, the price alone must stand still for two weeks.</summary>
    private const int FewestStillRows = 10;

    private readonly List<string> adjusted = [];
    private readonly List<string> unfollowed = [];
    private readonly List<string> unshown = [];
    private readonly List<string> stepped = [];
    private readonly List<string> recounted = [];
    private readonly List<string> unadjusted = [];
    private readonly List<string> padded = [];
    private readonly List<string> jumping = [];
    private int stocks;

    /// <param name="name">The stock.</param>
    /// <param name="rows">Its daily rows.</param>
    /// <param name="splits">The days of the splits that were applied to them.</param>
    public void Add(string name, List<Row> rows, IEnumerable<int> splits)
    {
        string On(int day) => isPanel ? $"{Phrases.Iso(day)} ({Phrases.Quote(name)})" : Phrases.Iso(day);

        // A split after the last row has moved an adjusted price too.
        var lastDay = ledger.PriceIsAdjusted ? int.MaxValue : rows[^1].Day;
        var shown = ledger.SplitSigns.DaysOf(rows[0].Stock).Where(day => day > rows[0].Day && day <= lastDay);
        adjusted.AddRange(splits.Select(On));
        unfollowed.AddRange(shown.Select(On));
        unshown.AddRange(ledger.Splits.Unshown(rows[0].Stock).Select(On));
        stepped.AddRange(ledger.MoneySteps.DaysOf(rows[0].Stock).Where(day => day > rows[0].Day).Select(On));
        for (var i = checksCounts ? NextRecount(rows, 1) : -1; i > 0; i = NextRecount(rows, i + 1))
        {
            var (before, row) = (rows[i - 1], rows[i]);
            if (!SplitSigns.Shows(before.Price / row.Price, row.Shares / before.Shares))
            {
                recounted.Add(On(row.Day));
            }
            else if (!Diagnostics.IsJump(before, row))
            {
                unadjusted.Add(On(row.Day));
            }
        }

        if (LastBeforePadding(rows) is { } last)
        {
            padded.Add(On(last));
        }

        // A lone stock's jumps are all listed, with its other diagnostics.
        stocks++;
        if (isPanel && FirstJump(rows) is { } jump)
        {
            jumping.Add($"{Phrases.Quote(name)} on {Phrases.Iso(jump)}");
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (adjusted.Count > 0)
        {
            yield return $"The file states a split on {Phrases.Some(adjusted)}. "
                + "Earlier prices, volumes and share counts were put on the later basis, where they were not on it.";
        }

        if (unfollowed.Count > 0)
        {
            var consequence = ledger.PriceIsAdjusted
                ? "The volume was used as written. If it is as traded, earlier turnover is on another share basis than "
                    + $"the price: name an adjusted volume with {Phrases.Option("volume-column")}, "
                    + "or start after the split with --from."
                : $"The raw close was used. Name the adjusted one with {Phrases.Option("price-column")}, "
                    + "or use a window on one side of the split.";
            yield return $"The adjusted and raw closes show a split on {Phrases.Some(unfollowed)}. {consequence}";
        }

        if (unshown.Count > 0)
        {
            yield return $"The file states a split on {Phrases.Some(unshown)}, but the price does not move, so it was "
                + "taken to be adjusted already. Check that the volume is too, or start after the split with --from.";
        }

        if (stepped.Count > 0)
        {
            yield return $"The money traded steps against the price times the volume on {Phrases.Some(stepped)}, as "
                + "when the price is adjusted for a split and the volume is not. Then earlier turnover is on another "
                + "share basis than the price: adjust the volume, or start after the step with --from.";
        }

        if (recounted.Count > 0)
        {
            yield return $"The share count jumps like a split on {Phrases.Some(recounted)}, and the price does not. "
                + "If it is one, give counts on the basis of the prices, or start after it with --from.";
        }

        if (unadjusted.Count > 0)
        {
            yield return $"The price and the share count show an unadjusted split on {Phrases.Some(unadjusted)}. "
                + "Add the adjustment factors to the file, or use a window on one side of it.";
        }

        if (padded.Count > 0)
        {
            yield return $"The price stands still with no new trades after {Phrases.Some(padded)}, as when a vendor "
                + "pads a delisted stock. Those rows count as trading days and lower the volatility. "
                + "End the window there with --to.";
        }

        if (jumping.Count > 0)
        {
            yield return $"{jumping.Count} of {stocks} stocks have jumps that look like unadjusted splits or changes "
                + $"of unit: {Phrases.Some(jumping)}.";
        }
    }

    [MethodImpl(Hot.Path)]
    private static int? FirstJump(List<Row> list)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        for (var i = 1; i < rows.Length; i++)
        {
            if (Diagnostics.IsJump(rows[i - 1], rows[i]))
            {
                return rows[i].Day;
            }
        }

        return null;
    }

    /// <summary>The next row on which the share count takes a split's step, or −1.</summary>
    [MethodImpl(Hot.Path)]
    private static int NextRecount(List<Row> list, int start)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        for (var i = start; i < rows.Length; i++)
        {
            var (before, after) = (rows[i - 1].Shares, rows[i].Shares);
            if (before != after && before > 0 && after > 0)
            {
                var size = SplitSigns.Size(after / before);
                if (size > SplitSigns.SmallestSplit && SplitSigns.IsFraction(size))
                {
                    return i;
                }
            }
        }

        return -1;
    }

    /// <summary>Padding carries the price forward, and either carries the volume too or leaves it out.</summary>
    private static bool Repeats(Row row, Row before) =>
        row.Price == before.Price && (!(row.Volume > 0) || row.Volume == before.Volume);

    private static int? LastBeforePadding(List<Row> rows)
    {
        var last = rows.Count - 1;
        while (last > 0 && Repeats(rows[last], rows[last - 1]))
        {
            last--;
        }

        var fewest = double.IsNaN(rows[last].Volume) ? FewestStillRows : FewestIdleRows;
        if (last == 0 || rows.Count - 1 - last < fewest)
        {
            return null;
        }

        // A stock that was idle on most days before is only thinly traded.
        var idleBefore = rows.Take(last).Count(row => row.Volume == 0);
        return idleBefore > last / 2 ? null : rows[last].Day;
    }
}
