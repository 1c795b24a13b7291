using System.Text.RegularExpressions;
using AssetPricing.Pipeline.Results;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>Known answers, through the command line. The paper is Gonon, Muhle-Karbe and Shi's.</summary>
public sealed class ModelTests : Sandbox
{
    private const string ScaledQuadratic = """{ "type": "power", "exponent": 2, "scale": 1.08e-10 }""";
    private const string ScaledPower = """{ "type": "power", "exponent": 1.5, "scale": 5.22e-6 }""";

    [Fact]
    public void The_example_gives_the_papers_calibration_premia_and_volatility_increases()
    {
        const string Stages = """
            stages=[{ "type": "long-run" },
                    { "type": "finite-horizon", "horizon": 20, "costs": ["power-1.5", "quadratic"] }]
            """;
        var results = Run("run", Path.Combine(Examples, "paper.json"), "--json", "--set", Stages).Exits(0).Document;

        // The paper's Section 5 prints these to two or three digits. The other digits, and the spread below, follow
        // from the closed form for the proportional cost, and by scaling for the power costs.
        (double Scale, double Endowment)[] calibration =
        [
            (0.312, 2.576798e10),
            (1.860499e-2, 2.502082e10),
            (5.214344e-6, 2.334402e10),
            (1.079486e-10, 2.191947e10),
        ];
        foreach (var (@case, expected) in Json.Objects(results["cases"]).Zip(calibration))
        {
            Near(expected.Scale, @case.Number("cost.scale"), 2e-5);
            Near(expected.Endowment, @case.Number("economy.agents.0.endowment"), 2e-5);
            Near(-expected.Endowment, @case.Number("economy.agents.1.endowment"), 2e-5);
            Near(2.493e-13, @case.Number("economy.agents.1.riskAversion"), 2e-5);
            Near(2.947383e10, @case.Number("stages.long-run.stateStd"), 2e-5);
        }

        (double, double) Percentages(JsonNode stage) =>
            (
                Math.Round(100 * stage.Number("liquidityPremium"), 2),
                Math.Round(100 * stage.Number("volatilityAdjustment") / 1.88, 1)
            );

        // The percentages that the paper states in its Section 7.
        Assert.Equal((0.32, 1.8), Percentages(results.Stage(2, "finite-horizon")));
        Assert.Equal((0.30, 1.6), Percentages(results.Stage(3, "finite-horizon")));
    }

    [Theory]
    [InlineData("calibration.riskAversionRatio=1")]
    [InlineData("market.turnover=0")]
    public void Equal_risk_aversions_or_no_reason_to_trade_give_the_frictionless_price(string setting)
    {
        Write("e.json", $"{{ {PaperMarket} }}");
        var results = Run(
                "run",
                "e.json",
                "--json",
                "--out",
                "out",
                "--set",
                setting,
                "--set",
                "stages.1.days=50",
                "--tax",
                "0.001"
            )
            .Exits(0)
            .Document;

        // In closed form: both adjustments vanish, which leaves the mean price of the calibration.
        Assert.All(Enumerable.Range(0, 4).Select(cost => results.Stage(cost, "finite-horizon")), stage =>
        {
            Assert.Equal(124.11, stage.Number("initialPrice"), 1e-9);
            Assert.Equal(0, stage.Number("volatilityAdjustment"), 1e-12);
        });

        // The downloads are in base64, which can spell anything.
        var page = Regex.Replace(Read("out/report.html"), "(?<=;base64,)[A-Za-z0-9+/=]+", "");
        Assert.EndsWith("</html>\n", page);
        Assert.Equal(Find("out/figures", "*.svg").Length, Regex.Count(page, "<svg "));
        Assert.DoesNotMatch("NaN|Infinity|could not be drawn", page);
        Assert.DoesNotContain("could not show", Read("out/run.log"));
    }

