namespace AssetPricing.Data;

/// <summary>Finds what would distort a calibration.</summary>
internal static class Diagnostics
{
    private const int LongestHoliday = 11;
    private const int ShortestSample = 240;

    /// <summary>A move by half or more, or one close to a three-for-two split.</summary>
    public static bool IsJump(double before, double after) => Math.Max(before / after, after / before) > 1.45;

    public static IEnumerable<string> Of(List<Row> rows)
    {
        var steps = rows.Zip(rows.Skip(1), (before, after) => (Before: before, After: after, Days: after.Day - before.Day)).ToList();
        var jumps = steps.Where(step => IsJump(step.Before.Price, step.After.Price)).ToLookup(
            step => Math.Max(step.Before.Price / step.After.Price, step.After.Price / step.Before.Price) is > 70 and < 140,
            step => $"{Phrases.Iso(step.After.Day)} ({Phrases.Number(step.Before.Price)} to {Phrases.Number(step.After.Price)})");
        if (jumps[true].Any())
        {
            yield return $"Prices switch by a factor of about 100, as between pence and pounds, on {Phrases.Some(jumps[true])}. This inflates the volatility; put all prices in one unit.";
        }

        if (jumps[false].Any())
        {
            yield return $"The price jumps like an unadjusted split on {Phrases.Some(jumps[false])}. If it is one, use adjusted prices or a window on one side of it.";
        }

        var usual = steps.Select(step => step.Days).Order().ElementAt(steps.Count / 2);
        var span = $"from {Phrases.Iso(rows[0].Day)} to {Phrases.Iso(rows[^1].Day)}";
        if (usual >= 5)
        {
            yield return $"The rows {span} are {(usual < 10 ? "weekly" : usual is > 25 and < 35 ? "monthly" : $"{usual} days apart")}, but each counts as one trading day, which overstates daily returns, volatility and volume.";
        }

        var gaps = steps.FindAll(step => step.Days > Math.Max(LongestHoliday, 3 * usual));
        if (gaps.Count > 0)
        {
            yield return $"Long gaps count as one day each: {Phrases.Some(gaps.Select(gap => $"{Phrases.Iso(gap.Before.Day)} to {Phrases.Iso(gap.After.Day)}"))}.";
        }

        if (usual == 1 && rows.Count(row => DateOnly.FromDayNumber(row.Day).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday) > Math.Max(8, rows.Count / 4))
        {
            yield return $"The rows {span} include weekends, and each counts as a trading day. Set calibration.daysPerYear to match.";
        }

        var (idle, unstated) = (rows.FindAll(row => row.Volume == 0), rows.FindAll(row => double.IsNaN(row.Volume)));
        if (idle.Count > rows.Count / 20)
        {
            yield return $"Volume is zero on {idle.Count} of {rows.Count} rows, from {Phrases.Iso(idle[0].Day)} to {Phrases.Iso(idle[^1].Day)}. Zeros count towards turnover, and lower it.";
        }

        if (unstated.Count > 0)
        {
            yield return unstated.Count == rows.Count
                ? "No volume was found, and the calibration needs the turnover."
                : $"Volume is missing on {Phrases.Rows(unstated.Count)}, which turnover leaves out: {Phrases.Some(unstated.Select(row => Phrases.Iso(row.Day)), 3)}.";
        }

        if (rows.Count < ShortestSample)
        {
            yield return $"The sample is short: {rows.Count} rows {span}. Less than a year gives a very noisy mean return.";
        }
    }
}
