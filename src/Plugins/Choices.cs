using System.Text.Json.Nodes;

namespace AssetPricing.Plugins;

/// <summary>
/// A setting that names a solver, and is <c>auto</c> unless the experiment says otherwise. The solver's own keys stand
/// beside it. Any solver's keys are allowed, and checked, so that a sweep can vary the solver alone.
/// </summary>
public sealed class SolverChoice
{
    internal SolverChoice(string name, Func<SolverContext, SolverResult> solve)
    {
        Name = name;
        Solve = solve;
    }

    /// <summary>The solver's name.</summary>
    public string Name { get; }

    internal Func<SolverContext, SolverResult> Solve { get; }

    internal Func<Market, bool> TakesLong { get; init; } = _ => false;

    /// <summary>The stated keys that this solver does not read, each with a solver that does.</summary>
    internal IReadOnlyList<(string Key, string Solver)> UnusedKeys { get; init; } = [];

    /// <summary>Why the solver ignores the stated device, if it does.</summary>
    internal string? IgnoredDevice { get; init; }
}

/// <summary>A solver's settings that name a device.</summary>
internal interface IDeviceSettings
{
    /// <summary>Why the device is ignored, if it is.</summary>
    string? IgnoredDevice { get; }
}

/// <summary>
/// A setting that holds a dividend: its <c>type</c>, by default <c>polynomial</c>, and that type's keys.
/// </summary>
public sealed class DividendChoice
{
    private readonly JsonObject stated;
    private readonly Func<double, Payoff> create;

    internal DividendChoice(JsonObject stated, Func<double, Payoff> create)
    {
        this.stated = stated;
        this.create = create;
    }

    /// <summary>The dividend as the experiment states it.</summary>
    public JsonObject Stated => (JsonObject)stated.DeepClone();

    /// <summary>What the asset pays at a horizon in days.</summary>
    public Payoff At(double horizon) => create(horizon);
}
