using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Tests;

/// <summary>Markets whose trading needs fade, and what both network solvers must show along their paths.</summary>
internal static class FadingSupport
{
    public const double Reversion = 0.1;

    /// <summary>The adjustments of <see cref="Quadratic"/> at its defaults, from a stand-alone prototype.</summary>
    public static (double Price, double Volatility) QuadraticReference => (-0.0422235, 0.0349337);

    /// <summary>The adjustments of <see cref="Power"/> at its defaults, from a stand-alone prototype.</summary>
    public static (double Price, double Volatility) PowerReference => (-0.042725, 0.037156);

    public static Market Quadratic(double reversion = Reversion, double horizon = 20) =>
        WithFading(reversion, Solving.Over(horizon, Paper.Economy(5e10), Paper.QuadraticCost));

    public static Market Power(double reversion = Reversion, double horizon = 20) =>
        WithFading(reversion, Solving.Over(horizon, Paper.Economy(5e10), Paper.PowerCost));

    /// <summary>Needs that do not cancel and so move the frictionless price, from a start off the target.</summary>
    public static Market Lopsided(double horizon) =>
        WithFading(Reversion, Solving.Over(horizon, Paper.Economy(5e10, -2e10, 1.7e11), Paper.QuadraticCost));

    /// <summary>Endowments that are not linear in z, do not vanish with it, and do not cancel.</summary>
    public static Market Curved() =>
        MarketModule.withEndowments(
            [
                FuncConvert.FromFunc((double _, double z) => 1e10 + (2e11 * Math.Tanh(z / 4))),
                FuncConvert.FromFunc((double _, double z) => -3e10 * z),
            ],
            Power()
        );

    public static Market WithFading(double reversion, Market model) => MarketModule.withFadingNeeds(reversion, model);

    /// <summary>
    /// A path of <see cref="Lopsided"/> keeps W, has z as its factor, and follows the Riccati solution. Each tolerance
    /// is a share of the largest value on the path.
    /// </summary>
    public static void FollowsRiccati(Market model, Solution solved, int steps, double relative)
    {
        var brownian = new BrownianPath(3, 0);
        var exact = Solving.ByRiccati(model).OrThrow().Simulate(brownian, steps).OrThrow();
        var path = solved.Simulate(brownian, steps).OrThrow();

        void Follows(Func<Snapshot, double> read, double share)
        {
            var tolerance = share * exact.Max(at => Math.Abs(read(at)));
            Assert.All(exact.Zip(path), pair => Assert.Equal(read(pair.First), read(pair.Second), tolerance));
        }

        Assert.Contains(path, at => Math.Abs(at.Brownian - at.Factors[0]) > 0.1);
        Follows(at => at.Brownian, 1e-12);
        Follows(at => Assert.Single(at.Factors), 1e-12);
        Follows(at => at.Price - at.PriceAdjustment, 1e-12);
        Follows(at => at.PriceAdjustment, relative);
        Follows(at => at.MarginalCosts[0], relative);
        Follows(at => at.Return, relative);
    }

    public static void RefusesWhatItDoesNotCover(Func<Market, ModelError> failure)
    {
        var curved = failure(MarketModule.withPolynomialDividend([0, 1.88, 0.01], Power()));
        Assert.Equal(ErrorKind.NotApplicable, curved.Kind);
        Assert.Contains("linear in W", curved.Message);
        Assert.All([-0.1, double.NaN], bad => Assert.Equal(ErrorKind.InvalidInput, failure(Power(bad)).Kind));
    }
}
