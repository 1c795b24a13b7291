namespace AssetPricing.Learning.Tests;

/// <summary>A theory that runs only in the Cake target "slow".</summary>
public sealed class SlowTheoryAttribute : TheoryAttribute
{
    public SlowTheoryAttribute() =>
        Skip = Environment.GetEnvironmentVariable("ASSET_PRICING_SLOW") is null
            ? "Slow: set ASSET_PRICING_SLOW=1, or run the Cake target slow."
            : null;
}

internal static class FieldSupport
{
    /// <summary>A solve in a tenth of the default time.</summary>
    public static FieldSettings Small { get; } =
        new()
        {
            Units = 160,
            Samples = 2500,
            Rounds = 3,
        };

    public static FieldSettings Tiny { get; } =
        new()
        {
            Units = 48,
            Samples = 1024,
            Rounds = 2,
        };

    public static Solution Solve(Market model, FieldSettings settings) =>
        FieldSolver.Solve(model, settings).OrThrow().Solution;

    public static (double Price, double Volatility) Adjustments(Snapshot at) =>
        (at.PriceAdjustment, at.VolatilityAdjustment);

    public static (double Price, double Volatility) Exact(Market model) =>
        Adjustments(Solving.Automatically(model).OrThrow().Initial);

    public static void Near((double Price, double Volatility) expected, Solution solved, double relative)
    {
        Support.Near(expected.Price, solved.Initial.PriceAdjustment, relative);
        Support.Near(expected.Volatility, solved.Initial.VolatilityAdjustment, relative);
    }

    public static void Honest((double Price, double Volatility) exact, Solution solved)
    {
        Assert.Equal(exact.Price, solved.Initial.PriceAdjustment, 3 * solved.PriceError);
        Assert.Equal(exact.Volatility, solved.Initial.VolatilityAdjustment, 3 * solved.VolatilityError);
    }

    /// <summary>A two-agent market with a random cost, horizon, ratio, endowments and start.</summary>
    public static Market Drawn(int seed)
    {
        var random = new Random((seed * 7919) + 13);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        var ratio = Between(0.3, 5);
        var endowment = Between(5e9, 4e10);
        var horizon = Between(0.5, 500);
        var exponent = seed % 3 == 0 ? 2 : 1 + Between(0.25, 1);
        var other = seed % 2 == 0 ? -endowment : -endowment * Between(0.5, 1.3);
        var position =
            seed % 4 < 2 ? (double?)null : 2.46e11 * ((ratio / (1 + ratio)) + (0.3 * (random.NextDouble() - 0.5)));
        return Solving.Over(
            horizon,
            Paper.Economy(endowment, other, position, ratio),
            CostModule.power(0.312 * Math.Pow(4e9, 1 - exponent), exponent).OrThrow()
        );
    }

    public static Market WithNoiselessFactors(double horizon) =>
        MarketModule.withFactor(
            FactorModule.startingAt(0.8, FactorModule.liquidity(0.1, 0, 0)),
            MarketModule.withFactor(
                FactorModule.startingAt(-0.3, FactorModule.volatility(0.05, 0, 0)),
                Paper.Quadratic(horizon)
            )
        );

    public static (double Price, double Volatility) NoiselessReference(double horizon) =>
        FactorReferences.Riccati(
            horizon,
            2.19e10,
            time => 1.08e-10 * Math.Exp(0.8 * Math.Exp(-0.1 * time)),
            time => 1.88 * Math.Exp(-0.3 * Math.Exp(-0.05 * time))
        );
}
