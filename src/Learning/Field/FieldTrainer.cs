using AssetPricing.Learning.Storage;

namespace AssetPricing.Learning.Field;

/// <summary>Runs rounds, each on its own hidden units and states, until their mean is accurate enough.</summary>
internal sealed class FieldTrainer(FieldSystem system, FieldSettings settings, TrainingControl control)
{
    /// <summary>Without a tolerance, rounds end at this relative error, which smooth equations reach in few.</summary>
    private const double DefaultAim = 2e-3;

    /// <summary>Without a tolerance, this is accepted at the last round, since rough equations miss the aim.</summary>
    private const double DefaultAcceptance = 0.05;

    /// <summary>Scatter of this share of the error is not worth more rounds.</summary>
    private const double SmallScatter = 0.35;

    /// <summary>At this loss the residuals are half the drifts, and the error estimate means nothing.</summary>
    private const double WorstLoss = 0.25;

    /// <summary>The least tilt, in typical volatilities. It keeps the volatility of the targets from zero.</summary>
    private const double LeastTilt = -0.5;

    /// <summary>The most tilt, so that a wild early network cannot ruin the coordinates of later ones.</summary>
    private const double MostTilt = 5;

    /// <summary>The batches that show where the market goes, for placing a round's hidden units.</summary>
    private const int PlacingBatches = 4;

    private readonly FieldPlan plan = new(system, settings);
    private readonly ulong key = Noise.stream(settings.Seed, "field");

    public Judgement Run()
    {
        var checkpoint = control.CheckpointFile is { } path ? CheckpointAt(path) : null;
        var state = checkpoint?.Load() is { } saved
            ? FieldProgress.Unpack(saved)
            : new FieldProgress([NetworkModule.initial(system)], []);
        var judge = new FieldJudge(system, plan, Noise.derive(key, -1));
        var aim = settings.Tolerance ?? DefaultAim;
        while (true)
        {
            if (state.Members >= plan.FewestMembers)
            {
                var judgement = judge.Judge(state);
                if (judgement.RelativeError <= aim || HasLevelledOff(judgement) || state.Members >= plan.Members)
                {
                    return judgement;
                }
            }

            Advance(state);
            checkpoint?.Save(state.Pack());
            control.Progress?.Invoke(state.History[^1]);
            control.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Why a result cannot be trusted, if it cannot.</summary>
    public ModelError? Shortfall(Judgement judgement)
    {
        var accepted = settings.Tolerance ?? DefaultAcceptance;
        var field = judgement.Field;
        if (judgement.RelativeError <= accepted && field.Loss <= WorstLoss)
        {
            return null;
        }

        return new ModelError(
            ErrorKind.NotConverged,
            $"After {field.History.Count} rounds the field solver's relative error is "
                + $"{Validation.show(judgement.RelativeError)}, where {Validation.show(accepted)} is accepted, "
                + $"and its squared residuals on fresh paths are {Validation.show(field.Loss)} of the drifts', "
                + $"where {Validation.show(WorstLoss)} is.",
            "Allow more units, samples or rounds, or ask for a larger tolerance."
        );
    }

    /// <summary>
    /// The residuals of rough equations are alike in every round, so only the scatter falls with more.
    /// </summary>
    private bool HasLevelledOff(Judgement judgement) =>
        system.IsRough
        && settings.Tolerance is null
        && Shortfall(judgement) is null
        && judgement.Scatter <= SmallScatter * judgement.RelativeError;

    private CheckpointFile CheckpointAt(string path) =>
        new(path, $"field {settings.Device} {settings.Seed}", [.. plan.Identity, .. system.Fingerprint]);

    private void Advance(FieldProgress state)
    {
        var number = state.History.Count;
        var round = plan.Round(number);
        var roundKey = Noise.derive(key, number);
        var earlier = state.Networks[^1];
        var batches = Batches.Draw(system, earlier, roundKey, round.Batches, widened: true);

        // Networks that are averaged must share their coordinates, so only the warm-up moves the tilt.
        var tilt = number > 0 && state.Members == 0 ? TiltOf(earlier) : earlier.Tilt;
        var visited = batches.Take(PlacingBatches).SelectMany(batch => batch.States).ToArray();
        var fresh = Features.draw(system, tilt, visited, Noise.derive(roundKey, -1), round.Units);
        var fit = new RoundFit(system, control.Cancellation);
        var (trained, loss) = fit.Train(earlier, fresh, batches, round);
        if (state.Members == 0 && plan.IsWarmUp(number, loss))
        {
            state.Networks.Clear();
        }

        state.Networks.Add(trained);
        var fraction = Math.Min(1, (number + 1.0) / (plan.WarmUp + plan.Members));
        state.History.Add(new TrainingProgress(number + 1, loss, fraction));
    }

    /// <summary>The volatility adjustment that a network finds at the start, within bounds.</summary>
    private double TiltOf(Network network)
    {
        var typical = system.Scales.Volatility;
        var adjustment = FieldJudge.Initial(system, network).VolatilityAdjustment;
        return Math.Clamp(adjustment / typical, LeastTilt, MostTilt) * typical;
    }
}
