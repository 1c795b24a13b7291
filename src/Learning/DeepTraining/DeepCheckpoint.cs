using System.Collections.Immutable;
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
        var counters = Counters.Of(run, learned.Updates).Pack();
        var history = StoredHistory.Pack(run.History);
        file.Save(counters, history, learned.Parameters, learned.Momentum, learned.Variance, learned.Statistics ?? []);
    }

    /// <summary>Puts the trainer and its engine where the file left them, if it is from this run.</summary>
    public void Restore(Trainer trainer, IEngine engine)
    {
        if (file.Load() is not [double[] stored, double[] history, .. var vectors])
        {
            return;
        }

        if (vectors is not [float[] parameters, float[] momentum, float[] variance, float[] statistics])
        {
            return;
        }

        if (Counters.Unpack(stored) is not { } counters)
        {
            return;
        }

        var schedule = trainer.State.Schedule with
        {
            Iteration = counters.Iteration,
            Level = counters.Level,
            BestLogLoss = counters.BestLogLoss,
            Stalls = counters.Stalls,
        };
        var progress = StoredHistory.Unpack(history).ToImmutableList();
        trainer.State = new TrainerState(
            schedule,
            counters.Pending,
            counters.LogLossSum,
            counters.TypicalNorm,
            progress
        );
        var frozenStatistics = schedule.Frozen ? statistics : null;
        engine.State = new EngineState(parameters, momentum, variance, counters.Updates, frozenStatistics);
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
        return constants
            .Concat(fading)
            .Concat(points.Select(x => pair.Cost.Rate(x * system.Rates(0).CostCap)))
            .Concat(
                pair.Stretches.Skip(1)
                    .SelectMany(later =>
                        new[] { later.Start, pair.CostAt.Invoke(later.Start).Marginal(system.RateUnit) }
                    )
            )
            .Concat(market.SelectMany(at => new double[] { at.Volatility, at.Hedge, at.Total }));
    }

    /// <summary>The first array of the file, in its stored order.</summary>
    private sealed record Counters(
        int Iteration,
        int Level,
        double BestLogLoss,
        int Stalls,
        int Pending,
        double LogLossSum,
        double TypicalNorm,
        int Updates
    )
    {
        private const int Count = 8;

        public static Counters Of(TrainerState run, int updates) =>
            new(
                run.Schedule.Iteration,
                run.Schedule.Level,
                run.Schedule.BestLogLoss,
                run.Schedule.Stalls,
                run.Pending,
                run.LogLossSum,
                run.TypicalNorm,
                updates
            );

        public static Counters? Unpack(double[] stored)
        {
            if (stored.Length != Count)
            {
                return null;
            }

            return new(
                Iteration: (int)stored[0],
                Level: (int)stored[1],
                BestLogLoss: stored[2],
                Stalls: (int)stored[3],
                Pending: (int)stored[4],
                LogLossSum: stored[5],
                TypicalNorm: stored[6],
                Updates: (int)stored[7]
            );
        }

        public double[] Pack() => [Iteration, Level, BestLogLoss, Stalls, Pending, LogLossSum, TypicalNorm, Updates];
    }
}
