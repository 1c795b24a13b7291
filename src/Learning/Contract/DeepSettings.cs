namespace AssetPricing.Learning;

/// <summary>What computes the deep solver's gradients.</summary>
public enum DeepEngine
{
    /// <summary>SIMD kernels on one core. They need no native library.</summary>
    Fused,

    /// <summary>TorchSharp, the reference. The program must reference a libtorch package.</summary>
    Torch,
}

/// <summary>How a step of the deep solver moves the marginal cost and the price with the noise.</summary>
public enum DeepScheme
{
    /// <summary>By three Hermite polynomials of ΔW, unless ΔW alone is exact. That removes most of the loss.</summary>
    Hermite,

    /// <summary>By ΔW alone: the paper's plain Euler step.</summary>
    Euler,
}

/// <summary>The deep solver's settings. The defaults are the paper's, and need no tuning.</summary>
public sealed record DeepSettings
{
    internal const int MaxSteps = 2000;
    internal const int MaxBatch = 65536;
    internal const int MaxWidth = 512;
    internal const int MaxLayers = 8;
    internal const int MaxIterations = 10_000_000;
    private const double MaxGigabytes = 4;

    /// <summary>Euler steps up to the horizon. Each but the first has its own networks.</summary>
    public int Steps { get; init; } = 40;

    /// <summary>What computes the gradients.</summary>
    public DeepEngine Engine { get; init; } = DeepEngine.Fused;

    /// <summary>How a step takes up the noise.</summary>
    public DeepScheme Scheme { get; init; }

    /// <summary>
    /// Adam's rate throughout, for parameters in scaled units. If null, it starts at 0.02 and halves.
    /// </summary>
    public double? LearningRate { get; init; }

    /// <summary>Exactly this many iterations. If null, training stops when the loss has settled.</summary>
    public int? Iterations { get; init; }

    /// <summary>Paths in each iteration.</summary>
    public int Batch { get; init; } = 128;

    /// <summary>The widths of the hidden layers.</summary>
    public IReadOnlyList<int> Hidden { get; init; } = [15, 15];

    /// <summary>
    /// The Torch engine's device: <c>cpu</c>, or <c>cuda:0</c> with a CUDA libtorch. The fused engine runs on the CPU,
    /// and warns of any other device on standard error.
    /// </summary>
    public string Device { get; init; } = "cpu";

    /// <summary>Fixes the initial weights and all training and test paths.</summary>
    public long Seed { get; init; } = 1;

    internal void Check()
    {
        Validation.within("number of steps", 1, MaxSteps, Steps).OrThrow();
        var isRate = LearningRate is null or (> 0 and <= 1);
        Validation.require(isRate, "learning rate", LearningRate ?? 0, "above 0 and at most 1").OrThrow();
        Validation.within("batch size", 4, MaxBatch, Batch).OrThrow();
        Validation.within("number of iterations", 1, MaxIterations, Iterations ?? 1).OrThrow();
        Validation.within("number of hidden layers", 1, MaxLayers, Hidden.Count).OrThrow();
        foreach (var width in Hidden)
        {
            Validation.within("width of a hidden layer", 1, MaxWidth, width).OrThrow();
        }

        var gigabytes = 8e-9 * Steps * Hidden.Sum(NumbersInLayer);
        var wanted = $"at most {Validation.show(MaxGigabytes)}: use fewer steps, a smaller batch or narrower layers";
        Validation.require(gigabytes <= MaxGigabytes, "memory for these networks, in GB,", gigabytes, wanted).OrThrow();
    }

    /// <summary>About a layer's values on a padded batch, with its weights, gradient and moments.</summary>
    private double NumbersInLayer(int width) => (width + 8.0) * (Batch + 64.0 + (8.0 * width));
}
