using System.Globalization;

namespace AssetPricing.Data.Tests;

public sealed class ShareBasisTests
{
    private const int SplitRow = 100;
    private const string SplitDate = "2021-05-24";
    private const double Shares = 5e8;

    [Theory]
    [InlineData("date,DlyPrc,DlyVol,DlyFacPrc", "{0},{1},{2},{5}")]
    [InlineData("date,close,adjusted_close,volume,split_coefficient", "{0},{1},{3},{2},{5}")]
    [InlineData("date,close,volume,divCash,splitFactor", "{0},{1},{2},0,{5}")]
    [InlineData("date,close,volume,split ratio", "{0},{1},{2},{5}")]
    [InlineData("date,close,volume,split_factor", "{0},{1},{2},{6}")]
    [InlineData("date,close,volume,Split", "{0},{1},{2},{5}:1")]
    [InlineData("date,close,volume,Split Ratio", "{0},{1},{2},{5}-for-1")]
    [InlineData("Date,C,Vo,AdjFactor", "{0},{1},{2},{6}")]
    public void A_stated_split_is_applied_in_any_row_order(string head, string row)
    {
        foreach (var factor in new[] { 1.25, 4, 0.1 })
        {
            var lines = Table(head, row, factor).Split('\n');
            var series = Read(string.Join('\n', lines.Skip(1).Reverse().Prepend(head)));
            IsNear(Year, series);
            Assert.Contains(SplitDate, Assert.Single(series.Warnings));
        }
    }

    [Fact]
    public void A_split_after_the_window_still_moves_the_volume_and_the_shares()
    {
        var text = Table("date,adjusted_close,volume,split_coefficient,shares", "{0},{3},{2},{5},{8}", 4);
        var series = Read(text, new() { To = DateOnly.FromDateTime(Year[49].Date) });
        IsNear(Year[..50], series);
        Near(Shares, series.Shares);
    }

    [Theory]
    [InlineData("date,close,volume,split ratio", "{0},{3},{4},{5}")]
    [InlineData("date,close,volume,Stock Splits", "{0},{3},{4},{5}")]
    [InlineData("Date,C,Vo,AdjFactor,AdjC,AdjVo", "{0},{1},{2},{6},{3},{4}")]
    [InlineData("date,adj close,adj volume,CFACPR,CFACSHR", "{0},{3},{4},{7},{7}")]
    public void What_is_adjusted_is_not_adjusted_again(string head, string row) => IsTheYear(Read(Table(head, row, 2)));

    [Theory]
    [InlineData("CFACPR", "CFACSHR")]
    [InlineData("CFACSHR", "CFACPR")]
    public void A_lone_cumulative_factor_serves_for_both(string present, string missing)
    {
        var series = Read(Table($"date,PRC,VOL,shares,{present}", "{0},{1},{2},{8},{7}", 4));
        IsNear(Year, series);
        Near(Shares, series.Shares);
        Assert.Contains($"no {missing}", Assert.Single(series.Warnings));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(1.25)]
    [InlineData(1.1)]
    [InlineData(0.2)]
    public void A_split_between_the_two_closes_is_warned_of(double factor)
    {
        var text = Table("Date,Close,Adj Close,Volume", "{0},{1},{3},{2}", factor);
        Warns(Read(text), SplitDate, "--volume-column");
        Warns(Read(text, new() { PriceColumn = "Close" }), SplitDate, "raw close was used");
        var later = Read(text, new() { From = DateOnly.FromDateTime(Year[SplitRow].Date) });
        Assert.DoesNotContain(later.Warnings, warning => warning.Contains("split"));
    }

    [Theory]
    [InlineData(1.02)]
    [InlineData(1.134)]
    public void A_dividend_is_no_split(double factor) =>
        IsTheYear(Read(Table("Date,Close,Adj Close,Volume", "{0},{1},{3},{4}", factor)));

    [Fact]
    public void A_raw_share_count_beside_an_adjusted_price_is_warned_of() =>
        Warns(Read(Table("Date,Adj Close,Adj Volume,Shares", "{0},{3},{4},{8}", 1.25)), "share count", SplitDate);

    [Fact]
    public void A_small_split_in_the_price_and_the_share_count_is_warned_of() =>
        Warns(Read(Table("date,PRC,VOL,shares", "{0},{1},{2},{8}", 1.25)), "unadjusted split", SplitDate);

    [Theory]
    [InlineData("adj_factor")]
    [InlineData("Split Factor")]
    [InlineData("cum_split_factor")]
    public void A_factor_of_unknown_convention_is_warned_of(string name) =>
        Warns(Read(Table($"date,close,volume,{name}", "{0},{1},{2},{7}", 1.25)), $"'{name}'", "not applied");

    [Fact]
    public void CRSPs_older_factor_counts_the_added_shares_and_is_empty_on_other_days()
    {
        var text = Table("date,PRC,VOL,FACPR", "{0},{1},{2},<{5}>", 1.25);
        IsNear(Year, Read(text.Replace("<1>", "").Replace("<1.25>", "0.25")));
    }

    [Fact]
    public void A_vendors_split_that_the_price_follows_already_is_not_applied()
    {
        var series = Read(Table("date,close,volume,split_coefficient", "{0},{3},{4},{5}", 2));
        Holds(Year, series);
        Assert.Contains($"{SplitDate}, but the price does not move", Assert.Single(series.Warnings));
    }

    [Fact]
    public void A_price_for_a_thousand_shares_becomes_that_of_one() =>
        IsNear(Year, Read(Csv("DATA_PREGAO,PREULT,QUATOT,FATCOT", "{0:yyyy-MM-dd},{1:0.00}E3,{2},1000")));

    [Fact]
    public void A_negative_adjusted_close_is_no_split()
    {
        var bars = Year.Select((bar, i) => bar with { Price = (i - 5.5) / 4 });
        var series = Read(Csv("Date,Close,Adj Close,Volume", "{0:yyyy-MM-dd},{3},{1},{2}", bars));
        Warns(series, "negative on 6 rows", "--price-column");
        Assert.DoesNotContain(series.Warnings, warning => warning.Contains("split"));
    }

    /// <summary>
    /// The year with one split. After the date come the raw price and volume {1} {2}, the adjusted ones {3} {4}, the
    /// day's factor {5} and its inverse {6}, the cumulative factor {7} and the raw share count {8}.
    /// </summary>
    private static string Table(string head, string row, double factor)
    {
        string Line(Bar bar, int i)
        {
            var cumulative = i < SplitRow ? factor : 1;
            var today = i == SplitRow ? factor : 1;
            object[] raw = [Invariant($"{bar.Date:yyyy-MM-dd}"), bar.Price * cumulative, bar.Volume / cumulative];
            object[] cells = [.. raw, bar.Price, bar.Volume, today, 1 / today, cumulative, Shares / cumulative];
            return string.Format(CultureInfo.InvariantCulture, row, cells);
        }

        return string.Join('\n', Year.Select(Line).Prepend(head));
    }
}
