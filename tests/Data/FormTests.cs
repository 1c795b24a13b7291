using System.Text;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Tests;

public sealed class FormTests
{
    private const string Iso = "{0:yyyy-MM-dd}";

    [Theory]
    [InlineData("Date,Open,Close,Adj Close,Volume", Iso + ",{3},{3},{1},{2}")]
    [InlineData("Date,Close,Volume,Adj. Close,Adj. Volume", Iso + ",{3},{4},{1},{2}")]
    [InlineData("date,close,volume,adjClose,adjVolume,splitFactor", Iso + "T00:00:00.000Z,{3},{4},{1},{2},1.0")]
    [InlineData("date,1. open,4. close,5. adjusted close,6. volume,7. dividend amount", Iso + ",{3},{3},{1},{2},0.0")]
    [InlineData("Date,Close,Split Adjusted Close,Volume", Iso + ",{3},{1},{2}")]
    [InlineData(
        "Date\tClose Close price adjusted for splits.\t"
            + "Adj Close Adjusted close price adjusted for splits and dividend.\tVolume",
        "{0:MMM d, yyyy}\t{3}\t{1:N2}\t{2:N0}"
    )]
    [InlineData("Price,Close,High,Volume\nTicker,XYZ,XYZ,XYZ\nDate,,,", Iso + ",{1},{3},{2}")]
    [InlineData("Ticker,XYZ,XYZ,XYZ\nPrice,Open,Close,Volume\nDate,,,", Iso + ",{3},{1},{2}")]
    [InlineData("Price,Close,High,Volume\nTicker,7203.T,7203.T,7203.T\nDate,,,", Iso + " 00:00:00+09:00,{1},{3},{2}")]
    [InlineData("Price,Date,Close,Volume\nTicker,,XYZ,XYZ", "{4}," + Iso + ",{1},{2}")]
    [InlineData("Date,Close,Volume\n,XYZ,XYZ", Iso + ",{1},{2}")]
    [InlineData("\"('Date', '')\",\"('Close', 'XYZ')\",\"('Volume', 'XYZ')\"", Iso + ",{1},{2}")]
    [InlineData("Settlement Date,Transaction Date,Close,Volume", "2030-01-01," + Iso + ",{1},{2}")]
    [InlineData(",Date,Close,Volume", "{4}," + Iso + ",{1},{2:F1}")]
    [InlineData(",close,volume", Iso + ",{1},{2}")]
    [InlineData(
        "\"\",\"XYZ.Open\",\"XYZ.Close\",\"XYZ.Volume\",\"XYZ.Adjusted\"",
        "\"" + Iso + "\",{3},{3},{2:0.###e+00},{1}"
    )]
    [InlineData("\"Index\" \"LOW.Low\" \"LOW.Close\" \"LOW.Volume\"", Iso + " {3} {1} {2}")]
    [InlineData("\"Close\" \"Volume\"", "\"" + Iso + "\" {1} {2}")]
    [InlineData("\"Date\"\t\"Close\"\t\"Volume\"", "\"{4}\"\t" + Iso + "\t{1}\t{2}")]
    [InlineData("      Date     Close     Volume", Iso + " {1,9:F2} {2,10} ")]
    [InlineData("Date, Close/Last, Volume", "{0:MM/dd/yyyy}, ${1}, {2}")]
    [InlineData("Date, Close, Volume", "{0:MM/dd/yyyy}, \"${1:N2}\", \"{2:N0}\"")]
    [InlineData(
        "\"Date\",\"Price\",\"Vol.\",\"Change %\"",
        "\"{0:MMM dd, yyyy}\",\"{1:N2}\",\"{2:0,,.000}M\",\"0.5%\""
    )]
    [InlineData("<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>,<VOL>", "XYZ.US,D,{0:yyyyMMdd},000000,{1},{2}")]
    [InlineData("<DATE>\t<OPEN>\t<CLOSE>\t<TICKVOL>\t<VOL>", "{0:yyyy.MM.dd}\t{3}\t{1}\t{4}\t{2}")]
    [InlineData(
        "Security,XYZ US Equity\nStart Date,1/4/2021\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME",
        "{0:M/d/yy},{1},{2}"
    )]
    [InlineData("Exchange Date|Close|Net|%Chg|Volume|Turnover - USD", "{0:dd-MMM-yyyy}|{1:N2}|+1.5|+0.1%|{2:N0}|{3}")]
    [InlineData(
        "Symbol,Series,Date,Prev Close,Last Price,Close Price,Total Traded Quantity",
        "XYZ,EQ,{0:dd-MMM-yy},{3},{3},{1},{2}"
    )]
    [InlineData("time,open,close,Volume,Volume MA", Iso + "T09:30:00-05:00,{3},{1},{2},{4}")]
    [InlineData("Date,Close,Volume ('000)", Iso + ",{1},{2:0,}")]
    [InlineData("date,close,volume_thousands", Iso + ",{1},{2:0,}")]
    [InlineData("Date,Close (USD),Volume (USD),Volume (shares)", Iso + ",{1},{4},{2}")]
    [InlineData("Date,Close,Adj,Volume\n,,Close,", Iso + ",{3},{1},{2}")]
    [InlineData("Date,Close,Close Price (Adjusted),Volume", Iso + ",{3},{1},{2}")]
    [InlineData("Fecha,Cierre*,Precio de cierre ajustado**,Volumen (miles)", Iso + ",{3},{1},{2:0,}")]
    [InlineData("Datum,Schlusskurs*,Berichtigter Kurs**,Volumen (in Tausend)", Iso + ",{3},{1},{2:0,}")]
    [InlineData("日期,收盘价,收盘价(前复权),成交量(千股)", Iso + ",{3},{1},{2:0,}")]
    [InlineData("Date,Close,Non-adjusted close,Volume", Iso + ",{1},{3},{2}")]
    [InlineData("Date,Opening Price,Highest Price,Last,Vol,Volume", Iso + ",{3},{3},{1},0.2,{2}")]
    [InlineData("time,close,tick_volume,real_volume", Iso + ",{1},{4},{2}")]
    [InlineData("Date,Open_DIA,Close_DIA,Volume_DIA", Iso + ",{3},{1},{2}")]
    [InlineData("Date,RS.Close,RS.Volume", Iso + ",{1},{2}")]
    [InlineData("Date,Name,Close,Volume,,", Iso + ",,{1},{2},,")]
    [InlineData("\"Historical Data\"\nDate;Last;Close;\"Number of Shares\"", "{0:dd/MM/yyyy};{3};{1};{2};{3}")]
    [InlineData("\"Date,Close,Volume\"", "\"" + Iso + ",{1},{2}\"")]
    [InlineData("Date,Price,Vol.", "\"{0:MM/dd/yyyy},\"\"{1:N2}\"\",\"\"{2:N0}\"\"\"")]
    [InlineData("\"Date,\"\"Price\"\",Vol.\";;", "\"{0:MM/dd/yyyy},\"\"{1:N2}\"\",{2}\";;")]
    [InlineData("sep=;\nDATE;CLOSE;VOLUME", Iso + ";{1};{2};")]
    [InlineData("Date,Close,Volume", "{0:M/d/yyyy} 16:00:00,{1},{2}")]
    [InlineData("| Date | Close | Volume |\n|---|---|---|", "| " + Iso + " | {1} | {2} |")]
    public void Vendors_forms_give_the_clean_result_in_either_order(string head, string row)
    {
        IsTheYear(Read(Csv(head, row)));
        IsTheYear(Read(Csv(head, row, Year.Reverse())));
    }

