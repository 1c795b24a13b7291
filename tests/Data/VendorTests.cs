namespace AssetPricing.Data.Tests;

public sealed class VendorTests
{
    private const string Iso = "{0:yyyy-MM-dd}";
    private const string Values = Iso + ",{1},{2}";
    private static readonly Bar[] Other = Walk(2, 40);

    [Theory]
    [InlineData("DATA_PREGAO,CODNEG,PREABE,PREULT,TOTNEG,QUATOT", Iso + ",ABCD3,{3},{1},{4},{2}")]
    [InlineData("<Ticker>,<DTYYYYMMDD>,<OpenFixed>,<CloseFixed>,<Volume>", "ABC,{0:yyyyMMdd},{3},{1},{2}")]
    [InlineData("v,o,c,h,l,t,n", "{2},{3},{1},{3},{3}," + Iso + ",{4}")]
    [InlineData("Ngày,Lần cuối,Mở,KL", "{0:dd/MM/yyyy},{1},{3},{2}")]
    [InlineData("Date,Close_1155.KL,Volume_1155.KL", Values)]
    public void Vendors_headings_are_known(string head, string row) => IsTheYear(Read(Csv(head, row)));

    [Theory]
    [InlineData("DlyDelFlg", "N", "Y")]
    [InlineData("DlyPrcFlg", "TR", "DA")]
    public void A_delisting_payment_is_no_trading_day(string flag, string traded, string paid)
    {
        var series = Read(Csv($"DlyCalDt,DlyPrc,DlyVol,{flag}", $"{Values},{traded}") + $"2022-01-03,900,,{paid}");
        Holds(Year, series);
        Warns(series, "Dropped 1 row", "delisting", "2022-01-03");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void A_padded_price_is_warned_of(double volume)
    {
        Bar[] Padded(int last) =>
            [.. Year.Select((bar, i) => i > last ? new Bar(bar.Date, Year[last].Price, volume) : bar)];
        Warns(Read(Clean(Padded(100))), "after 2021-05-24", "--to");
        Assert.DoesNotContain(Read(Clean(Padded(257))).Warnings, warning => warning.Contains("--to"));
        var thin = Padded(100).Select((bar, i) => i % 4 == 0 ? bar : bar with { Volume = 0 });
        Assert.DoesNotContain(Read(Clean(thin)).Warnings, warning => warning.Contains("--to"));
    }

    [Fact]
    public void A_live_row_replaces_the_day_that_it_repeats()
    {
        var last = Year[^1];
        Bar[] bars =
        [
            .. Year[..^1],
            last with
            {
                Price = 1100,
                Volume = 500,
            },
            last with
            {
                Date = last.Date.AddHours(16),
            },
        ];
        var series = Read(Csv("Date,Close,Volume", "{0:yyyy-MM-dd HH:mm:ss},{1},{2}", bars));
        Holds(Year, series);
        Assert.Contains("Dropped 1 row", Assert.Single(series.Warnings));
    }

    [Fact]
    public void A_last_row_that_is_carried_forward_is_warned_of()
    {
        var bars = Year.Select((bar, i) => i > 100 ? Year[100] with { Date = bar.Date } : bar);
        Warns(Read(Clean(bars)), "after 2021-05-24", "--to");
    }

    [Fact]
    public void A_live_row_without_a_time_is_told_by_its_volume_on_the_last_day_alone()
    {
        Bar Early(Bar bar) => bar with { Price = 1100, Volume = 500 };
        Bar[] bars = [.. Year[..^1], Early(Year[^1]), Year[^1]];
        foreach (var series in new[] { Read(Clean(bars)), Read(Clean(Enumerable.Reverse(bars))) })
        {
            Holds(Year, series);
            Assert.Contains("Dropped 1 row", Assert.Single(series.Warnings));
        }

        Refuses(() => Read(Clean([.. Year[..^2], Early(Year[^2]), .. Year[^2..]])), "conflicting");
        Refuses(() => Read(Clean([.. Year, Year[^1] with { Price = 1100 }])), "conflicting");
    }

    [Fact]
    public void A_change_of_ticker_is_warned_of()
    {
        var text =
            Csv("PERMNO,TICKER,date,PRC,VOL", $"77,OLD,{Values}", Year[..9]) + Csv("", $"77,NEW,{Values}", Year[9..]);
        Warns(Read(text, new() { Ticker = "NEW" }), "change of ticker", "--ticker 77");
        Assert.Empty(Read(text, new() { Ticker = "NEW", From = DateOnly.FromDateTime(Year[9].Date) }).Warnings);
        IsTheYear(Read(text, new() { Ticker = "77" }));
    }

    [Fact]
    public void A_currency_in_lower_case_is_the_same() =>
        IsTheYear(
            Read(Csv("Date,Close,Volume,Currency", Values + ",usd", Year[..9]) + Csv("", Values + ",USD", Year[9..]))
        );

    [Fact]
    public void Two_closes_beside_one_volume_are_no_panel() =>
        Refuses(
            () => Read(Csv("date,close_left,volume,close_right", Values + ",{3}")),
            "'close_left'",
            "--price-column"
        );

    [Fact]
    public void A_Compustat_security_is_a_company_and_an_issue()
    {
        var text =
            Csv("gvkey,iid,tic,datadate,prccd,cshtrd,cshoc", $"001690,01,ABC.A,{Values},300")
            + Csv("", $"001690,02,ABC.B,{Values},100", Other);
        Assert.Equal(2, Read(text).Reading.Stocks);
        IsTheYear(Read(text, new() { Ticker = "ABC.A" }));
        IsTheYear(Read(text, new() { Ticker = "001690:01" }));
        Refuses(() => Read(text, new() { Ticker = "1690" }), "several stocks", "'001690:02'");
    }

    [Theory]
    [InlineData("gvkey,shares\n001690,700\n001691,5")]
    [InlineData("gvkey,iid,shares\n001690,01,700\n001690,02,5")]
    public void A_shares_file_names_a_company_or_its_issue(string counts)
    {
        using var folder = new Folder();
        var text = Csv("gvkey,iid,datadate,prccd,cshtrd", $"001690,01,{Values}");
        Near(700, Read(text, new() { SharesFile = folder.Write("counts.csv", counts) }).Shares);
    }

    [Theory]
    [InlineData("PERMNO,CUSIP,ISIN,Name,Ticker", "1,A10,US1,A firm,ABC", "2,B10,US2,Another,XYZ", "abc")]
    [InlineData("Stkcd", "998", "600999", "000998")]
    [InlineData("ts_code", "000998.SZ", "600999.SH", "000998")]
    [InlineData("code", "sh.600999", "sz.000998", "600999")]
    [InlineData("Ticker", "ABC.US", "ABCD.US", "abc")]
    public void A_ticker_is_found_among_other_identifiers(string head, string own, string other, string ticker)
    {
        var text = Csv($"{head},Date,Close,Volume", $"{other},{Values}", Other) + Csv("", $"{own},{Values}");
        IsTheYear(Read(text, new() { Ticker = ticker }));
    }

    [Fact]
    public void Currencies_are_not_mixed_across_stocks()
    {
        var text =
            Csv("Ticker,Currency,Date,Close,Volume,Shares", $"A,GBP,{Values},5") + Csv("", $"B,JPY,{Values},7", Other);
        Refuses(() => Read(text), "'GBP' for 'A'", "'JPY' for 'B'", "--ticker");
        IsTheYear(Read(text, new() { Ticker = "A" }));
        Refuses(() => Read(Csv("Code,1(P),2(P)\nCURRENCY,£,U$", Iso + ",{1},{3}")), "'£'", "'U$'");
        using var folder = new Folder();
        folder.Write("A.csv", Csv("Date,Close (USD),Volume,Shares", Values + ",5"));
        folder.Write("B.csv", Csv("Date,Close (EUR),Volume,Shares", Values + ",5"));
        Refuses(() => PriceFile.Read(folder.Path), "'USD' for 'A'", "'EUR' for 'B'");
    }

    [Theory]
    [InlineData("Date,Close,Volume,curcdd", Values + ",DEM", Values + ",EUR")]
    [InlineData("Date,Close,Volume,Price Currency", Values + ",GBp", Values + ",GBP")]
    [InlineData("Date,Close,Volume,Valuta", Values + ",HRK", Values + ",EUR")]
    [InlineData("Date,Close,Volume", Iso + ",${1},{2}", Iso + ",€{1},{2}")]
    public void Currencies_are_not_mixed_over_time(string head, string early, string late)
    {
        var text = Csv(head, early, Year[..100]) + Csv("", late, Year[100..]);
        Refuses(() => Read(text), "several currencies", "2021-05-24", "--from");
        Holds(Year[100..], Read(text, new() { From = DateOnly.FromDateTime(Year[100].Date) }));
    }

    [Theory]
    [InlineData("code,date,close_x,volume,close_y", "A,")]
    [InlineData("date,close_x,volume,close_y", "")]
    public void Two_closes_are_named_as_the_cause(string head, string code)
    {
        var text = Csv(head, code + Values + ",{3}");
        Refuses(() => Read(text), "'close_x', 'close_y'", "--price-column");
        IsTheYear(Read(text, new() { PriceColumn = "close_x" }));
    }
}
