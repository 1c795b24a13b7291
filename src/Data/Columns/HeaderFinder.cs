using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Columns;

/// <summary>Finds the rows of headings among a table's titles and data.</summary>
internal sealed class HeaderFinder(Sheet sheet, ReadOptions options, List<int> dataRows)
{
    /// <summary>The most rows with a date and a number that a title block may have.</summary>
    private const int SummaryRows = 5;

    /// <summary>The first cells tell headings from titles, and a wide table has too many to look them all up.</summary>
    private const int ScoredCells = 200;

    /// <summary>A title may hold one known name, and headings hold a date's and a price's.</summary>
    private const int ConvincingScore = 2;

    /// <summary>One more than yfinance writes below its fields.</summary>
    private const int MostRowsBelow = 3;

    private readonly List<string[]> rows = sheet.Head;
    private readonly string?[] statedNames = [options.DateColumn, options.PriceColumn, options.VolumeColumn];

    /// <summary>The median number of cells in a row of data.</summary>
    private readonly int width = dataRows.Select(row => sheet.Head[row].Length).Order().ElementAt(dataRows.Count / 2);

    /// <summary>The header, or null if no row holds data.</summary>
    public static Header? Find(Sheet sheet, ReadOptions options)
    {
        var dataRows = DataRows.In(sheet.Head, options);
        return dataRows.Count == 0 ? null : new HeaderFinder(sheet, options, dataRows).Find();
    }

    private Header Find()
    {
        var textRows = Enumerable.Range(0, dataRows[^1]).Except(dataRows).Where(IsText).ToList();
        var main = MainRow(textRows);
        var firstData = dataRows.Find(row => row > main);
        var sample = dataRows.FindAll(row => row >= firstData).ConvertAll(row => rows[row]);
        if (main < 0)
        {
            return new Header(new Headless(sample, width).Columns(options), firstData, sample, Named: false);
        }

        var between = textRows.Where(row => row > main && row < firstData);
        var below = between.TakeWhile(row => !IsIncompleteData(rows[row])).Take(MostRowsBelow).ToList();
        var hasRowAbove = textRows.Contains(main - 1) && rows[main - 1].Length == rows[main].Length;
        var above = hasRowAbove ? rows[main - 1] : null;
        var headings = new HeadingRows(Padded(rows[main], sample), above, below.ConvertAll(row => rows[row]));
        return new Header(headings.Join(), below.LastOrDefault(main) + 1, sample, Named: true);
    }

    /// <summary>The row that names the fields, or −1.</summary>
    private int MainRow(List<int> textRows)
    {
        var candidates = textRows.FindAll(row => rows[row].Length >= Math.Max(2, width - 1) || IsConvincing(row));
        // Better headings further down must not hide a table of prices above them.
        var summaryEnd = dataRows[Math.Min(SummaryRows, dataRows.Count - 1)];
        var early = candidates.FindAll(row => row < summaryEnd);
        if (early.Exists(row => IsConvincing(row) && rows[row].Any(cell => Vocabulary.RoleOf(cell) == Role.Price)))
        {
            candidates = early;
        }

        return candidates.Exists(row => Score(row) > 0)
            ? candidates.MaxBy(Score)
            : candidates.LastOrDefault(row => row < dataRows[0], -1);
    }

    private int Score(int row) => rows[row].Take(ScoredCells).Count(IsKnownName);

    private bool IsConvincing(int row) => Score(row) >= ConvincingScore;

    private bool IsText(int row) => rows[row].Count(cell => cell.Length > 0) > 1 || Score(row) > 0;

    private bool IsKnownName(string cell) =>
        Vocabulary.Recognise(cell) is not null || statedNames.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// A date without a price, or a price without a date. A ticker that is a number has a label or is whole.
    /// </summary>
    private static bool IsIncompleteData(string[] row) =>
        row[0].Any(char.IsAsciiDigit) || (Vocabulary.RoleOf(row[0]) != Role.Ticker && row.Any(HasFraction));

    private static bool HasFraction(string cell)
    {
        var (point, comma) = NumberText.Of(cell);
        return cell is [.., >= '0' and <= '9'] && double.MaxNumber(point % 1, comma % 1) > 0;
    }

    /// <summary>The names, with an empty one for each column that an exporter leaves without.</summary>
    private string[] Padded(string[] names, List<string[]> sample)
    {
        if (names.Length >= width || sample.Exists(row => row.Length != width))
        {
            return names;
        }

        // R leaves the column of row names without a heading.
        var lacksOne = names.Length == width - 1 && sample.All(row => row[^1].Length > 0);
        if (lacksOne && !OpensWithDate(names, sample[0]))
        {
            return ["", .. names];
        }

        // Euronext leaves its last column without one. No number holds these separators, so nothing has shifted.
        if (sheet.Separator is ';' or '\t' or '|' && sample.All(row => row.Skip(1).All(IsNumberOrEmpty)))
        {
            return [.. names, .. Enumerable.Repeat("", width - names.Length)];
        }

        return names;
    }

    private static bool OpensWithDate(string[] names, string[] row) =>
        Vocabulary.RoleOf(names[0]) == Role.Date && DateText.Of(row[0], serials: true) is not null;

    private static bool IsNumberOrEmpty(string cell) => cell.Length == 0 || NumberText.Of(cell).IsNumber;
}
