namespace AssetPricing.Learning.Field;

/// <summary>The sizes of one round.</summary>
/// <param name="Units">Its hidden units.</param>
/// <param name="Batches">Its batches of states.</param>
/// <param name="Steps">The most steps on the true residuals, after the linearised fit.</param>
/// <param name="Ridge">The share by which the diagonal of the normal equations is raised.</param>
internal sealed record Round(int Units, int Batches, int Steps, double Ridge);

/// <summary>
/// The rounds of a solve. Smooth equations take a few large rounds, each solved to the end. Rough ones take many small
/// rounds of one step, since their states must be drawn again whenever the trading changes.
/// </summary>
internal sealed class FieldPlan
{
    /// <summary>The least states for each output weight, so that a fit cannot bend to its samples.</summary>
    private const int SamplesPerWeight = 12;

    /// <summary>A network with a loss below this is near enough for the next round to be averaged.</summary>
    private const double SettledLoss = 0.03;

    /// <summary>The most rounds by which a warm-up is drawn out while the loss is higher, so that it ends.</summary>
    private const int MostExtraWarmUp = 4;

    /// <summary>The steps of an early round, which only has to give the next one a start.</summary>
    private const int EarlySteps = 3;

    /// <summary>The most steps of a later round. Each evaluates every state again.</summary>
    private const int FullSteps = 12;

    /// <summary>The ridge of a round with few states, which keeps its network tame beyond them.</summary>
    private const double StrongRidge = 1e-5;

    /// <summary>The ridge that only keeps the normal equations definite in double precision.</summary>
    private const double SlightRidge = 1e-8;

    private const double MaxGigabytes = 8;

    private static readonly Regime Smooth = new(
        Samples: 7000,
        UnitsPerFactor: 200,
        WarmUp: 4,
        FewestMembers: 4,
        MostMembers: 6,
        Memory: 1
    );

    /// <summary>A round of one step keeps part of the error of the round before, so it needs more of them.</summary>
    private static readonly Regime Rough = new(
        Samples: 6000,
        UnitsPerFactor: 100,
        WarmUp: 8,
        FewestMembers: 8,
        MostMembers: 32,
        Memory: 2.5
    );

    private readonly bool isRough;
    private readonly Regime regime;
    private readonly int units;
    private readonly int samples;

    public FieldPlan(FieldSystem system, FieldSettings settings)
    {
        isRough = system.IsRough;
        regime = isRough ? Rough : Smooth;
        var factors = system.Directions - 1;
        units = settings.Units ?? (UnitsWithoutFactors(system) + (Math.Min(factors, 3) * regime.UnitsPerFactor));
        var weights = units + (FieldSystem.Envelopes * system.Inputs);
        samples = settings.Samples ?? Math.Max(regime.Samples, SamplesPerWeight * weights);
        Members = settings.Rounds ?? regime.MostMembers;
        Validation.within("tolerance", 1e-9, 0.5, settings.Tolerance ?? 0.5).OrThrow();
        Validation.within("number of units", 16, FieldSettings.MaxUnits, units).OrThrow();
        Validation.within("number of samples", FieldSettings.MinSamples, FieldSettings.MaxSamples, samples).OrThrow();
        Validation.within("number of rounds", 2, FieldSettings.MaxRounds, Members).OrThrow();
        CheckMemory(system);
    }

    /// <summary>The rounds that only find the solution's shape. The last shows what half the units give.</summary>
    public int WarmUp => regime.WarmUp;

    /// <summary>The most rounds to average.</summary>
    public int Members { get; }

    /// <summary>The rounds to average before their scatter means anything.</summary>
    public int FewestMembers => Math.Min(Members, regime.FewestMembers);

    /// <summary>How many consecutive rounds are worth one independent one.</summary>
    public double Memory => regime.Memory;

    /// <summary>What a checkpoint must share with this plan.</summary>
    public double[] Identity => [units, samples];

    /// <summary>Whether a round is too early to average. A few more are, while they start from a poor fit.</summary>
    public bool IsWarmUp(int round, double earlierLoss)
    {
        var hasSettled = earlierLoss < SettledLoss;
        var extra = isRough || hasSettled ? 0 : MostExtraWarmUp;
        return round < WarmUp + extra;
    }

    public Round Round(int round)
    {
        var share = round < WarmUp ? 0.5 : 1;
        if (isRough)
        {
            return Sized(share, steps: 0, StrongRidge);
        }

        return round < WarmUp - 1 ? Sized(share: 0.25, EarlySteps, StrongRidge) : Sized(share, FullSteps, SlightRidge);
    }

    private static int UnitsWithoutFactors(FieldSystem system)
    {
        if (system.IsRough)
        {
            return 100 + (10 * system.Agents);
        }

        // Smooth equations of more than two agents have a quadratic cost, whose solution is nearly linear.
        return system.Agents > 2 ? 240 : 440;
    }

    /// <summary>A round with a share of the full units and states.</summary>
    private Round Sized(double share, int steps, double ridge)
    {
        var batches = Math.Max(2, (int)Math.Round(share * samples / FieldSettings.BatchSize));
        return new Round((int)(share * units), batches, steps, ridge);
    }

    private void CheckMemory(FieldSystem system)
    {
        // A design has values, drifts, gains and a slope for each direction, and a fit adds two operators.
        var matrices = 5 + system.Directions;
        var columns = units + (FieldSystem.Envelopes * (system.Inputs + NetworkModule.Multiple));
        var gigabytes = 8e-9 * samples * columns * matrices;
        var wanted = $"at most {Validation.show(MaxGigabytes)}: use fewer units or samples";
        Validation.require(gigabytes <= MaxGigabytes, "memory for this fit, in GB,", gigabytes, wanted).OrThrow();
    }

    /// <summary>The defaults for one kind of equations.</summary>
    private sealed record Regime(
        int Samples,
        int UnitsPerFactor,
        int WarmUp,
        int FewestMembers,
        int MostMembers,
        double Memory
    );
}
