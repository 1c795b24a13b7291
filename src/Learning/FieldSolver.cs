using System.ComponentModel;
using AssetPricing.Learning.Field;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning;

/// <summary>
/// Fits a network to the equations' residuals at sampled states. It takes any number of agents, random factors and long
/// horizons. It runs on the processor, and needs no libtorch.
/// </summary>
public static class FieldSolver
{
    /// <summary>Trains a network, and checks it on fresh paths.</summary>
    /// <returns>The solution, or why there is none.</returns>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static FSharpResult<FieldSolution, ModelError> Solve(
        Model model,
        FieldSettings? settings = null,
        TrainingControl? control = null
    ) =>
        ModelException.Catch(() =>
        {
            settings ??= new FieldSettings();
            DeviceUse.Warn(DeviceUse.IgnoredByField(settings.Device));
            var (solution, shortfall) = Train(model, settings, control ?? new TrainingControl());
            return shortfall is null ? solution : throw new ModelException(shortfall);
        });

    /// <summary>
    /// A saved network. A model may hold functions, so it is not in the file; it must be the one that was solved.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static FSharpResult<FieldSolution, ModelError> Load(string path, Model model) =>
        ModelException.Catch(() => new FieldSolution(NetworkFile.Load(path, FieldSystem.Of(model).OrThrow())));

    /// <returns>The mean network, and why it cannot be trusted, if it cannot.</returns>
    internal static (FieldSolution Solution, ModelError? Shortfall) Train(
        Model model,
        FieldSettings settings,
        TrainingControl control
    )
    {
        var trainer = new FieldTrainer(FieldSystem.Of(model).OrThrow(), settings, control);
        var judgement = trainer.Run();
        return (new FieldSolution(judgement.Field), trainer.Shortfall(judgement));
    }
}
