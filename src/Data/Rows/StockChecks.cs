using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>
/// Finds, in each stock that is used, what the average stock would hide: splits, units and padded rows.
/// </summary>
/// <param name="ledger">What the rows showed as they were read.</param>
/// <param name="isPanel">Whether a warning must name its stock.</param>
/// <param name="checksCounts">False where a vendor's factor has taken the splits out of the share counts.</param>
internal sealed class StockChecks(Ledger ledger, bool isPanel, bool checksCounts)
{
    /// <summary>A week without a trade or a change of price is rare in a stock that is still listed.</summary>
    private const int FewestIdleRows = 5;

    /// <summary>Where no volume tells, the price alone must stand still for two weeks.</summary>
    private const int FewestStillRows = 10;

    /// <summary>
    /// Share counts are reported now and then, so buy-backs blur the step of a large split by about so much.
    /// </summary>
    private const double CountTolerance = 0.03;

    private readonly SortedDictionary<Finding, List<string>> found = [];
    private readonly ILookup<int, int> negative = ledger.NegativeVolumes.ToLookup(row => row.Stock, row => row.Day);
    private int stocks;

    private enum Finding
    {
        AppliedSplit,
        UnfollowedSplit,
        UnshownSplit,
        MoneyStep,
        OtherUnit,
        OutsizedVolume,
        NegativeVolume,
        CountJump,
        UnadjustedSplit,
        Padding,
        PriceJump,
        Calendar,
        OddTurnover,
    }

    /// <param name="name">The stock.</param>
    /// <param name="rows">Its daily rows.</param>
    /// <param name="splits">The days of the splits that were applied to them.</param>
    /// <param name="money">What its money traded shows, if it has any.</param>
    public void Add(string name, List<Row> rows, IEnumerable<int> splits, MoneyFindings? money = null)
    {
        string On(int day) => isPanel ? $"{Phrases.Iso(day)} ({Phrases.Quote(name)})" : Phrases.Iso(day);
        void NoteDays(Finding finding, IEnumerable<int> days) => Note(finding, days.Select(On));

        // A split after the last row has moved an adjusted price too.
        var stock = rows[0].Stock;
        var lastDay = ledger.PriceIsAdjusted ? int.MaxValue : rows[^1].Day;
        NoteDays(Finding.AppliedSplit, splits);
        NoteDays(
            Finding.UnfollowedSplit,
            ledger.SplitSigns.DaysOf(stock).Where(day => day > rows[0].Day && day <= lastDay)
        );
        NoteDays(Finding.UnshownSplit, ledger.Splits.Unshown(stock));
        NoteDays(Finding.MoneyStep, money?.Steps ?? []);
        NoteDays(Finding.OtherUnit, money?.InOtherUnit ?? []);
        NoteDays(Finding.OutsizedVolume, money?.ChecksVolume == true ? [] : VolumeSpikes.In(rows));
        NoteDays(Finding.Padding, LastBeforePadding(rows) is { } last ? [last] : []);
        for (var i = checksCounts ? NextRecount(rows, 1) : -1; i > 0; i = NextRecount(rows, i + 1))
        {
            var (before, row) = (rows[i - 1], rows[i]);
            var priceFollows = SplitSigns.Shows(before.Price / row.Price, row.Shares / before.Shares);
            if (!priceFollows || !Diagnostics.IsJump(before, row))
            {
                NoteDays(priceFollows ? Finding.UnadjustedSplit : Finding.CountJump, [row.Day]);
            }
        }

        // For a lone stock these are told in full, among its diagnostics.
        stocks++;
        if (isPanel)
        {
            Note(
                Finding.PriceJump,
                FirstJump(rows) is { } jump ? [$"{Phrases.Quote(name)} on {Phrases.Iso(jump)}"] : []
            );
            Note(Finding.Calendar, Diagnostics.HasOddCalendar(rows) ? [Phrases.Quote(name)] : []);
            Note(Finding.OddTurnover, Diagnostics.HasOddTurnover(rows) ? [Phrases.Quote(name)] : []);
        }
    }

