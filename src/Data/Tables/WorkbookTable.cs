using System.Globalization;
using ExcelDataReader;

namespace AssetPricing.Data;

/// <summary>One worksheet. Typed cells become text that can be read in one way only.</summary>
internal sealed class WorkbookTable(IExcelDataReader reader) : Table
{
    private readonly CellRange[] merges = [.. (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).OrderBy(range => range.FromRow)];
    private readonly Dictionary<int, (int LastRow, object? Value)> merged = [];
    private int nextMerge;

    public override int Width => reader.FieldCount;

    public override ReadOnlySpan<char> this[int column] => column < 0 || column >= Width ? [] : Value(column) switch
    {
        null => "",
        DateTime date => date.ToString("s"),
        double whole when whole == Math.Floor(whole) && Math.Abs(whole) < 1e15 => whole.ToString("F0", CultureInfo.InvariantCulture),
        double number => number.ToString("E16", CultureInfo.InvariantCulture),
        var other => Trimmed(Convert.ToString(other, CultureInfo.InvariantCulture)),
    };

    public static List<Sheet> Sheets(Source source, ReadOptions options)
    {
        TextSniffer.RegisterCodePages();
        var sheets = new List<Sheet>();
        using var reader = Open(source, 0);
        do
        {
            var index = sheets.Count;
            sheets.Add(new Sheet($"{source.Name}, sheet {Phrases.Quote(reader.Name)}", () => new WorkbookTable(Open(source, index)), new WorkbookTable(reader).Head(), null, $"sheet {reader.Name}"));
        }
        while (reader.NextResult());

        var chosen = sheets.FindAll(sheet => options.Sheet is null || sheet.Form.Equals($"sheet {options.Sheet}", StringComparison.OrdinalIgnoreCase));
        return chosen.Count > 0
            ? chosen
            : throw new PriceFileException(source.Name, $"It has no sheet {Phrases.Quote(options.Sheet)}.", $"It has: {Phrases.Some(sheets.Select(sheet => sheet.Form))}.");
    }

    public override bool Next()
    {
        Line++;
        var more = reader.Read();
        for (; more && nextMerge < merges.Length && merges[nextMerge] is var range && range.FromRow < Line; nextMerge++)
        {
            merged[range.FromColumn] = (range.ToRow, range.FromColumn < Width ? reader.GetValue(range.FromColumn) : null);
        }

        return more;
    }

    public override void Dispose() => reader.Dispose();

    /// <summary>A cell merged downwards, as pandas writes a panel's tickers or dates, holds on each of its rows.</summary>
    private object? Value(int column) => merged.TryGetValue(column, out var cell) && Line - 1 <= cell.LastRow ? cell.Value : reader.GetValue(column);

    private static IExcelDataReader Open(Source source, int sheet)
    {
        var reader = ExcelReaderFactory.CreateReader(source.Rewind(), new ExcelReaderConfiguration { LeaveOpen = true });
        for (var i = 0; i < sheet; i++)
        {
            reader.NextResult();
        }

        return reader;
    }
}
