using AssetPricing.Learning;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Solvers;

/// <summary>What the two network solvers share.</summary>
internal static class Training
{
    /// <summary>Runs the learning library, whose failures are exceptions of its own.</summary>
    public static T Learn<T>(Func<T> work) => ModelException.Catch(work).OrFail();

    public static ResultTable Losses(IEnumerable<TrainingProgress> history) =>
        ResultTable.Of(
            SolverTables.Training,
            history,
            (SolverTables.Iteration, point => point.Iteration),
            (SolverTables.RelativeLoss, point => point.Loss)
        );

    public static TrainingControl Control(StageContext stage) =>
        new()
        {
            Cancellation = stage.Cancellation,
            CheckpointFile = stage.CheckpointFile,
            Progress = point => stage.Progress(point.Fraction),
        };

    /// <summary>Notes what a solve that missed its tolerance came to, apart from the results.</summary>
    public static void AddBestAttempt(SolverResult result, Snapshot initial) =>
        result.Fields["bestAttempt"] = JsonFields.Of(
            new Adjustments(initial.PriceAdjustment, initial.VolatilityAdjustment)
        );
}
