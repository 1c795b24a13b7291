using System.Runtime.InteropServices;
using AssetPricing.Data.Rows;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Readers;

/// <summary>What mending has left of a stock.</summary>
/// <param name="Breaks">The days on which its prices as written do not follow on from the day before.</param>
/// <param name="Money">What its money traded shows, if it has any.</param>
internal sealed record MendedStock(IReadOnlyList<int> Breaks, MoneyFindings? Money);

/// <summary>Takes each stock from its rows as read to daily rows on one basis, and then checks them.</summary>
/// <param name="ledger">What the rows showed as they were read.</param>
/// <param name="units">Their money traded and market values.</param>
/// <param name="options">What the user states.</param>
/// <param name="isPanel">Whether there are several stocks.</param>
internal sealed class StockFinisher(Ledger ledger, StockUnits units, ReadOptions options, bool isPanel)
{
    /// <summary>The volume's own swings hide a smaller split.</summary>
    private const double SmallestSplitInVolume = 1.9;

    private readonly ILookup<int, int> negative = ledger.NegativeVolumes.ToLookup(row => row.Stock, row => row.Day);

    public Findings Findings { get; } = new(isPanel);

    /// <summary>False where a vendor's factor has taken the splits out of the share counts.</summary>
    public bool CountsMayBeRaw { get; init; }

    /// <param name="name">The stock.</param>
    /// <param name="rows">Its daily rows, which are changed.</param>
    /// <param name="applyCounts">Writes the counts of a shares file into them. False if that has none for it.</param>
    public MendedStock Mend(string name, List<Row> rows, Func<bool> applyCounts)
    {
        Findings.Stock = name;
        var stock = rows[0].Stock;
        var countsFitPrices = units.SettleCounts(rows, Findings);
        var money = units.SettleVolume(rows, Findings, options.MendsJumps);
        var splits = ledger.Splits.Apply(rows);
        NoteSplits(rows, splits);
        Findings.Note(
            $"The volume is negative on {Places}, as when a large count overflows. "
                + "Those volumes are left out, so the turnover may be too low.",
            negative[stock].Order()
        );
        var countsAreGiven = applyCounts();
        var mending = new PriceMending(rows, Findings, ledger)
        {
            KeepsDays = isPanel,
            CountsFitPrices = countsFitPrices && !countsAreGiven,
        };
        if (options.MendsJumps && !ledger.PricesCrossZero)
        {
            mending.Apply();
            if (CountsMayBeRaw && !countsFitPrices && !countsAreGiven)
            {
                mending.MendCounts();
            }
        }

        new StockChecks(ledger, Findings, options).CheckUnmended(
            rows,
            countsAreGiven || (CountsMayBeRaw && !countsFitPrices),
            checksPadding: !options.MendsJumps
        );
        return new MendedStock([.. splits, .. mending.Breaks], money);
    }

    /// <param name="rows">The stock's rows on which the answer rests.</param>
    /// <param name="mended">What <see cref="Mend"/> found.</param>
    public void Check(List<Row> rows, MendedStock mended)
    {
        if (rows.Count == 0)
        {
            return;
        }

        var checks = new StockChecks(ledger, Findings, options);
        checks.Check(rows, isPanel);
        if (mended.Money?.ChecksVolume != true)
        {
            checks.CheckVolumeSpikes(rows);
        }

        if (mended.Money?.Doubt is { } doubt)
        {
            Findings.Doubt(doubt);
        }
    }

    private void NoteSplits(List<Row> rows, IReadOnlyList<int> applied)
    {
        var stock = rows[0].Stock;
        Findings.Note(
            $"The file states a split on {Places}. "
                + "Earlier prices, volumes and share counts were put on the later basis, where they were not on it.",
            applied
        );
        Findings.Note(
            $"The file states a split on {Places}, but the price does not move, so it was taken to be adjusted "
                + "already. Check that the volume is too, or start after the split with --from.",
            ledger.Splits.Unshown(stock)
        );
        var shown = ledger.SplitSigns.Of(stock);
        if (shown.Count == 0)
        {
            PaidPrices.FillGaps(rows);
            return;
        }

        PaidPrices.Forget(rows);
        foreach (var (day, terms) in shown.Where(split => split.Key > rows[0].Day))
        {
            // A split after the last row has moved an adjusted price too, but not a raw one.
            if (ledger.PriceIsAdjusted)
            {
                FollowSplitInVolume(rows, day, terms);
            }
            else if (day <= rows[^1].Day)
            {
                Findings.Note(
                    $"The adjusted and raw closes show a split on {Places}. The raw close was used: "
                        + $"name the adjusted one with {Phrases.Option("price-column")}.",
                    [day]
                );
            }
        }
    }

    /// <summary>Beside an adjusted price, a volume that steps by a split's terms is as it was traded.</summary>
    private void FollowSplitInVolume(List<Row> list, int day, double terms)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        var at = list.FindIndex(row => row.Day >= day);
        var step =
            at > 0 && SplitSigns.Size(terms) > SmallestSplitInVolume ? Neighbours.VolumeStep(rows, at) : double.NaN;
        var isAsTraded = options.MendsJumps && SplitSigns.Size(step / terms) < SplitSigns.Size(step);
        foreach (ref var row in isAsTraded ? rows[..at] : [])
        {
            row = row with { Volume = row.Volume * terms };
        }

        Findings.Note(
            $"The adjusted and raw closes show a split on {Places}. "
                + (
                    isAsTraded
                        ? "The volume steps with it, so earlier volumes were put on the later basis. "
                        : "The volume was taken to be adjusted too. "
                )
                + $"To settle that, name an adjusted volume with {Phrases.Option("volume-column")}, "
                + "or start after the split with --from.",
            [day]
        );
    }
}
