using AssetPricing.Learning.Deep;
using AssetPricing.Learning.DeepTraining;
using AssetPricing.Learning.Fused;
using AssetPricing.Learning.Torch;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning;

/// <summary>
/// The paper's deep solver (Section 7): networks for each Euler step, trained until simulated paths meet the
/// terminal conditions. It takes two agents and any cost that is not purely proportional.
/// </summary>
public static class DeepSolver
{
    /// <summary>Forward shooting amplifies errors by about e to this power before training gives up on it.</summary>
    private const double LongestHorizon = 8;

    /// <summary>
    /// The relative loss on fresh paths above which the terminal conditions count as missed. The miss is then over a
    /// fifth of the solution's size.
    /// </summary>
    private const double AcceptableLoss = 0.05;

    /// <summary>
    /// The largest κ·Δt. A step overstates what lasts of a shock by about (κ·Δt)²/24, which is 4% here, and the loss
    /// does not show that.
    /// </summary>
    private const double MostFadingInAStep = 1;

    /// <summary>Trains the networks, and checks their loss on fresh paths.</summary>
    /// <returns>The solution, or why there is none: divergence, too long a horizon, or too high a loss.</returns>
    public static FSharpResult<DeepSolution, ModelError> Solve(
        Market market,
        Horizon horizon,
        DeepSettings? settings = null,
        TrainingControl? control = null
    ) => Solve(market.Over(horizon), settings, control);

    /// <summary>The same for a market that has its horizon.</summary>
    internal static FSharpResult<DeepSolution, ModelError> Solve(
        Market market,
        DeepSettings? settings = null,
        TrainingControl? control = null
    ) =>
        ModelException.Catch(() =>
        {
            settings ??= new DeepSettings();
            DeviceUse.Warn(DeviceUse.IgnoredByDeep(settings.Engine, settings.Device));
            var solution = Train(market, settings, control ?? new TrainingControl());
            return Shortfall(solution) is { } error ? throw new ModelException(error) : solution;
        });

    /// <summary>Why a trained solution cannot be trusted, if it cannot.</summary>
    internal static ModelError? Shortfall(DeepSolution solution)
    {
        if (solution.RelativeLoss <= AcceptableLoss)
        {
            return null;
        }

        return new ModelError(
            ErrorKind.NotConverged,
            $"After {solution.Iterations} iterations the networks still miss the terminal conditions: "
                + $"the loss on fresh paths is {Validation.show(solution.RelativeLoss)} of the solution's "
                + $"squared size, and at most {Validation.show(AcceptableLoss)} is accepted.",
            "Shorten the horizon, allow more iterations, or use the grid solver."
        );
    }

    internal static IEngine CreateEngine(
        ScaledSystem system,
        NetworkLayout layout,
        DeepSettings settings,
        EngineState state
    ) =>
        settings.Engine == DeepEngine.Torch
            ? new TorchEngine(system, layout, settings.Device, state)
            : FusedEngine.Create(system, layout, settings.Batch, state);

    internal static DeepSolution Train(Market market, DeepSettings settings, TrainingControl control)
    {
        settings.Check();
        var system = new ScaledSystem(Setting.For(Coverage.Deep, market).OrThrow(), settings.Steps, settings.Scheme);
        RefuseLongHorizon(system);
        RefuseLongSteps(system);
        var layout = new NetworkLayout(system, settings.Hidden);
        var initial = layout.Initialise(Noise.stream(settings.Seed, "deep weights"));
        using var engine = CreateEngine(system, layout, settings, initial);
        var trainer = new Trainer(system, layout, settings, engine);
        var checkpoint = control.CheckpointFile is { } path ? new DeepCheckpoint(path, system, settings) : null;
        checkpoint?.Restore(trainer, engine);
        while (!trainer.State.Schedule.Finished && !control.Cancellation.IsCancellationRequested)
        {
            if (trainer.Advance() is { } progress)
            {
                control.Progress?.Invoke(progress);
            }

            if (checkpoint is { Due: true })
            {
                checkpoint.Save(trainer, engine);
            }
        }

        checkpoint?.Save(trainer, engine);
        control.Cancellation.ThrowIfCancellationRequested();
        return new DeepSolution(system, layout, engine.State, settings.Seed, trainer.State.History);
    }

    /// <summary>A step must be short enough for the fading of needs, and for the shortest event.</summary>
    private static void RefuseLongSteps(ScaledSystem system)
    {
        void Require(double fewestSteps, string cause)
        {
            if (system.Steps < fewestSteps)
            {
                var remedy = $"Use the grid solver, or at least {Validation.show(fewestSteps)} steps.";
                throw new ModelException(ErrorKind.NotApplicable, cause, remedy);
            }
        }

        var reversion = system.Setting.Reversion;
        Require(
            Math.Ceiling(reversion * system.Pair.Horizon / MostFadingInAStep),
            $"Needs that fade at {Validation.show(reversion)} a day are mostly gone within one of the deep "
                + $"solver's {system.Steps} steps."
        );

        var (early, late) = StretchModule.pieces(system.Pair.Stretches).MinBy(piece => piece.Item2 - piece.Item1)!;
        Require(
            Math.Ceiling((system.Pair.Horizon / (late - early)) - Stretch.Margin),
            $"What happens from day {Validation.show(early)} to day {Validation.show(late)} is shorter than one "
                + $"of the deep solver's {system.Steps} steps, so they cannot resolve it."
        );
    }

    private static void RefuseLongHorizon(ScaledSystem system)
    {
        var longest = LongestHorizon * system.Scales.Relaxation / Math.Sqrt(2);
        if (system.Pair.Horizon > longest && system.Scales.Noise + system.Scales.Gap > 0)
        {
            throw new ModelException(
                ErrorKind.NotConverged,
                $"A horizon of {Validation.show(system.Pair.Horizon)} days is too long for the deep solver: "
                    + "it shoots forward from time zero, which amplifies errors exponentially in the horizon.",
                $"Use the grid solver, or a horizon well under {Validation.show(longest)} days."
            );
        }
    }
}
