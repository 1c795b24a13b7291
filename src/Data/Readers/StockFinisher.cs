using System.Runtime.InteropServices;
using AssetPricing.Data.Rows;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Readers;

/// <summary>What mending has left of a stock.</summary>
/// <param name="Breaks">The days on which its prices as written do not follow on from the day before.</param>
/// <param name="Money">What its money traded shows, if it has any.</param>
internal sealed record MendedStock(IReadOnlyList<int> Breaks, MoneyFindings? Money);

/// <summary>Takes each stock from its rows as read to daily rows on one basis, and then checks them.</summary>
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
        var countsFitPrices = units.SettleCounts(rows, Findings);
        var money = units.SettleVolume(rows, Findings, options.MendsJumps);
        var splits = ApplyStatedSplits(rows);
        FollowShownSplits(rows);
        Findings.Note(
            $"The volume is negative on {Places}, as when a large count overflows. "
                + "Those volumes are left out, so the turnover may be too low.",
            negative[rows[0].Stock].Order()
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

    /// <summary>Checks the stock's rows on which the answer rests.</summary>
    public void Check(List<Row> rows, MendedStock mended)
    {
        if (rows.Count > 0)
        {
            new StockChecks(ledger, Findings, options).Check(rows, mended.Money, isPanel);
        }
    }

    /// <summary>Gives the days of the stated splits that were applied.</summary>
    private List<int> ApplyStatedSplits(List<Row> rows)
    {
        var (applied, unshown) = ledger.Splits.Apply(rows);
        Findings.Note(
            $"The file states a split on {Places}. "
                + "Earlier prices, volumes and share counts were put on the later basis, where they were not on it.",
            applied
        );
        Findings.Note(
            $"The file states a split on {Places}, but the price does not move, so it was taken to be adjusted "
                + "already. Check that the volume is too, or start after the split with --from.",
            unshown
        );
        return applied;
    }

    private void FollowShownSplits(List<Row> rows)
    {
        var shown = ledger.SplitSigns.Found.Of(rows[0].Stock);
        if (shown.Count == 0)
        {
            PaidPrices.FillGaps(rows);
            return;
        }

        // The volume may be on the raw closes' split basis or on the price's.
        PaidPrices.SetMultiple(rows, float.NaN);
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
        if (isAsTraded)
        {
            list.Scale(..at, volume: terms);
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
