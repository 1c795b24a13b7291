using System.Text.Json.Nodes;

namespace AssetPricing.Plugins;

/// <summary>A number for each of the two adjustments, such as their errors.</summary>
/// <param name="PriceAdjustment">In currency.</param>
/// <param name="VolatilityAdjustment">In currency per √day.</param>
public sealed record Adjustments(double? PriceAdjustment, double? VolatilityAdjustment);

/// <summary>What any solver found over a finite horizon.</summary>
public sealed class FiniteHorizonSolution
{
    private readonly SolverResult solved;

    internal FiniteHorizonSolution(string solver, SolverResult solved, Snapshot? initial, double? liquidityPremium)
    {
        this.solved = solved;
        Solver = solver;
        Initial = initial;
        LiquidityPremium = liquidityPremium;
    }

    /// <summary>The method that was used.</summary>
    public string Solver { get; }

    /// <summary>How the solve ended. It is always Ok unless the problem names a solver.</summary>
    public StageStatus Status => solved.Status;

    /// <summary>The cause and a remedy, unless the status is Ok.</summary>
    public string? Message => solved.Message;

    /// <summary>
    /// Why the price should not be quoted, if it is negative or trading costs move it by more than half.
    /// </summary>
    public string? Warning =>
        Initial is { } at
        && (at.Price < 0 || Math.Abs(at.PriceAdjustment) > 0.5 * Math.Abs(at.Price - at.PriceAdjustment))
            ? $"Warning: the price is {Showing.Words.Number(at.Price)}, "
                + $"against {Showing.Words.Number(at.Price - at.PriceAdjustment)} without costs. "
                + "Prices are arithmetic and not discounted, so the model does not hold this far out. "
                + "Shorten the horizon, or use the stage perpetual."
            : null;

    /// <summary>The market at time zero. Null unless the status is Ok.</summary>
    public Snapshot? Initial { get; }

    /// <summary>The return that costs add, as a fraction of the price a year. Null unless the status is Ok.</summary>
    public double? LiquidityPremium { get; }

    /// <summary>The absolute errors, if there is an answer and the method estimates them.</summary>
    public Adjustments? ErrorEstimate =>
        Initial is null || (solved.PriceError ?? solved.VolatilityError) is null
            ? null
            : new Adjustments(solved.PriceError, solved.VolatilityError);

    /// <summary>A trained network's loss on fresh samples.</summary>
    public double? Loss => solved.Loss;

    /// <summary>The iterations that training took.</summary>
    public int? Iterations => solved.Iterations;

    /// <summary>Whatever else the solver reports.</summary>
    public JsonObject Details => solved.Fields;

    /// <summary>The solver's tables, such as its sample paths.</summary>
    public IList<ResultTable> Tables => solved.Tables;

    /// <summary>A trained network's file.</summary>
    public byte[]? Network => solved.Network;
}
