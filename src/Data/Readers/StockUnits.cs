using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;

namespace AssetPricing.Data.Readers;

/// <summary>Holds each stock's money traded as the tables go by, and then puts its volume in single shares.</summary>
internal sealed class StockUnits
{
    /// <summary>
    /// Of the rows outside the dates asked for, so many are kept. They tell the unit of a short window.
    /// </summary>
    private const int MostOutside = 40;

    private readonly Dictionary<int, (StockColumns Columns, MoneyLog Log)> byStock = [];
    private MoneyLog? latest;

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

    /// <summary>Corrects one stock's daily rows. Null if it has no column of money.</summary>
    [MethodImpl(Hot.Path)]
    public MoneyFindings? Settle(List<Row> rows)
    {
        if (!byStock.Remove(rows[0].Stock, out var own))
        {
            return null;
        }

        var (columns, log) = own;
        log.Sort();
        var evidence = new UnitEvidence(log.Ratios(), log.IsRound, log.HasPartsOfShares, log.HasPartsOfCents);
        var (unit, notes) = VolumeUnits.Decide(columns, evidence);
        foreach (ref var row in CollectionsMarshal.AsSpan(rows))
        {
            row = row with { Volume = row.Volume * (unit / columns.VolumeUnit) };
        }

        List<int> Within(IEnumerable<int> days) => [.. days.Where(day => day >= rows[0].Day && day <= rows[^1].Day)];
        var steps = columns.ShowsSplits ? [] : Within(log.Steps().Where(day => day > rows[0].Day));
        var inOtherUnit = steps.Count > 0 || columns.QuoteUnit is not null ? [] : Within(log.InOtherUnit());
        return new MoneyFindings(notes, steps, inOtherUnit, ChecksVolume: log.Days.Count > rows.Count / 2);
    }
}
