namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>A tax of 0.1% on each side of real panels. The values come from a prototype in SciPy.</summary>
public sealed class RealPanelTests : Sandbox
{
    private const string SharedPanels = "ASSET_PRICING_PANELS";
    private const double Accuracy = 3e-3;

    protected override bool UsesAllCores => true;

    [FactWith(SharedPanels)]
    public void The_Dow_gives_the_reference_values_at_one_cost_and_at_estimated_ones()
    {
        Gives(Tax("dow-2013-2017.csv", "--cost", "0.25%"), 26.0104e9, 9.51e9, -0.269, 9.289e9, -0.0555);

        var costing = Tax("dow-2013-2017.csv");

        Gives(costing, 26.0104e9, 2.363e9, -0.818, 3.291e9, -0.0145);
        Near(3.429e-4, costing.Number("shareCost"), 2e-4);
        var cola = Json.Objects(costing.At("rows.0.stocks")).Single(stock => stock.Text("name") == "KO");
        Near(7.50e-4, cola.Number("equilibrium.costOfCapital"), Accuracy);
        Near(-0.0244, cola.Number("equilibrium.priceChange"), Accuracy);
    }

    [FactWith(SharedPanels)]
    public void All_505_stocks_give_the_reference_values_and_none_takes_its_spread_from_noise()
    {
        var costing = Tax("sp500-2013-2018.csv.gz");

        Gives(costing, 117.020e9, 18.78e9, -0.679, 20.97e9, -0.0308);
        Near(5.911e-4, costing.Number("shareCost"), 2e-4);
        Assert.Equal(505, Sources(costing).Count(source => source == "invariance"));
        Assert.Equal(1, costing.Number("rows.0.equilibriumCoverage"));
    }

    [FactWith(SharedPanels)]
    public void The_small_caps_run_without_share_counts_and_most_show_their_spread()
    {
        var costing = Tax("small-caps-2013-2018.csv.gz");

        Assert.Equal(39, Sources(costing).Count(source => source == "edge"));
        Assert.Equal(21, Sources(costing).Count(source => source == "invariance"));
        Assert.Null(costing["marketValue"]);
    }

    private static IEnumerable<string?> Sources(JsonNode costing) =>
        Json.Objects(costing["stocks"]).Select(stock => stock.Text("costSource"));

    private static void Gives(
        JsonNode costing,
        double traded,
        double revenue,
        double volume,
        double formula,
        double price
    )
    {
        Near(250 * traded, costing.Number("valueTraded"), 1e-5);
        Near(revenue, costing.Number("rows.0.yearlyRevenue"), Accuracy);
        Near(volume, costing.Number("rows.0.volumeChange"), Accuracy);
        Near(formula, costing.Number("rows.0.formulaRevenue"), Accuracy);
        Near(price, costing.Number("rows.0.capitalised.priceChange"), Accuracy);
    }

    private JsonNode Tax(string panel, params string[] flags)
    {
        var file = Path.Combine(Environment.GetEnvironmentVariable(SharedPanels)!, panel);
        return Run(["tax", file, "--rate", "0.1%", "--json", .. flags]).Exits(0).Document.Stage(0, "costing");
    }
}
