using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Simulations;

/// <summary>The CSV tables of a simulation.</summary>
internal static class SimulationTables
{
    public const string Paths = "paths";
    public const string Densities = "density";

    public static readonly Quantity Day = Quantities.Time with { Key = "day" };
    public static readonly Quantity Volume = Quantities.Turnover with { Key = "volume" };
    public static readonly Quantity Simulated = new("simulated", "Probability density");
    public static readonly Quantity Stationary = Simulated with { Key = "stationary" };

    public static ResultTable OfPaths(IReadOnlyList<LongRunPath> paths)
    {
        string[] columns =
        [
            ResultTable.PathColumn,
            Day.Key,
            "brownian",
            Quantities.Imbalance.Key,
            Quantities.Return.Key,
            "position1",
            "position2",
            Volume.Key,
        ];
        return new ResultTable(Paths, columns, new PathRows(paths));
    }

    /// <summary>The simulated and the stationary density of the imbalance, bin by bin.</summary>
    public static ResultTable OfDensities(SimulationSummary summary, LongRunSolution solved) =>
        ResultTable.Of(
            Densities,
            summary.BinStates.Zip(summary.BinDensities, (state, density) => (State: state, Density: density)),
            (Quantities.Imbalance, bin => bin.State),
            (Quantities.Return, bin => solved.FrictionlessReturn + solved.ReturnAdjustment(bin.State)),
            (Simulated, bin => bin.Density),
            (Stationary, bin => solved.Density(bin.State))
        );
}
