using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.FiniteHorizons;

internal sealed class FiniteHorizonSettings
{
    [Horizon, Description("Trading days until the dividend is paid.")]
    public required double Horizon { get; init; }

    [Description("Whether the volatility is part of the equilibrium, or given.")]
    public VolatilityMode Volatility { get; init; }

    [Description("The method. Its own settings stand beside these.")]
    public SolverChoice? Solver { get; init; }

    [Tolerance, Description("The relative error to reach in both adjustments. The grid defaults to 1e-4 or 1e-3.")]
    public double? Tolerance { get; init; }

    [Description(
        "What the asset pays at the horizon. "
            + "By default it is linear in W, with the economy's price and volatility."
    )]
    public DividendChoice? Dividend { get; init; }

    [Description("Random liquidity: the cost is multiplied by exp(f), for a mean-reverting factor f.")]
    public RandomFactor? LiquidityFactor { get; init; }

    [Description(
        "Random volatility: the dividend's volatility is multiplied by exp(f), for a mean-reverting factor f."
    )]
    public RandomFactor? VolatilityFactor { get; init; }

    [Description("Changes of the tax or the cost on days that everyone knows from the start.")]
    public ChangeChoice[]? Changes { get; init; }

    [Range(0, 1000), Description("The number of sample paths to write.")]
    public int Paths { get; init; } = 3;

    public FiniteHorizonProblem Problem() =>
        new()
        {
            Horizon = Horizon,
            EndogenousVolatility = Volatility == VolatilityMode.Endogenous,
            Dividend = Dividend?.At(Horizon),
            Factors =
            [
                .. As(FactorModule.liquidity, LiquidityFactor),
                .. As(FactorModule.volatility, VolatilityFactor),
            ],
            Changes = Changes,
            Tolerance = Tolerance,
            Solver = Solver,
            Paths = Paths,
        };

    private static Factor[] As(Func<double, double, double, Factor> kind, RandomFactor? stated) =>
        stated is null
            ? []
            : [FactorModule.startingAt(stated.Initial, kind(stated.Reversion, stated.Volatility, stated.Correlation))];
}
