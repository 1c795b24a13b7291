using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>Refuses settings of the calibration that an experiment's stages could not heed.</summary>
internal static class CalibrationRules
{
    public static void Check(ExperimentPlan experiment)
    {
        if (experiment.Economy is not null || experiment.NeedsAverageStock)
        {
            CheckPair(experiment);
        }
        else
        {
            CheckStockByStock(experiment);
        }
    }

    private static void CheckPair(ExperimentPlan experiment)
    {
        var elasticity = experiment.Calibration.VolumeElasticity;
        var (fades, remedy) = experiment.Settings.Economy is { } economy
            ? (economy.NeedReversion > 0, "State an economy.needReversion above 0.")
            : (
                elasticity is not null,
                "State an elasticity of volume, as with --elasticity -1 (calibration.volumeElasticity)."
            );
        if (experiment.Calibration.SpeculativeShare > 0 && !fades)
        {
            throw experiment.Document.Error(
                "calibration.speculativeShare",
                "It needs trading needs that fade: a lasting mistake would grow without bound.",
                remedy
            );
        }

        if (elasticity == 0)
        {
            throw experiment.Document.Error(
                "calibration.volumeElasticity",
                "The value is 0, and a pair of agents always trades less at a higher cost.",
                "It must be below 0. Only a costing takes 0."
            );
        }
    }

    /// <summary>No average stock is calibrated, so each stock's cost comes from the stages alone.</summary>
    private static void CheckStockByStock(ExperimentPlan experiment)
    {
        if (experiment.StatesShareCost && !experiment.PanelStages.Exists(stage => stage.Cost == CostChoice.Default))
        {
            throw experiment.Document.Error(
                "calibration.proportionalCost",
                "It would have no effect, since every stage states its own cost.",
                "Leave out one of the two."
            );
        }

        if (experiment.Costs.Find(cost => cost.Scale is not null) is { } scaled)
        {
            throw experiment.Document.Error(
                $"{scaled.Path}.scale",
                "It would have no effect, since each stock has a cost of its own.",
                "Leave it out, and state the stage's cost, as with --cost 5bp."
            );
        }
    }
}
