using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Tests;

/// <summary>The calibrated economies and costs of the paper's Section 5.</summary>
internal static class Paper
{
    public const double FirstAversion = 1.2465e-13;

    public static Cost QuadraticCost => CostModule.power(1.08e-10, 2).OrThrow();

    public static Cost PowerCost => CostModule.power(5.22e-6, 1.5).OrThrow();

    public static Market Quadratic(double horizon = 20) => Solving.Over(horizon, Economy(2.19e10), QuadraticCost);

    public static Market Power(double horizon = 20) => Solving.Over(horizon, Economy(2.33e10), PowerCost);

    public static Market Proportional(double horizon = 20) =>
        Solving.Over(horizon, Economy(2.57e10), CostModule.proportional(0.312).OrThrow());

    public static Market Steep(double horizon = 20) =>
        Solving.Over(horizon, Economy(2.5e10), CostModule.power(0.019, 1.125).OrThrow());

    /// <summary>
    /// The test case of github.com/xf-shi/Reinforced-GAN for ten agents, and the same spread of risk aversions for any
    /// other number.
    /// </summary>
    public static Market Many(int count, double exponent)
    {
        double[] endowments = [28.9, 14.9, 11.8, -14, -19.1, -27, 22.2, 31.5, -26.3, -22.9];
        var chosen = Enumerable.Range(0, count).Select(n => endowments[n % 10] * (n < 10 ? 1 : 0.8)).ToList();
        var agents = chosen.Select(
            (endowment, n) => new Agent(1 + (0.9 * n / (count - 1)), endowment - chosen.Average(), null)
        );
        var model = Solving.Over(
            0.2,
            new Economy(1, 1, 1, ListModule.OfSeq(agents)),
            CostModule.power(0.01, exponent).OrThrow()
        );
        return MarketModule.withPolynomialDividend([0.4, 1], model);
    }

    /// <summary>The paper's agents twice over, with twice the supply.</summary>
    public static Market TwoPairs(double horizon = 20)
    {
        var pair = Economy(2.33e10);
        return Solving.Over(
            horizon,
            new Economy(
                pair.Volatility,
                2 * pair.Shares,
                pair.Price,
                ListModule.OfSeq([.. pair.Agents, .. pair.Agents])
            ),
            PowerCost
        );
    }

    public static Economy Economy(
        double endowment,
        double? other = null,
        double? position = null,
        double aversionRatio = 2
    ) =>
        new(
            1.88,
            2.46e11,
            124.11,
            ListModule.OfSeq([
                new Agent(FirstAversion, endowment, OptionModule.OfNullable(position)),
                new Agent(aversionRatio * FirstAversion, other ?? -endowment, null),
            ])
        );
}
