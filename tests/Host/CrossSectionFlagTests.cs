namespace AssetPricing.Host.Tests;

/// <summary>A panel's cross-section from the command line.</summary>
public sealed class CrossSectionFlagTests : Sandbox
{
    private const string SharedPanels = "ASSET_PRICING_PANELS";

    private static readonly string[] Panel = File.ReadAllLines(Path.Combine(Examples, "simulated-panel.csv"))[1..];
    private static readonly string[] StageAlone = ["--cross-section", "--set", "stages=[]"];

    /// <summary>The reference values come from a prototype in SciPy.</summary>
    [FactWith(SharedPanels)]
    public void The_Dow_stocks_have_the_reference_values()
    {
        var file = Path.Combine(Environment.GetEnvironmentVariable(SharedPanels)!, "dow-2013-2017.csv");

        var stage = Run("run", file, "--cross-section", "--json").Exits(0).Document.Stage(3, "cross-section");

        Near(2.769726e-12, stage.Number("riskAversion"), 1e-6);
        Near(1.357732e8, stage.Number("welfareLoss"), 1e-6);
        (string, double, double)[] references =
        [
            ("AAPL", -0.0363264, 0.022165),
            ("KO", -0.00620897, 0.00252117),
            ("WMT", -0.0113821, 0.00443394),
        ];
        foreach (var (name, price, volatility) in references)
        {
            var asset = stage["assets"]!.AsArray().Single(one => one.Text("name") == name);
            Near(price, asset.Number("priceAdjustment"), 5e-6);
            Near(volatility, asset.Number("volatilityAdjustment"), 5e-6);
        }
    }

    /// <summary>These reference values come from the same prototype.</summary>
    [FactWith(SharedPanels)]
    public void Among_the_500_some_costs_are_raised_and_named()
    {
        var file = Path.Combine(Environment.GetEnvironmentVariable(SharedPanels)!, "sp500-2013-2018.csv.gz");

        var run = Run([
                "run",
                file,
                .. StageAlone,
                "--set",
                $"costs=[{Quadratic}]",
                "--jumps",
                "keep",
                "--out",
                "out",
                "--json",
            ])
            .Exits(0);

        var stage = run.Document.Stage(0, "cross-section");
        Near(6.833746e-13, stage.Number("riskAversion"), 1e-6);
        Near(5.818704e8, stage.Number("welfareLoss"), 1e-6);
        Near(1.136684, stage["assets"]!.AsArray().Max(asset => asset.Number("costMultiple")), 1e-6);
        Assert.Contains("would trade 24 of the assets", Read("out/report.html"));
        Assert.Contains("IVZ by 13.7%", Read("out/report.html"));
    }

    [Fact]
    public void The_example_ranks_the_stocks_and_taxes_the_banks()
    {
        var printed = Run("run", Path.Combine(Examples, "cross-section.json")).Exits(0).Output;

        Assert.Contains("Assets by premium over 20 days (stocks)", printed);
        Assert.Contains("Change in turnover of industry, untaxed", printed);
    }

    [Fact]
    public void A_piped_panel_is_stored_so_that_its_run_can_be_repeated()
    {
        Input = string.Join('\n', Panel);
        string[] grouped =
        [
            .. StageAlone,
            "--set",
            """stages=[{ "type": "cross-section", "groupColumn": "Sector" }]""",
        ];

        var first = Run(["run", "-", .. grouped, "--set", $"costs=[{Quadratic}]", "--out", "out", "--json"]).Exits(0);
        Input = "";
        var again = Run("run", "out/experiment.json", "--json").Exits(0);

        Assert.Equal($"{first.Document["cases"]}", $"{again.Document["cases"]}");
        Assert.Equal("industry", again.Document.Stage(0, "cross-section").Text("assets.1.name"));
    }

    [Fact]
    public void Bad_panels_are_refused_with_a_remedy()
    {
        var twins = Panel.Where(line => line.Contains("BNKA")).Select(line => line.Replace("BNKA", "TWIN"));
        Write("twins.csv", string.Join('\n', [.. Panel, .. twins]));
        Write("panel.csv", string.Join('\n', Panel));

        Run(["run", "twins.csv", .. StageAlone]).Refuses("BNKA and TWIN move as one", "in one group");
        Run(["run", "panel.csv", .. StageAlone, "--to", "2018-01-09", "--expected-return", "7%"])
            .Refuses("8 assets and only 7 days", "in groups");
        Run(["run", "panel.csv", .. StageAlone, "--shares", "1bn"]).Refuses("each asset needs its own");
        Run("run", "panel.csv", "--cross-section", "--set", "stages.cross-section.groupColumn=Country")
            .Refuses("no column 'Country'", "'Sector'");
        Assert.False(Has("runs"));
    }
}