    /// <summary>Notes a stock's negative volumes, which may also be why it is not used.</summary>
    public void AddNegativeVolumes(string name, int stock) =>
        Note(
            Finding.NegativeVolume,
            negative[stock]
                .Order()
                .Select(day => isPanel ? $"{Phrases.Iso(day)} ({Phrases.Quote(name)})" : Phrases.Iso(day))
        );

    public IEnumerable<string> Warnings() =>
        found.Select(entry => Warning(entry.Key, Phrases.Some(entry.Value), entry.Value.Count));

    private void Note(Finding finding, IEnumerable<string> places)
    {
        foreach (var place in places)
        {
            found.TryAdd(finding, []);
            found[finding].Add(place);
        }
    }

    private string Warning(Finding finding, string places, int count) =>
        finding switch
        {
            Finding.AppliedSplit => $"The file states a split on {places}. "
                + "Earlier prices, volumes and share counts were put on the later basis, where they were not on it.",
            Finding.UnfollowedSplit when ledger.PriceIsAdjusted =>
                $"The adjusted and raw closes show a split on {places}. "
                    + "The volume was used as written. If it is as traded, earlier turnover is on another share "
                    + $"basis than the price: name an adjusted volume with {Phrases.Option("volume-column")}, "
                    + "or start after the split with --from.",
            Finding.UnfollowedSplit => $"The adjusted and raw closes show a split on {places}. "
                + $"The raw close was used. Name the adjusted one with {Phrases.Option("price-column")}, "
                + "or use a window on one side of the split.",
            Finding.UnshownSplit => $"The file states a split on {places}, but the price does not move, so it was "
                + "taken to be adjusted already. Check that the volume is too, or start after the split with --from.",
            Finding.MoneyStep => $"The money traded steps against the price times the volume on {places}, as when "
                + "the volume changes its unit, or the price is adjusted for a split and the volume is not. Then "
                + "earlier turnover is on another share basis than the price: adjust the volume, or start after the "
                + "step with --from.",
            Finding.OtherUnit => $"The volume is in another unit than usual on {places}, by the money traded. "
                + "It was used as written, which distorts the turnover: correct those rows.",
            Finding.OutsizedVolume =>
                $"The volume is over {VolumeSpikes.Factor} times the usual on {places}, while the price "
                    + "hardly moves. If it is in another unit there, the turnover is too high: correct those rows.",
            Finding.NegativeVolume => $"The volume is negative on {places}, as when a large count overflows. "
                + "Those volumes are left out, so the turnover may be too low.",
            Finding.CountJump => $"The share count jumps like a split on {places}, and the price does not. "
                + "If it is one, give counts on the basis of the prices, or start after it with --from.",
            Finding.UnadjustedSplit => $"The price and the share count show an unadjusted split on {places}. "
                + "Add the adjustment factors to the file, or use a window on one side of it.",
            Finding.Padding => $"The price stands still with no new trades after {places}, as when a vendor "
                + "pads a delisted stock. Those rows count as trading days and lower the volatility. "
                + "End the window there with --to.",
            Finding.PriceJump => $"{count} of {stocks} stocks have jumps that look like unadjusted splits or changes "
                + $"of unit: {places}.",
            Finding.Calendar => $"{count} of {stocks} stocks have rows that are not daily, or dates that may be a day "
                + $"early: {places}. See each with --ticker.",
            _ => $"{count} of {stocks} stocks have a turnover that no market shows, as from a wrong unit of volume or "
                + $"of the share count: {places}. See each with --ticker.",
        };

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
                var isBlurred = size > Diagnostics.SmallestJump && SplitSigns.IsFraction(size, CountTolerance);
                if (isBlurred || (size > SplitSigns.SmallestSplit && SplitSigns.IsFraction(size)))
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
