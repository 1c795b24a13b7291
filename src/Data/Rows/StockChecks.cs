using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Rows;

/// <summary>Finds what would still distort an answer, in a stock's rows as they are used.</summary>
internal sealed class StockChecks(Ledger ledger, Findings findings, ReadOptions options)
{
    /// <summary>Zeros on more than one row in 20 lower the turnover by over 5%.</summary>
    private const int RowsPerIdleDay = 20;

    // A factor of 100, give or take a large day's move.
    private const double SmallestUnitSwitch = 70;
    private const double LargestUnitSwitch = 140;

    private static readonly string AsWritten = $"{Phrases.Option("jumps")} keep takes the rows as they are.";

    /// <param name="rows">Those on which the answer rests.</param>
    /// <param name="money">What its money traded shows, if it has any.</param>
    /// <param name="isPanel">Whether the stock is one of several. A lone one may have its share count stated.</param>
    public void Check(List<Row> rows, MoneyFindings? money, bool isPanel)
    {
        var total = Totals(rows);
        findings.Weigh(total.Value);
        if (ledger.PricesCrossZero)
        {
            CheckCrossingZero(ledger.Negative);
        }
        else
        {
            CheckJumps(rows);
        }

        CalendarChecks.Check(rows, findings, options);
        CheckVolumes(rows, total.Idle, areAllStated: total.Stated == rows.Count);
        var yearly = total.CountedVolume / total.Shares * rows.Count / Calendar.years(rows.Days());
        if (isPanel && yearly is (> 0 and < Limits.LeastYearlyTurnover) or > Limits.MostYearlyTurnover)
        {
            findings.Note("The turnover is one that no market shows, as from a wrong unit of volume or of shares.");
        }

        if (money?.ChecksVolume != true)
        {
            CheckVolumeSpikes(rows);
        }

        if (money?.Doubt is { } doubt)
        {
            findings.Doubt(doubt);
        }
    }

    /// <summary>Warns of share counts and padding that <see cref="PriceMending"/> was not let mend.</summary>
    public void CheckUnmended(List<Row> rows, bool checksCounts, bool checksPadding)
    {
        findings.Note(
            $"The share count jumps like an unadjusted split on {Places}, and was used as given. Counts must be "
                + "on the basis of the prices.",
            checksCounts ? SplitSigns.Recounts(CollectionsMarshal.AsSpan(rows)).ConvertAll(at => rows[at].Day) : []
        );
        if (checksPadding && Padding.LastRowBefore(rows) is { } last)
        {
            findings.Note(
                $"The price stands still with no new trades after {Places}, as when a vendor pads a delisted stock. "
                    + "End the window there with --to.",
                [rows[last].Day]
            );
        }
    }

    [MethodImpl(Hot.Path)]
    private static (double Value, double CountedVolume, double Shares, int Idle, int Stated) Totals(List<Row> rows)
    {
        var (value, volume, shares, idle, stated) = (0.0, 0.0, 0.0, 0, 0);
        foreach (var row in CollectionsMarshal.AsSpan(rows))
        {
            value += row.Volume > 0 ? row.Paid * row.Volume : 0;
            stated += double.IsNaN(row.Volume) ? 0 : 1;
            idle += row.Volume == 0 ? 1 : 0;
            if (row.Volume + row.Shares >= 0)
            {
                (volume, shares) = (volume + row.Volume, shares + row.Shares);
            }
        }

        return (value, volume, shares, idle, stated);
    }

    /// <summary>Prices near zero move by large factors, which are no splits.</summary>
    private void CheckCrossingZero(RowRange negative) =>
        findings.Doubt(
            $"The price is negative on {Phrases.Rows(negative.Count)} from {Phrases.Iso(negative.FirstDay)} to "
                + $"{Phrases.Iso(negative.LastDay)}, as when a vendor adjusts by subtracting dividends. Then the "
                + $"positive prices are too low as well. Name the raw close with {Phrases.Option("price-column")}, "
                + "or get prices that are adjusted by a factor."
        );

    private void CheckJumps(List<Row> list)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        for (var at = Neighbours.NextJump(rows, 1); at > 0; at = Neighbours.NextJump(rows, at + 1))
        {
            var (before, after) = (rows[at - 1], rows[at]);
            string[] place =
            [
                $"{Phrases.Iso(after.Day)} ({Phrases.Number(before.Price)} to {Phrases.Number(after.Price)})",
            ];
            if (SplitSigns.Size(after.Price / before.Price) is > SmallestUnitSwitch and < LargestUnitSwitch)
            {
                findings.Note(
                    $"Prices switch by a factor of about 100, as between pence and pounds, on {Places}.",
                    place
                );
            }
            else if (Neighbours.IsSuspect(rows, at) && !options.MendsJumps)
            {
                findings.Note(
                    $"The price jumps like an unadjusted split on {Places}, and was taken as written.",
                    place
                );
            }
            else if (Neighbours.IsSuspect(rows, at))
            {
                findings.Doubt(
                    $"The price jumps on {Places} with no surge in trading, and by no usual terms of a split. It may "
                        + "be a spin-off or a fault. Use adjusted prices, or a window on one side of it with --from or "
                        + $"--to. If the move is real, {AsWritten}",
                    place,
                    share: Math.Pow(after.Price - before.Price, 2) / SumOfSquaredChanges(list)
                );
            }
        }
    }

    private static double SumOfSquaredChanges(List<Row> rows) =>
        rows.Zip(rows.Skip(1), (before, after) => Math.Pow(after.Price - before.Price, 2)).Sum();

    private void CheckVolumes(List<Row> rows, int idle, bool areAllStated)
    {
        if (idle > rows.Count / RowsPerIdleDay)
        {
            findings.Note(
                $"Volume is zero on {Places}. Zeros count towards turnover, and lower it.",
                [$"{idle} of {rows.Count} rows, {CalendarChecks.Period(rows.FindAll(row => row.Volume == 0))}"]
            );
        }

        var unstated = areAllStated
            ? []
            : rows.FindAll(row => double.IsNaN(row.Volume) && !ledger.NegativeVolumes.Contains((row.Stock, row.Day)));
        if (unstated.Count == rows.Count)
        {
            findings.Note("No volume was found, and an answer needs the turnover.");
        }
        else
        {
            findings.Note(
                $"Volume is missing on {Places}. The turnover leaves those rows out.",
                unstated.Select(row => row.Day)
            );
        }
    }

    /// <summary>Where no money traded vouches for the volume, days that may be in another unit.</summary>
    private void CheckVolumeSpikes(List<Row> rows)
    {
        var (days, share) = VolumeSpikes.In(rows);
        findings.Doubt(
            $"The volume is over {VolumeSpikes.Factor} times the usual on {Places}, while the price hardly moves. "
                + $"If it is in another unit there, correct those rows. If it is real, {AsWritten}",
            days.Select(Phrases.Iso),
            options.MendsJumps ? share : 0
        );
    }
}
