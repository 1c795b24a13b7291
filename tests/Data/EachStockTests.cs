namespace AssetPricing.Data.Tests;

/// <summary>Each stock is found, and checked over all its own rows.</summary>
public sealed class EachStockTests
{
    private static readonly ReadOptions Late = new() { Ticker = "LATE" };

    [Theory]
    [InlineData(1, 100)]
    [InlineData(100, 1)]
    public void A_stocks_unit_is_its_own_wherever_its_rows_stand(double firstLot, double lateLot)
    {
        var table = $"date,code,close,volume,amount\n{Traded(Walk(2, 50, 400), "FIRST", _ => firstLot)}";

        Holds(Year, Read(table + Traded(Year, "LATE", _ => lateLot), Late));
    }

    [Fact]
    public void A_unit_that_changes_on_scattered_days_is_named_with_or_without_the_money()
    {
        var rows = Traded(Year, "A", day => day % 90 == 80 ? 0.01 : 1);

        Warns(Read($"date,code,close,volume,amount\n{rows}"), "another unit", "2021-04-26");
        Warns(
            Read(Clean(Year.Select((bar, day) => day == 80 ? bar with { Volume = 5e8 } : bar))),
            "times the usual",
            "2021-04-26"
        );
    }

    [Fact]
    public void A_negative_volume_is_called_so()
    {
        var series = Read(Clean(Year.Select((bar, day) => day == 1 ? bar with { Volume = -2e9 } : bar)));
        Assert.Contains("negative on 2021-01-05", Assert.Single(series.Warnings));
    }

    [Theory]
    [InlineData(1.99)]
    [InlineData(2.004)]
    public void A_share_count_that_steps_nearly_like_a_split_is_noticed(double step)
    {
        var rows = Year.Select(
            (bar, day) => Invariant($"{bar.Date:s},{bar.Price},{bar.Volume},{(day < 80 ? 1e9 : step * 1e9)}\n")
        );
        Warns(Read($"Date,Adj Close,Volume,Shares\n{string.Concat(rows)}"), "share count", "2021-04-26");
    }

    [Fact]
    public void A_stock_that_lists_late_or_stands_under_a_merged_heading_can_be_picked()
    {
        var early = Csv(
            "",
            "{0:yyyy-MM-dd},{1},,{2},",
            Walk(2, 50, 400).Select(bar => bar with { Date = bar.Date.AddYears(-2) })
        );
        var late = Csv("", "{0:yyyy-MM-dd},{3},{1},5,{2}");

        Holds(Year, Read($"Price,Close,,Volume,\nTicker,OLD,LATE,OLD,LATE\nDate,,,,\n{early}{late}", Late));
        Assert.Equal(Year.Select(bar => bar.Price), Read($"Date,OLD,LATE,X,Y\n{early}{late}", Late).Prices);
    }

    [Fact]
    public void A_complete_volume_beats_an_adjusted_one_that_has_gaps_far_down()
    {
        var bars = Walk(3, 40, 500);
        var rows = bars.Select(
            (bar, day) => Invariant($"{bar.Date:s},{bar.Price},{bar.Volume},{(day < 400 ? bar.Volume : null)}\n")
        );
        Holds(bars, Read($"date,adj_close,volume,adj_volume\n{string.Concat(rows)}"));
    }

    [Fact]
    public void A_spin_off_moves_the_price_and_not_the_volume()
    {
        var rows = Year.Select(
            (bar, day) =>
                Invariant($"1,{bar.Date:s},{(day == 80 ? "1,0" : ",")},{(day < 80 ? 2 : 1) * bar.Price},{bar.Volume}\n")
        );
        Holds(Year, Read($"PERMNO,date,FACPR,FACSHR,PRC,VOL\n{string.Concat(rows)}"));
    }

    [Fact]
    public void Qlibs_latest_factor_is_undone()
    {
        var scaled = Year.Select(bar => bar with { Price = bar.Price / 64, Volume = bar.Volume * 64 });
        Holds(Year, Read(Csv("instrument,datetime,$close,$volume,$factor", "A,{0:s},{1},{2},0.015625", scaled)));
    }

    [Fact]
    public void JSON_may_have_comments_and_a_long_list_inside_a_wrapper()
    {
        var padding = new string('x', 10_000);
        var records = Csv("", """{{"date":"{0:s}", /* / */ "close":{1},"volume":{2},"url":"//""" + padding + "\"}},")
            .TrimEnd(',', '\n');

        IsTheYear(Read($$"""// Exported today.{{'\n'}}{"results":[{{records}}],"ticker":"LATE"}""", Late));
    }

    private static string Traded(Bar[] bars, string name, Func<int, double> lotOn) =>
        string.Concat(
            bars.Select(
                (bar, day) =>
                    Invariant(
                        $"{bar.Date:s},{name},{bar.Price},{bar.Volume / lotOn(day)},{bar.Price * bar.Volume:F0}\n"
                    )
            )
        );
}
