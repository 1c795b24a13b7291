using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>Finds what would distort a calibration.</summary>
internal static class Diagnostics
{
    /// <summary>Just under a three-for-two split.</summary>
    public const double SmallestJump = 1.45;

    // A split leaves the money traded about the same, so a moderate move on which that money surges is news.
    private const double LargestNewsMove = 2.5;
    private const double MoneySurge = 3;

    // A factor of 100, give or take a large day's move.
    private const double SmallestUnitSwitch = 70;
    private const double LargestUnitSwitch = 140;

    /// <summary>The days for which a long holiday, such as the lunar new year, closes an exchange.</summary>
    private const int LongestHoliday = 12;

    /// <summary>Weekly or monthly rows may miss a step or two without leaving a gap.</summary>
    private const int StepsInGap = 3;

    /// <summary>Daily rows are at most a long weekend apart, so a usual step of this many days is not daily.</summary>
    private const int SparseStep = 5;

    // Daily trading puts two rows in seven on weekends. A few special sessions do not count.
    private const int RowsPerWeekendRow = 4;
    private const int SpecialSessions = 8;

    /// <summary>Dates that are a day early put one row in five on a Sunday, less holidays.</summary>
    private const int RowsPerSunday = 8;

    /// <summary>The earliest that a local midnight falls in UTC, 14 hours east of Greenwich.</summary>
    private const int EarliestMidnightSecond = 10 * 3600;

    /// <summary>Zeros on more than one row in 20 lower the turnover by over 5%.</summary>
    private const int RowsPerIdleDay = 20;

    /// <summary>About a year of trading days, on the exchanges that have the fewest.</summary>
    private const int ShortestSample = 240;

    /// <summary>A move as large as a split, which the money traded does not show to be news.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsJump(in Row before, in Row after)
    {
        var isLarge = after.Price > SmallestJump * before.Price || before.Price > SmallestJump * after.Price;
        return isLarge && !IsNews(before, after);
    }

    public static List<string> Of(List<Row> rows, Ledger ledger) =>
        [
            .. ledger.PricesCrossZero ? [CrossingZero(ledger.Negative)] : Jumps(rows, ledger.PriceIsAdjusted),
            .. Calendar(rows),
            .. Volumes(rows, ledger),
            .. Length(rows),
        ];

    /// <summary>
    /// Whether a stock of a panel has weekly or rarer rows throughout, or dates that may be a day early.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public static bool HasOddCalendar(List<Row> rows) =>
        MayBeDayEarly(rows)
        || (rows.Count > SpecialSessions && Steps(rows).All(step => step.After.Day - step.Before.Day >= SparseStep));

    /// <summary>Whether a stock of a panel turns over far more or less often than any real one.</summary>
    [MethodImpl(Hot.Path)]
    public static bool HasOddTurnover(List<Row> rows)
    {
        var (volume, shares) = (0.0, 0.0);
        foreach (var row in CollectionsMarshal.AsSpan(rows))
        {
            (volume, shares) =
                row.Volume + row.Shares >= 0 ? (volume + row.Volume, shares + row.Shares) : (volume, shares);
        }

        return ShortestSample * volume / shares
            is (> 0 and < Limits.LeastYearlyTurnover)
                or > Limits.MostYearlyTurnover;
    }

    private static bool IsNews(in Row before, in Row after) =>
        Ratio(before, after) < LargestNewsMove
        && before.Volume > 0
        && after.Price * after.Volume > MoneySurge * before.Price * before.Volume;

    /// <summary>Prices near zero move by large factors, which are no splits.</summary>
    private static string CrossingZero(RowRange negative) =>
        $"The price is negative on {Phrases.Rows(negative.Count)} from {Phrases.Iso(negative.FirstDay)} "
        + $"to {Phrases.Iso(negative.LastDay)}, as when a vendor adjusts by subtracting dividends. Then the positive "
        + $"prices are too low as well. Name the raw close with {Phrases.Option("price-column")}, "
        + "or get prices that are adjusted by a factor.";

    private static IEnumerable<string> Jumps(List<Row> rows, bool isAdjusted)
    {
        var switches = new List<string>();
        var splits = new List<string>();
        foreach (var (before, row) in Steps(rows).Where(step => IsJump(step.Before, step.After)))
        {
            var kind = Ratio(before, row) is > SmallestUnitSwitch and < LargestUnitSwitch ? switches : splits;
            kind.Add($"{Phrases.Iso(row.Day)} ({Phrases.Number(before.Price)} to {Phrases.Number(row.Price)})");
        }

        if (switches.Count > 0)
        {
            yield return "Prices switch by a factor of about 100, as between pence and pounds, "
                + $"on {Phrases.Some(switches)}. This inflates the volatility; put all prices in one unit.";
        }

        if (splits.Count > 0)
        {
            var remedy = isAdjusted
                ? "The column is headed as adjusted, so if it is one, the vendor missed it: use a window on one side."
                : "If it is one, use adjusted prices or a window on one side of it.";
            yield return $"The price jumps like an unadjusted split on {Phrases.Some(splits)}. {remedy}";
        }
    }

