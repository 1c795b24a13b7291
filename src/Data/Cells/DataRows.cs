namespace AssetPricing.Data.Cells;

/// <summary>Tells rows of data from titles, headings and notes.</summary>
internal static class DataRows
{
    /// <summary>A date comes early in its row or last, and a wide table has too many cells to try them all.</summary>
    public const int DateSearchWidth = 24;

    /// <summary>The indexes of the rows that hold a date and a number.</summary>
    public static List<int> In(List<string[]> rows, ReadOptions options)
    {
        var dates = new DateColumn("", options.DateFormat);
        List<int> Find(bool serials) =>
            [.. Enumerable.Range(0, rows.Count).Where(i => HoldsData(rows[i], dates, serials))];

        // Many numbers could be day counts, so those count only where most rows spell out no date.
        var spelled = Find(serials: false);
        return 2 * spelled.Count > rows.Count ? spelled : Find(serials: true);
    }

    private static bool HoldsData(string[] row, DateColumn dates, bool serials)
    {
        if (row.Length < 2)
        {
            return false;
        }

        bool IsDate(string cell) => dates.IsDate(cell, serials);
        var early = Array.FindIndex(row, 0, Math.Min(DateSearchWidth, row.Length), IsDate);
        var date = early < 0 && row.Length > DateSearchWidth && IsDate(row[^1]) ? row.Length - 1 : early;
        return date >= 0
            && Array.Exists(row, cell => !ReferenceEquals(cell, row[date]) && NumberText.Of(cell).IsNumber);
    }
}