    [Fact]
    public void Sums_and_crossovers_are_matched_unless_they_have_a_scale()
    {
        var results = Solve(
            Compose(
                PaperMarket,
                """
                { "type": "proportional" },
                { "type": "crossover", "exponent": 1.5, "threshold": 1e9 },
                { "name": "bare", "type": "sum",
                  "terms": [{ "type": "proportional" }, { "type": "power", "exponent": 2 }] },
                { "name": "matched", "type": "sum", "scale": "match",
                  "terms": [{ "type": "proportional", "scale": 1 },
                            { "type": "power", "exponent": 2, "scale": 1e-9 }] },
                { "name": "fixed", "type": "sum",
                  "terms": [{ "type": "proportional", "scale": 1 },
                            { "type": "power", "exponent": 2, "scale": 1e-9 }] }
                """
            )
        );

        // The paper's rule: matched costs share the imbalance's spread, and all have the market's turnover.
        double Spread(int cost) => results.Stage(cost, "long-run").Number("stateStd");
        Assert.All([1, 2, 3], cost => Near(Spread(0), Spread(cost), 1e-6));
        Assert.All([0, 1, 2, 3, 4], cost => Near(1.84e9, results.Stage(cost, "long-run").Number("turnover"), 1e-6));
        Assert.Equal(1, results.Number("cases.4.cost.scale"));
        Assert.True(Spread(4) > 1.1 * Spread(0));
        Assert.Equal(
            [
                "  scale of term 2",
                "",
                "",
                Words.Number(results.Number("cases.2.cost.terms.1.scale")),
                "1.000e-9",
                "1.000e-9",
            ],
            ParameterTables.OfCases(this.Stored("out").Cases, new MarketSummary()).Rows[2]
        );

        var filled = Solve(Compose($"\"economy\": {results.At("cases.2.economy")}", $"{results.At("cases.2.cost")}"));
        Near(Spread(2), filled.Stage(0, "long-run").Number("stateStd"), 1e-9);
    }

    [Fact]
    public void An_economy_with_positions_and_an_aggregate_endowment_gives_the_reference_price()
    {
        var results = Solve(
            Compose(
                PaperEconomy("\"endowment\": 2.33e10, \"position\": 1.9e11", "\"endowment\": -1e10"),
                ScaledPower,
                """{ "type": "finite-horizon", "horizon": 20, "dividend": { "polynomial": [0, 1.88] } }"""
            )
        );

        // The supply less the first agent's position.
        Near(5.6e10, results.Number("cases.0.economy.agents.1.position"), 1e-12);

        // From an independent finite-difference prototype.
        Near(-1.36136, results.Stage(0, "finite-horizon").Number("initialPrice"), 2e-5);
        Near(1.857417, results.Stage(0, "finite-horizon").Number("initialVolatility"), 1e-5);
    }

    [Fact]
    public void A_polynomial_dividend_and_exogenous_volatility_give_the_reference_values()
    {
        var results = Solve(
            Compose(
                PaperEconomy(2.33e10),
                ScaledPower,
                """
                { "type": "finite-horizon", "name": "curved", "horizon": 20,
                  "dividend": { "polynomial": [0, 1.88, 0.01] } },
                { "type": "finite-horizon", "name": "fixed", "horizon": 35, "volatility": "exogenous" }
                """
            )
        );

        // From an independent finite-difference prototype.
        Near(-1.253275, results.Stage(0, "curved").Number("initialPrice"), 1e-5);
        Near(1.883595, results.Stage(0, "curved").Number("initialVolatility"), 1e-5);

        // By definition, an exogenous volatility is the economy's.
        Assert.Equal(
            (1.88, 0),
            (
                results.Stage(0, "fixed").Number("initialVolatility"),
                results.Stage(0, "fixed").Number("volatilityAdjustment")
            )
        );

        var table = Csv.Read("rates", Inside($"out/{results.Stage(0, "fixed").Text("files.rates")}"));
        var rates = table.Points(new Quantity("state", "Imbalance"), new Quantity("finiteHorizon", "Rate")).ToList();
        var spline = MathNet.Numerics.Interpolate.CubicSpline(rates.Select(row => row.X), rates.Select(row => row.Y));

        // The same prototype's trading rate, 25 days before the end.
        Near(-6.544e9, spline.Interpolate(6e10), 1e-3);
    }