    private static IEnumerable<string> Calendar(List<Row> rows)
    {
        var steps = Steps(rows).Select(step => step.After.Day - step.Before.Day).ToArray();
        Array.Sort(steps);
        var usualStep = steps[steps.Length / 2];
        if (usualStep >= SparseStep)
        {
            yield return $"The rows {Period(rows)} are {Frequency(usualStep)}, "
                + "but each counts as one trading day, which overstates daily returns, volatility and volume.";
        }

        var longestStep = Math.Max(LongestHoliday, StepsInGap * usualStep);
        var gaps = Steps(rows)
            .Where(step => step.After.Day - step.Before.Day > longestStep)
            .Select(gap => $"{Phrases.Iso(gap.Before.Day)} to {Phrases.Iso(gap.After.Day)}")
            .ToList();
        if (gaps.Count > 0)
        {
            yield return $"Long gaps count as one day each: {Phrases.Some(gaps)}.";
        }

        var weekends = rows.Count(row => Weekday(row) is DayOfWeek.Saturday or DayOfWeek.Sunday);
        if (usualStep == 1 && weekends > Math.Max(SpecialSessions, rows.Count / RowsPerWeekendRow))
        {
            yield return $"The rows {Period(rows)} include weekends, and each counts as a trading day. "
                + "Set calibration.daysPerYear to match.";
        }

        if (MayBeDayEarly(rows))
        {
            yield return $"The rows {Period(rows.FindAll(IsLate))} fall on Sunday to Thursday. "
                + "If their times are local midnight in UTC, each date is a day early, also for --from and --to.";
        }
    }

    private static IEnumerable<string> Volumes(List<Row> rows, Ledger ledger)
    {
        var idle = rows.FindAll(row => row.Volume == 0);
        if (idle.Count > rows.Count / RowsPerIdleDay)
        {
            yield return $"Volume is zero on {idle.Count} of {rows.Count} rows, {Period(idle)}. "
                + "Zeros count towards turnover, and lower it.";
        }

        var unstated = rows.Where(row =>
                double.IsNaN(row.Volume) && !ledger.NegativeVolumes.Contains((row.Stock, row.Day))
            )
            .Select(row => Phrases.Iso(row.Day))
            .ToList();
        if (unstated.Count == rows.Count)
        {
            yield return "No volume was found, and the calibration needs the turnover.";
        }
        else if (unstated.Count > 0)
        {
            yield return $"Volume is missing on {Phrases.Rows(unstated.Count)}, "
                + $"which turnover leaves out: {Phrases.Some(unstated, most: 3)}.";
        }
    }

    private static IEnumerable<string> Length(List<Row> rows)
    {
        if (rows.Count < ShortestSample)
        {
            yield return $"The sample is short: {rows.Count} rows {Period(rows)}. "
                + "Less than a year gives a very noisy mean return.";
        }
    }

    private static string Frequency(int days) =>
        days switch
        {
            < 10 => "weekly",
            > 25 and < 35 => "monthly",
            _ => $"{days} days apart",
        };

    [MethodImpl(Hot.Inline)]
    private static bool IsLate(Row row) => row.Second >= EarliestMidnightSecond;

    /// <summary>
    /// Midnight east of Greenwich is the evening before in UTC, and in London it is so only in summer.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static bool MayBeDayEarly(List<Row> rows)
    {
        var (late, sundays) = (0, 0);
        foreach (var row in CollectionsMarshal.AsSpan(rows))
        {
            if (IsLate(row))
            {
                if (Weekday(row) >= DayOfWeek.Friday)
                {
                    return false;
                }

                late++;
                sundays += Weekday(row) == DayOfWeek.Sunday ? 1 : 0;
            }
        }

        return sundays > late / RowsPerSunday;
    }

    private static IEnumerable<(Row Before, Row After)> Steps(List<Row> rows) => rows.Zip(rows.Skip(1));

    private static DayOfWeek Weekday(Row row) => DateOnly.FromDayNumber(row.Day).DayOfWeek;

    private static string Period(List<Row> rows) => $"from {Phrases.Iso(rows[0].Day)} to {Phrases.Iso(rows[^1].Day)}";

    private static double Ratio(in Row before, in Row after) =>
        Math.Max(before.Price / after.Price, after.Price / before.Price);
}
