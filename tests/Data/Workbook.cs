using System.IO.Compression;
using System.Text;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Tests;

/// <summary>Writes the smallest .xlsx that holds typed cells.</summary>
internal static class Workbook
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Package = "xmlns='http://schemas.openxmlformats.org/package/2006/relationships'";

    /// <summary>Style 0 is a plain number, and style 1 has Excel's built-in date format, 14.</summary>
    private const string Styles = "<cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs>";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static IEnumerable<object?[]> Rows(IEnumerable<Bar> bars) =>
        [
            ["Date", "Close", "Volume"],
            .. bars.Select(bar => new object?[] { bar.Date, bar.Price, bar.Volume }),
        ];

    /// <summary>The sheets are named S0, S1 and so on. Each has the merged ranges.</summary>
    public static byte[] Of(IEnumerable<object?[]>[] sheets, params string[] merged) => Of(sheets, hidden: -1, merged);

    public static byte[] Of(IEnumerable<object?[]>[] sheets, int hidden, params string[] merged)
    {
        var numbers = Enumerable.Range(0, sheets.Length).ToList();
        string State(int i) => i == hidden ? "hidden" : "visible";
        var list = string.Concat(
            numbers.Select(i => $"<sheet name='S{i}' sheetId='{i + 1}' r:id='r{i}' state='{State(i)}'/>")
        );
        var sheetLinks = numbers.Select(i => Link($"r{i}", "worksheet", $"worksheets/sheet{i}.xml"));
        var links = string.Concat(sheetLinks) + Link("s", "styles", "styles.xml");
        var merges = $"<mergeCells>{string.Concat(merged.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>";
        string Sheet(int i)
        {
            var rows = string.Concat(sheets[i].Select(Row));
            return $"<worksheet {Main}><sheetData>{rows}</sheetData>{merges}</worksheet>";
        }

        return Zip([
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{list}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships {Package}>{links}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}>{Styles}</styleSheet>"),
            .. numbers.Select(i => ($"xl/worksheets/sheet{i}.xml", Sheet(i))),
        ]);
    }

    public static byte[] Zip(params (string Name, string Text)[] files) =>
        Zip(Array.ConvertAll(files, file => (file.Name, Encoding.UTF8.GetBytes(file.Text))));

    public static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    private static string Link(string id, string type, string target) =>
        $"<Relationship Id='{id}' Type='{Relations}/{type}' Target='{target}'/>";

    private static string Row(object?[] values, int index)
    {
        var cells = values.Select((value, column) => Cell(value, $"{(char)('A' + column)}{index + 1}"));
        return $"<row r='{index + 1}'>{string.Concat(cells)}</row>";
    }

    private static string Cell(object? value, string place) =>
        value switch
        {
            null => "",
            DateTime date => Invariant($"<c r='{place}' s='1'><v>{date.ToOADate()}</v></c>"),
            string text => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
            _ => Invariant($"<c r='{place}'><v>{value}</v></c>"),
        };
}
