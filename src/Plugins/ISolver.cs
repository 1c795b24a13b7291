using System.Text.Json.Nodes;

namespace AssetPricing.Plugins;

/// <summary>What the host asks of any solver, whatever its settings.</summary>
public interface ISolver
{
    /// <summary>Whether solving a market can take minutes. A sweep on a cluster then gives each run a task.</summary>
    bool TakesLong(Market market) => false;
}

/// <summary>A method for the finite-horizon stage.</summary>
public interface ISolver<in TSettings> : ISolver
{
    /// <summary>
    /// Whether it heeds <see cref="SolverContext.NeedReversion"/>. If not, it is not asked to solve a market whose
    /// needs fade, and the stage is not applicable.
    /// </summary>
    bool CoversFadingNeeds => false;

    /// <summary>
    /// What it covers. It is not asked to solve a market with any other feature, and the stage is not applicable. By
    /// default that is all but random factors, cost factors and, unless it says so above, fading needs.
    /// </summary>
    IEnumerable<Feature> Covers =>
        [
            Feature.ManyAgents,
            Feature.NonQuadraticCost,
            Feature.PurelyProportionalCost,
            Feature.SpreadAmongManyAgents,
            Feature.StatedDividend,
            Feature.NonlinearDividend,
            Feature.EndowmentFunctions,
            .. CoversFadingNeeds ? [Feature.FadingNeeds] : Array.Empty<Feature>(),
        ];

    /// <summary>The equilibrium at time zero. An exception fails this stage alone.</summary>
    SolverResult Solve(TSettings settings, SolverContext context);
}

/// <summary>A finite-horizon market to solve.</summary>
public sealed class SolverContext
{
    internal SolverContext(StageContext stage, double horizon) => (Stage, Market) = (stage, stage.Market.Over(horizon));

    /// <summary>The whole market, with its dividend and any factors, for anything that a script can do.</summary>
    public Market Market { get; }

    /// <summary>The economy and the cost.</summary>
    public StageContext Stage { get; }

    /// <summary>In days.</summary>
    public double Horizon => Market.Days;

    /// <summary>Whether the volatility is part of the equilibrium, or given.</summary>
    public bool EndogenousVolatility => Market.Values.Endogenous;

    /// <summary>κ, a day. Endowment volatilities are β·z, where dz = −κz dt + dW starts at zero.</summary>
    public double NeedReversion => Market.NeedReversion;

    /// <summary>The dividend, or null for the default: linear in W, with the economy's volatility and price.</summary>
    public Payoff? Dividend { get; internal init; }

    /// <summary>The relative error that the user asked for, if they did.</summary>
    public double? Tolerance { get; internal init; }

    /// <summary>The paths on which every solver shows its solution.</summary>
    public IReadOnlyList<BrownianPath> Paths { get; internal init; } = [];

    /// <summary>Where this solve may keep a checkpoint, if the run has a folder.</summary>
    public string? CheckpointFile => Stage.CheckpointFile;

    /// <summary>The result for a solution, with its sample paths and trading rates, as for a built-in solver.</summary>
    public SolverResult Describe(Solution solution)
    {
        var result = SolverResult.Of(solution);
        SolutionTables.AddPaths(result, SolverTables.Paths, this, solution.Simulate, solution.Reader.FixedSteps?.Value);
        SolutionTables.AddRates(result, this, solution, SolutionTables.RateDaysLeft(this));
        return result;
    }
}

/// <summary>What trading costs change at time zero, against the frictionless market.</summary>
public sealed class SolverResult
{
    /// <summary>How the solve ended. Unless it is Ok, the numbers are not reported as results.</summary>
    public StageStatus Status { get; init; }

    /// <summary>The cause and a remedy, unless the status is Ok.</summary>
    public string? Message { get; init; }

    /// <summary>S₀ − S̄₀, in currency.</summary>
    public double PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public double VolatilityAdjustment { get; init; }

    /// <summary>An estimate of the absolute error in the price adjustment, if the method has one.</summary>
    public double? PriceError { get; init; }

    /// <summary>The same for the volatility adjustment.</summary>
    public double? VolatilityError { get; init; }

    /// <summary>More entries for <c>results.json</c>.</summary>
    public JsonObject Fields { get; init; } = [];

    /// <summary>Tables for the run folder.</summary>
    public IList<ResultTable> Tables { get; init; } = [];

    /// <summary>The bytes of a trained network's file.</summary>
    public byte[]? Network { get; init; }

    /// <summary>A trained network's loss on fresh samples.</summary>
    public double? Loss { get; init; }

    /// <summary>The iterations that training took.</summary>
    public int? Iterations { get; init; }

    /// <summary>The method that was used, where the solver chose one.</summary>
    public string? Method { get; init; }

    /// <summary>
    /// The whole market at time zero, where the solver knows it. It then stands for both adjustments.
    /// </summary>
    public Snapshot? Initial { get; init; }

    internal static SolverResult Of(Solution solution) =>
        new()
        {
            Method = solution.Method,
            Initial = solution.Initial,
            PriceError = solution.PriceAdjustment.Error?.Value,
            VolatilityError = solution.VolatilityAdjustment.Error?.Value,
        };
}
