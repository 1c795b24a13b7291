using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Stages.LongRuns;
using AssetPricing.Pipeline.Stages.Taxes;
using AssetPricing.Pipeline.Stages.Uncertainty;

namespace AssetPricing.Pipeline.Tests;

/// <summary>
/// Taxes on a market whose volume has a stated elasticity. The reference values come from an independent solution by
/// policy iteration on a Markov chain, and are good to about 1e-3.
/// </summary>
public sealed class TaxPolicyTests : PipelineTest
{
    private const double Price = 124.11;
    private const double Turnover = 1.84e9;

    private static readonly object LongRunStage = new { type = "long-run" };

    private static Experiment Elastic =>
        Experiment
            .ForMarket(new MarketFigures(Price, 0.072252, 1.88, 2.46e11, Turnover))
            .WithCosts(Power("power", 1.5))
            .With("calibration.volumeElasticity", -1);

    [Fact]
    public async Task An_elasticity_of_one_gives_the_reference_response_and_both_peaks()
    {
        var results = await Runner.RunAsync(
            Elastic.With("calibration.speculativeShare", 0.3).WithStages(LongRunStage, TaxAt(0.001))
        );
        var cost = results.Cases[0];
        var (longRun, tax) = (cost.Get<LongRunResult>(), cost.Get<TaxResult>());

        Near(0.03441, cost.NeedReversion, 2e-3);
        Near(5.065e-6, cost.CostScale, 2e-3);
        Near(-1, longRun.VolumeElasticity, 1e-3);
        Assert.InRange(longRun.ErrorEstimate!.Turnover, double.Epsilon, 1e-4 * Turnover);
        Near(0.7312 * Turnover, tax.Rows[0].Turnover, 1e-3);
        Near(250 * 2 * 0.001 * Price * 0.7312 * Turnover, tax.Rows[0].YearlyRevenue, 1e-3);
        Near(0.00488, tax.RevenueMaximizingRate, 3e-3);
        Near(0.00215, tax.OptimalRate, 3e-3);
        Assert.Equal(longRun.WelfareLoss, tax.Untaxed.WelfareLoss);
        Assert.True(tax.Rows[0].DeadweightLoss < 0);
        const string Ending = "volume of -1. Either can move the answer severalfold.";
        Assert.Contains(results.Findings, finding => finding.Contains("a single pair loses volume faster"));
        Assert.Contains(results.Findings, finding => finding.Contains("0.250%") && finding.EndsWith(Ending));

        var revenue = results.Figures.Single(figure => figure.Name == "tax-revenue");
        Assert.True(revenue.Curves[0].Points[^1].X > 1.5 * tax.RevenueMaximizingRate);
        Assert.Equal(0.001, Assert.Single(revenue.Marks).X);
        Assert.Equal(tax.RevenueMaximizingRate, revenue.Curves.Single(curve => curve.IsEmphasised).Points[0].X);
    }

    [Fact]
    public async Task Where_all_trade_is_mistaken_the_findings_say_that_welfare_has_no_peak()
    {
        var results = await Runner.RunAsync(Elastic.With("calibration.speculativeShare", 1).WithStages(TaxAt(0.001)));

        Assert.Null(results.Cases[0].Get<TaxResult>().OptimalRate);
        Assert.Contains(results.Findings, finding => finding.StartsWith("Net welfare has no peak"));
    }

    [Fact]
    public async Task Abolishing_a_tax_undoes_adding_it()
    {
        var before = await Runner.RunAsync(Elastic.WithStages(TaxAt(0.001)));
        var added = before.Cases[0].Get<TaxResult>().Rows[0];

        var after = (await Runner.RunAsync(Restated(before, existingTax: 0.001))).Cases[0];

        var abolished = after.Get<TaxResult>().Rows[0];
        Near(added.Turnover, after.Get<LongRunResult>().Turnover, 1e-9);
        Near(Turnover, abolished.Turnover, 1e-4);
        Near(-added.Revenue, abolished.Change!.Revenue, 1e-9);
        Near(added.DeadweightLoss, abolished.Change.NetWelfare, 1e-9);
    }

