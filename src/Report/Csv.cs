using System.Globalization;
using System.Text;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Report;

/// <summary>The CSV files that runs write, in which numbers are exact and text is never a formula.</summary>
internal static class Csv
{
    private const string NameColumn = "rowName";
    private const int BufferLetters = 1 << 14;

    public static byte[] Bytes(IEnumerable<string> columns, IEnumerable<object?[]> rows) =>
        Encoding.UTF8.GetBytes(string.Concat(rows.Select(Line).Prepend(Line([.. columns]))));

    public static void Write(ResultTable table, Stream stream)
    {
        IReadOnlyList<TextColumn> texts = table.RowNames is { } names
            ? [new(NameColumn, names), .. table.TextColumns]
            : table.TextColumns;
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), BufferLetters, leaveOpen: true);
        var text = new StringBuilder(Line([.. texts.Select(column => column.Heading), .. table.Columns]));
        foreach (var (index, row) in table.Rows.Index())
        {
            // Quotation marks tell a column of text from one of numbers when it is read back.
            foreach (var column in texts)
            {
                text.Append(Quoted(UserText.Plain(column.Cells[index]), always: column.Heading != NameColumn));
                text.Append(',');
            }

            for (var column = 0; column < row.Length; column++)
            {
                if (double.IsFinite(row[column]))
                {
                    // Adding zero turns −0 into 0.
                    text.Append(CultureInfo.InvariantCulture, $"{row[column] + 0.0}");
                }

                text.Append(column + 1 < row.Length ? ',' : '\n');
            }

            writer.Write(text);
            text.Clear();
        }

        writer.Write(text);
    }

    public static string Line(object?[] cells) => string.Join(',', cells.Select(Cell)) + '\n';

    /// <summary>Reads back a table, a line at a time. Among its numbers, other cells become NaN.</summary>
    public static ResultTable Read(string name, string path)
    {
        static double Number(string cell) =>
            double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

        var lines = File.ReadLines(path).Select(Split);
        var headings = Array.ConvertAll(lines.FirstOrDefault() ?? [], Unquoted);
        var rows = lines.Skip(1).Where(cells => cells.Length == headings.Length);
        var named = headings is [NameColumn, ..] ? 1 : 0;
        var texts = named + (rows.FirstOrDefault()?.Skip(named).TakeWhile(cell => cell.StartsWith('"')).Count() ?? 0);
        TextColumn Text(int column) => new(headings[column], [.. rows.Select(cells => Unquoted(cells[column]))]);

        return new ResultTable(
            name,
            headings[texts..],
            [.. rows.Select(cells => Array.ConvertAll(cells[texts..], Number))]
        )
        {
            RowNames = named > 0 ? Text(0).Cells : null,
            TextColumns = [.. Enumerable.Range(named, texts - named).Select(Text)],
        };
    }

    /// <summary>A line's cells, with their quotation marks.</summary>
    private static string[] Split(string line)
    {
        var cells = new List<string>();
        var isOpen = false;
        foreach (var part in line.Split(','))
        {
            if (isOpen)
            {
                cells[^1] += $",{part}";
            }
            else
            {
                cells.Add(part);
            }

            isOpen ^= part.AsSpan().Count('"') % 2 == 1;
        }

        return [.. cells];
    }

    private static string Unquoted(string cell)
    {
        var text = cell is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"") : cell;
        return text is ['\'', .. var guarded] && LooksLikeFormula(guarded) ? guarded : text;
    }

    private static bool LooksLikeFormula(string text) =>
        text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    private static string Cell(object? cell) =>
        cell switch
        {
            string text => Quoted(text),
            double number when !double.IsFinite(number) => "",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Quoted(string text, bool always = false)
    {
        var inert = LooksLikeFormula(text) ? $"'{text}" : text;
        return always || inert.AsSpan().ContainsAny(",;\"\r\n\t") ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
    }
}
