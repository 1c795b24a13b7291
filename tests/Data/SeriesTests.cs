using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Tests;

public sealed class SeriesTests
{
    [Fact]
    public void The_figures_follow_their_definitions()
    {
        var series = Read("Date,Close,Volume\n2021-01-06,11,\n2021-01-04,10,0\n2021-01-05,12,30\n2021-01-07,13,60\n");
        // In date order the prices are 10, 12, 11 and 13, so the differences are 2, −1 and 2. Their mean is 1, and
        // their sample variance (1 + 4 + 1) / 2. The stated volumes are 0, 30 and 60.
        Near(11.5, series.MeanPrice);
        Near(1, series.MeanReturn);
        Near(Math.Sqrt(3), series.Volatility);
        Near(30, series.Turnover);
        Assert.Null(series.Shares);
        Warns(series, "Volume is missing", "2021-01-06");
        Warns(series, "short");
    }

    [Fact]
    public void The_window_includes_both_ends()
    {
        var window = new ReadOptions
        {
            From = DateOnly.FromDateTime(Year[5].Date),
            To = DateOnly.FromDateTime(Year[20].Date),
        };
        Holds(Year[5..21], Read(Clean(), window));
        Refuses(() => Read(Clean(), new() { From = new DateOnly(2030, 1, 1) }), "--from", "2021-01-04");
    }

    [Theory]
    [InlineData("2022-01-03,null,null", "no price")]
    [InlineData("2022-01-03,#N/A N/A,5", "no price")]
    [InlineData("2022-01-03,-,5", "no price")]
    [InlineData("2022-01-03,0.22 Dividend,0.22 Dividend", "no price")]
    [InlineData("2022-01-03", "no price")]
    [InlineData("2022-01-03,0,0", "price of 0")]
    [InlineData("2022-01-03,-5,1", "negative")]
    [InlineData("11:34,1200,5", "time of day")]
    [InlineData("Average,1200,5", "no date")]
    [InlineData("Source: a vendor", "text")]
    public void Rows_that_cannot_be_used_are_dropped_with_a_warning(string row, string reason)
    {
        var series = Read(Clean() + row);
        Holds(Year, series);
        Warns(series, "Dropped 1 row", reason);
    }

    [Theory]
    [InlineData("Today")]
    [InlineData("")]
    public void A_first_row_without_a_date_is_not_taken_for_a_heading(string cell)
    {
        var series = Read(Csv($"Date,Close,Volume\n{cell},1200.5,5", "{0:yyyy-MM-dd},{1},{2}"));
        Holds(Year, series);
        Warns(series, "no date", "line 2");
    }

    [Fact]
    public void Identical_duplicates_collapse_and_conflicting_ones_are_refused()
    {
        Holds(Year, Read(Clean([.. Year, .. Year[..9]])));
        Holds(
            Year[..20].Select(bar => bar with { Volume = double.NaN }),
            Read(Csv("Date,Close", "{0:yyyy-MM-dd},{1}", [.. Year[..20], Year[0]]))
        );
        Refuses(() => Read(Clean([.. Year, Year[0] with { Price = 5 }])), "lines 2 and 262", "2021-01-04");
    }

    [Theory]
    [InlineData("Datetime,Close,Volume", "{0:yyyy-MM-dd HH:mm:ss}-05:00,{1},{2}")]
    [InlineData("Date,Time,Close,Volume", "{0:MM/dd/yyyy},{0:h:mm tt},{1},{2}")]
    [InlineData("<DATE>,<TIME>,<CLOSE>,<VOL>", "{0:yyyyMMdd},{0:HHmmss},{1},{2}")]
    public void Intraday_rows_become_days(string head, string row)
    {
        var bars = Year.SelectMany(bar =>
            new Bar[] { new(bar.Date.AddHours(15), bar.Price, bar.Volume - 7), new(bar.Date.AddHours(9), 999, 7) }
        );
        var series = Read(Csv(head, row, bars));
        Holds(Year, series);
        Warns(series, "intraday");
    }

    [Fact]
    public void A_crash_on_heavy_trading_is_no_split()
    {
        var bars = Year.Select(
            (bar, i) => bar with { Price = bar.Price / (i < 5 ? 1 : 2), Volume = i == 5 ? 9e6 : 1e6 }
        );
        Assert.Empty(Read(Clean(bars)).Warnings);
    }

    [Fact]
    public void What_distorts_a_calibration_is_warned_of()
    {
        Warns(Read(Clean(Year.Where((_, i) => i % 5 == 0))), "weekly");
        Warns(Read(Clean([.. Year[..5], .. Year[30..]])), "gaps", "2021-01-08 to 2021-02-15");
        Warns(Read(Clean(Year.Select((bar, i) => i < 30 ? bar with { Volume = 0 } : bar))), "zero on 30 of 260");
        Warns(Read(Clean(Year.Select((bar, i) => bar with { Date = Year[0].Date.AddDays(i) }))), "weekends");
        Warns(
            Read(Csv("Date,Close", "{0:s}Z,{1}", Year.Select(bar => bar with { Date = bar.Date.AddHours(-9) }))),
            "2021-01-03",
            "a day early"
        );
        Warns(Read(Clean(), new() { VolumeColumn = "none" }), "No volume");
    }

    [Fact]
    public void Rows_from_elsewhere_get_the_same_treatment()
    {
        var rows = Year.Reverse().Select(bar => (DateOnly.FromDateTime(bar.Date), bar.Price, (double?)bar.Volume));
        IsTheYear(new MarketSeries(PriceFile.FromRows("feed", rows, new())));
    }
}
