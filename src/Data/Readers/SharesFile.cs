using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>Reads a side file of shares outstanding.</summary>
internal sealed class SharesFile
{
    private readonly Sheet sheet;
    private readonly int headingRows;
    private readonly double multiplier;
    private readonly NumberColumn numbers;
    private readonly DateColumn dates;

    // A column that the file lacks is −1.
    private readonly int sharesColumn;
    private readonly int dateColumn;
    private readonly int tickerColumn;
    private readonly int issueColumn;

    private SharesFile(Sheet sheet, ReadOptions options)
    {
        this.sheet = sheet;
        headingRows = sheet.Head.FindIndex(row => Find(row, Role.Shares) >= 0 && row.Length > 1) + 1;
        if (headingRows == 0 && sheet.Head.Find(row => row.Length > 1)?.Length != 2)
        {
            throw new PriceFileException(
                sheet.Name,
                "No column is named like shares outstanding.",
                "Head the columns 'ticker' and 'shares', with 'date' if the counts change."
            );
        }

        var names = headingRows == 0 ? ["ticker", "shares"] : sheet.Head[headingRows - 1];
        sharesColumn = Find(names, Role.Shares);
        dateColumn = Find(names, Role.Date);
        tickerColumn = Find(names, Role.Ticker);
        issueColumn = Find(names, Role.Issue);
        if (tickerColumn < 0)
        {
            tickerColumn = Enumerable.Range(0, names.Length).Except([sharesColumn, dateColumn]).FirstOrDefault(-1);
        }

        var heading = names[sharesColumn];
        multiplier = Vocabulary.Recognise(heading)!.Multiplier;
        numbers = new NumberColumn(sheet.Name, sheet.Separator, heading, NumberColumn.Stated(options.DecimalMark));
        dates = new DateColumn(sheet.Name, options.DateFormat);
    }

    public static ShareCounts Read(Source source, ReadOptions options, List<string> warnings)
    {
        var sheet = Sheet.AllIn(source, new ReadOptions { Encoding = options.Encoding })[0];
        var file = new SharesFile(sheet, options);
        // The first pass only settles the decimal mark and the order of the dates.
        file.Pass(refuseConflicts: false, warnings);
        return file.Pass(refuseConflicts: true, warnings);
    }

    private static int Find(string[] row, Role role) =>
        Enumerable
            .Range(0, row.Length)
            .Where(i => Vocabulary.RoleOf(row[i]) == role)
            .OrderBy(i => Vocabulary.Recognise(row[i])!.Rank)
            .FirstOrDefault(-1);

    private ShareCounts Pass(bool refuseConflicts, List<string> warnings)
    {
        var counts = new ShareCounts();
        using var table = sheet.Open();
        while (table.Next())
        {
            var count = table.Line <= headingRows ? 0 : numbers.Read(table[sharesColumn], table.Line) * multiplier;
            if (count is not > 0)
            {
                continue;
            }

            var stock = table[tickerColumn].TrimStart('\'').ToString();
            if (issueColumn >= 0)
            {
                stock += $"{Stock.IssueMark}{table[issueColumn]}";
            }

            var day = Day(table);
            if (!counts.TryAdd(stock, day, count) && refuseConflicts)
            {
                throw new PriceFileException(
                    $"{sheet.Name}, line {table.Line}",
                    $"{Phrases.Quote(stock)} has two different share counts"
                        + (dateColumn < 0 ? "." : $" for {Phrases.Iso(day)}."),
                    dateColumn < 0 ? "Keep one, or add a column of dates." : "Keep one for each date."
                );
            }
        }

        numbers.Settle(null, holdsCounts: multiplier == 1, warnings);
        dates.Settle();
        return counts;
    }

    private int Day(Table table)
    {
        if (dateColumn < 0)
        {
            return 0;
        }

        var cell = table[dateColumn];
        var date = dates.Parse(cell, serials: true) ?? DateText.Certain(DayNumbers.None, 0);
        return dates.Resolve(date, cell, table.Line);
    }
}
