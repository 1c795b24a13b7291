using System.Globalization;
using AssetPricing.Pipeline.Stages.CrossSections;

namespace AssetPricing.Pipeline.Tests;

/// <summary>The stage cross-section, on the simulated panel of eight stocks in two sectors.</summary>
public sealed class CrossSectionTests : PipelineTest
{
    private const string BanksAndRest = """ "groups": { "banks": ["bnka", "BNKB", "BNKC"], "industry": "*" } """;

    private static string Panel => Path.Combine(AppContext.BaseDirectory, "simulated-panel.csv");

    [Fact]
    public async Task Each_stock_is_ranked_and_set_beside_a_run_on_it_alone()
    {
        var results = await Runner.RunAsync(With("").With("stages.0.tolerance", 1e-8), Into("run"));
        var assets = results.Cases[0].Get<CrossSectionResult>().Assets;
        var stock = assets.Single(asset => asset.Name == "INDB");
        var yearly = stock.ExpectedReturn * 250 / stock.MeanPrice;
        var alone = await Runner.RunAsync(
            With("")
                .With("market.ticker", "INDB")
                .With("calibration.expectedReturn", yearly)
                .WithStages(new { type = "finite-horizon", horizon = 20 })
        );

        Near(alone.Cases[0].Get<FiniteHorizonResult>().LiquidityPremium, stock.PremiumAlone, 1e-7);
        Near(alone.Market!.Turnover, stock.Turnover, 1e-9);
        var stored = Runner.Open(Inside("run"));
        var ranking = stored.Tables.Single(table => table.Title.StartsWith("Assets by premium"));
        Assert.Equal($"1. {assets.MaxBy(asset => asset.LiquidityPremium)!.Name}", ranking.Rows[0][0]);
        Assert.Equal(["premium-and-turnover", "premium-together-and-alone"], stored.Figures.Select(one => one.Name));
        Assert.Contains(">INDC</text>", File.ReadAllText(Inside("run", "figures", "premium-and-turnover.svg")));
    }

    [Fact]
    public async Task One_group_of_all_is_the_average_stock_under_every_cost()
    {
        var experiment = With(""" "groups": { "all, \"together\"": "*" }, "tax": { "all, \"together\"": 0.001 } """)
            .With("stages.0.tolerance", 1e-8)
            .WithCosts(Power("quadratic", 2), Power("power", 1.5), new { type = "proportional" })
            .AddStage("tax", new { rates = new[] { 0.001 } });

        var results = await Runner.RunAsync(experiment, Into("run"));

        foreach (var cost in results.Cases)
        {
            var (together, tax) = (cost.Get<CrossSectionResult>(), cost.Get<Stages.Taxes.TaxResult>());
            Near(cost.CostScale, together.Assets[0].CostScale, 1e-6);
            Near(tax.Untaxed.WelfareLoss, together.WelfareLoss, 1e-6);
            Near(tax.Rows[0].Revenue, together.Taxed!.Revenue, 1e-6);
            Near(tax.Rows[0].DeadweightLoss, together.Taxed.DeadweightLoss, 1e-5);
        }

        var quadratic = results.Cases[0];
        var premium = quadratic.Get<Stages.Taxes.TaxResult>().Untaxed.LiquidityPremium;
        Near(premium, quadratic.Get<CrossSectionResult>().Assets[0].LiquidityPremium, 1e-7);
        var table = Runner.Open(Inside("run")).Cases[0].Stage("cross-section").Table("assets")!;
        Assert.Equal(["all, \"together\""], table.RowNames);
        Near(results.Market!.Shares, table.Rows[0][0], 1e-15);
    }

    [Fact]
    public async Task A_tax_on_one_group_moves_trading_to_the_other_however_they_are_named()
    {
        var listed = await Runner.RunAsync(With($$"""{{BanksAndRest}}, "tax": { "banks": 0.001 }"""));
        var byColumn = await Runner.RunAsync(
            With(""" "groupColumn": "sector", "tax": { "BANKS": { "buyer": 0.002 } } """)
        );

        var taxed = listed.Cases[0].Get<CrossSectionResult>().Taxed!;
        Assert.Equal([-1, 1], taxed.Assets.Select(asset => Math.Sign(asset.TurnoverChange)));
        Assert.Equal(
            taxed.Assets.Select(asset => (asset.Name, asset.Turnover)),
            byColumn.Cases[0].Get<CrossSectionResult>().Taxed!.Assets.Select(asset => (asset.Name, asset.Turnover))
        );
        Assert.Contains(listed.Findings, finding => finding.Contains("and raise the turnover of industry by"));
    }

    [Fact]
    public async Task Stocks_in_no_group_are_left_out_and_counted()
    {
        var results = await Runner.RunAsync(With(""" "groups": { "a": "BNKA", "b": ["INDA"] } """));

        Assert.Equal([1, 1], results.Cases[0].Get<CrossSectionResult>().Assets.Select(asset => asset.Stocks));
        Assert.Contains(results.Findings, finding => finding.StartsWith("The assets leave out 6"));
    }

    [Fact]
    public async Task An_excluded_stock_is_no_asset_and_in_no_group()
    {
        var single = await Runner.RunAsync(With(""" "exclude": ["indc", "BNKB"] """));
        var grouped = await Runner.RunAsync(With($$"""{{BanksAndRest}}, "exclude": "INDC" """));

        var names = single.Cases[0].Get<CrossSectionResult>().Assets.Select(asset => asset.Name);
        Assert.Equal(["BNKA", "BNKC", "INDA", "INDB", "INDD", "INDE"], names);
        Assert.Equal([3, 4], grouped.Cases[0].Get<CrossSectionResult>().Assets.Select(asset => asset.Stocks));
    }

