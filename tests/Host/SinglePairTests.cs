namespace AssetPricing.Host.Tests;

/// <summary>One pair of agents under the taxes of France and China.</summary>
public sealed class SinglePairTests : Sandbox
{
    private const string PaperMarket = """
        {
          "market": { "meanPrice": 124.11, "meanReturn": 0.072, "volatility": 1.88, "shares": 2.46e11,
                      "turnover": 1.84e9 },
          "calibration": { "volumeElasticity": -1 },
          "costs": [{ "type": "power", "exponent": 1.5 }],
          "stages": [{ "type": "tax", "rates": [{ "buyer": 0.002 }] }]
        }
        """;

    private string Example => Write("paper-market.json", PaperMarket);

    [Fact]
    public void Frances_tax_gives_the_fall_in_the_taxed_volume_of_a_liquid_stock()
    {
        var tax = Run("run", Example, "--json", "--cost", "5bp").Exits(0).Document.Stage(0, "tax");

        Assert.Equal(-70.9, 100 * tax.Number("rows.0.change.turnover"), 0.05);
        Assert.Equal(-1.32, 100 * tax.Number("rows.0.capitalised.priceChange"), 0.05);
        Assert.Equal(-4.1, 100 * tax.Number("rows.0.equilibrium.priceChange"), 0.05);
    }

    [Fact]
    public void Frances_tax_gives_the_falls_in_volume_and_price_of_the_papers_stock()
    {
        var tax = Run("run", Example, "--json", "--exempt-share", "50%").Exits(0).Document.Stage(0, "tax");
        var priceChange = tax.Number("rows.0.priceAdjustment") - tax.Number("untaxed.priceAdjustment");

        Assert.Equal(-26.9, 100 * tax.Number("rows.0.change.turnover"), 0.05);
        Assert.Equal(-13.4, 100 * tax.Number("rows.0.change.totalTurnover"), 0.05);
        Assert.Equal(-0.002, 100 * priceChange / 124.11, 0.0005);
        Near(-0.001 * 124.11, tax.Number("rows.0.quoteShift"), 1e-12);
    }

    [Fact]
    public void Chinas_rise_of_2007_gives_the_price_effects()
    {
        const string China = """calibration={ "volumeElasticity": -1, "existingTax": 0.001 }""";
        var tax = Run("run", Example, "--json", "--set", China, "--tax", "0.3%").Exits(0).Document.Stage(0, "tax");

        Assert.Equal(-2.56, 100 * tax.Number("rows.0.capitalised.priceChange"), 0.05);
        Assert.Equal(-6.0, 100 * tax.Number("rows.0.equilibrium.priceChange"), 0.05);
        Assert.Equal(0.9, 100 * tax.Number("rows.0.equilibrium.volatilityChange"), 0.05);
    }

    [Fact]
    public void Chinas_rise_of_an_existing_tax_gives_the_fall_in_volume()
    {
        const string China = """
            calibration={ "proportionalCost": 0.003, "volumeElasticity": -1, "existingTax": 0.003 }
            """;
        var results = Run("run", Example, "--json", "--set", China, "--tax", "0.5%").Exits(0).Document;

        Assert.Equal(-22.8, 100 * results.Stage(0, "tax").Number("rows.0.change.turnover"), 0.05);
    }
}