    [Fact]
    public void A_tax_gives_the_reference_values_and_raises_the_welfare_loss_at_twice_the_turnover()
    {
        Write("e.json", Compose(PaperEconomy(2.33e10), ScaledPower, ""));
        var rates = string.Join(',', new[] { 0.124, 0.123, 0.125 }.Select(tax => tax / 124.11));
        var tax = Run("run", "e.json", "--json", "--tax", rates).Exits(0).Document.Stage(0, "tax");

        // Turnovers, welfare losses and adjustments are an independent prototype's, with and without a proportional
        // cost of 0.124. Revenue, deadweight loss and premium follow from them by their definitions.
        Near(1.8354662e9, tax.Number("untaxed.turnover"), 1e-6);
        Near(1.5629215e9, tax.Number("rows.0.turnover"), 1e-6);
        Near(1.7536835e9, tax.Number("rows.0.welfareLoss"), 1e-6);
        Near(2 * 0.124 * 1.5629215e9, tax.Number("rows.0.revenue"), 1e-6);
        Near(1.7536835e9 - 1.3360197e9 - (2 * 0.124 * 1.5629215e9), tax.Number("rows.0.deadweightLoss"), 2e-5);
        Near(-0.0367928, tax.Number("rows.0.priceAdjustment"), 1e-4);
        Near(0.0434326, tax.Number("rows.0.volatilityAdjustment"), 1e-4);
        Near(0.0367928 / 20 * 250 / 124.11, tax.Number("rows.0.liquidityPremium"), 1e-4);

        // The envelope theorem: the loss grows with the tax at the number of shares bought and sold.
        Near(2 * 1.5629215e9, (tax.Number("rows.2.welfareLoss") - tax.Number("rows.1.welfareLoss")) / 0.002, 1e-4);
    }

    [Fact(Skip = LibTorch.Missing)]
    public void Both_engines_train_for_the_iterations_asked_and_agree()
    {
        string Deep(string engine) =>
            $$"""
                { "type": "finite-horizon", "name": "{{engine}}", "horizon": 5, "solver": "deep",
                  "engine": "{{engine}}", "steps": 4, "iterations": 300 }
                """;
        var results = Solve(Compose(PaperEconomy(2.19e10), ScaledQuadratic, $"{Deep("fused")}, {Deep("torch")}"));

        var (fused, torch) = (results.Stage(0, "fused"), results.Stage(0, "torch"));
        Assert.All([fused, torch], stage =>
            Assert.Equal(
                ("deep", 300, true),
                (stage.Text("solver"), stage.Number("iterations"), stage.Number("loss") > 0)
            )
        );
        Near(fused.Number("volatilityAdjustment"), torch.Number("volatilityAdjustment"), 0.02);
        Assert.False(Has("out/checkpoints"));
    }

    [Fact]
    public void The_bootstrap_is_seeded_and_counts_resamples_without_a_positive_mean_return()
    {
        Write("prices.csv", Prices(drift: 0.02));
        Write(
            "e.json",
            Compose(FileMarket(), stages: """{ "type": "uncertainty", "resamples": 60, "ratios": [1, 2] }""")
        );
        JsonNode Stage(params string[] options) =>
            Run(["run", "e.json", "--json", "--out", "out", "--overwrite", .. options])
                .Exits(0)
                .Document.Stage(0, "uncertainty");

        var stage = Stage("--threads", "1");
        Assert.InRange(stage.Number("nonPositiveResamples"), 1, 30);
        Assert.Equal(
            60 - stage.Number("nonPositiveResamples"),
            Csv.Read("resamples", Inside($"out/{stage.Text("files.resamples")}")).Rows.Count
        );
        Assert.InRange(
            stage.Number("intervals.volatility.estimate"),
            stage.Number("intervals.volatility.low"),
            stage.Number("intervals.volatility.high")
        );

        // In closed form, equal risk aversions give no premium.
        Assert.Equal(0, stage.Number("ratios.0.liquidityPremium"), 1e-15);
        Assert.Equal(stage.Number("intervals.liquidityPremium.estimate"), stage.Number("ratios.1.liquidityPremium"));
        Assert.Equal(stage.ToJsonString(), Stage("--threads", "2").ToJsonString());
        Assert.NotEqual(stage.ToJsonString(), Stage("--set", "seed=2").ToJsonString());
    }
}