    [Fact]
    public async Task A_market_calibrated_under_its_tax_gives_back_the_untaxed_one()
    {
        var added = await Runner.RunAsync(Elastic.WithStages(LongRunStage));
        var seen = (await Runner.RunAsync(Restated(added, existingTax: 0.001))).Cases[0].Get<TaxResult>();
        var observed = Elastic.With("market.turnover", seen.Existing!.Turnover).With("calibration.existingTax", 0.001);

        var again = await Runner.RunAsync(
            observed
                .With("calibration.volumeElasticity", seen.VolumeElasticity)
                .With("calibration.proportionalCost", seen.ShareCost)
                .WithStages(TaxAt(0))
        );

        Near(Turnover, again.Cases[0].Get<TaxResult>().Untaxed.Turnover, 1e-3);
        Near(added.Cases[0].CostScale, again.Cases[0].CostScale, 1e-3);
        Assert.Contains(again.Findings, finding => finding.StartsWith("Abolishing it would raise turnover by 36."));
    }

    [Fact]
    public async Task A_tax_on_one_side_trades_as_half_of_it_on_both_and_shifts_the_quote()
    {
        var experiment = Quadratic
            .With("calibration.exemptShare", 0.25)
            .WithStages(TaxAt(0.001, new { buyer = 0.002 }, new { buyer = 0, seller = 0.002 }));

        var results = await Runner.RunAsync(experiment);

        var tax = results.Cases[0].Get<TaxResult>();
        Assert.Equal([0, -0.001 * Price, 0.001 * Price], tax.Rows.Select(row => row.QuoteShift));
        Assert.Equal([0.001, 0.002, 0], tax.Rows.Select(row => row.BuyerRate));
        Assert.Single(tax.Rows.DistinctBy(row => (row.Rate, row.Turnover, row.Revenue, row.PriceAdjustment)));
        Near(0.75 * Turnover, tax.Untaxed.Turnover, 1e-8);
        Near(0.25 * Turnover, tax.Rows[1].TotalTurnover - tax.Rows[1].Turnover, 1e-8);
        Assert.Equal((null, null, null), (tax.RevenueMaximizingRate, tax.OptimalRate, tax.Existing));
        Assert.Contains(results.Findings, finding => finding.StartsWith("A tax of 0.2% on buyers would"));
        Assert.Contains(results.Findings, finding =>
            finding.Contains("low against") && finding.Contains("--elasticity")
        );
    }

    [Fact]
    public async Task A_cost_that_cannot_reach_the_elasticity_leaves_the_others_their_results()
    {
        // Permanent needs give -1/3 under the proportional cost and -0.53 under the quadratic, and fading adds to it.
        var experiment = Elastic
            .With("calibration.volumeElasticity", -0.45)
            .WithCosts(new { type = "proportional" }, Power("quadratic", 2))
            .WithStages(LongRunStage, new { type = "simulate", days = 5 });

        var results = await Runner.RunAsync(experiment);

        Assert.True(results.Succeeded);
        Near(-0.45, results.Cases[0].Get<LongRunResult>().VolumeElasticity, 1e-3);
        Assert.All(results.Cases[1].Stages, stage => Assert.Equal(StageStatus.NotApplicable, stage.Status));
        Assert.Contains("Its range is from -0.529", Assert.Single(results.Problems));
    }

