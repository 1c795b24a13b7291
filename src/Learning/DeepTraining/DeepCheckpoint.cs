using System.Globalization;
using AssetPricing.Learning.Deep;
using AssetPricing.Learning.Storage;

namespace AssetPricing.Learning.DeepTraining;

/// <summary>What the deep solver keeps in a checkpoint, and what makes a checkpoint its own.</summary>
internal sealed class DeepCheckpoint(string path, ScaledSystem system, DeepSettings settings)
{
    private readonly CheckpointFile file = new(
        path,
        string.Create(CultureInfo.InvariantCulture, $"deep {settings.Engine} {settings.Device} {settings.Seed}"),
        [
            settings.Steps,
            settings.Batch,
            settings.Iterations ?? 0,
            settings.Hidden.Count,
            .. settings.Hidden.Select(width => (double)width),
            .. Probe(system),
            .. settings.LearningRate is { } rate ? [rate] : Array.Empty<double>(),
        ]
    );

    public bool Due => file.Due;

    public void Save(Trainer trainer, IEngine engine)
    {
        var run = trainer.State;
        var learned = engine.State;
        double[] counters =
        [
            run.Schedule.Iteration,
            run.Schedule.Level,
            run.Schedule.BestLogLoss,
            run.Schedule.Stalls,
            run.Pending,
            run.LogLossSum,
            run.TypicalNorm,
            learned.Updates,
        ];
        var history = StoredHistory.Pack(run.History);
        file.Save(counters, history, learned.Parameters, learned.Momentum, learned.Variance, learned.Statistics ?? []);
    }

    /// <summary>Puts the trainer and its engine where the file left them, if it is from this run.</summary>
    public void Restore(Trainer trainer, IEngine engine)
    {
        if (
            file.Load() is not [double[] counters, double[] history, .. var vectors]
            || vectors is not [float[] parameters, float[] momentum, float[] variance, float[] statistics]
            || counters is not [var iteration, var level, var bestLogLoss, var stalls, .. var others]
            || others is not [var pending, var logLossSum, var typicalNorm, var updates]
        )
        {
            return;
        }

        var schedule = trainer.State.Schedule with
        {
            Iteration = (int)iteration,
            Level = (int)level,
            BestLogLoss = bestLogLoss,
            Stalls = (int)stalls,
        };
        trainer.State = new(schedule, (int)pending, logLossSum, typicalNorm, [.. StoredHistory.Unpack(history)]);
        engine.State = new(parameters, momentum, variance, (int)updates, schedule.Frozen ? statistics : null);
    }

    /// <summary>A model may hold functions, so it is known by the values that training sees of it.</summary>
    private static IEnumerable<double> Probe(ScaledSystem system)
    {
        var pair = system.Pair;
        var points = Enumerable.Range(-32, 65).Select(i => i / 32f).ToArray();
        double[] constants =
        [
            pair.Horizon,
            pair.RiskAversion,
            pair.Heterogeneity,
            pair.Aggregate,
            pair.Shares,
            pair.Start,
            system.CostUnit,
            system.PositionUnit,
            system.ControlScale,
            system.PriceScale,
            system.Rates(0).RateCap,
            system.Terms,
        ];
        var market = Enumerable.Range(0, system.Steps).SelectMany(k => points.Select(x => system.Market(k, 5 * x)));

        // Permanent needs add nothing, so checkpoints from before needs could fade are still known.
        double[] fading = system.Setting.Fades ? [system.Setting.Reversion] : [];
        var rates = points.Select(x => pair.Cost.Rate(x * system.Rates(0).CostCap));
        var laterStarts = pair.Stretches.Skip(1).Select(later => later.Start);
        var changes = laterStarts.SelectMany(day => new[] { day, pair.CostAt.Invoke(day).Marginal(system.RateUnit) });
        var coefficients = market.SelectMany(at => new double[] { at.Volatility, at.Hedge, at.Total });
        return [.. constants, .. fading, .. rates, .. changes, .. coefficients];
    }
}
