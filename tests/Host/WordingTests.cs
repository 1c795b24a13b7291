using AssetPricing.Plugins.Showing;

namespace AssetPricing.Host.Tests;

/// <summary>What a reader is told of ranges, rates, horizons and currencies, and in which order.</summary>
public sealed class WordingTests : Sandbox
{
    [Theory]
    [InlineData(NumberFormat.Percent, 3, 0.0099996, 0.010001, "1.00%")]
    [InlineData(NumberFormat.Plain, 2, 1.1e-6, 0.0015, "0.0000 to 0.0015")]
    [InlineData(NumberFormat.Plain, 2, -0.0015, -6.1e-4, "-0.0015 to -0.0006")]
    [InlineData(NumberFormat.Percent, 3, -1e-9, 0.025, "0.00% to 2.50%")]
    [InlineData(NumberFormat.Plain, 3, 950, 1934, "950 to 1930")]
    [InlineData(NumberFormat.Plain, 3, 950, 1.934e7, "9.50e2 to 1.93e7")]
    [InlineData(NumberFormat.Plain, 2, 1.1e-6, 2.5e-5, "1.1e-6 to 2.5e-5")]
    public void Both_ends_of_a_range_are_written_alike(
        NumberFormat format,
        int digits,
        double low,
        double high,
        string shown
    ) => Assert.Equal(shown, new Quantity("x", "X", "", format, digits).Range([low, high]));

    [Fact]
    public void A_tax_comes_first_and_says_who_pays_over_what_horizon_and_what_its_ranges_span()
    {
        Write(
            "e.json",
            Compose(PaperMarket, $"{Quadratic}, {Power}", """{ "type": "finite-horizon", "horizon": 2500 }""")
        );

        Run("run", "e.json", "--tax", "0.1%", "--currency", "GBp", "--out", "out").Exits(0);

        var results = this.Stored("out");
        Assert.StartsWith("A tax of 0.1% on each side would", results.Findings[0]);
        Assert.All(["premium over 20 trading days", "GBP a day", "Ranges span the 2 shapes of cost."], words =>
            Assert.Contains(words, results.Findings[0])
        );
        Assert.DoesNotMatch(@"\bcurrency\b|illion pence", results.ToText());
        var pounds = 0.01 * results.Document.Stage(0, "tax").Number("rows.0.revenue");
        Assert.Contains(Words.Amount(pounds), results.Findings[0]);
        Assert.DoesNotContain(results.Figures, figure => figure.Y.AxisUnit.Contains("currency"));
    }

    [Fact]
    public void Taxes_with_one_mean_rate_each_have_their_row_and_their_sides()
    {
        Run("run", Write("e.json", Compose(PaperMarket)), "--tax", "buyer:0.2%,0.1%,seller:0.2%", "--out", "out")
            .Exits(0);

        var rates = this.Stored("out").Cases[0].Stages[^1].Table("rates")!;
        Assert.Equal(
            [(0, 0), (0.002, 0), (0.001, 0.001), (0, 0.002)],
            rates.Points(new Quantity("buyerRate", ""), new Quantity("sellerRate", ""))
        );
    }
}