    [Theory]
    [InlineData("windows-1252", "Datum;Schlusskurs;Stücke;Volumen", "{0:dd.MM.yy};{1:N2} €;{2:N0};{3}", ",.")]
    [InlineData("windows-1252", "Date;Ouverture;Clôture;Volume", "{0:dd/MM/yyyy};{3};{1:N2};{2:N0}", ",\u00A0")]
    [InlineData("windows-1252", "Fecha,Último,Vol.", "{0:dd.MM.yyyy},\"{1:N2}\",\"{2:0,,.000}M\"", ",.")]
    [InlineData("windows-1252", "Date,Close,Volume", Iso + ",£{1},{2}", ".,")]
    [InlineData("macintosh", "Date;Clôture;Volume", "{0:dd/MM/yyyy};{1};{2}", ",.")]
    [InlineData("windows-1251", "Дата;Откр.;Цена;Объём", "{0:dd.MM.yyyy};{3};{1};{2}", ", ")]
    [InlineData("gbk", "日期,股票代码,收盘价,前收盘,成交量,成交金额", "{0:yyyy年M月d日},'600000,{1},{3},{2},{3}", ".,")]
    [InlineData("big5", "日期,成交股數,成交金額,開盤價,收盤價", "{0:yyyy/MM/dd},{2},{3},{3},{1}", ".,")]
    [InlineData("shift_jis", "日付,始値,終値,出来高,調整後終値", "{0:yyyy/M/d},{3},{3},{2},{1}", ".,")]
    [InlineData("euc-kr", "날짜,시가,종가,거래량", "{0:yyyy. M. d.},{3},{1},{2}", ".,")]
    [InlineData("utf-8", "Data;Fechamento;Volume", "{0:dd/MM/yyyy};R$ {1:N2};{2:N0}", ",.")]
    public void Languages_and_code_pages_are_detected(string name, string head, string row, string marks)
    {
        TextFile.RegisterCodePages();
        var encoding = Encoding.GetEncoding(name);
        var bytes = encoding.GetBytes(Csv(head, row, marks: marks));
        IsTheYear(Read(bytes));
        IsTheYear(Read([.. encoding.Preamble, .. bytes]));
        IsTheYear(Read(bytes, new() { Encoding = name }));
    }

