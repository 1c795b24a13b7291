using System.Globalization;

namespace AssetPricing.Host.Tests;

/// <summary>The elasticity and the existing tax, from the command line to the stored results.</summary>
public sealed class TaxFlagTests : Sandbox
{
    private const string QuickTax = """{ "type": "tax", "rates": [0.001], "horizon": 1, "tolerance": 0.01 }""";

    public TaxFlagTests() => Write("e.json", Compose(PaperMarket));

    [Fact]
    public void The_figure_of_the_deadweight_loss_follows_the_traced_curve_between_the_solved_rates()
    {
        Write("e.json", Compose(PaperMarket));
        Run("run", "e.json", "--tax", "0.1%", "--out", "out").Exits(0);
        double[] Column(string file, int column, string start) =>
            [
                .. File.ReadLines(Inside($"out/{file}"))
                    .Skip(1)
                    .Where(line => line.StartsWith(start, StringComparison.Ordinal))
                    .Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture)),
            ];

        var losses = Column("quadratic_tax_curve.csv", 3, "").Select(netWelfare => -netWelfare).ToList();
        var drawn = Column("figures/tax-deadweight-loss.csv", 2, "quadratic,");

        Assert.True(losses.Count > 20);
        Assert.Equal(losses, drawn, (traced, shown) => Math.Abs(traced - shown) <= 1e-6 * Math.Abs(traced));
    }

    [Fact]
    public void An_existing_tax_alone_is_compared_with_none()
    {
        var results = Run("run", "e.json", "--existing-tax", "buyer:20bp", "--json").Exits(0).Document;

        var tax = results.Stage(0, "tax");
        Assert.Equal((0.002, 0.001), (results.Number("calibration.existingTax.buyer"), tax.Number("existing.rate")));
        Near(1.84e9, results.Stage(0, "long-run").Number("turnover"), 1e-7);
        Near(-0.002 * 124.11 * 1.84e9, tax.Number("untaxed.change.revenue"), 1e-7);
    }

    [Fact]
    public void The_finite_horizon_heeds_a_stated_fading_and_writes_the_need()
    {
        Write(
            "e.json",
            Compose(PaperEconomy(5e10), """{ "type": "power", "exponent": 2, "scale": 1.08e-10 }""", Month)
        );

        var results = Run("run", "e.json", "--set", "economy.needReversion=0.1", "--json", "--out", "out")
            .Exits(0)
            .Document;

        // From an independent solution of the Riccati equations.
        var stage = results.Stage(0, "finite-horizon");
        Near(-0.0422235, stage.Number("priceAdjustment"), 1e-5);
        Assert.Equal(0.1, results.Number("cases.0.economy.needReversion"));
        Assert.EndsWith(",need", File.ReadLines(Inside($"out/{stage.Text("files.paths")}")).First());
    }

    [Fact]
    public void An_elasticity_that_no_cost_can_reach_fails_the_run_with_the_range()
    {
        var results = Run("run", "e.json", "--elasticity", "-0.1", "--json").Exits(3).Document;

        Assert.Contains("Its range is from -0.529", results.Text("cases.0.message"));
    }

    [Fact]
    public void A_sweep_over_the_elasticity_follows_the_revenue()
    {
        Write("e.json", Compose(PaperMarket, stages: QuickTax));

        Run("sweep", "e.json", "--vary", "calibration.volumeElasticity=-0.75,-1", "--out", "out").Exits(0);

        Assert.Contains("tax.revenueMaximizingRate", Read("out/summary.csv"));
        Assert.Contains("Revenue at the first rate (currency a day) runs from", Read("out/report.html"));
    }

    [Theory]
    [InlineData("--elasticity 0.8", "--elasticity", "Did you mean -0.8?")]
    [InlineData("--elasticity=-0,8", "--elasticity", "decimal point")]
    [InlineData("--existing-tax -1bp", "--existing-tax", "at least 0")]
    [InlineData("--tax buyer:0,2%", "--tax", "decimal comma")]
    [InlineData("--set calibration.existingTax.byer=0.002", "existingTax.byer", "buyer")]
    [InlineData("--set calibration.speculativeShare=0.3", "speculativeShare", "--elasticity -1")]
    public void Bad_input_names_its_place_and_a_remedy(string flags, string place, string remedy) =>
        Run(["run", "e.json", .. flags.Split(' ')]).Refuses(place, remedy);
}
