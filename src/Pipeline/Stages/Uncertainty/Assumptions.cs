using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>One case, calibrated and solved again at each assumed cost and each elasticity of volume.</summary>
internal sealed class Assumptions(UncertaintySettings settings, StageContext context, CaseCalibration calibration)
{
    private static readonly double[] CostMultiples = [0.5, 1, 2];

    /// <summary>Published revenue estimates use these.</summary>
    private static readonly double[] Published = [-0.75, -1, -1.5];

    /// <summary>Each elasticity takes a search, so an experiment that states none is shown just one.</summary>
    private static readonly double[] Usual = [-1];

    /// <summary>The result with both lists. An assumption that both have is solved once.</summary>
    public UncertaintyResult AddTo(UncertaintyResult result)
    {
        var assumed = new Assumption(calibration.Settings.ShareCost, calibration.VolumeElasticity);
        var costs = settings.ProportionalCosts ?? CostMultiples.Select(multiple => multiple * assumed.Cost);
        var byCost = costs.Select(cost => assumed with { Cost = cost }).ToList();
        var elasticities = settings.Elasticities ?? (assumed.Elasticity is null ? Usual : Published);
        var others = elasticities.Select(elasticity => assumed with { Elasticity = elasticity }).ToList();
        var byElasticity = others.Count == 0 ? [] : others.Prepend(assumed).Distinct().ToList();
        var all = byCost.Union(byElasticity).ToList();
        var solved = all.Zip(context.Map(all, Solve)).ToDictionary();
        return result with
        {
            AddedTax = settings.AddedTax,
            ProportionalCosts = byCost.ConvertAll(assumption => solved[assumption]),
            Elasticities = byElasticity.ConvertAll(assumption => solved[assumption]),
        };
    }

    private AssumptionOutcome Solve(Assumption assumption)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        var outcome = new AssumptionOutcome
        {
            ProportionalCost = assumption.Cost,
            VolumeElasticity = assumption.Elasticity,
        };
        try
        {
            var assumed = TargetsModule.withShareCost(assumption.Cost, calibration.Settings);
            var fit = context.Recalibrated(calibration.Figures, assumed, assumption.Elasticity);
            outcome = WithLongRun(outcome, fit);
            var finite = fit.SolveFiniteHorizon(new() { Horizon = settings.Horizon, Tolerance = settings.Tolerance });
            return outcome with
            {
                PriceAdjustment = finite.Initial?.PriceAdjustment,
                VolatilityAdjustment = finite.Initial?.VolatilityAdjustment,
                LiquidityPremium = finite.LiquidityPremium,
            };
        }
        catch (ModelFailure failure)
        {
            return outcome with { Status = failure.Status, Message = failure.Message };
        }
    }

    private AssumptionOutcome WithLongRun(AssumptionOutcome outcome, StageContext fit)
    {
        var (effect, prices) = settings.AddTax(fit);
        var (before, after) = (effect.Before.Turnover.Value, effect.After.Turnover.Value);
        return outcome with
        {
            OwnElasticity = outcome.VolumeElasticity is null ? fit.VolumeElasticity() : null,
            WelfareLoss = fit.ObservedLongRun().WelfareLoss,
            TurnoverChange = before > 0 ? (after / before) - 1 : 0,
            RevenueChange = effect.RevenueChange.Value,
            Capitalised = prices.Capitalised,
            Equilibrium = prices.Equilibrium,
            NetWelfareChange = effect.NetWelfare.Value,
        };
    }

    private sealed record Assumption(double Cost, double? Elasticity);
}
