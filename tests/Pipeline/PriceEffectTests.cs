using AssetPricing.Pipeline.Stages.FiniteHorizons;
using AssetPricing.Pipeline.Stages.Perpetuals;
using AssetPricing.Pipeline.Stages.Taxes;
using AssetPricing.Pipeline.Stages.Uncertainty;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Tests;

public sealed class PriceEffectTests : PipelineTest
{
    private static Experiment Elastic =>
        Quadratic.WithCosts(Power("impact", 1.5)).With("calibration.volumeElasticity", -1);

    private static object TaxOf(double rate) =>
        new
        {
            type = "tax",
            rates = new[] { rate },
            horizon = 2,
        };

    [Fact]
    public async Task ATaxsRowHasBothEffectsAndItsEquilibriumIsThePerpetualStages()
    {
        var before = await Runner.RunAsync(Elastic.WithStages(new { type = "perpetual" }, TaxOf(0.001)));
        var row = before.Cases[0].Get<TaxResult>().Rows[0];
        Assert.Equal(-0.033, row.Equilibrium!.PriceChange, 1e-3);
        var yearlyTax = 0.002 / 5;
        Assert.Equal(yearlyTax, row.Capitalised!.CostOfCapital, 1e-12);
        Assert.Equal(-yearlyTax / (0.03 + yearlyTax), row.Capitalised.PriceChange, 1e-12);
        Assert.InRange(row.Equilibrium.ErrorEstimate!.PriceChange, 1e-9, 1e-4);
        Assert.Contains(before.Findings, finding =>
            finding.Contains("equilibrium it would lower the share price by 3.")
        );
        Assert.Contains(before.Findings, finding => finding.Contains("nearly proportional to an assumed gap"));

        var perpetual = before.Cases[0].Get<PerpetualResult>();
        Assert.Equal(-0.03 * perpetual.PriceAdjustment / 124.11, perpetual.LiquidityPremium, 1e-15);
    }

    [Fact]
    public async Task PermanentNeedsHaveTheCapitalisedEffectAloneAndNameTheElasticity()
    {
        var permanent = Quadratic
            .WithCosts(Power("impact", 1.5))
            .With("calibration.dividendYield", 0.05)
            .With("calibration.holdingPeriod", 8);
        var results = await Runner.RunAsync(permanent.WithStages(new { type = "perpetual" }, TaxOf(0.001)));
        Assert.Equal(StageStatus.NotApplicable, results.Cases[0].Stage("perpetual").Status);
        var row = results.Cases[0].Get<TaxResult>().Rows[0];
        Assert.Equal(-0.00025 / 0.05025, row.Capitalised!.PriceChange, 1e-12);
        Assert.Null(row.Equilibrium);
        Assert.Contains("--elasticity", row.PriceNote);
    }

    [Fact]
    public async Task TheUncertaintyStageVariesTheEffectOverTheGapTheCostAndTheElasticity()
    {
        var stage = new
        {
            type = "uncertainty",
            ratios = new[] { 1.0, 2, 3 },
            elasticities = new[] { -1.5 },
            horizon = 1,
        };
        var result = (await Runner.RunAsync(Elastic.WithStages(stage))).Cases[0].Get<UncertaintyResult>();
        var byRatio = result.Ratios.Select(outcome => outcome.Equilibrium!.PriceChange).ToList();
        Assert.Equal(0, byRatio[0]);
        Assert.Equal(-0.033, byRatio[1], 1e-3);
        Assert.True(byRatio[2] < byRatio[1]);
        Assert.Equal(
            4,
            result
                .ProportionalCosts.Concat(result.Elasticities)
                .DistinctBy(outcome => outcome.Equilibrium!.PriceChange)
                .Count()
        );
    }

    [Theory, InlineData(20, false), InlineData(100_000, true)]
    public async Task APriceFarFromTheFrictionlessOneGetsAWarning(double horizon, bool isWarned)
    {
        var results = await Runner.RunAsync(Quadratic.With("stages.finite-horizon.horizon", horizon));
        Assert.Equal(isWarned, results.Cases[0].Get<FiniteHorizonResult>().Warning is not null);
        Assert.Equal(isWarned, results.Findings.Any(finding => finding.StartsWith("Warning: the price is -")));
    }
}
