using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>Turns one stock's rows into one row a day, in date order.</summary>
/// <param name="ledger">Counts the rows that are dropped.</param>
/// <param name="origin">The table of a row's line, and its number there.</param>
internal sealed class DailyRows(Ledger ledger, Func<int, (string Place, int Line)> origin)
{
    /// <summary>Room for the 86,400 seconds of a day.</summary>
    private const int SecondBits = 17;

    /// <summary>In daily rows, few days are stated twice. In intraday rows, nearly all are.</summary>
    private const int DaysPerRepeat = 10;

    /// <summary>With fewer days, one that has two rows says nothing of the others.</summary>
    private const int FewestDays = 3;

    private const string Repeated = "that a later quote of the same day repeats";
    private const string RunningTotals =
        "The volume only grows within each day, so it was read as a running total, and each day's last was taken.";

    /// <summary>Bars' volumes do not rise so many times in a row by chance.</summary>
    private const int FewestRises = 10;

    private bool hasRunningTotals;
    private RowRange merged = RowRange.Empty;

    public IEnumerable<string> Warnings =>
        merged.Count == 0 ? [] : [IntradayWarning, .. hasRunningTotals ? [RunningTotals] : Array.Empty<string>()];

    private string IntradayWarning =>
        $"The rows are intraday, from {Phrases.Iso(merged.FirstDay)}: {Phrases.Rows(merged.Count)} "
        + "were merged into days, with each day's last price and total volume.";

    [MethodImpl(Hot.Path)]
    public void Collapse(List<Row> rows, string name)
    {
        var span = CollectionsMarshal.AsSpan(rows);
        for (var i = 1; i < span.Length; i++)
        {
            if (Stamp(span[i]) < Stamp(span[i - 1]))
            {
                Sort(span);
                break;
            }
        }

        var isDaily = IsDaily(span);
        var isRunning = !isDaily && IsRunningTotal(span);
        hasRunningTotals |= isRunning;
        var kept = 0;
        Row previous = default;
        foreach (var row in span)
        {
            if (kept == 0 || row.Day != previous.Day)
            {
                span[kept++] = row;
            }
            else if (row.Second != previous.Second && isDaily)
            {
                // A live quote states the day's volume so far, which the other row counts too.
                span[kept - 1] = row with { Volume = double.MaxNumber(span[kept - 1].Volume, row.Volume) };
                ledger.Drop(Repeated, row.Day, Phrases.Iso);
            }
            else if (isDaily && IsUntimedLiveRow(span, previous, row))
            {
                span[kept - 1] = row.Volume > previous.Volume ? row : previous;
                ledger.Drop(Repeated, row.Day, Phrases.Iso);
            }
            else if (row.Second != previous.Second)
            {
                var before = span[kept - 1].Volume;
                var total = isRunning ? double.MaxNumber(before, row.Volume) : SumOfStated(before, row.Volume);
                span[kept - 1] = row with { Volume = total };
                merged = merged.With(row.Day);
            }
            else
            {
                DropDuplicate(previous, row, name);
            }

            previous = row;
        }

        rows.RemoveRange(kept, rows.Count - kept);
    }

    [MethodImpl(Hot.Inline)]
    private static long Stamp(in Row row) => ((long)row.Day << SecondBits) + row.Second;

    /// <summary>Whether sorted rows are whole days, but for a second row on a few of them.</summary>
    [MethodImpl(Hot.Path)]
    private static bool IsDaily(ReadOnlySpan<Row> rows)
    {
        var (days, repeats, timesToday) = (1, 0, 1);
        for (var i = 1; i < rows.Length && timesToday <= 2; i++)
        {
            if (rows[i].Day != rows[i - 1].Day)
            {
                days++;
                timesToday = 1;
            }
            else if (rows[i].Second != rows[i - 1].Second)
            {
                repeats++;
                timesToday++;
            }
        }

        return timesToday <= 2 && days >= FewestDays && repeats <= Math.Max(1, days / DaysPerRepeat);
    }

    /// <summary>
    /// Whether the volume never falls within a day, as that of snapshots does not. With two rows a day, a quiet morning
    /// could do the same.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static bool IsRunningTotal(ReadOnlySpan<Row> rows)
    {
        var (rises, falls, days) = (0, 0, 1);
        for (var i = 1; i < rows.Length; i++)
        {
            var isSameDay = rows[i].Day == rows[i - 1].Day;
            days += isSameDay ? 0 : 1;
            rises += isSameDay && rows[i].Volume > rows[i - 1].Volume ? 1 : 0;
            falls += isSameDay && rows[i].Volume < rows[i - 1].Volume ? 1 : 0;
        }

        // A feed may correct itself now and then.
        return rises >= FewestRises && rises > days && falls <= rises / (2 * FewestRises);
    }

    /// <summary>
    /// Whether two neighbouring lines are quotes of the last day. Without a time, the volume so far shows the later.
    /// </summary>
    private static bool IsUntimedLiveRow(ReadOnlySpan<Row> rows, Row previous, Row row) =>
        row.Line == rows[^1].Line
        && row.Day == rows[^1].Day
        && row.Line == previous.Line + 1
        && Math.Abs(row.Volume - previous.Volume) > 0;

    private static double SumOfStated(double total, double volume) =>
        double.IsNaN(total + volume) ? double.MaxNumber(total, volume) : total + volume;

    /// <summary>Many files run newest first, and reversing them is enough.</summary>
    private static void Sort(Span<Row> rows)
    {
        rows.Reverse();
        for (var i = 1; i < rows.Length; i++)
        {
            if (Stamp(rows[i]) <= Stamp(rows[i - 1]))
            {
                rows.Sort((a, b) => Stamp(a) == Stamp(b) ? a.Line - b.Line : Stamp(a).CompareTo(Stamp(b)));
                return;
            }
        }
    }

    private void DropDuplicate(Row previous, Row row, string name)
    {
        if (row with { Line = 0, PaidMultiple = 1 } != previous with { Line = 0, PaidMultiple = 1 })
        {
            var ofStock = name.Length > 0 ? $" of {Phrases.Quote(name)}" : "";
            var (first, second) = (origin(previous.Line), origin(row.Line));
            throw new PriceFileException(
                first.Place == second.Place
                    ? $"{first.Place}, lines {first.Line} and {second.Line}"
                    : $"{first.Place}, line {first.Line}, and {second.Place}, line {second.Line}",
                $"There are conflicting duplicate rows for {Phrases.Iso(row.Day)}{ofStock}: "
                    + $"{Describe(previous)}, and {Describe(row)}.",
                "Delete the wrong one. If they are different stocks, "
                    + $"name the column that tells them apart with {Phrases.Option("ticker-column")}."
            );
        }

        ledger.Drop("as exact duplicates", row.Day, Phrases.Iso);
    }

    private static string Describe(Row row)
    {
        var volume = double.IsNaN(row.Volume) ? "" : $" with volume {Phrases.Number(row.Volume)}";
        var shares = double.IsNaN(row.Shares) ? "" : $" of {Phrases.Number(row.Shares)} shares";
        return $"price {Phrases.Number(row.Price)}{volume}{shares}";
    }
}