    [Theory]
    [InlineData("windows-1250", "Data;Otwarcie;Zamknięcie;Wolumen", Iso + ";{3};{1:N2} zł;{2:N0}", ", ")]
    [InlineData("windows-1254", "Tarih;Açılış;Kapanış;Hacim", "{0:dd.MM.yyyy};{3};{1};{2}", ",.")]
    [InlineData("utf-16", "Datum\tSchluss\tVolumen", "{0:dd.MM.yyyy}\tCHF {1:N2}\t{2:N0}", ".'")]
    [InlineData("utf-16BE", "Date,Close,Volume", Iso + ",{1},{2}", ".,")]
    public void An_encoding_that_cannot_be_told_needs_a_mark_or_the_option(
        string name,
        string head,
        string row,
        string marks
    )
    {
        TextFile.RegisterCodePages();
        var encoding = Encoding.GetEncoding(name);
        var bytes = encoding.GetBytes(Csv(head, row, marks: marks));
        Refuses(() => Read(bytes), "--encoding");
        IsTheYear(Read(bytes, new() { Encoding = name }));
        IsTheYear(Read([.. encoding.Preamble, .. bytes], new() { Encoding = encoding.Preamble.IsEmpty ? name : null }));
    }

    [Fact]
    public void A_quotation_mark_inside_a_cell_is_part_of_it() =>
        IsTheYear(Read(Csv("Date,Note,Close,Volume", Iso + ",5\" disk,{1},{2}")));

    [Theory]
    [InlineData("\r\n", "")]
    [InlineData("\r", "")]
    [InlineData("\r\r\n", "")]
    [InlineData("\n\n", "\n,,\n")]
    [InlineData("\r\n", "\x1A")]
    public void Line_ends_do_not_matter_with_or_without_quotation_marks(string end, string tail)
    {
        var bars = Walk(2, 5000, days: 4000);
        string[] rows = [Iso + ",{1},{2}", Iso + ",{1},\"{2:N0}\"", Iso + ",{1}, \"{2:N0}\",\"a \"\"b\"\"\""];
        foreach (var row in rows)
        {
            var series = Read(Csv("Date,Close,Volume", row, bars).TrimEnd().Replace("\n", end) + tail);
            Holds(bars, series);
            Assert.Empty(series.Warnings);
        }
    }

    [Fact]
    public void A_quoted_cell_may_hold_separators_and_line_ends() =>
        IsTheYear(Read(Csv("Date,Note,Close,Volume", Iso + ",\"a, \"\"b\"\"\nc\",{1},{2}")));

    [Theory]
    [InlineData(20)]
    [InlineData(350)]
    public void A_quotation_that_swallows_the_rest_of_the_file_is_refused(int row)
    {
        const string Plain = Iso + ",{1},{2},";
        var bars = Walk(2, 50, days: 400);
        var before = Csv("Date,Close,Volume,Note", Plain, bars[..row]).TrimEnd();
        var after = Csv("", Plain, bars[row..]);
        Refuses(() => Read(before + "\"odd\n" + after), $"line {row + 1}", "closed");
        Holds(bars, Read(Clean(bars) + "\"Source: a vendor"));
    }

    [Fact]
    public void Packed_files_are_unpacked()
    {
        var bytes = Encoding.UTF8.GetBytes(Clean());
        IsTheYear(Read(Gzip(bytes)));
        IsTheYear(Read([.. Gzip(bytes[..999]), .. Gzip(bytes[999..])]));
        IsTheYear(Read(Workbook.Zip(("prices.csv", Clean()))));
        IsTheYear(Read(Workbook.Zip(("prices.xlsx", Workbook.Of([Workbook.Rows(Year)])))));
        IsTheYear(Read(Workbook.Zip(("prices.xls", BinaryWorkbook.Of(Workbook.Rows(Year))))));
    }

    [Fact]
    public void Old_binary_workbooks_are_read()
    {
        object?[][] rows =
        [
            ["XYZ AG"],
            [],
            ["Datum", "Schluss", "Stücke"],
            .. Workbook.Rows(Year).Skip(1),
        ];
        IsTheYear(Read(BinaryWorkbook.Of(rows)));
        IsTheYear(Read(BinaryWorkbook.Records(rows)));
        Refuses(() => Read(BinaryWorkbook.Of(rows)[..9000]), "damaged");
        Refuses(() => Read(BinaryWorkbook.Records(rows)[..9000]), "ends early");
    }

