using System.Globalization;
using System.Text.RegularExpressions;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data;

/// <summary>
/// A table of settings, in any form that a price file may have. Its cells are spelt as on the command line: numbers
/// with a decimal point, dates without a time, and flags in lower case.
/// </summary>
/// <param name="Place">What messages call it.</param>
/// <param name="Headings">One may be empty, as that of a pandas index is.</param>
/// <param name="Rows">Each row's line in the file, and a cell for each heading.</param>
internal sealed partial record SettingsTable(string Place, string[] Headings, List<(int Line, string[] Cells)> Rows)
{
    /// <summary>Reads a file, or standard input for <c>-</c>. Of a workbook it reads the first sheet.</summary>
    public static SettingsTable Read(string path, int mostRows) =>
        Source.Read(path, source => Read(SheetOf(source), mostRows));

    /// <summary>Whether a cell states nothing: it is empty, or has a tool's word for that.</summary>
    public static bool IsMissing(string cell) => Missing().IsMatch(cell);

    /// <summary>Under a single heading, spaces belong to the values.</summary>
    private static Sheet SheetOf(Source source)
    {
        var sheet = Sheet.AllIn(source, new ReadOptions())[0];
        return sheet is { Separator: ' ', Head: [[var heading], ..] } && Path().IsMatch(heading)
            ? Sheet.AllIn(source, new ReadOptions { Separator = "," })[0]
            : sheet;
    }

