namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>Costings of real panels. The values come from a prototype in SciPy, and are good to about 1%.</summary>
public sealed class RealPanelTests : Sandbox
{
    private const string SharedPanels = "ASSET_PRICING_PANELS";
    private const double Accuracy = 1e-2;

    private static readonly string[] London =
    [
        .. "uk-2021-2022.csv.gz --currency GBp --dollar-rate 0.0135".Split(' '),
        .. "--existing-tax buyer:0.5% --intraday-rate 0".Split(' '),
    ];

    protected override bool UsesAllCores => true;

    [FactWith(SharedPanels)]
    public void A_Dow_stock_has_the_reference_cost_and_price_in_equilibrium()
    {
        var costing = Tax("dow-2013-2017.csv", "--currency", "USD", "--rate", "0.1%");

        JsonNode Cola(string list) => Json.Objects(costing.At(list)).Single(stock => stock.Text("name") == "KO");
        Near(2.65e-4, Cola("stocks").Number("shareCost"), Accuracy);
        Near(7.0e-4, Cola("rows.0.stocks").Number("equilibrium.costOfCapital"), Accuracy);
        Near(-0.0228, Cola("rows.0.stocks").Number("equilibrium.priceChange"), Accuracy);
    }

    [FactWith(SharedPanels)]
    public void All_505_stocks_give_the_reference_values_and_none_takes_its_spread_from_noise()
    {
        const string Rates = """stages.0.rates=[0.001, { "buyer": 0.005 }, { "buyer": 0.005, "intraday": 0 }]""";

        var costing = Tax("sp500-2013-2018.csv.gz", "--currency", "USD", "--set", Rates);

        Assert.Equal(("2017-02-08", "2018-02-07"), (costing.Text("baseYear.from"), costing.Text("baseYear.to")));
        Near(33.21e12, costing.Number("valueTraded"), 1e-3);
        Near(5.11e-4, costing.Number("shareCost"), Accuracy);
        (double Revenue, double Low, double High, double Volume)[] expected =
        [
            (33.5e9, 23.5e9, 44.3e9, -0.496),
            (61.2e9, 37.4e9, 89.2e9, -0.632),
            (55.3e9, 36.9e9, 67.8e9, -0.167),
        ];
        foreach (var (row, values) in Json.Objects(costing["rows"]).Zip(expected))
        {
            Gives(row, values.Revenue, values.Volume);
            Near(values.Low, row.Number("range.yearlyRevenue.low"), Accuracy);
            Near(values.High, row.Number("range.revenueChange.high"), Accuracy);
        }

        Assert.Equal(505, Sources(costing).Count(source => source == "invariance"));
        Assert.Equal(1, costing.Number("rows.0.equilibriumCoverage"));
    }

    [FactWith(SharedPanels)]
    public void London_gives_the_reference_values_and_shows_them_in_pounds()
    {
        const string Relief = """stages.0.rates.3={ "buyer": 0.005, "exempt": ["SHEL.L", "AZN.L", "BP.L"] }""";
        const string Rates = """stages.0.rates=[0, { "buyer": 0.0025 }, { "buyer": 0.01 }]""";

        var costing = Tax([.. London, "--set", Rates, "--set", Relief]);

        Near(1453e11, costing.Number("valueTraded"), Accuracy);
        Near(13.1e-4, costing.Number("shareCost"), Accuracy);
        Gives(costing["existing"], 3.04e11, 0);
        Gives(costing.At("rows.0"), 0, 0.164);
        Gives(costing.At("rows.1"), 1.74e11, 0.062);
        Gives(costing.At("rows.2"), 5.00e11, -0.074);
        Gives(costing.At("rows.3"), 2.65e11, 0.025);
        Assert.Contains("lose the 3.04 billion GBP a year", Read("out/report.html"));
        Assert.DoesNotContain("illion pence", Read("out/report.html"));
    }

    [FactWith(SharedPanels)]
    public void Abolishing_Koreas_tax_moves_no_price_by_more_than_the_holders_paid()
    {
        var costing = Tax([
            .. "korea-2022.csv.gz --currency KRW --dollar-rate 0.00083".Split(' '),
            "--existing-tax",
            "seller:0.23%",
        ]);

        Assert.All(Json.Objects(costing.At("rows.0.stocks")), stock =>
            Near(0.0023 / 5 / 0.03, stock.Number("capitalised.priceChange"), 1e-9)
        );
    }

    [FactWith(SharedPanels)]
    public void The_small_caps_run_without_share_counts_and_some_show_their_spread()
    {
        var costing = Tax("small-caps-2013-2018.csv.gz", "--currency", "USD", "--rate", "0.1%");

        Assert.Equal(["edge", "invariance"], Sources(costing).OfType<string>().Distinct().Order());
        Assert.Null(costing["marketValue"]);
        Near(-0.01316, costing.Number("rows.0.capitalised.priceChange"), 1e-3);
    }

    private static IEnumerable<string?> Sources(JsonNode costing) =>
        Json.Objects(costing["stocks"]).Select(stock => stock.Text("costSource"));

    private static void Gives(JsonNode? row, double revenue, double volume)
    {
        Near(revenue, row.Number("yearlyRevenue"), Accuracy);
        Assert.Equal(volume, row.Number("volumeChange"), 1e-3);
    }

    private JsonNode Tax(params string[] arguments)
    {
        var file = Path.Combine(Environment.GetEnvironmentVariable(SharedPanels)!, arguments[0]);
        return Run(["tax", file, "--json", "--out", "out", .. arguments[1..]]).Exits(0).Document.Stage(0, "costing");
    }
}
