namespace AssetPricing.Learning;

/// <summary>The field solver's settings. The defaults follow from the model, and need no tuning.</summary>
public sealed record FieldSettings
{
    /// <summary>States in a batch. Sums over batches are taken in order, so the thread count changes nothing.</summary>
    internal const int BatchSize = 512;

    internal const int MaxUnits = 4000;
    internal const int MinSamples = 2 * BatchSize;
    internal const int MaxSamples = 1_000_000;
    internal const int MaxRounds = 1000;

    /// <summary>The relative error to reach in both adjustments. If null, it aims at 0.2% and accepts 5%.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Hidden units in each round's network.</summary>
    public int? Units { get; init; }

    /// <summary>States in each round.</summary>
    public int? Samples { get; init; }

    /// <summary>The most rounds to average, after those that find the solution's shape.</summary>
    public int? Rounds { get; init; }

    /// <summary>The field solver runs on the CPU, and warns of any other device on standard error.</summary>
    public string Device { get; init; } = "cpu";

    /// <summary>Fixes the hidden units and all samples.</summary>
    public long Seed { get; init; } = 1;
}
