using System.IO.Compression;
using AssetPricing.Plugins.Showing;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using CellFormat = SpreadCheetah.Styling.NumberFormat;
using NumberFormat = AssetPricing.Plugins.Showing.NumberFormat;

namespace AssetPricing.Report;

/// <summary>Tables as an Excel workbook. Figures are numbers with formats, and text is never a formula.</summary>
internal static class Workbook
{
    public const string Extension = ".xlsx";

    // Excel's limits.
    private const int MostRows = 1_048_575;
    private const int MostNameLetters = 26;
    private const int MostCellLetters = 32_000;

    // Widths, in letters.
    private const int NumberWidth = 20;
    private const int WidestText = 100;

    /// <param name="currency">The market's, which the headings then name.</param>
    public static byte[] Bytes(IEnumerable<Listing> sheets, string? currency)
    {
        using var memory = new MemoryStream();
        WriteAsync(memory, sheets, currency).GetAwaiter().GetResult();
        return memory.ToArray();
    }

    /// <summary>
    /// Whether a workbook is as this program wrote it, since any that saves it notes that. Null if it is damaged.
    /// </summary>
    public static bool? IsUntouched(string path)
    {
        try
        {
            using var archive = ZipFile.OpenRead(path);
            using var text = new StreamReader(archive.GetEntry("docProps/core.xml")?.Open() ?? Stream.Null);
            var properties = text.ReadToEnd();
            return properties.Contains($">{nameof(AssetPricing)}<", StringComparison.Ordinal)
                && !properties.Contains("modified", StringComparison.OrdinalIgnoreCase);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static string FormatOf(Quantity quantity) =>
        quantity.Format switch
        {
            NumberFormat.Amount => "#,##0",
            NumberFormat.Percent => "0.00#%",
            NumberFormat.Plain => "#,##0.00##",
            _ => "General",
        };

    private static string Cell(string text) => UserText.Short(text, MostCellLetters);

    /// <summary>A name that Excel takes, and that no earlier sheet has.</summary>
    private static string NameOf(Listing sheet, HashSet<string> taken)
    {
        var letters = sheet.Title.Where(letter => char.IsLetterOrDigit(letter) || letter == ' ');
        var name = string.Concat(letters.Take(MostNameLetters)).Trim();
        name = name.Length == 0 || taken.Contains(name) ? $"{name}({taken.Count})" : name;
        taken.Add(name);
        return name;
    }

    private static async Task WriteAsync(Stream stream, IEnumerable<Listing> sheets, string? currency)
    {
        var options = new SpreadCheetahOptions { DocumentProperties = new() { Author = nameof(AssetPricing) } };
        using var book = await Spreadsheet.CreateNewAsync(stream, options).ConfigureAwait(false);
        var heading = book.AddStyle(new Style { Font = { Bold = true }, Alignment = { WrapText = true } });
        var text = book.AddStyle(new Style { Format = CellFormat.Custom("@"), Alignment = { WrapText = true } });
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var sheet in sheets)
        {
            var quantities = sheet.Numbers.Select(column => column.Quantity.In(currency)).ToList();
            var formats = quantities.ConvertAll(quantity =>
                book.AddStyle(new Style { Format = CellFormat.Custom(FormatOf(quantity)) })
            );
            await book.StartWorksheetAsync(NameOf(sheet, taken), Layout(sheet)).ConfigureAwait(false);
            var headings = sheet.Texts.Select(column => column.Heading).Concat(quantities.Select(own => own.Heading()));
            var cells = headings.Select(name => new StyledCell(Cell(name), heading)).ToArray();
            await book.AddRowAsync(cells).ConfigureAwait(false);
            for (var row = 0; row < Math.Min(sheet.Texts[0].Cells.Count, MostRows); row++)
            {
                for (var column = 0; column < sheet.Texts.Count; column++)
                {
                    cells[column] = new(Cell(sheet.Texts[column].Cells[row]), text);
                }

                for (var column = 0; column < quantities.Count; column++)
                {
                    var value = quantities[column].Scale * sheet.Numbers[column].Values[row];
                    cells[sheet.Texts.Count + column] = new(value, formats[column]);
                }

                await book.AddRowAsync(cells).ConfigureAwait(false);
            }
        }

        await book.FinishAsync().ConfigureAwait(false);
    }

    private static WorksheetOptions Layout(Listing sheet)
    {
        var layout = new WorksheetOptions { FrozenRows = 1, FrozenColumns = 1 };
        var widths = sheet
            .Texts.Select(column =>
                Math.Min(WidestText, 2 + column.Cells.Append(column.Heading).Max(cell => cell.Length))
            )
            .Concat(sheet.Numbers.Select(_ => NumberWidth));
        foreach (var (index, width) in widths.Index())
        {
            layout.Column(index + 1).Width = width;
        }

        return layout;
    }
}
