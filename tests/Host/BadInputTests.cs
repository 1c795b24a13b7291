namespace AssetPricing.Host.Tests;

public sealed class BadInputTests : Sandbox
{
    [Theory]
    [InlineData("economy.agents.1.riskAversion=0", "economy.agents.1.riskAversion", "is 0", "above 0")]
    [InlineData("costs.0.scale=-1", "costs.0.scale", "is -1", "above 0")]
    [InlineData("costs.power-2.scale=0", "costs.0.scale", "is 0", "above 0")]
    [InlineData("costs.0.scale=match", "costs.0.scale", "no market", "give each cost a scale")]
    [InlineData("stages.0.horizon=0", "stages.0.horizon", "is 0", "at least 1e-6")]
    [InlineData("costs.0.exponent=2.5", "costs.0.exponent", "is 2.5", "above 1 and at most 2")]
    [InlineData("costs.0.exponent=1", "costs.0.exponent", "is 1", "proportional")]
    [InlineData("economy.volatility=NaN", "economy.volatility", "NaN", "finite number")]
    [InlineData("economy.shares=1e999", "economy.shares", "1e999", "finite number")]
    [InlineData("stages.0.horizn=20", "stages.0.horizn", "unknown", "Did you mean 'horizon'?")]
    [InlineData("stages.0.type=finite-horizn", "stages.0.type", "finite-horizn", "Did you mean 'finite-horizon'?")]
    [InlineData("stages.0.costs=[\"pwer-2\"]", "stages.0.costs", "pwer-2", "Did you mean 'power-2'?")]
    [InlineData("stages.0={\"type\":\"simulate\",\"paths\":1e9}", "stages.0.paths", "1e9", "at most")]
    [InlineData("stages.0={\"type\":\"simulate\",\"days\":1e7}", "stages.0.days", "1e7", "at most")]
    [InlineData(
        "stages.0={\"type\":\"finite-horizon\",\"horizon\":1,\"solver\":\"deep\",\"hidden\":[99999]}",
        "stages.0.hidden",
        "99999",
        "at most 512"
    )]
    [InlineData("stages.0.costs=[]", "stages.0.costs", "is empty", "leave the key out")]
    [InlineData(
        "stages.0.days=5",
        "stages.0.days",
        "unknown",
        "It belongs in the stage simulate or the stage transition."
    )]
    [InlineData("stages.7.horizon=1", "stages.7.horizon", "no item '7'", "number them from 0")]
    [InlineData("formatVersion=2", "formatVersion", "is 2", "newer program")]
    public void A_bad_setting_gets_the_file_the_field_the_value_and_a_remedy(
        string setting,
        string field,
        string value,
        string remedy
    )
    {
        Write("e.json", Compose(PaperEconomy(2e10), """{ "type": "power", "exponent": 2, "scale": 1e-10 }""", Month));
        Run("run", "e.json", "--json", "--set", setting).Refuses($"e.json, {field}:", value, remedy);
        Assert.False(Has("runs"));
    }

    [Theory]
    [InlineData("run missing.json", "missing.json: There is no such file")]
    [InlineData("run --jsno e.json", "'--jsno' is not understood. Did you mean '--json'?")]
    [InlineData("rnu e.json", "Did you mean 'run'?")]
    [InlineData("run e.json --threads x", "'x' for option '--threads' as a whole number")]
    [InlineData("run e.json --threads 0", "at least 1")]
    [InlineData("run e.json --out ", "--out: The value is empty")]
    [InlineData("run e.json --out e.json", "Check the path")]
    [InlineData("run e.json --set seed", "path=value")]
    [InlineData("run e.json --set calibration.proportionalCost=0", "above 0")]
    [InlineData("run e.json --set market.shares=1e300", "units")]
    [InlineData("report .", "holds no results.json")]
    [InlineData("sweep e.json --vary sed=1,2", "Did you mean 'seed'?")]
    [InlineData("sweep e.json --vary costs.0.exponent=1.5 --vary Costs.quadratic.exponent=2", "given twice")]
    [InlineData("sweep e.json --vary seed=5..1", "range 5..1")]
    [InlineData("sweep e.json --vary seed=1..3 --set market.meanReturn=-1", "market.meanReturn")]
    [InlineData("sweep e.json --wait", "Add --slurm")]
    [InlineData("sweep e.json --slurm --time 1\nid", "0:30:00")]
    public void A_bad_command_line_gets_a_remedy(string line, string message)
    {
        Write("e.json", Compose(PaperMarket));
        Run(line.Split(' ')).Refuses(message);
    }

    [Fact]
    public void A_falling_stock_needs_an_expected_return_and_any_stock_a_share_count()
    {
        Write("prices.csv", Prices(drift: -0.05));
        Run("run", "prices.csv").Refuses("prices.csv, market.shares", "--shares");
        Run("run", "prices.csv", "--shares", "1e8").Refuses("market.meanReturn", "-0.05", "calibration.expectedReturn");

        var results = Run(
                "run",
                "prices.csv",
                "--shares",
                "1e8",
                "--expected-return",
                "0.07",
                "--json",
                "--set",
                $"stages=[{LongRunOnly}]"
            )
            .Exits(0)
            .Document;

        // By definition, the yearly return times the mean price, over 250 trading days.
        Near(
            0.07 * results.Number("market.meanPrice") / 250,
            results.Stage(0, "long-run").Number("frictionlessReturn"),
            1e-12
        );
    }

    [Fact]
    public void Broken_deep_or_huge_json_is_refused_with_its_line_or_limit()
    {
        Run("run", Write("e.json", "{\n  \"seed\": 1,\n  \"title\": NaN\n}")).Refuses("e.json, line 3", "NaN");
        Run("run", Write("e.json", "{ \"title\": " + new string('[', 100_000))).Refuses("depth of more than 48");
        Run("run", Write("e.json", "")).Refuses("empty", "asset-pricing init");
        Run("run", Write("e.json", "{" + new string(' ', 17 << 20))).Refuses("larger than 16 MB");
    }

    [Fact]
    public void Damaged_or_newer_results_are_refused()
    {
        Run("report", Path.GetDirectoryName(Write("a/results.json", "{ \"formatVersion\": 1, \"cas"))!)
            .Refuses("damaged");
        Run("report", Path.GetDirectoryName(Write("b/results.json", "{ \"formatVersion\": 2 }"))!)
            .Refuses("format version 2");
    }
}
