using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Columns;

/// <summary>
/// Which column of a table holds what. A time of day may have a column of its own. The ticker tells the stocks of a
/// long table apart, and aliases are other names by which a stock may be asked for, as a ticker beside a PERMNO.
/// </summary>
internal sealed record Layout(
    Sheet Sheet,
    Header Header,
    Column Date,
    Column? Time,
    Column? Ticker,
    Column[] Aliases,
    List<StockColumns> Stocks
)
{
    /// <summary>An empty download may still have so many rows of headings.</summary>
    private const int MostHeadingRows = 4;

    /// <summary>What tells securities apart, where the vendor's identifier is that of a company.</summary>
    public Column? Issue { get; } =
        Ticker?.Meaning?.Vendor is { } vendor
            ? Header.Columns.Find(column => column.Role == Role.Issue && column.Meaning!.Vendor == vendor)
            : null;

    /// <summary>The columns whose codes mark rows that are no trading days of a stock.</summary>
    public (int Column, RowCodes Codes)[] RowKinds { get; } =
    [
        .. from column in Header.Columns
        where column.Role == Role.RowKind
        let codes = column.Meaning!.Vendor!.Dropped!
        where !codes.AllBut || Header.Sample.Exists(row => codes.Lists(column.TextIn(row)))
        select (column.Index, codes),
    ];

    /// <summary>Bloomberg's add-in puts series side by side, each after a date column of its own.</summary>
    private List<Column> LaterDates { get; } = FindLaterDates(Header, Date, Stocks);

    /// <summary>The dates that a column's values belong to.</summary>
    public Column DateOf(Column column) => LaterDates.FindLast(date => date.Index < column.Index) ?? Date;

    /// <summary>The layout of the one sheet that holds prices, with the columns that its path states.</summary>
    public static Layout Of(Source source, ReadOptions options, IReadOnlyList<(string Heading, string Value)> stated)
    {
        var layouts = new List<Layout>();
        var failures = new List<PriceFileException>();
        foreach (var sheet in Sheet.AllIn(source, options))
        {
            try
            {
                layouts.Add(Of(ExtendedTable.Sheet(sheet, stated), options));
            }
            catch (PriceFileException failure)
            {
                failures.Add(failure.With(sheet.EncodingHint));
            }
        }

        return layouts.Count switch
        {
            0 => throw failures[0],
            1 => layouts[0],
            _ => throw new PriceFileException(
                source.Name,
                $"Several sheets hold prices: {Phrases.Some(layouts.Select(layout => layout.Sheet.Form))}.",
                $"Pick one with {Phrases.Option("sheet")}."
            ),
        };
    }

    private static List<Column> FindLaterDates(Header header, Column date, List<StockColumns> stocks)
    {
        // "Date" again, pandas' "Date.1", or "Date" with a ticker.
        bool Repeats(Column column)
        {
            var words = column.Meaning!.Qualifier;
            var isSuffix = words.All(char.IsAsciiDigit) || stocks.Exists(stock => stock.Stock == words);
            return column.Name == date.Name || (words.Length > 0 && isSuffix);
        }

        var firstValue = stocks[0].All.Min(column => column.Index);
        return [.. header.Columns.Skip(firstValue).Where(column => column.Role == Role.Date && Repeats(column))];
    }

    private static PriceFileException NoData(Sheet sheet)
    {
        var cells = sheet.Head.LastOrDefault(row => row.Any(cell => cell.Length > 0)) ?? [];
        var lastRow = string.Join(sheet.Separator ?? ' ', cells);
        var hasNumbers = sheet.Head.Exists(row => row.Any(cell => NumberText.Of(cell).IsNumber));
        return new PriceFileException(
            sheet.Name,
            $"No row up to line {sheet.Head.Count} holds a date and a price; the last is {Phrases.Quote(lastRow)}.",
            "Check that it is a table of daily prices, "
                + $"or give {Phrases.Option("date-format")} or {Phrases.Option("separator")}."
        )
        {
            Lack = hasNumbers || sheet.Head.Count > MostHeadingRows ? Lack.Dates : Lack.Rows,
        };
    }

    private static Layout Of(Sheet sheet, ReadOptions options)
    {
        var header = HeaderFinder.Find(sheet, options) ?? throw NoData(sheet);
        header = DatatypeHeadings.Apply(sheet.Head, header) ?? VendorHeadings.Apply(header);
        var picker = new ColumnPicker(sheet.Name, header);
        if (sheet.Separator == ' ' && header.Sample.Any(row => row.Length != header.Columns.Count))
        {
            throw new PriceFileException(
                sheet.Name,
                "Its fields are separated by spaces, and the headings do not line up with the rows.",
                "Save it with commas or tabs between the fields."
            );
        }

        // A name that is written once or never tells no stocks apart.
        bool IsLabel(Column column) =>
            header.Sample.Count > 1 && header.Sample.Skip(1).All(row => column.TextIn(row).Length == 0);

        // pandas writes an index of dates and tickers without headings, unless it was given some.
        bool IsIndexOfNames(Column column) =>
            header.Named
            && column is { Name: TypedCells.Index or "level_0" or "level_1" } or { Name: "", Index: < 2 }
            && header.Sample.Select(column.TextIn).All(IsName);

        static bool IsName(string cell) =>
            cell.Any(char.IsLetter) && !NumberText.Of(cell).IsNumber && DateText.Of(cell, serials: false) is null;

        var date = picker.Date(options);
        var usable = header.Columns.FindAll(column => column != date);
        var tickers = usable
            .Where(column => column.Role == Role.Ticker && !IsLabel(column))
            .OrderBy(column => column.Meaning!.Rank)
            .ToList();
        var ticker = options.TickerColumn is null
            ? tickers.FirstOrDefault() ?? usable.Find(IsIndexOfNames)
            : picker.Named(usable, options.TickerColumn, "ticker-column");
        bool HoldsTimes(Column column) => ClockTime.Seconds(column.TextIn(header.Sample[0])) >= 0;
        var time = usable.Find(column => column.Role == Role.Time && HoldsTimes(column));
        Column[] aliases = ticker is null ? [] : [.. tickers.Where(column => column != ticker)];
        var values = usable.FindAll(column => column != ticker);
        var stocks = new StockPicker(picker, header, values, options).Stocks(isLong: ticker is not null);
        return new Layout(sheet, header, date, time, ticker, aliases, stocks);
    }
}
