using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Tables;

/// <summary>
/// A spreadsheet that expects another separator puts each line of a text file into one cell, and saves it so.
/// </summary>
internal static class NestedText
{
    /// <summary>Fewer such rows are titles and notes, and would be too few for a series.</summary>
    private const int FewestLines = 3;

    /// <summary>The table inside a sheet's cells, if that has more rows of data than the sheet.</summary>
    public static Sheet Unwrap(Sheet sheet, ReadOptions options)
    {
        if (sheet.Head.Count(IsWholeLine) < FewestLines)
        {
            return sheet;
        }

        var sample = string.Join('\n', sheet.Head.Select(row => Line(row, sheet)));
        TextReader Open() => new StringReader(string.Join('\n', Lines(sheet)));
        try
        {
            var inner = Separators.Split(sheet.Name, Open, sample, hasQuotes: true, options, _ => sheet.Form);
            return DataRows.In(inner.Head, options).Count > DataRows.In(sheet.Head, options).Count ? inner : sheet;
        }
        catch (PriceFileException)
        {
            // The cells were prose, such as a disclaimer with a stray quotation mark.
            return sheet;
        }
    }

    private static bool IsWholeLine(string[] row) =>
        row.Length > 0 && row[0].AsSpan().ContainsAny(",;\t|") && row.Skip(1).All(cell => cell.Length == 0);

    private static IEnumerable<string> Lines(Sheet sheet)
    {
        using var table = sheet.Open();
        while (table.Next())
        {
            yield return Line(table.Cells(), sheet);
        }
    }

    /// <summary>A line that the spreadsheet did split is put together again.</summary>
    private static string Line(string[] row, Sheet sheet)
    {
        var lastFilled = Array.FindLastIndex(row, cell => cell.Length > 0);
        if (lastFilled == 0)
        {
            return row[0];
        }

        var separator = sheet.Separator ?? ',';
        var cells = row.Take(lastFilled + 1).Select(cell => cell.Contains(separator) ? $"\"{cell}\"" : cell);
        return string.Join(separator, cells);
    }
}
