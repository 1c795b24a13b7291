namespace AssetPricing.Learning.DeepTraining;

/// <summary>
/// The learning rate and the end of training. The rate halves from level to level. A level ends when the loss
/// stops falling or, at the latest, when its share of the iterations is used.
/// </summary>
internal sealed record Schedule
{
    /// <summary>The iterations whose losses are averaged. One batch's loss is too noisy to judge progress by.</summary>
    public const int Window = 100;

    /// <summary>The last level's rate is a thousandth of the first's, so its steps add little noise.</summary>
    private const int Levels = 11;

    /// <summary>Twenty windows a level. It ends a run whose loss keeps creeping down.</summary>
    private const int MostIterations = 22_000;

    /// <summary>Adam moves a parameter by about this much a step, and scaled parameters are of order one.</summary>
    private const double FirstRate = 0.02;

    /// <summary>The statistics are fixed from this level on, by when the networks have found their shape.</summary>
    private const int FirstFrozenLevel = 3;

    /// <summary>A window counts as progress if it lowers the log loss by this much, which is 2% of the loss.</summary>
    private const double LeastGain = 0.02;

    /// <summary>A level ends after this many windows without progress, since one or two may be chance.</summary>
    private const int Patience = 3;

    /// <summary>The same above <see cref="NoisyLoss"/>.</summary>
    private const int NoisyPatience = 2 * Patience;

    /// <summary>Above this loss stray paths dominate each window, and progress takes twice as long to show.</summary>
    private const double NoisyLoss = 5e-3;

    /// <summary>The exact number of iterations, if the user gave one.</summary>
    public int? Budget { get; init; }

    public int Iteration { get; init; }

    public int Level { get; init; }

    /// <summary>The lowest mean log loss of a window on this level.</summary>
    public double BestLogLoss { get; init; } = double.MaxValue;

    /// <summary>The windows since that one.</summary>
    public int Stalls { get; init; }

    public bool Finished => Budget is { } budget ? Iteration >= budget : Level >= Levels;

    public double LearningRate => FirstRate / (1 << Level);

    /// <summary>
    /// Whether the normalisation's statistics are fixed. Fixing them part-way removes their sampling noise from
    /// the loss, and trains the networks as they will be used.
    /// </summary>
    public bool Frozen => Level >= FirstFrozenLevel;

    public double Fraction => Budget is { } budget ? (double)Iteration / budget : (double)Level / Levels;

    /// <summary>The iterations to run before the next <see cref="After"/>.</summary>
    public int NextWindow => Budget is { } budget ? Math.Min(HalfLevel(budget), budget - Iteration) : Window;

    public Schedule After(int iterations, double meanLogLoss)
    {
        var done = Iteration + iterations;
        var stalls = meanLogLoss < BestLogLoss - LeastGain ? 0 : Stalls + 1;
        var patience = meanLogLoss > Math.Log(NoisyLoss) ? NoisyPatience : Patience;
        var stalled = Budget is null && stalls >= patience;
        var levelByBudget = (int)((long)Levels * done / (Budget ?? MostIterations));
        var level = Math.Max(stalled ? Level + 1 : Level, levelByBudget);
        var isNewLevel = level > Level;
        return this with
        {
            Iteration = done,
            Level = level,
            BestLogLoss = isNewLevel ? double.MaxValue : Math.Min(BestLogLoss, meanLogLoss),
            Stalls = isNewLevel ? 0 : stalls,
        };
    }

    private static int HalfLevel(int budget) => Math.Clamp(budget / (2 * Levels), 1, Window);
}
