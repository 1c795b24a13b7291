using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Readers;

/// <summary>
/// Holds each stock's money traded and market value as the tables go by, and then makes its volume and its share count
/// agree with them.
/// </summary>
internal sealed class StockUnits
{
    /// <summary>
    /// Of the rows outside the dates asked for, so many are kept. They tell the unit of a short window.
    /// </summary>
    private const int MostOutside = 40;

    private readonly Dictionary<int, (StockColumns Columns, MoneyLog Log)> byStock = [];
    private MoneyLog? latest;

    /// <summary>Whether some stock's money or market value is a hundredth of what its prices give.</summary>
    public bool SomeInHundredths { get; private set; }

    /// <summary>Whether some stock's money or market value is in the unit of its prices.</summary>
    public bool SomeInOneUnit { get; private set; }

    [MethodImpl(Hot.Path)]
    public MoneyLog? LogOf(int stock, StockColumns columns, bool isInWindow)
    {
        ref var own = ref CollectionsMarshal.GetValueRefOrAddDefault(byStock, stock, out var exists);
        if (!exists)
        {
            // In a table that is sorted by stock, the one before is complete, and this one is likely to be as long.
            var expected = latest?.Days.Count ?? 0;
            latest?.Days.TrimExcess();
            latest = new MoneyLog { Days = { Capacity = expected } };
            own = (columns, latest);
        }

        return isInWindow || own.Log.Days.Count < MostOutside ? own.Log : null;
    }

    public void Absorb(StockUnits other)
    {
        foreach (var (stock, own) in other.byStock.Where(entry => !byStock.TryAdd(entry.Key, entry.Value)))
        {
            byStock[stock].Log.Absorb(own.Log);
        }
    }

    /// <summary>Corrects one stock's share counts by its market value. True if they then agree with it.</summary>
    public bool SettleCounts(List<Row> rows, Findings findings)
    {
        if (!byStock.TryGetValue(rows[0].Stock, out var own) || own.Columns.MarketValue is null)
        {
            return false;
        }

        var (multiple, note) = MarketValues.CountMultiple(own.Columns, [.. own.Log.ValueRatios], rows);
        if (multiple != 1)
        {
            rows.Scale(.., shares: multiple ?? (own.Columns.Shares is null ? double.NaN : 1));
        }

        if (note is not null)
        {
            findings.Note(note);
        }

        if (own.Columns.Money is null && own.Columns.Shares is not null)
        {
            NoteUnitOfPrices(DatedValues.Median([.. own.Log.ValueRatios]));
        }

        return multiple is not null;
    }

    /// <summary>
    /// Corrects one stock's volume by its money traded, and if asked, the days on another basis than the rest too.
    /// Null if it has no column of money.
    /// </summary>
    public MoneyFindings? SettleVolume(List<Row> rows, Findings findings, bool mendsDays)
    {
        if (!byStock.Remove(rows[0].Stock, out var own) || own.Columns.Money is null)
        {
            return null;
        }

        var (columns, log) = own;
        log.Sort();
        var evidence = new UnitEvidence(log.Ratios(), log.IsRound, log.HasPartsOfShares, log.HasPartsOfCents);
        var unit = VolumeUnits.Decide(columns, evidence);
        unit.Notes.ForEach(findings.Note);
        NoteUnitOfPrices(unit.MoneyRatio);
        rows.Scale(.., volume: unit.Shares / columns.VolumeUnit);
        var steps = columns.ShowsSplits
            ? []
            : log.Steps().FindAll(step => step.Day > rows[0].Day && step.Day <= rows[^1].Day);
        if (steps.Count > 0)
        {
            FollowSteps(rows, steps, findings, mendsDays);
        }
        else if (columns.QuoteUnit is null)
        {
            MendOtherUnits(rows, log, findings, mendsDays);
        }

        if (unit.IsPaidPrice && steps.Count == 0 && columns is { RawClose: null, ShowsSplits: false })
        {
            PaidPrices.SetMultiple(rows, (float)unit.MoneyRatio);
        }

        return new MoneyFindings(unit.Doubt, ChecksVolume: log.Days.Count > rows.Count / 2);
    }

    /// <summary>
    /// Puts the volumes on the basis that agrees best with the money, which was paid whatever the basis. A step that
    /// the price makes is left to <see cref="PriceMending"/>.
    /// </summary>
    private static void FollowSteps(List<Row> rows, List<MoneyStep> steps, Findings findings, bool mends)
    {
        var (level, best) = (steps[0].Before, steps[0].Before);
        foreach (var step in steps)
        {
            var at = rows.FindIndex(row => row.Day >= step.Day);
            if (SplitSigns.Shows(rows[at - 1].Price / rows[at].Price, step.After / step.Before))
            {
                continue;
            }

            rows.Scale(..at, volume: mends ? step.Before / step.After : 1);
            level *= step.After / step.Before;
            best = SplitSigns.Size(level) < SplitSigns.Size(best) ? level : best;
            findings.Note(
                $"The money traded steps against the price times the volume on {Places}, as when the volume changes "
                    + "its unit, or the price is adjusted for a split and the volume is not. "
                    + (mends ? "The volumes were put on one basis, which fits the money." : "It was used as written."),
                [step.Day]
            );
        }

        rows.Scale(.., volume: mends ? level / best : 1);
    }

    /// <summary>
    /// On a day on which the money does not fit, the volume is at fault if it is the one that stands out.
    /// </summary>
    private static void MendOtherUnits(List<Row> list, MoneyLog log, Findings findings, bool mends)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        foreach (var (day, factor) in log.InOtherUnit())
        {
            var at = list.FindIndex(row => row.Day == day);
            var excess = at < 0 ? double.NaN : rows[at].Volume / Neighbours.VolumeAround(rows, at);
            if (SplitSigns.Size(excess * factor) < SplitSigns.Size(excess))
            {
                list.Scale(at..(at + 1), volume: mends ? Math.Pow(10, Math.Round(Math.Log10(factor))) : 1);
                findings.Note(
                    $"The volume is in another unit than usual on {Places}, by the money traded. "
                        + (mends ? "It was converted." : "It was used as written."),
                    [day]
                );
            }
        }
    }

    private void NoteUnitOfPrices(double ratio)
    {
        SomeInHundredths |= MoneyRatio.PowerOf(ratio) == -2;
        SomeInOneUnit |= MoneyRatio.PowerOf(ratio) == 0;
    }
}
