namespace AssetPricing.Data.Tests;

/// <summary>Faults that are put into a clean year, which the reader must give back or else ask about.</summary>
public sealed class MendingTests
{
    private const int At = 100;
    private const string Day = "2021-05-24";
    private static readonly ReadOptions Keep = new() { Jumps = "keep" };

    [Theory]
    [InlineData(2)]
    [InlineData(1.5)]
    [InlineData(7)]
    [InlineData(20)]
    [InlineData(100)]
    [InlineData(0.1)]
    public void An_unadjusted_split_is_mended_unless_jumps_are_kept(double terms)
    {
        var raw = Early(bar => bar with { Price = bar.Price * terms, Volume = bar.Volume / terms });
        var series = Read(Clean(raw));
        IsNear(Year, series);
        Warns(series, "split", Day, "--jumps");
        Holds(raw, Read(Clean(raw), Keep));
        Warns(Read(Clean(raw), Keep), Day);
    }

    [Theory]
    [InlineData(0, 40, 100)]
    [InlineData(100, 110, 0.01)]
    [InlineData(255, 260, 1000)]
    public void Prices_in_another_unit_take_that_of_most_rows(int start, int end, double factor)
    {
        var series = Read(
            Clean(Year.Select((bar, i) => i >= start && i < end ? bar with { Price = bar.Price * factor } : bar))
        );
        IsNear(Year, series);
        Warns(series, "pence");
    }

    [Theory]
    [InlineData(4)]
    [InlineData(0.37)]
    [InlineData(100)]
    public void A_spike_that_returns_at_once_is_dropped(double factor)
    {
        var series = Read(Clean(Year.Select((bar, i) => i == At ? bar with { Price = bar.Price * factor } : bar)));
        Holds([.. Year[..At], .. Year[(At + 1)..]], series);
        Warns(series, "spike", Day);
    }

    [Fact]
    public void A_jump_that_nothing_explains_is_unsettled_unless_jumps_are_kept()
    {
        var text = Clean(Early(bar => bar with { Price = bar.Price * 1.77 }));
        Assert.Contains("--jumps", Read(text).Reading.Unsettled);
        Assert.Null(Read(text, Keep).Reading.Unsettled);
        Assert.Null(Read(text, new() { From = new DateOnly(2021, 5, 24) }).Reading.Unsettled);
    }

    [Fact]
    public void Weekly_rows_give_daily_figures()
    {
        var weeks = Year.Chunk(5).Select(week => week[^1] with { Volume = week.Sum(bar => bar.Volume) }).ToList();
        var (daily, weekly) = (Read(Clean()), Read(Clean(weeks)));
        // The made-up year has no holidays, and a year of 250 days has 4.79 in a week.
        const double DaysInWeek = 250 * 7 / 365.25;
        Near(daily.Turnover!.Value * 5 / DaysInWeek, weekly.Turnover);
        Near((weeks[^1].Price - weeks[0].Price) / (weeks.Count - 1) / DaysInWeek, weekly.MeanReturn);
        Assert.InRange(weekly.Volatility / daily.Volatility, 0.8, 1.25);
    }

    [Fact]
    public void Monthly_rows_before_daily_ones_are_unsettled() =>
        Assert.Contains(
            "--from",
            Read(
                Clean([
                    .. Year[..24].Select((bar, i) => bar with { Date = new DateTime(2019, 1, 15).AddMonths(i) }),
                    .. Year,
                ])
            ).Reading.Unsettled
        );

    [Fact]
    public void Padding_after_a_delisting_is_dropped() =>
        Holds(Year[..At], Read(Clean(Year.Select((bar, i) => i < At ? bar : Year[At - 1] with { Date = bar.Date }))));

    [Fact]
    public void A_raw_volume_beside_an_adjusted_price_follows_the_money() =>
        IsNear(
            Year,
            Read(
                Table("Date,Close,Volume,Amount", (bar, i) =>
                    [bar.Price, bar.Volume / (i < At ? 4 : 1), bar.Price * bar.Volume]
                )
            )
        );

    [Fact]
    public void A_volume_in_another_unit_on_some_days_follows_the_money() =>
        IsNear(
            Year,
            Read(
                Table("Date,Close,Volume,Amount", (bar, i) =>
                    [bar.Price, bar.Volume * (i % 50 == 7 ? 100 : 1), bar.Price * bar.Volume]
                )
            )
        );

    [Theory]
    [InlineData("Date,Close,Turnover,Volume")]
    [InlineData("Date,Close,Capacity,Turnover")]
    public void The_column_that_the_money_fits_is_the_volume(string head) =>
        Holds(Year, Read(Table(head, (bar, _) => [bar.Price, bar.Volume, bar.Price * bar.Volume])));