    [Fact]
    public async Task A_tax_that_ends_all_trade_keeps_its_long_run_and_its_row()
    {
        var calibrated = await Runner.RunAsync(Elastic.WithStages(LongRunStage));

        var results = await Runner.RunAsync(Restated(calibrated, existingTax: 0.3));

        var tax = results.Cases[0].Get<TaxResult>();
        Assert.Equal(0, results.Cases[0].Get<LongRunResult>().Turnover);
        Assert.Contains("would let trade start", string.Concat(results.Findings));
        Assert.Equal((0, null), (tax.Existing!.Revenue, tax.Rows[0].Change!.Turnover));
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(null)]
    public async Task A_recalibration_by_scaling_matches_its_own_figures(double? exponent)
    {
        var other = new MarketFigures(50, 0.05, 1.1, 3e9, 2e7);
        (double Turnover, double? Elasticity, double? Cost) found = default;
        var experiment = Probing(context =>
            {
                var again = context.Recalibrated(
                    other,
                    TargetsModule.withRiskAversionRatio(3, TargetsModule.paper),
                    -1
                );
                found = (again.SolveLongRun(again.Cost).Turnover, again.VolumeElasticity(), again.ShareCost());
            })
            .WithCosts(exponent is { } power ? Power("power", power) : new { type = "proportional" })
            .With(
                "calibration",
                new
                {
                    volumeElasticity = -1,
                    existingTax = 0.001,
                    exemptShare = 0.2,
                }
            );

        await Runner.RunAsync(experiment);

        Near(0.8 * other.Turnover, found.Turnover, 1e-4);
        Near(-1, found.Elasticity, 1e-3);
        Near(0.0025, found.Cost, 2e-4);
    }

    [Fact]
    public async Task Uncertainty_varies_the_cost_and_shows_what_an_elasticity_would_do()
    {
        var stage = new
        {
            type = "uncertainty",
            ratios = new[] { 2 },
            horizon = 1,
            elasticities = new[] { -1, -0.2 },
        };

        var results = await Runner.RunAsync(Elastic.With("calibration.volumeElasticity", null).WithStages(stage));

        var result = results.Cases[0].Get<UncertaintyResult>();
        var falls = result.ProportionalCosts.Select(outcome => outcome.TurnoverChange).ToList();
        Assert.Equal([0.00125, 0.0025, 0.005], result.ProportionalCosts.Select(outcome => outcome.ProportionalCost));
        Assert.True(falls[0] < falls[1] && falls[1] < falls[2] && falls[2] < 0);
        Assert.Equal([null, -1, -0.2], result.Elasticities.Select(outcome => outcome.VolumeElasticity));
        Near(0.7312, 1 + result.Elasticities[1].TurnoverChange, 1e-3);
        Assert.Equal(StageStatus.NotApplicable, result.Elasticities[2].Status);

        // The figure joins the stated elasticity to the model's own.
        var curve = results.Figures.Single(figure => figure.Name == "uncertainty-elasticities").Curves[0];
        Near(-0.449, result.Elasticities[0].OwnElasticity, 2e-3);
        Assert.Contains(
            (result.Elasticities[0].OwnElasticity!.Value, result.Elasticities[0].RevenueChange!.Value),
            curve.Points
        );
    }

    [Fact]
    public async Task A_solver_that_does_not_declare_fading_needs_is_not_asked_to_solve_them()
    {
        Register(services => services.AddSolver<Unaware, NoSettings>("unaware", "knows nothing of fading"));
        var experiment = Elastic.WithStages(
            new
            {
                type = "finite-horizon",
                horizon = 1,
                solver = "unaware",
            }
        );

        var fading = await Runner.RunAsync(experiment);
        var permanent = await Runner.RunAsync(experiment.With("calibration.volumeElasticity", null));

        Assert.Equal(StageStatus.NotApplicable, fading.Cases[0].Stages[0].Status);
        Assert.Equal(StageStatus.Ok, permanent.Cases[0].Stages[0].Status);
    }

    private static object TaxAt(params object[] rates) =>
        new
        {
            type = "tax",
            rates,
            horizon = 1,
            tolerance = 0.01,
        };

    private static void Near(double? expected, double? actual, double relative) =>
        Assert.Equal(1, actual!.Value / expected!.Value, relative);

    /// <summary>The case's own economy and cost, stated directly, under an existing tax.</summary>
    private static Experiment Restated(RunResults results, double existingTax) =>
        Elastic
            .With("market", null)
            .With("economy", JsonNode.Parse(results.ToJson())!["cases"]![0]!["economy"]!.DeepClone())
            .With("calibration", new { existingTax })
            .With("costs.0.scale", results.Cases[0].CostScale)
            .WithStages(LongRunStage, TaxAt(0));

    private sealed class Unaware : ISolver<NoSettings>
    {
        public SolverResult Solve(NoSettings settings, SolverContext context) => new() { PriceAdjustment = -0.01 };
    }
}
