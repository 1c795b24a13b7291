using System.Collections.Immutable;
using AssetPricing.Learning.Deep;
using AssetPricing.Learning.Fused;

namespace AssetPricing.Learning.DeepTraining;

/// <summary>Where a run stands. With the engine's state it determines the rest of the run.</summary>
/// <param name="Schedule">The schedule after the last whole window.</param>
/// <param name="Pending">The iterations done since.</param>
/// <param name="LogLossSum">The sum of their log losses.</param>
/// <param name="TypicalNorm">A running geometric mean of the gradient's length, for clipping outliers.</param>
/// <param name="History">One entry for each whole window.</param>
internal readonly record struct TrainerState(
    Schedule Schedule,
    int Pending,
    double LogLossSum,
    double TypicalNorm,
    ImmutableList<TrainingProgress> History
);

/// <summary>Runs an engine through the schedule. The seed and an iteration's number fix its paths.</summary>
internal sealed class Trainer(ScaledSystem system, NetworkLayout layout, DeepSettings settings, IEngine engine)
{
    /// <summary>A gradient is cut to this many typical lengths, so a stray path cannot undo the training.</summary>
    private const double ClipFactor = 3;

    /// <summary>Added to a loss, which may be zero, before its logarithm. It is about squared rounding.</summary>
    private const double LossFloor = 1e-13;

    /// <summary>The paths behind the fixed statistics. They give each to about 1% of a unit's spread.</summary>
    private const int FreezingPaths = 8192;

    /// <summary>The typical length remembers about 20 iterations, so that one outlier hardly moves it.</summary>
    private const double NewNormWeight = 0.05;

    private readonly PathBatch batch = new(system, settings.Batch);
    private readonly ulong pathKey = Noise.stream(settings.Seed, "deep training");

    public TrainerState State { get; set; } = new(new Schedule { Budget = settings.Iterations }, 0, 0, 0, []);

    /// <summary>One iteration: fresh paths, the gradient, and a step. Returns the loss.</summary>
    public double Iterate(int iteration, double learningRate)
    {
        batch.Draw(Noise.derive(pathKey, iteration));
        var (loss, norm) = engine.Differentiate(batch);
        if (!double.IsFinite(loss + norm))
        {
            throw new ModelException(
                ErrorKind.NotConverged,
                $"Training diverged at iteration {iteration + 1}: the simulated paths left the range of numbers.",
                "Shorten the horizon or add steps, or use the grid solver."
            );
        }

        var typicalNorm = State.TypicalNorm;
        var allowed = typicalNorm > 0 ? Math.Min(norm, ClipFactor * typicalNorm) : norm;
        var nextTypicalNorm =
            typicalNorm > 0 && allowed > 0 ? typicalNorm * Math.Pow(allowed / typicalNorm, NewNormWeight) : allowed;
        State = State with { TypicalNorm = nextTypicalNorm };
        engine.Update(learningRate, norm > 0 ? allowed / norm : 1);
        return loss;
    }

    /// <summary>The schedule's next iteration. Returns the progress if that ends a window.</summary>
    public TrainingProgress? Advance()
    {
        var schedule = State.Schedule;
        var loss = Iterate(schedule.Iteration + State.Pending, settings.LearningRate ?? schedule.LearningRate);
        var logLoss = Math.Log(loss + LossFloor);
        State = State with { Pending = State.Pending + 1, LogLossSum = State.LogLossSum + logLoss };
        if (State.Pending < schedule.NextWindow)
        {
            return null;
        }

        var meanLog = State.LogLossSum / State.Pending;
        var next = schedule.After(State.Pending, meanLog);
        if (next.Frozen && !schedule.Frozen)
        {
            Freeze();
        }

        var progress = new TrainingProgress(next.Iteration, Math.Exp(meanLog), next.Fraction);
        State = new TrainerState(next, 0, 0, State.TypicalNorm, State.History.Add(progress));
        return progress;
    }

    /// <summary>Fixes the normalisation at a large batch's statistics, so no path depends on its neighbours.</summary>
    private void Freeze()
    {
        var state = engine.State;
        var rounds = Math.Max(1, FreezingPaths / settings.Batch);
        var statistics = new float[2 * layout.Networks * layout.Rows];
        using var forward = FusedEngine.Create(system, layout, settings.Batch, state);
        for (var round = 0; round < rounds; round++)
        {
            batch.Draw(Noise.derive(Noise.stream(settings.Seed, "deep statistics"), round));
            forward.Run(batch);
            var sampled = forward.ReadStatistics();
            for (var i = 0; i < statistics.Length; i++)
            {
                statistics[i] += sampled[i] / rounds;
            }
        }

        engine.State = state with { Statistics = statistics };
    }
}
