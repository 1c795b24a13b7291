using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Rows;

/// <summary>What the dates of one stock's rows show.</summary>
internal static class CalendarChecks
{
    /// <summary>The days for which a long holiday, such as the lunar new year, closes an exchange.</summary>
    private const int LongestHoliday = 12;

    /// <summary>Weekly or monthly rows may miss a step or two without leaving a gap.</summary>
    private const int StepsInGap = 3;

    /// <summary>Daily rows are at most a long weekend apart, so a usual step of this many days is not daily.</summary>
    private const int SparseStep = 5;

    /// <summary>Holidays move the last day of a week or a month by less than this factor of its length.</summary>
    private const double StepTolerance = 1.5;

    /// <summary>So many like steps in a row are no chance of a thinly traded stock.</summary>
    private const int FewestLikeSteps = 8;

    // Daily trading puts two rows in seven on weekends. A few special sessions do not count.
    private const int RowsPerWeekendRow = 4;
    private const int SpecialSessions = 8;

    /// <summary>Dates that are a day early put one row in five on a Sunday, less holidays.</summary>
    private const int RowsPerSunday = 8;

    /// <summary>The earliest that a local midnight falls in UTC, 14 hours east of Greenwich.</summary>
    private const int EarliestMidnightSecond = 10 * 3600;

    /// <summary>About a year of trading days, on the exchanges that have the fewest.</summary>
    private const int ShortestSample = 240;

    /// <summary>More days in a year than an exchange has that rests at weekends.</summary>
    private const int MostWorkingDays = 320;

    /// <summary>
    /// The trading days that a row stands for. It is one, unless the rows are regularly further apart.
    /// </summary>
    public static double DaysPerRow(int[] days, double daysPerYear)
    {
        var steps = Steps(days);
        var usual = UsualStep(steps);
        bool IsRegular() => steps.Count(step => IsLike(step, usual)) > steps.Length * 3 / 4;
        return usual >= SparseStep && IsRegular() ? Calendar.years(days) * daysPerYear / days.Length : 1;
    }

    /// <summary>Checks the rows on which the answer rests. A calibration takes each for one day of a year.</summary>
    public static void Check(List<Row> rows, Findings findings, ReadOptions options)
    {
        var days = rows.Days();
        var steps = Steps(days);
        var daysPerRow = DaysPerRow(days, options.DaysPerYear);
        if (daysPerRow > 1)
        {
            findings.Note(
                $"The rows {Places} are {Frequency(UsualStep(steps))}. Returns, volatility and volume were put on a "
                    + "daily basis, with each volume as its period's total. If it is a day's, give the days in a "
                    + $"period with {Phrases.Option("volume-unit")}.",
                [Period(rows)]
            );
        }
        else
        {
            CheckMixedSteps(rows, steps, findings);
        }

        var longest = Math.Max(LongestHoliday, StepsInGap * UsualStep(steps));
        var weekends = 0;
        for (var i = 0; i < days.Length; i++)
        {
            weekends += Weekday(days[i]) is DayOfWeek.Saturday or DayOfWeek.Sunday ? 1 : 0;
            if (i < steps.Length && steps[i] > longest)
            {
                findings.Note(
                    $"Long gaps count as one day each: {Places}.",
                    [$"{Phrases.Iso(days[i])} to {Phrases.Iso(days[i + 1])}"]
                );
            }
        }

        var restless = UsualStep(steps) == 1 && weekends > Math.Max(SpecialSessions, rows.Count / RowsPerWeekendRow);
        if (restless && options.DaysPerYear < MostWorkingDays && options.Stocks?.NeedsAverage != false)
        {
            findings.Doubt(
                $"The rows {Places} include weekends, and each counts as a trading day. "
                    + "Give --days-per-year 365 (calibration.daysPerYear), or delete the weekends.",
                [Period(rows)],
                share: 1
            );
        }

        findings.Note(
            $"The rows {Places} fall on Sunday to Thursday. "
                + "If their times are local midnight in UTC, each date is a day early, also for --from and --to.",
            MayBeDayEarly(rows) ? [Period(rows.FindAll(IsLate))] : Array.Empty<string>()
        );
        if (rows.Count * daysPerRow < ShortestSample && options.Stocks?.NeedsAverage != false)
        {
            findings.Note(
                $"The sample is short: {Places}. Less than a year gives a very noisy mean return.",
                [$"{Phrases.Rows(rows.Count)} {Period(rows)}"]
            );
        }
    }

    public static string Period(List<Row> rows) => $"from {Phrases.Iso(rows[0].Day)} to {Phrases.Iso(rows[^1].Day)}";

    /// <summary>A history may be weekly or monthly in its early years, and daily later.</summary>
    [MethodImpl(Hot.Path)]
    private static void CheckMixedSteps(List<Row> rows, int[] steps, Findings findings)
    {
        for (int start = 0, end; start < steps.Length; start = Math.Max(end, start + 1))
        {
            for (end = start; end < steps.Length && steps[end] >= SparseStep && IsLike(steps[end], steps[start]); end++)
            { }

            if (end - start >= FewestLikeSteps)
            {
                var sparse = rows[start..(end + 1)];
                findings.Doubt(
                    $"The rows {Places} are weekly or monthly, and the others daily. "
                        + "Keep to one kind with --from and --to.",
                    [Period(sparse)],
                    share: (double)(sparse[^1].Day - sparse[0].Day) / (rows[^1].Day - rows[0].Day)
                );
            }
        }
    }

    private static bool IsLike(int step, int usual) => SplitSigns.Size((double)step / usual) < StepTolerance;

    [MethodImpl(Hot.Path)]
    private static int[] Steps(int[] days)
    {
        var steps = new int[Math.Max(0, days.Length - 1)];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = days[i + 1] - days[i];
        }

        return steps;
    }

    /// <summary>The median, which is one day in nearly every file.</summary>
    private static int UsualStep(int[] steps) =>
        2 * steps.AsSpan().Count(1) >= steps.Length ? 1 : steps.Order().ElementAt(steps.Length / 2);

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
                if (Weekday(row.Day) >= DayOfWeek.Friday)
                {
                    return false;
                }

                late++;
                sundays += Weekday(row.Day) == DayOfWeek.Sunday ? 1 : 0;
            }
        }

        return sundays > late / RowsPerSunday;
    }

    private static DayOfWeek Weekday(int day) => DateOnly.FromDayNumber(day).DayOfWeek;
}
