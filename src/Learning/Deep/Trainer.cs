namespace AssetPricing.Learning;

/// <summary>Runs an engine through the schedule. Each iteration's paths depend on the seed and its number alone.</summary>
internal sealed class Trainer(ScaledSystem system, NetworkLayout layout, DeepSettings settings, IEngine engine)
{
    private const double ClipFactor = 3;
    private readonly PathBatch batch = new(system, settings.Batch);
    private readonly ulong pathKey = Noise.stream(settings.Seed, "deep training");
    private double typicalNorm;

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
                "Shorten the horizon or add steps, or use the grid solver.");
        }

        var allowed = typicalNorm > 0 ? Math.Min(norm, ClipFactor * typicalNorm) : norm;
        typicalNorm = typicalNorm > 0 && allowed > 0 ? typicalNorm * Math.Pow(allowed / typicalNorm, 0.05) : allowed;
        engine.Update(learningRate, norm > 0 ? allowed / norm : 1);
        return loss;
    }

    /// <summary>One window of iterations.</summary>
    public (Schedule Next, double Loss) Advance(Schedule schedule, CancellationToken cancellation)
    {
        typicalNorm = schedule.TypicalNorm;
        var logSum = 0.0;
        for (var i = 0; i < schedule.NextWindow; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            logSum += Math.Log(Iterate(schedule.Iteration + i, schedule.LearningRate) + 1e-13);
        }

        var meanLog = logSum / schedule.NextWindow;
        var next = schedule.After(schedule.NextWindow, meanLog, typicalNorm);
        if (next.Frozen && !schedule.Frozen)
        {
            Freeze();
        }

        return (next, Math.Exp(meanLog));
    }

    /// <summary>Fixes the normalisation at the statistics of a large batch, so no path depends on its neighbours.</summary>
    private void Freeze()
    {
        var state = engine.State;
        var rounds = Math.Max(1, 8192 / settings.Batch);
        var statistics = new float[2 * layout.Networks * layout.Rows];
        using var forward = FusedEngine.Create(system, layout, settings.Batch, state);
        for (var round = 0; round < rounds; round++)
        {
            batch.Draw(Noise.derive(Noise.stream(settings.Seed, "deep statistics"), round));
            forward.Run(batch);
            var sampled = forward.Statistics;
            for (var i = 0; i < statistics.Length; i++)
            {
                statistics[i] += sampled[i] / rounds;
            }
        }

        engine.State = state with { Statistics = statistics };
    }
}