    [Fact]
    public void Money_in_ten_thousands_at_a_price_near_100_is_no_volume()
    {
        var calm = Year.Select((bar, i) => bar with { Price = 99 + (i % 3) }).ToArray();
        Holds(
            calm,
            Read(
                Table(
                    "Date,Close,Volume,Amount",
                    (bar, _) => [bar.Price, bar.Volume, bar.Price * bar.Volume / 1e4],
                    calm
                )
            )
        );
    }

    [Theory]
    [InlineData(1, 1, 5e8)]
    [InlineData(13, 1, 5e8)]
    [InlineData(0.001, 1, 5e8)]
    [InlineData(1, 1e-6, 5e8)]
    public void A_market_value_settles_the_share_count(double countUnit, double valueUnit, double shares) =>
        Near(
            shares,
            Read(
                Table("Date,Close,Volume,Shares,Market Cap", (bar, _) =>
                    [bar.Price, bar.Volume, shares * countUnit, shares * bar.Price * valueUnit]
                )
            ).Shares
        );

    [Fact]
    public void A_market_value_stands_in_for_the_count_unless_it_is_of_one_day_or_in_millions()
    {
        double? Shares(Func<Bar, double> value) =>
            Read(Table("Date,Close,Volume,Market Cap", (bar, _) => [bar.Price, bar.Volume, value(bar)])).Shares;
        Near(5e8, Shares(bar => 5e8 * bar.Price));
        Assert.Null(Shares(_ => 6e11));
        Assert.Null(Shares(bar => 500 * bar.Price));
    }

    [Fact]
    public void A_running_total_counts_once()
    {
        var snapshots = Year.SelectMany(bar =>
            Enumerable
                .Range(1, 4)
                .Select(hour => new Bar(bar.Date.AddHours(10 + hour), bar.Price, bar.Volume * hour / 4))
        );
        Holds(Year, Read(Csv("Time,Last,Volume", "{0:yyyy-MM-dd HH:mm},{1},{2}", snapshots)));
    }

    [Theory]
    [InlineData("Close (p)", "{1}", "GBp")]
    [InlineData("Close", "{1}p", "GBp")]
    [InlineData("Close (ZAc)", "{1}", "ZAc")]
    [InlineData("Close (HK$)", "{1}", "HKD")]
    [InlineData("Close in TWD", "{1}", "TWD")]
    [InlineData("Close", "₩{1}", "KRW")]
    [InlineData("Close (AMD)", "{1}", null)]
    public void A_heading_or_a_cell_states_the_currency(string heading, string cell, string? code) =>
        Assert.Equal(
            code,
            Read(Csv($"Date,{heading},Volume", $"{{0:yyyy-MM-dd}},{cell},{{2}}")).Reading.Ledger.Currencies.Stated
        );

    [Fact]
    public void A_stock_of_a_panel_is_mended_and_warned_of_as_it_is_alone_and_an_index_is_left_out()
    {
        const string Row = "{0:yyyy-MM-dd},{1},{2},9000000000";
        var faulty = Early(bar => bar with { Price = bar.Price * 2, Volume = bar.Volume / 2 })
            .Select((bar, i) => i < 30 ? bar with { Volume = 0 } : bar);
        var series = Read(
            Csv("Ticker,Date,Close,Volume,Shares", "A," + Row) + Csv("", "B," + Row, faulty) + Csv("", "^GSPC," + Row)
        );
        Near(Year.Average(bar => bar.Price), series.MeanPrice);
        Assert.Equal(2, series.Reading.Stocks);
        Warns(series, "split", Day, "'B'");
        Warns(series, "Volume is zero", "'B'");
        Warns(series, "index", "'^GSPC'");
    }

    [Theory]
    [InlineData("+0800")]
    [InlineData("+08")]
    [InlineData("UTC+8")]
    [InlineData("+08:00")]
    [InlineData("28800")]
    public void An_offset_is_read_in_any_spelling(string zone) =>
        Holds(
            Year,
            Read(
                Csv(
                    "Date,Close,Volume,tz",
                    $"{{0:s}}Z,{{1}},{{2}},{zone}",
                    Year.Select(bar => bar with { Date = bar.Date.AddHours(-8) })
                )
            )
        );

    [Fact]
    public void A_spin_off_moves_CRSPs_price_and_not_its_volume() =>
        IsNear(
            Year,
            Read(
                Table("Date,DlyPrc,DlyVol,DlyFacPrc,DisFacShr", (bar, i) =>
                    [bar.Price * (i < At ? 1.3 : 1), bar.Volume, i == At ? 1.3 : 1, 0]
                )
            )
        );

    private static Bar[] Early(Func<Bar, Bar> change) => [.. Year[..At].Select(change), .. Year[At..]];

    private static string Table(string head, Func<Bar, int, double[]> cells, Bar[]? bars = null) =>
        head
        + string.Concat(
            (bars ?? Year).Select(
                (bar, i) =>
                    Invariant($"\n{bar.Date:yyyy-MM-dd},")
                    + string.Join(',', cells(bar, i).Select(cell => Invariant($"{cell:F6}")))
            )
        );
}
