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
    public static FSharpResult<FieldSolution, ModelError> Solve(
        Market market,
        Horizon horizon,
        FieldSettings? settings = null,
        TrainingControl? control = null
    ) => Solve(market.Over(horizon), settings, control);

    /// <summary>
    /// A saved network. A market may hold functions, so it is not in the file; it must be the one that was solved.
    /// </summary>
    public static FSharpResult<FieldSolution, ModelError> Load(string path, Market market, Horizon horizon) =>
        Load(path, market.Over(horizon));

    internal static FSharpResult<FieldSolution, ModelError> Solve(
        Market market,
        FieldSettings? settings = null,
        TrainingControl? control = null
    ) =>
        ModelException.Catch(() =>
        {
            settings ??= new FieldSettings();
            DeviceUse.Warn(DeviceUse.IgnoredByField(settings.Device));
            var (solution, shortfall) = Train(market, settings, control ?? new TrainingControl());
            return shortfall is null ? solution : throw new ModelException(shortfall);
        });

    internal static FSharpResult<FieldSolution, ModelError> Load(string path, Market market) =>
        ModelException.Catch(() => new FieldSolution(NetworkFile.Load(path, FieldSystem.Of(market).OrThrow())));

    /// <returns>The mean network, and why it cannot be trusted, if it cannot.</returns>
    internal static (FieldSolution Solution, ModelError? Shortfall) Train(
        Market market,
        FieldSettings settings,
        TrainingControl control
    )
    {
        var trainer = new FieldTrainer(FieldSystem.Of(market).OrThrow(), settings, control);
        var judgement = trainer.Run();
        return (new FieldSolution(judgement.Field), trainer.Shortfall(judgement));
    }
}
