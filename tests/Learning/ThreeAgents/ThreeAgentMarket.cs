namespace AssetPricing.Learning.Tests;

/// <summary>
/// The equations of docs/field-solver.md for three agents with a power cost, endowments that sum to zero, the default
/// dividend and a frictionless start. They are restated here, so that the reference shares no code with the solver.
/// <para>
/// Agent n holds their fair share of the supply plus δⁿ·traded + εⁿ·across, where δⁿ = βⁿ/a and ε is orthogonal to δ.
/// The frictionless positions have traded = −W and across = 0. So the imbalance is along = traded + W in the direction
/// δ, which takes all the noise, and across in the direction ε, which only trading moves.
/// </para>
/// </summary>
internal sealed class ThreeAgentMarket
{
    private readonly double volatility;
    private readonly double premiumPerVariance;
    private readonly double[] aversions;
    private readonly double[] toleranceShares;
    private readonly double[] delta;
    private readonly double[] epsilon;
    private readonly double determinant;
    private readonly PowerClearing clearing;

    public ThreeAgentMarket(Market model)
    {
        var (scale, exponent) = model.TaxedCost.SinglePower!.Value;
        var economy = model.Economy;
        clearing = new PowerClearing(scale, exponent);
        Horizon = model.Days;
        volatility = economy.Volatility;
        aversions = [.. economy.Agents.Select(agent => agent.RiskAversion)];
        var aggregate = 1 / aversions.Sum(aversion => 1 / aversion);
        toleranceShares = Array.ConvertAll(aversions, aversion => aggregate / aversion);
        premiumPerVariance = aggregate * economy.Shares;

        // Lengths and angles are weighted by the risk aversions, as the loss from an imbalance is.
        double SquaredLength(double[] positions) => positions.Zip(aversions, (x, aversion) => aversion * x * x).Sum();
        delta = [.. economy.Agents.Select(agent => agent.Endowment / volatility)];
        var pulls = delta.Zip(aversions, (x, aversion) => aversion * x).ToArray();
        double[] normal = [pulls[1] - pulls[2], pulls[2] - pulls[0], pulls[0] - pulls[1]];
        epsilon = Array.ConvertAll(normal, x => x * Math.Sqrt(SquaredLength(delta) / SquaredLength(normal)));
        determinant = (delta[0] * epsilon[1]) - (delta[1] * epsilon[0]);

        // An imbalance x is renewed in the time x². Holding it costs about x², and trading it away about (1/x)^q.
        var holding = volatility * volatility * SquaredLength(delta);
        var trading = scale * delta.Sum(x => Math.Pow(Math.Abs(x), exponent));
        TypicalImbalance = Math.Min(Math.Sqrt(Horizon), Math.Pow(trading / holding, 1 / (exponent + 2)));
    }

    public double Horizon { get; }

    /// <summary>In the units of W.</summary>
    public double TypicalImbalance { get; }

    /// <summary>S − S̄ = Q − Σ(γ̄/γⁿ)(Aⁿ + m), and how fast trading moves the two imbalances.</summary>
    public (double Price, double AlongSpeed, double AcrossSpeed) Clear(double first, double second, double level)
    {
        var (mean, firstRate, secondRate) = clearing.Solve(first, second);
        var weighted =
            (toleranceShares[0] * first) + (toleranceShares[1] * second) - (toleranceShares[2] * (first + second));
        return (
            level - weighted - mean,
            ((firstRate * epsilon[1]) - (secondRate * epsilon[0])) / determinant,
            ((secondRate * delta[0]) - (firstRate * delta[1])) / determinant
        );
    }

    /// <summary>The drifts of A¹, A² and Q, where σ − a is the given adjustment.</summary>
    public (double First, double Second, double Level) Drifts(
        double traded,
        double along,
        double across,
        double adjustment
    )
    {
        var sigma = volatility + adjustment;
        var brownian = along - traded;
        double Risk(int n)
        {
            var position = (delta[n] * traded) + (epsilon[n] * across);
            return aversions[n] * sigma * ((sigma * position) + (volatility * delta[n] * brownian));
        }

        var first = Risk(0);
        var second = Risk(1);
        var mean = (first + second + Risk(2)) / 3;
        return (first - mean, second - mean, premiumPerVariance * adjustment * (sigma + volatility));
    }
}