    [Fact]
    public async Task The_findings_warn_of_a_short_window()
    {
        var brief = With("").With("market.to", "2018-02-15").With("calibration.expectedReturn", 0.07);

        Assert.Contains("from only 34 days", (await Runner.RunAsync(brief)).Findings[^1]);
    }

    [Fact]
    public async Task A_groups_revenue_is_on_the_value_that_its_stocks_trade()
    {
        var results = await Runner.RunAsync(With($$"""{{BanksAndRest}}, "tax": { "industry": { "buyer": 0.002 } }"""));

        var rows = File.ReadLines(Panel).Skip(2).Select(line => line.Split(',')).ToList();
        double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        var value = rows.Where(row => row[2] == "industry").Sum(row => Number(row[3]) * Number(row[4]));
        var taxed = results.Cases[0].Get<CrossSectionResult>().Taxed!;
        Near(0.002 * value / results.Market!.Rows * (1 + taxed.Assets[1].TurnoverChange), taxed.Revenue, 1e-9);
        Assert.StartsWith("A tax of 0.2% on buyers of industry", results.Findings[^1]);
    }

    [Fact]
    public async Task A_ticker_finds_its_stock_beside_another_identifier()
    {
        var lines = File.ReadLines(Panel).Skip(2).Select(line => $"{10000 + line[11] * 10 + line[14]},{line}");
        File.WriteAllLines(Inside("crsp.csv"), ["PERMNO,Date,Ticker,Sector,Close,Volume,Shares", .. lines]);

        var results = await Runner.RunAsync(With(BanksAndRest).With("market.file", Inside("crsp.csv")));

        Assert.Equal([3, 5], results.Cases[0].Get<CrossSectionResult>().Assets.Select(asset => asset.Stocks));
    }

    [Theory]
    [InlineData(""" "tax": { "BNKA": 0.001 } """, "seed", 1, "two groups")]
    [InlineData("", "costs.0.exponent", 1.5, "two groups")]
    [InlineData("", "calibration.volumeElasticity", -1, "without an elasticity")]
    [InlineData("", "calibration.existingTax", 0.001, "no existing tax")]
    public async Task What_it_cannot_do_names_the_way_out(string settings, string path, double value, string remedy)
    {
        var results = await Runner.RunAsync(With(settings).With(path, value));

        var stage = results.Cases[0].Stage("cross-section");
        Assert.True(results.Succeeded);
        Assert.Equal(StageStatus.NotApplicable, stage.Status);
        Assert.Contains(remedy, stage.Message);
    }

    [Theory]
    [InlineData(""" "groups": { "a": ["BNKZ"] } """, "stages.0.groups.a: The panel has no stock 'BNKZ'. It has BNKA")]
    [InlineData(""" "groups": { "a": ["BNKA"], "b": ["bnka"] } """, "'bnka' stands in both 'a' and 'b'")]
    [InlineData(""" "groups": { "a": "*", "b": "*" } """, "The rest stands in both")]
    [InlineData(""" "groups": { "a": [], "b": "*" } """, "stages.0.groups.a: It has no stock")]
    [InlineData(""" "groups": {} """, "Its groups are empty")]
    [InlineData(""" "groups": { "a": "*" }, "groupColumn": "Sector" """, "both groups and a groupColumn")]
    [InlineData(""" "tax": { "banks": 0.001 } """, "stages.0.tax.banks: No one asset is named 'banks'")]
    [InlineData(""" "tax": { "BNKA": 2 } """, "stages.0.tax.BNKA: The value is 2")]
    public async Task Bad_settings_are_refused_before_anything_is_written(string settings, string message)
    {
        var error = await Assert.ThrowsAsync<InputError>(() => Runner.RunAsync(With(settings), Into("run")));

        Assert.Contains(message, error.Message);
        Assert.False(Directory.Exists(Inside("run")));
    }

    [Fact]
    public async Task A_sweep_keeps_the_columns_of_a_pair_but_not_those_of_a_whole_panel()
    {
        var experiment = With($$"""{{BanksAndRest}}, "tax": { "banks": 0.001 }, "name": "pair" """)
            .AddStage("cross-section", new { name = "stocks" });

        await Sweeps.RunAsync(new Sweep(experiment, Inside("sweep")).Vary("stages.pair.tax.banks", 0.001, 0.002));

        var columns = File.ReadLines(Inside("sweep", "summary.csv")).First().Split(',');
        Assert.Contains("pair.taxed.assets.1.turnoverChange", columns);
        Assert.Contains("stocks.highestPremium", columns);
        Assert.DoesNotContain(columns, column => column.StartsWith("stocks.assets"));
        Assert.Contains("second asset", File.ReadAllText(Inside("sweep", "report.html")));
    }

    private static void Near(double? expected, double? actual, double relative) =>
        Assert.Equal(expected!.Value, actual!.Value, relative * Math.Abs(expected.Value));

    private static Experiment With(string settings) =>
        Experiment
            .ForPrices(Panel)
            .WithCosts(Power("quadratic", 2))
            .WithStages(
                JsonNode.Parse($$"""{ {{settings}}{{(settings.Length > 0 ? "," : "")}} "type": "cross-section" }""")!
            );
}
