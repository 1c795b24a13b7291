namespace AssetPricing.Data.Tests;

public sealed class CrossCheckTests
{
    [Fact]
    public void A_heading_that_counts_shares_is_preferred_to_the_volume() =>
        IsTheYear(Read(WithMoney("Date,Close,Volume nominal,Volume", 1)));

    [Theory]
    [InlineData("Date,Close,Titel,Volume")]
    [InlineData("Date,Close,Shares,Volume")]
    public void A_volume_in_money_gives_way_to_the_count_behind_it(string head)
    {
        var series = Read(WithMoney(head, 1));
        Holds(Year, series);
        Assert.Contains("'Volume' is the money traded", Assert.Single(series.Warnings));
        Assert.Null(series.Shares);
        // The money is the volume times a price that stays near 1,200.
        Assert.True(Read(WithMoney(head, 1), new() { VolumeColumn = "4" }).Turnover > 1000 * series.Turnover);
    }

    [Fact]
    public void At_a_price_near_one_a_second_count_is_not_taken_for_the_shares()
    {
        var bars = Walk(2, 1, days: 15).Select(bar => bar with { Price = 1 }).ToList();
        Assert.Contains(
            ("volumeColumn", "Volume"),
            Read(Csv("Date,Close,Settled,Volume", "{0:yyyy-MM-dd},{1},{2},{2}", bars)).Reading.Provenance
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.01)]
    [InlineData(0.001)]
    public void Money_in_pounds_or_thousands_is_no_sign_of_lots(double scale) =>
        IsTheYear(Read(WithMoney("Date,Close,Volume,Value", scale)));

    [Fact]
    public void Lots_that_the_heading_states_are_not_warned_of() =>
        Assert.Empty(Read(WithMoney("Date,Close,Volume (100s),Value", 100)).Warnings);

    [Theory]
    [InlineData("Volume (lots)", "'lots'")]
    [InlineData("Volume_M", "'M'")]
    public void An_unknown_unit_is_warned_of(string heading, string unit) =>
        Warns(Read(Csv($"Date,Close,{heading}", "{0:yyyy-MM-dd},{1},{2}")), unit, "no known unit");

    [Fact]
    public void A_unit_in_a_title_is_warned_of()
    {
        Warns(Read("XYZ (volume in thousands)\n" + Clean()), "'Volume'", "in thousands");
        IsTheYear(Read("XYZ price and volume for 1000 days\n" + Clean()));
    }

    [Fact]
    public void An_unused_column_that_may_be_the_adjusted_close_is_warned_of()
    {
        var text = Csv("Date,Close,adj_cls,Volume", "{0:yyyy-MM-dd},{3},{1},{2}");
        Warns(Read(text), "'adj_cls'", "--price-column");
        IsTheYear(Read(text, new() { PriceColumn = "adj_cls" }));
        IsTheYear(Read(Csv("Date,Close,adjustflag,Volume", "{0:yyyy-MM-dd},{1},3,{2}")));
    }

    /// <summary>The year, with the money traded at a mean price a little off the close.</summary>
    private static string WithMoney(string head, double scale)
    {
        string Line(Bar bar)
        {
            var money = scale * 1.01 * bar.Price * bar.Volume;
            return Invariant($"\n{bar.Date:yyyy-MM-dd},{bar.Price},{bar.Volume},{money:F0}");
        }

        return head + string.Concat(Year.Select(Line));
    }
}
