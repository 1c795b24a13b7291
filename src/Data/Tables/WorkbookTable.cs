using System.Globalization;
using ExcelDataReader;

namespace AssetPricing.Data.Tables;

/// <summary>One worksheet. Typed cells become text that can be read in one way only.</summary>
internal sealed class WorkbookTable(IExcelDataReader reader) : Table
{
    // The size of Excel's grid. A sheet that claims more is damaged.
    private const int SheetRows = 1 << 20;
    private const int SheetColumns = 1 << 14;

    /// <summary>Excel keeps 15 digits, so a smaller whole number is exact when it is written out.</summary>
    private const double ExactWholeNumbers = 1e15;

    private readonly CellRange[] merges = DownwardMerges(reader);
    private readonly Dictionary<int, (int LastRow, object? Value)> merged = [];
    private int nextMerge;

    public override int Width => reader.FieldCount;

    public override ReadOnlySpan<char> this[int column] => column < 0 || column >= Width ? [] : Text(Value(column));

    public static List<Sheet> Sheets(Source source, ReadOptions options)
    {
        var sheets = AllSheets(source);
        if (options.Sheet is null)
        {
            var visible = sheets.FindAll(sheet => !sheet.IsHidden);
            return visible.Count > 0 ? visible : sheets;
        }

        var chosen = sheets.FindAll(sheet =>
            sheet.Form.Equals(Form(options.Sheet), StringComparison.OrdinalIgnoreCase)
        );
        if (chosen.Count == 0)
        {
            throw new PriceFileException(
                source.Name,
                $"It has no sheet {Phrases.Quote(options.Sheet)}.",
                $"It has: {Phrases.Some(sheets.Select(sheet => sheet.Form))}."
            );
        }

        return chosen;
    }

    public override bool Next()
    {
        Line++;
        if (Width > SheetColumns || Line > SheetRows + 1)
        {
            throw Damaged(null);
        }

        var more = Guarded(reader.Read);
        while (more && nextMerge < merges.Length && merges[nextMerge].FromRow < Line)
        {
            var range = merges[nextMerge++];
            var value = range.FromColumn < Width ? reader.GetValue(range.FromColumn) : null;
            merged[range.FromColumn] = (range.ToRow, value);
        }

        return more;
    }

    public override void Dispose() => reader.Dispose();

    /// <summary>
    /// A cell merged downwards, as pandas writes a panel's tickers or dates, holds on each of its rows.
    /// </summary>
    private object? Value(int column) =>
        merged.TryGetValue(column, out var cell) && Line - 1 <= cell.LastRow ? cell.Value : reader.GetValue(column);

    private static CellRange[] DownwardMerges(IExcelDataReader reader)
    {
        var all = reader.MergeCells ?? [];
        return [.. all.Where(range => range.ToRow > range.FromRow).OrderBy(range => range.FromRow)];
    }

    private static ReadOnlySpan<char> Text(object? value) =>
        value switch
        {
            null => "",
            DateTime date => TypedCells.Date(date),
            double number => number.ToString(IsWhole(number) ? "F0" : "E16", CultureInfo.InvariantCulture),
            _ => Trimmed(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };

    private static bool IsWhole(double number) => number == Math.Floor(number) && Math.Abs(number) < ExactWholeNumbers;

    private static string Form(string sheetName) => $"sheet {sheetName}";

    private static List<Sheet> AllSheets(Source source)
    {
        TextFile.RegisterCodePages();
        Guarded(() => WorkbookRepair.Apply(source));
        using var reader = Open(source, 0);
        if (reader.ResultsCount <= 0)
        {
            throw Damaged(null);
        }

        var sheets = new List<Sheet>();
        do
        {
            var index = sheets.Count;
            var name = reader.Name;
            var head = new WorkbookTable(reader).Head();
            var place = $"{source.Name}, sheet {Phrases.Quote(name)}";
            sheets.Add(
                new Sheet(place, () => new WorkbookTable(Open(source, index)), head, null, Form(name))
                {
                    IsHidden = reader.VisibleState is "hidden" or "veryhidden",
                }
            );
        } while (Guarded(reader.NextResult));

        return sheets;
    }

    private static IExcelDataReader Open(Source source, int sheet)
    {
        var configuration = new ExcelReaderConfiguration { LeaveOpen = true };
        var reader = Guarded(() => ExcelReaderFactory.CreateReader(source.Rewind(), configuration));
        for (var i = 0; i < sheet; i++)
        {
            Guarded(reader.NextResult);
        }

        return reader;
    }

    private static T Guarded<T>(Func<T> step) => Libraries.Try(step, error => throw Damaged(error));

    private static InvalidDataException Damaged(Exception? cause) =>
        new("The workbook is damaged or protected by a password.", cause);
}
