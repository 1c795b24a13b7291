using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Tables;

/// <summary>
/// A table with further columns that have one value throughout, such as those that its path states. The place of its
/// row of headings counts from 0, and the width is the number of its own columns.
/// </summary>
internal sealed class ExtendedTable(Table table, List<(string Heading, string Value)> added, int headingRow, int width)
    : Table
{
    private int row = -1;

    public override int Width =>
        row >= headingRow && table.Width > 1 ? width + added.Count + Math.Max(0, table.Width - width) : table.Width;

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (column < width || row < headingRow)
            {
                return table[column];
            }

            if (column >= width + added.Count)
            {
                return table[column - added.Count];
            }

            var (heading, value) = added[column - width];
            return row == headingRow ? heading : (table.Width > 1 ? value : "");
        }
    }

    /// <summary>The sheet with those of the columns that it lacks. One without headings stays as it is.</summary>
    public static Sheet Sheet(Sheet sheet, IReadOnlyList<(string Heading, string Value)> columns)
    {
        bool HoldsHeadings(string[] row) => row.Length > 1 && row.Any(cell => Vocabulary.RoleOf(cell) is not null);
        var place = columns.Count == 0 ? -1 : sheet.Head.FindIndex(HoldsHeadings);
        if (place < 0)
        {
            return sheet;
        }

        var own = sheet.Head[place];
        var added = columns.Where(column => !own.Contains(column.Heading, StringComparer.OrdinalIgnoreCase)).ToList();
        Table Open() => new ExtendedTable(sheet.Open(), added, place, own.Length);
        using var extended = Open();
        return sheet with { Open = Open, Head = extended.Head() };
    }

    public override bool Next()
    {
        row++;
        var more = table.Next();
        Line = table.Line;
        return more;
    }

    public override void Dispose() => table.Dispose();
}