    private static SettingsTable Read(Sheet sheet, int mostRows)
    {
        List<(int Line, string[] Cells)> rows = [];
        using var table = sheet.Open();
        while (rows.Count <= mostRows + 1 && table.Next())
        {
            rows.Add((table.Line, table.Cells()));
        }

        // Titles may stand above the headings.
        static int Filled((int Line, string[] Cells) row) => row.Cells.Count(cell => cell.Length > 0);
        var most = rows.Take(Limits.HeadRows).Select(Filled).DefaultIfEmpty().Max();
        var first = rows.FindIndex(row => row.Cells.Count(Path().IsMatch) > Filled(row) / 2);
        rows = rows[Math.Max(0, first)..(rows.FindLastIndex(row => Filled(row) > 0) + 1)];

        // In a table of one column, an empty row is a run that lacks its value.
        rows.RemoveAll(row => most > 1 && Filled(row) == 0);
        rows.RemoveAll(row => row.Cells.FirstOrDefault(cell => cell.Length > 0) is { } cell && Total().IsMatch(cell));
        if (rows.Count < 2 || rows.Count > mostRows + 1)
        {
            var cause = rows.Count < 2 ? "It has no rows under its headings." : $"It has over {mostRows} rows.";
            throw new PriceFileException(sheet.Name, cause, "Give a heading for each setting, and a row for each run.");
        }

        var width = rows.Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0)) + 1;
        rows = rows.ConvertAll(row => (row.Line, row.Cells.Concat(Enumerable.Repeat("", width)).Take(width).ToArray()));
        var read = new SettingsTable(sheet.Name, rows[0].Cells, rows[1..]);
        var mark = read.MarkOfFile(sheet.Separator);
        for (var column = 0; column < width; column++)
        {
            if (DatePath().IsMatch(read.Headings[column]))
            {
                read.RespellDates(column);
            }
            else
            {
                read.Respell(column, sheet.Separator, mark);
            }
        }

        return read;
    }

    private static string Spelt(string cell, char? separator) =>
        cell switch
        {
            // A typed table writes its numbers with more digits than they have.
            _ when separator is null
                    && cell.Contains('.')
                    && double.TryParse(cell, CultureInfo.InvariantCulture, out var number) => number.ToString(
                CultureInfo.InvariantCulture
            ),
            "True" or "TRUE" or "False" or "FALSE" => cell.ToLowerInvariant(),
            _ => Midnight().Replace(cell, ""),
        };

    [GeneratedRegex(
        @"\A(label|seed|title|(market|calibration|economy|costs|stages)(\..+)?)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Path();

    [GeneratedRegex(@"\A(|index|label|title|.*(ticker|file|column|sheet|name))\z", RegexOptions.IgnoreCase)]
    private static partial Regex TextPath();

    [GeneratedRegex(@"\Amarket\.(from|to)\z", RegexOptions.IgnoreCase)]
    private static partial Regex DatePath();

    [GeneratedRegex(@"\A(|nan|-?inf|n/?a|nat|none|<na>|#.*)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"(?<=\A\d{4}-\d\d-\d\d)[T ]00:00:00(\.0+)?Z?\z")]
    private static partial Regex Midnight();

    [GeneratedRegex(@"\A[-+−]?[\d.,'\s]*\d([eE][-+]?\d+)?\s?(%|bps?)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Number();

    /// <summary>The label of a row in which a spreadsheet sums the others.</summary>
    [GeneratedRegex(@"\A(grand total|totals?|totale|sum|summe|gesamt|合计|合計):?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    private bool HoldsNumbers(int column) =>
        !DatePath().IsMatch(Headings[column])
        && !TextPath().IsMatch(Headings[column])
        && Stated(column).TrueForAll(row => Number().IsMatch(row.Cells[column]));

    private List<(int Line, string[] Cells)> Stated(int column) =>
        Rows.FindAll(row => !IsMissing(row.Cells[column]) && row.Cells[column] != "null");

    /// <summary>The decimal mark that some number proves. Between semicolons, it is otherwise a comma.</summary>
    private char? MarkOfFile(char? separator)
    {
        var numbers =
            from column in Enumerable.Range(0, Headings.Length).Where(HoldsNumbers)
            from row in Rows
            select NumberText.Of(row.Cells[column].TrimEnd("%bpsBPS ".ToCharArray()));
        var (point, comma) = (numbers.Any(number => number.NeedsPoint), numbers.Any(number => number.NeedsComma));
        return point != comma ? (point ? '.' : ',') : (separator == ';' && !point ? ',' : null);
    }

    /// <summary>
    /// Writes dates as 2024-01-31. The rows are in no order, so they cannot tell day from month as a price file's do.
    /// Dates that can be read in two ways stay as they are, and are refused as settings.
    /// </summary>
    private void RespellDates(int column)
    {
        var dated = (
            from row in Rows
            let date = DateText.Of(row.Cells[column], serials: true)
            where date is { IsValid: true }
            select (row.Cells, Date: date.Value)
        ).ToList();
        var orders = Enum.GetValues<DateOrder>().Where(order => dated.TrueForAll(row => row.Date.Fits(order))).ToList();
        foreach (var (cells, date) in dated)
        {
            var isDayFirst = date.Dotted && orders.Contains(DateOrder.Dmy);
            List<int> days = isDayFirst ? [date.Dmy] : [.. orders.Select(order => date[order]).Distinct()];
            cells[column] = days is [var day] ? Phrases.Iso(day) : cells[column];
        }
    }

    /// <summary>
    /// Numbers that JSON could not read get the column's decimal mark. A code such as 000001 stays as it is.
    /// </summary>
    private void Respell(int column, char? separator, char? markOfFile)
    {
        var stated = Stated(column);
        var isNumeric =
            HoldsNumbers(column)
            && stated.Exists(row =>
                row.Cells[column].AsSpan().ContainsAny(",'%bB+−\u00A0 ")
                || row.Cells[column].Count('.') > (markOfFile == ',' ? 0 : 1)
            );
        var numbers = new NumberColumn(Place, separator, Headings[column], stated: null);
        string Value(ReadOnlySpan<char> cell, int line)
        {
            var unit = Fractions.TakeUnit(ref cell) ?? 1;
            return (unit * numbers.Read(cell, line)).ToString("G15", CultureInfo.InvariantCulture);
        }

        if (isNumeric)
        {
            // A first pass settles the mark.
            stated.ForEach(row => Value(row.Cells[column], row.Line));
            numbers.Settle(markOfFile, holdsCounts: false, []);
        }

        stated.ForEach(row =>
            row.Cells[column] = isNumeric ? Value(row.Cells[column], row.Line) : Spelt(row.Cells[column], separator)
        );
    }
}
