using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>
/// Puts each row on the exchange's trading day. A time in UTC goes to the zone that the file states. Without one, a
/// stock's bars that run through midnight are cut at the daily gap in trading, which takes a second pass.
/// </summary>
internal sealed class TradingDays
{
    private const int Day = ClockTime.SecondsPerDay;

    /// <summary>The times of day at which a stock trades are noted in half hours, one to a bit.</summary>
    private const int Slots = 48;
    private const int SlotSeconds = Day / Slots;

    /// <summary>Bars are under half a day apart, and daily rows nearly a whole one.</summary>
    private const int LongestBar = Day / 2;

    private readonly Column? zoneColumn;
    private readonly string sheetZone;
    private readonly bool hasZone;
    private readonly List<Hours> byStock = [];
    private readonly Dictionary<string, ExchangeClock> clocks = [];
    private int[] shifts = [];

    public TradingDays(Layout layout, DateColumn dates)
    {
        // Services give plain dates as midnight in UTC, whatever the exchange's zone.
        var times = layout.Header.Sample.Select(row => dates.Parse(layout.Date.TextIn(row), serials: true));
        zoneColumn = layout
            .Header.Columns.Where(column => column.Role == Role.Zone)
            .MinBy(column => column.Meaning!.Rank);
        sheetZone = layout.Sheet.Zone ?? "";
        hasZone =
            (zoneColumn is not null || sheetZone.Length > 0) && times.Any(time => time is { IsUtc: true, Second: > 0 });
    }

    public IEnumerable<string> Warnings =>
        from clock in clocks.Values
        where !clock.IsKnown
        select $"The time zone {Phrases.Quote(clock.Name)} is not known, so the times were left in UTC.";

    /// <summary>Moves a row's day and its time of day.</summary>
    [MethodImpl(Hot.Inline)]
    public void Localise(Table table, int stock, bool isUtc, ref int day, ref int second)
    {
        if (hasZone || second > 0 || byStock.Count > 0)
        {
            var ahead =
                isUtc && ClockOf(table) is { IsKnown: true } clock
                    ? clock.SecondsAhead(day, second)
                    : Shift(stock, day, second);
            if (ahead != 0)
            {
                // Counting from the day before keeps the sum positive.
                (var days, second) = Math.DivRem(Day + second + ahead, Day);
                day += days - 1;
            }
        }
    }

    /// <summary>Fixes each stock's cut. True if one is not at midnight, so that the rows must be read again.</summary>
    public bool Settle(List<string> warnings)
    {
        shifts = [.. byStock.Select(ShiftOf)];
        if (Array.Find(shifts, shift => shift != 0) is not (var first and not 0))
        {
            return false;
        }

        var cut = TimeOnly.MinValue.Add(TimeSpan.FromSeconds(-first));
        warnings.Add(
            $"Trading runs through midnight, as in UTC, so the days were cut "
                + $"in its daily gap, at {cut.Hour:00}:{cut.Minute:00}."
        );
        return true;
    }

    /// <summary>The seconds that move midnight into the longest gap. A day keeps the date of its middle.</summary>
    private static int ShiftOf(Hours hours)
    {
        bool Trades(int slot) => (hours.Slots >> (slot % Slots) & 1) == 1;
        int GapFrom(int slot) => Enumerable.Range(slot, Slots).TakeWhile(later => !Trades(later)).Count();

        // Even with two bars a day, half the rows follow another closely.
        if (3 * hours.Bars < hours.Rows || hours.Bars == 0)
        {
            return 0;
        }

        var start = Enumerable.Range(0, Slots).MaxBy(GapFrom);
        var atMidnight = GapFrom(0) + Slots - 1 - BitOperations.Log2(hours.Slots);
        var middle = ((2 * start) + GapFrom(start)) * SlotSeconds / 2 % Day;

        // Bars around the clock leave even gaps, and one that is missing leaves twice as long a one.
        var isGap = GapFrom(start) > (2 * atMidnight) + 1;
        var shift = middle < Day / 2 ? -middle : Day - middle;
        return isGap ? shift : 0;
    }

    private ExchangeClock? ClockOf(Table table)
    {
        var name = zoneColumn is null ? sheetZone : table[zoneColumn.Index];
        var known = clocks.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!hasZone || name.IsEmpty)
        {
            return null;
        }

        return known.TryGetValue(name, out var clock) ? clock : known[name] = new ExchangeClock(name.ToString());
    }

    [MethodImpl(Hot.Path)]
    private int Shift(int stock, int day, int second)
    {
        if (stock < shifts.Length)
        {
            return shifts[stock];
        }

        CollectionsMarshal.SetCount(byStock, Math.Max(byStock.Count, stock + 1));
        ref var hours = ref CollectionsMarshal.AsSpan(byStock)[stock];
        var time = ((long)day * Day) + second;
        var isBar = Math.Abs(time - hours.Latest) is > 0 and < LongestBar;
        hours = new(
            hours.Slots | (1UL << (second / SlotSeconds % Slots)),
            hours.Rows + 1,
            hours.Bars + (isBar ? 1 : 0),
            time
        );
        return 0;
    }

    /// <param name="Slots">The times of day at which a stock has rows.</param>
    /// <param name="Rows">Their number.</param>
    /// <param name="Bars">Those that follow another within hours.</param>
    /// <param name="Latest">The time of the last that was read, in seconds.</param>
    private readonly record struct Hours(ulong Slots, long Rows, long Bars, long Latest);
}
