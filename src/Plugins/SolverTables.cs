using AssetPricing.Plugins.Showing;

namespace AssetPricing.Plugins;

/// <summary>The names of the tables and columns that the finite-horizon stage draws, if a solver gives them.</summary>
public static class SolverTables
{
    /// <summary>Sample paths.</summary>
    public const string Paths = "paths";

    /// <summary>The same paths by the grid, to compare with.</summary>
    public const string GridPaths = "grid-paths";

    /// <summary>The same paths by Riccati's solution.</summary>
    public const string RiccatiPaths = "riccati-paths";

    /// <summary>The trading rate by imbalance.</summary>
    public const string Rates = "rates";

    /// <summary>A network's trading rates along paths.</summary>
    public const string NetworkRates = "network-rates";

    /// <summary>The loss as training advanced.</summary>
    public const string Training = "training";

    /// <summary>Followed by an agent's number, this heads their position.</summary>
    public const string PositionPrefix = "position";

    /// <summary>After a factor's name, this heads its value.</summary>
    public const string FactorSuffix = "Factor";

    /// <summary>This heads the trading need z, where it fades.</summary>
    public const string Need = "need";

    /// <summary>When the trading rates are taken.</summary>
    public static readonly Quantity DaysLeft = new("daysLeft", "Time to the horizon", "trading days");

    /// <summary>The trading rate in the long run.</summary>
    public static readonly Quantity LongRunRate = Quantities.TradingRate with { Key = "longRun" };

    /// <summary>The solver's trading rate.</summary>
    public static readonly Quantity FiniteRate = Quantities.TradingRate with { Key = "finiteHorizon" };

    /// <summary>The iteration of training.</summary>
    public static readonly Quantity Iteration = new("iteration", "Iteration");

    /// <summary>The loss at that iteration.</summary>
    public static readonly Quantity RelativeLoss = new("relativeLoss", "Relative loss");
}
