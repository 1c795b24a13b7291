using System.Globalization;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Report.Html;

namespace AssetPricing.Report;

/// <summary>Tables as HTML. On a narrow screen a row's label goes above its cells, so that none is cut off.</summary>
internal static class HtmlTables
{
    public const int MostRows = 500;

    private const int MostListedRows = 6000;
    private const int MostColumns = 40;
    private const int MostHeadingLetters = 60;

    /// <summary>So many cells fit side by side on a phone. With more, each stands beside its heading.</summary>
    private const int MostNarrowCells = 5;

    /// <param name="table">The table. Only so many of its rows and columns are shown.</param>
    /// <param name="link">Where the label of a row leads, within the folder, if anywhere.</param>
    public static string Of(TextTable table, Func<string, string?>? link = null)
    {
        var headings = table.Columns.Take(MostColumns).Select(Heading).ToList();
        var isWide = headings.Count > MostNarrowCells;
        string Cell(string text, int column) =>
            isWide && column < headings.Count
                ? $"<td data-label=\"{headings[column]}\">{Escape(text)}</td>"
                : $"<td>{Escape(text)}</td>";

        string Row(IReadOnlyList<string> row)
        {
            var label = link?.Invoke(row[0]) is { } target
                ? $"<a href=\"{Escape(target)}\">{Escape(row[0])}</a>"
                : Escape(row[0]);
            var values = string.Concat(row.Skip(1).Take(MostColumns).Select(Cell));
            return row.Count == 1
                ? $"<tr><th scope=\"rowgroup\" colspan=\"{headings.Count + 1}\"><b>{label}</b></th></tr>\n"
                : $"<tr><th scope=\"row\">{label}</th>{values}</tr>\n";
        }

        var kind = headings.Count == 0 ? "text" : "";
        var cells = string.Concat(headings.Select(name => $"<th scope=\"col\">{name}</th>"));
        var head = headings.Count == 0 ? "" : $"<td></td>{cells}";
        return Frame(table.Title, isWide ? "wide" : kind, head, table.Rows.Take(MostRows).Select(Row));
    }

    /// <summary>
    /// A table with buttons that sort it and a field that filters it, which the script brings to life.
    /// </summary>
    public static string Of(Listing listing, string? currency)
    {
        var texts = listing.Texts.Take(MostColumns).ToList();
        var numbers = listing
            .Numbers.Take(MostColumns)
            .Select(column => column with { Quantity = column.Quantity.In(currency) })
            .ToList();
        List<string> headings =
        [
            .. texts.Select(column => Heading(column.Heading)),
            .. numbers.Select(column => Heading(column.Quantity.Heading())),
        ];
        string Row(int row)
        {
            var words = texts.Select(
                (column, i) =>
                    i == 0
                        ? $"<th scope=\"row\">{Escape(column.Cells[row])}</th>"
                        : $"<td class=\"word\" data-label=\"{headings[i]}\">{Escape(column.Cells[row])}</td>"
            );
            var values = numbers.Select(
                (column, i) =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"<td data-label=\"{headings[texts.Count + i]}\" data-value=\"{column.Values[row]:G7}\">"
                    ) + $"{column.Quantity.Show(column.Values[row])}</td>"
            );
            return $"<tr>{string.Concat(words.Concat(values))}</tr>\n";
        }

        var count = texts[0].Cells.Count;
        var head = headings.Select(name => $"<th scope=\"col\"><button type=\"button\" disabled>{name}</button></th>");
        var rows = Enumerable.Range(0, Math.Min(count, MostListedRows)).Select(Row);
        return "<div class=\"listing\"><p class=\"filter\" hidden><label>Filter <input type=\"search\" "
            + "autocomplete=\"off\"></label> <output></output></p>"
            + Frame(listing.Title, "wide", string.Concat(head), rows)
            + (count > MostListedRows ? Note($"These are the first {MostListedRows} of {count} rows.") : "")
            + "</div>";
    }

    private static string Heading(string text) => Escape(UserText.Short(text, MostHeadingLetters));

    /// <summary>A wide table may have to be scrolled, so a keyboard must be able to reach it.</summary>
    private static string Frame(string title, string kind, string head, IEnumerable<string> rows)
    {
        var reach = kind == "wide" ? $" tabindex=\"0\" role=\"region\" aria-label=\"{Escape(title)}\"" : "";
        return $"<div class=\"scroll\"{reach}><table{(kind.Length > 0 ? $" class=\"{kind}\"" : "")}>"
            + $"<caption>{Escape(title)}</caption>{(head.Length > 0 ? $"<thead><tr>{head}</tr></thead>" : "")}"
            + $"<tbody>{string.Concat(rows)}</tbody></table></div>";
    }
}
