using System.Globalization;

namespace AssetPricing.Data.Tests;

public sealed class PanelTests
{
    private const string Iso = "{0:yyyy-MM-dd}";
    private static readonly Listing[] Stocks =
    [
        new("AAA", Walk(2, 40), 5e8),
        new("LOW", Year, 2e8),
        new("BRK-B", Walk(3, 90), 7e8),
    ];

    public static TheoryData<string> Forms => ["long", "long by date", "by field", "by ticker", "prefixed", "suffixed"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_ticker_picks_one_stock(string form)
    {
        IsTheYear(Read(Panel(form), new() { Ticker = "low" }));
        Holds(Stocks[2].Bars, Read(Panel(form), new() { Ticker = "BRK-B" }));
        Refuses(() => Read(Panel(form), new() { Ticker = "ZZZ" }), "'ZZZ'", "'AAA'");
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Stocks_are_never_mixed(string form) =>
        Refuses(() => Read(Panel(form)), "3 stocks", "--ticker", "--shares-file");

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_side_file_of_share_counts_gives_the_average_stock(string form)
    {
        using var folder = new Folder();
        IsAverage(
            Stocks,
            Read(Panel(form), new() { SharesFile = folder.Write("counts.csv", Counts("ticker,shares", "{0},{1}")) })
        );
    }

    [Theory]
    [InlineData("", "{0},{1}")]
    [InlineData("Name;Symbol;Shares Outstanding", "A firm;{0};{1:N0}")]
    [InlineData("shares outstanding (millions),ticker", "{1:0,,.000},{0}")]
    [InlineData("ticker,date,SHROUT", "{0},2020-12-31,{1:0,}")]
    public void Side_files_come_in_several_forms(string head, string row)
    {
        using var folder = new Folder();
        var series = Read(Panel("long"), new() { SharesFile = folder.Write("counts.csv", Counts(head, row)) });
        // The three stocks have 5, 2 and 7 million shares.
        Near(14e8, series.Shares);
        Assert.Equal(3, series.Reading.Stocks);
    }

    [Fact]
    public void Dated_counts_hold_from_their_date_on()
    {
        using var folder = new Folder();
        var counts = folder.Write(
            "counts.csv",
            Invariant($"date,shares\n{Year[130].Date:yyyy-MM-dd},300\n2020-06-30,100\n")
        );
        // 130 days have 100 shares, and 130 have 300.
        Near(200, Read(Clean(), new() { SharesFile = counts }).Shares);
    }

    [Fact]
    public void A_side_file_without_the_stock_is_warned_of()
    {
        using var folder = new Folder();
        var counts = folder.Write("counts.csv", "ticker,shares\nX,1\nY,2\n");
        Warns(Read(Panel("long"), new() { Ticker = "AAA", SharesFile = counts }), "no share count", "'AAA'");
    }

    [Fact]
    public void A_folder_is_a_panel()
    {
        using var folder = new Folder();
        Array.ForEach(Stocks, stock => folder.Write($"{stock.Name}.csv", Clean(stock.Bars)));
        folder.Write("README.txt", "Prices.");
        Refuses(() => PriceFile.Read(folder.Path), "3 stocks");
        var counts = folder.Write("shares.csv", Counts("ticker,shares", "{0},{1}"));
        IsTheYear(PriceFile.Read(folder.Path, new() { Ticker = "low" }));
        IsAverage(Stocks, PriceFile.Read(folder.Path, new() { SharesFile = counts }));
    }

    [Fact]
    public void Interrupted_stocks_are_left_out_unless_the_window_avoids_the_gap()
    {
        static string Lines(Listing stock) =>
            Csv("", Invariant($"{stock.Name},{Iso},{{1}},{{2}},{stock.Shares}"), stock.Bars);
        Listing[] firstIsLate = [Stocks[0] with { Bars = Stocks[0].Bars[1..] }, .. Stocks[1..]];
        var text = "Ticker,Date,Close,Volume,Shares Outstanding\n" + string.Concat(firstIsLate.Select(Lines));
        var series = Read(text);
        IsAverage(Stocks[1..], series);
        Warns(series, "1 of 3", "'AAA' on 2021-01-04");
        IsAverage(
            [.. Stocks.Select(stock => stock with { Bars = stock.Bars[1..] })],
            Read(text, new() { From = new DateOnly(2021, 1, 5) })
        );
    }

    [Theory]
    [InlineData("PERMNO,date,TICKER,PRC,VOL,RET,SHROUT,CFACPR,CFACSHR", "yyyyMMdd")]
    [InlineData("permno,date,ticker,prc,vol,ret,shrout,cfacpr,cfacshr", "MM/dd/yyyy")]
    [InlineData("PERMNO,DlyCalDt,Ticker,DlyPrc,DlyVol,DlyPrcVol,ShrOut,DlyCumFacPr,DlyCumFacShr", "yyyy-MM-dd")]
    public void CRSP_conventions_are_applied(string head, string dates)
    {
        // The later stocks split two for one, and every seventh price is a bid-ask average.
        string Line(Listing stock, int number, int day)
        {
            var bar = stock.Bars[day];
            var factor = day < 100 * number ? 2 : 1;
            var sign = day % 7 == 0 ? -1 : 1;
            var date = bar.Date.ToString(dates, CultureInfo.InvariantCulture);
            var price = sign * factor * bar.Price;
            var volume = bar.Volume / factor;
            var thousands = stock.Shares / 1000 / factor;
            var permno = 10001 + number;
            return Invariant($"{permno},{date},{stock.Name},{price},{volume},C,{thousands},{factor},{factor}\n");
        }

        var rows = Stocks.SelectMany((stock, number) => stock.Bars.Select((_, day) => Line(stock, number, day)));
        var text = $"{head}\n{string.Concat(rows)}";
        IsAverage(Stocks, Read(text));
        Assert.Empty(Read(text).Warnings);
        IsTheYear(Read(text, new() { Ticker = "10002" }));
        IsTheYear(Read(text, new() { Ticker = "LOW" }));
    }

    [Fact]
    public void CRSP_codes_for_missing_values_are_missing()
    {
        var series = Read(
            "PERMNO,date,PRC,VOL\n1,20210104,10,-99\n1,20210105,0,5\n"
                + "1,20210106,,5\n1,20210107,-11,20\n1,20210108,12,40\n"
        );
        // The rows with a price of 0 or none go, and −99 is no volume. That leaves volumes of 20 and 40.
        Assert.Equal([10, 11, 12], series.Prices);
        Near(30, series.Turnover);
    }

    [Fact]
    public void Compustat_has_one_factor_for_prices_and_shares()
    {
        var beforeSplit = Year.Select(bar => new Bar(bar.Date, 2 * bar.Price, bar.Volume / 2));
        IsTheYear(Read(Csv("gvkey,datadate,ajexdi,cshtrd,prccd", "001,{0:yyyyMMdd},2,{2},{1}", beforeSplit)));
    }

    [Fact]
    public void A_ticker_in_a_merged_cell_holds_for_all_its_rows()
    {
        object?[] headings = ["Ticker", "Date", "Close", "Volume"];
        var rows = Stocks.SelectMany(stock =>
            stock.Bars.Select((bar, i) => new object?[] { i == 0 ? stock.Name : null, bar.Date, bar.Price, bar.Volume })
        );
        // Each stock has 260 rows.
        var book = Workbook.Of([rows.Prepend(headings)], "A2:A261", "A262:A521", "A522:A781");
        IsTheYear(Read(book, new() { Ticker = "LOW" }));
    }

    [Fact]
    public void Series_side_by_side_keep_their_own_dates()
    {
        static string Beside(string head, string left, string right, int lag)
        {
            var leftLines = Year.Select(bar => Csv("", left, [bar with { Date = bar.Date.AddDays(-lag) }]).TrimEnd());
            var rightLines = Year.Select(bar => Csv("", right, [bar]).TrimEnd());
            return head + string.Concat(leftLines.Zip(rightLines, (first, second) => $"\n{first},,{second}"));
        }

        var two = Beside(
            "AAA,,,,LOW,,\nDate,PX_LAST,PX_VOLUME,,Date,PX_LAST,PX_VOLUME",
            Iso + ",{3},{4}",
            Iso + ",{1},{2}",
            lag: 7
        );
        IsTheYear(Read(two, new() { Ticker = "LOW" }));
        Refuses(() => Read(two), "line 3", "different dates", "--ticker");
        IsTheYear(Read(Beside("Date,PX_LAST,,Date,PX_VOLUME", Iso + ",{1}", Iso + ",{2}", lag: 0)));
        Refuses(
            () => Read(Beside("Date,PX_LAST,,Date.1,PX_VOLUME", Iso + ",{1}", Iso + ",{2}", lag: 7)),
            "Columns 1 and 4",
            "different dates"
        );
    }

    [Fact]
    public void Rows_without_a_ticker_are_not_passed_over_silently() =>
        Warns(Read(Panel("long") + ",2022-01-03,1200,5\n", new() { Ticker = "LOW" }), "no ticker", "2022-01-03");

    [Fact]
    public void A_long_file_with_an_empty_name_column_is_one_stock()
    {
        var bars = Walk(4, 70, days: 400);
        Holds(bars, Read(Csv("Symbol,Date,Close,Volume", "," + Iso + ",{1},{2}", bars)));
    }

    [Fact]
    public void A_renamed_stock_gets_a_remedy()
    {
        var text =
            Csv("Symbol,Date,Close,Volume", "OLD," + Iso + ",{1},{2}", Year[..99])
            + Csv("", "NEW," + Iso + ",{1},{2}", Year[99..]);
        Refuses(() => Read(text), "--ticker-column none");
        IsTheYear(Read(text, new() { TickerColumn = "none" }));
    }

    private static string Counts(string head, string row)
    {
        var lines = Stocks.Select(stock => string.Format(CultureInfo.InvariantCulture, row, stock.Name, stock.Shares));
        return $"{head}\n{string.Join('\n', lines)}\n";
    }

    private static string Panel(string form) => form is "long" or "long by date" ? LongPanel(form) : WidePanel(form);

    private static string LongPanel(string form)
    {
        var rows = Stocks.SelectMany(stock => stock.Bars, (stock, bar) => (stock.Name, Bar: bar));
        var ordered = form == "long" ? rows : rows.OrderBy(row => row.Bar.Date);
        var lines = ordered.Select(row => Csv("", $"{row.Name},{Iso},{{1}},{{2}}", [row.Bar]));
        return "Ticker,Date,Close,Volume\n" + string.Concat(lines);
    }

    private static string WidePanel(string form)
    {
        string[] fields = ["Close", "Low", "Volume"];
        var byStock = Stocks.SelectMany(_ => fields, (stock, field) => new WideColumn(stock, field));
        var columns = form == "by field" ? byStock.OrderBy(column => column.Field).ToList() : byStock.ToList();
        string Row(string first, Func<WideColumn, string> cell) =>
            string.Join(',', columns.Select(cell).Prepend(first));

        var fieldRow = Row("Price", column => column.Field);
        var tickerRow = Row("Ticker", column => column.Stock.Name);
        var dateRow = Row("Date", _ => "");
        string[] head = form switch
        {
            "by field" => [fieldRow, tickerRow, dateRow],
            "by ticker" => [tickerRow, fieldRow, dateRow],
            "prefixed" => [Row("Date", column => $"{column.Stock.Name}.{column.Field}")],
            _ => [Row("Date", column => $"{column.Field}_{column.Stock.Name}")],
        };
        var rows = Year.Select((bar, day) => Row(Invariant($"{bar.Date:yyyy-MM-dd}"), column => column.Cell(day)));
        return string.Join('\n', head.Concat(rows));
    }

    /// <summary>
    /// The paper's definition (Section 5.1): prices weighted by capital, and shares and volumes summed.
    /// </summary>
    private static void IsAverage(Listing[] stocks, MarketSeries series)
    {
        Assert.Equal(stocks[0].Bars.Length, series.Prices.Count);
        Assert.Equal(stocks.Length, series.Reading.Stocks);
        Near(stocks.Sum(stock => stock.Shares), series.Shares);
        for (var day = 0; day < series.Prices.Count; day++)
        {
            var total = stocks.Sum(stock => stock.Shares * stock.Bars[day].Price);
            Near(
                stocks.Sum(stock => stock.Shares * stock.Bars[day].Price / total * stock.Bars[day].Price),
                series.Prices[day]
            );
            Near(stocks.Sum(stock => stock.Bars[day].Volume), series.Volumes[day]);
        }
    }

    private sealed record Listing(string Name, Bar[] Bars, double Shares);

    private sealed record WideColumn(Listing Stock, string Field)
    {
        public string Cell(int day) =>
            Field switch
            {
                "Close" => Invariant($"{Stock.Bars[day].Price}"),
                "Volume" => Invariant($"{Stock.Bars[day].Volume}"),
                _ => "1",
            };
    }
}
