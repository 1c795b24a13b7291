using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Markets;

/// <summary>One cost of an experiment with its market or, where it could not be calibrated, the reason.</summary>
internal sealed record Case(string Name)
{
    /// <summary>Without any tax.</summary>
    public FittedCost? Cost { get; private init; }

    /// <summary>That cost as an experiment would state it.</summary>
    public JsonObject? CostDescription { get; private init; }

    /// <summary>Null too if no stage needs the average stock.</summary>
    public Market? Market { get; private init; }

    /// <summary>The cost as it is stated, where there is a market to calibrate it to.</summary>
    public CostRecipe? Recipe { get; private init; }

    public SolvedEquilibria Equilibria { get; } = new();

    public CaseCalibration? Calibration { get; private init; }

    /// <summary>What each of its stages ends with, if it could not be set up.</summary>
    public StageResult? Failure { get; private init; }

    /// <param name="market">Null if the experiment states an economy.</param>
    public static Case Prepare(ExperimentPlan experiment, CostPlan plan, MarketData? market)
    {
        var figures = experiment.NeedsAverageStock ? market?.Figures() : null;
        try
        {
            return (market, figures) switch
            {
                (null, _) => OfEconomy(experiment, plan),
                (_, null) => new Case(plan.Name) { CostDescription = plan.Describe(null), Recipe = plan.Recipe() },
                _ => Calibrate(experiment, plan, figures, market),
            };
        }
        catch (ModelFailure failure) when (failure.Kind == ErrorKind.InvalidInput && !plan.UsesPlugin)
        {
            throw experiment.Document.Error(
                plan.Path,
                failure.Message,
                figures is null ? "" : "Check the units of the market's figures."
            );
        }
        catch (Exception error) when (error is ModelFailure || plan.UsesPlugin)
        {
            var failure = new StageResult
            {
                Status = (error as ModelFailure)?.Status ?? StageStatus.Failed,
                Message = $"The cost '{plan.Name}' could not be set up: {error.GetBaseException().Message}",
            };
            return new Case(plan.Name) { Failure = failure };
        }
    }

    private static Case OfEconomy(ExperimentPlan experiment, CostPlan plan)
    {
        var cost = CostFitter.asStated(plan.Recipe()).OrFail();
        return new Case(plan.Name)
        {
            Cost = cost,
            CostDescription = plan.Describe(cost),
            Market = experiment.StatedMarket(experiment.Economy!, cost.Cost),
        };
    }

    private static Case Calibrate(ExperimentPlan experiment, CostPlan plan, MarketFigures figures, MarketData data)
    {
        var options = experiment.Calibration;
        var calibrated = MarketModule.calibrateRecipe(options.Targets(), plan.Recipe(), figures).OrFail();
        var market = MarketModule.withSpeculativeShare(options.SpeculativeShare, calibrated);
        var fit = market.Values.Fit.Value;
        return new Case(plan.Name)
        {
            Cost = fit.Cost,
            CostDescription = plan.Describe(fit.Cost),
            Market = market,
            Recipe = fit.Recipe,
            Calibration = new(market, data.Rows, data.Reading?.DaysPerRow ?? 1, experiment.Settings.Seed),
        };
    }
}