    [Fact]
    public void A_download_that_was_cut_off_is_refused() =>
        Refuses(() => Read(Gzip(Encoding.UTF8.GetBytes(Clean()))[..^300]), "ends early");

    [Fact]
    public void The_one_sheet_with_prices_is_found()
    {
        object?[] note = ["Notes"];
        object?[] title = ["XYZ daily"];
        object?[][] prices = [title, [], .. Workbook.Rows(Year)];
        IsTheYear(
            Read(
                Workbook.Of([
                    [note],
                    prices,
                ])
            )
        );
    }

    [Fact]
    public void A_text_file_in_a_sheets_first_column_is_read() =>
        IsTheYear(Read(Workbook.Of([Clean().Split('\n').Select(line => new object[] { line })])));

    [Fact]
    public void Two_sheets_with_prices_need_a_choice()
    {
        var book = Workbook.Of([Workbook.Rows(Walk(2, 50)), Workbook.Rows(Year)]);
        Refuses(() => Read(book), "S0", "S1", "--sheet");
        IsTheYear(Read(book, new() { Sheet = "s1" }));
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_if_it_is_asked_for()
    {
        var book = Workbook.Of([Workbook.Rows(Walk(2, 50)), Workbook.Rows(Year)], hidden: 0);
        IsTheYear(Read(book));
        Holds(Walk(2, 50), Read(book, new() { Sheet = "S0" }));
    }

    [Fact]
    public void A_table_without_headings_takes_column_numbers()
    {
        var text = Csv("", Iso + ",{3},{1},{2}");
        Refuses(() => Read(text), "--price-column", "number them");
        IsTheYear(Read(text, new() { PriceColumn = "3", VolumeColumn = "4" }));
    }

    [Fact]
    public void Unknown_headings_are_named_by_options()
    {
        var text = Csv("When,Mark,Other,Lots", Iso + ",{1},{3},{2}");
        Refuses(() => Read(text), "--price-column", "'Mark'");
        Refuses(() => Read(text, new() { PriceColumn = "Nope" }), "'Nope'", "'Mark'");
        var options = new ReadOptions
        {
            DateColumn = "when",
            PriceColumn = "mark",
            VolumeColumn = "Lots",
        };
        IsTheYear(Read(text, options));
    }

    [Fact]
    public void A_summary_above_the_table_is_passed_over() => IsTheYear(Read("Date,Last\n2022-01-03,5\n\n" + Clean()));

    [Fact]
    public void Two_columns_named_alike_need_a_choice() =>
        Refuses(() => Read(Csv("Date,Close,Close,Volume", Iso + ",{1},{3},{2}")), "named alike", "--price-column");

    [Fact]
    public void A_separator_inside_an_unquoted_number_is_refused() =>
        Refuses(() => Read(Csv("Date,Close,Volume", Iso + ",{1:N2},{2}")), "line 2", "shifted");

    [Fact]
    public void Joined_files_are_read_unless_their_columns_differ()
    {
        Holds(Year, Read(Clean(Year[..100]) + "\uFEFF" + Clean(Year[100..])));
        Refuses(
            () => Read(Clean(Year[..100]) + Csv("Date,Open,Close", Iso + ",{3},{1}", Year[100..])),
            "line 102",
            "second table"
        );
        Refuses(
            () => Read(Clean(Year[..100]) + Csv("Date,Open,Close,Volume", Iso + ",{3},{1},{2}", Year[100..])),
            "second table"
        );
    }

    [Fact]
    public void What_is_no_price_file_gets_a_plain_message()
    {
        Refuses(() => PriceFile.Read(Path.Combine("no", "such.csv")), "no such file");
        Refuses(() => Read(""), "empty");
        Refuses(() => Read("Date,Close,Volume\n"), "holds a date and a price");
        Refuses(() => Read([0x50, 0x41, 0x52, 0x30, 0, 0, 0, 0, 1, 2]), "not a text table");
        Refuses(() => Read(Csv("<table>", "<tr><td>" + Iso + "</td><td>{1}</td></tr>")), "web page", "save it as CSV");
        Refuses(() => Read(Clean(Year[..2])), "at least 3");
    }

    [Fact]
    public void Endless_lines_and_archive_bombs_are_refused()
    {
        Refuses(() => Read(Clean() + new string('7', Limits.LineLength + 9)), "line 262", "4 MB");
        Refuses(() => Read(Clean() + '"' + new string('7', Limits.LineLength + 9)), "line 262", "4 MB");
        Refuses(() => Read(Gzip([.. Enumerable.Repeat((byte)'\n', 33 << 20)])), "unpacks to more than 32 MB");
    }
}
