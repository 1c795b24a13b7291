using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>Tells the runs that take seconds from those that can take many minutes, without running them.</summary>
internal static class Effort
{
    /// <summary>A market is calibrated to two agents, whatever their sizes turn out to be.</summary>
    private static readonly Economy AnyPair = new(1, 1, 1, [new Agent(1, 1, null), new Agent(2, -1, null)]);

    /// <summary>Whether a stage of the run says that it takes long. An invalid run fails at once.</summary>
    public static bool IsLong(SweepPlan plan, PlannedRun run, Catalog catalog)
    {
        try
        {
            return IsLong(ExperimentPlan.Check(plan.Document(run), catalog));
        }
        catch (InputError)
        {
            return false;
        }
    }

    public static bool IsLong(ExperimentPlan experiment) =>
        experiment.Stages.Exists(stage =>
            experiment.Costs.Exists(cost => stage.Covers(cost.Name) && TakesLong(experiment, stage.Stage, cost))
        );

    private static bool TakesLong(ExperimentPlan experiment, Bound stage, CostPlan cost)
    {
        try
        {
            var stated = CostFitter.asStated(cost.Recipe()).OrFail().Cost;
            var market = experiment.StatedMarket(experiment.Economy ?? AnyPair, stated);
            var uncalibrated = new StageContext { CaseName = cost.Name, Market = market };
            return stage.Offer.TypedStage?.Invoke(stage.Services).TakesLong(stage.Settings, uncalibrated) ?? false;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The run will meet the same fault at once, and report it.
            return false;
        }
    }
}
