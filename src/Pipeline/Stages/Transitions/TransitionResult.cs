using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Transitions;

/// <summary>The result of the stage <c>transition</c>. Each list starts with the first day after the news.</summary>
public sealed record TransitionResult
{
    /// <summary>What was announced.</summary>
    public IReadOnlyList<ChangeChoice> Changes { get; init; } = [];

    /// <summary>The shares that the agents trade a day in the long run before the news.</summary>
    public double TurnoverBefore { get; init; }

    /// <summary>The same in the long run after the last change.</summary>
    public double TurnoverAfter { get; init; }

    /// <summary>The shares that they are expected to trade on each day.</summary>
    public IReadOnlyList<double> Turnover { get; init; } = [];

    /// <summary>What the tax is expected to bring in on each day, in currency.</summary>
    public IReadOnlyList<double> Revenue { get; init; } = [];

    /// <summary>The largest absolute errors of any day.</summary>
    public TransitionErrors ErrorEstimate { get; init; } = new(0, 0);
}

/// <summary>The numerical errors of a transition.</summary>
/// <param name="Turnover">In shares a day.</param>
/// <param name="Revenue">In currency a day.</param>
public sealed record TransitionErrors(double Turnover, double Revenue);
