using Microsoft.FSharp.Collections;

namespace AssetPricing.Learning.Tests;

/// <summary>Markets whose agents do not mirror each other, so that the mean marginal cost is not zero.</summary>
internal static class UnlikeAgents
{
    /// <summary>In shares a day. At this rate every exponent has the marginal cost of the paper's power cost.</summary>
    private const double TypicalRate = 4e9;

    private static readonly Dictionary<string, (double[] Aversions, double[] Endowments)> Trios = new()
    {
        ["bold against two"] = ([1.5e-13, 3e-13, 6e-13], [2.4e10, -0.8e10, -1.6e10]),
        ["timid against two"] = ([1.5e-13, 3e-13, 6e-13], [1.6e10, 0.8e10, -2.4e10]),

        // Equal risk aversions leave the mean marginal cost as the only source of both adjustments.
        ["equally averse"] = ([3e-13, 3e-13, 3e-13], [2.4e10, -0.6e10, -1.8e10]),
    };

    /// <summary>Three agents who trade the paper's asset.</summary>
    public static Market Three(string trio, double exponent, double horizon)
    {
        var paper = Paper.Power().Economy;
        var (aversions, endowments) = Trios[trio];
        var agents = aversions.Zip(endowments, (aversion, endowment) => new Agent(aversion, endowment, null));
        var (paperScale, paperExponent) = Paper.PowerCost.SinglePower!.Value;
        return Solving.Over(
            horizon,
            new Economy(paper.Volatility, paper.Shares, paper.Price, ListModule.OfSeq(agents)),
            CostModule.power(paperScale * Math.Pow(TypicalRate, paperExponent - exponent), exponent).OrThrow()
        );
    }

    /// <summary>
    /// One agent against k clones, with exactly the adjustments of a pair whose endowments cancel.
    /// <para>
    /// Each clone trades 1/k of what the first agent does, at c = k^(1 − q) times the marginal cost. Together they act
    /// as one agent with 1/k of a clone's risk aversion. The gap D between the two marginal costs then follows the
    /// pair's equation, given the same γ¹ + γ² and the same (1 + c)λ. The price is Q − (γ̄/γ¹ − c/(1 + c))·D, and Q
    /// depends on γ̄s alone. The pair has c = 1, and the parameters here keep all four of those quantities.
    /// </para>
    /// </summary>
    public static Market OneAgainstClones(Market pair, int clones)
    {
        var (scale, exponent) = pair.TaxedCost.SinglePower!.Value;
        var economy = pair.Economy;
        var first = pair.Economy.Agents[0];
        var second = pair.Economy.Agents[1];
        var costRatio = Math.Pow(clones, 1 - exponent);
        var totalAversion = first.RiskAversion + second.RiskAversion;
        var pairShare = second.RiskAversion / totalAversion;
        var toleranceShare = pairShare - 0.5 + (costRatio / (1 + costRatio));
        var supply = economy.Shares * pairShare * (1 - pairShare) / (toleranceShare * (1 - toleranceShare));
        var clone = new Agent(clones * toleranceShare * totalAversion, second.Endowment / clones, null);
        Agent[] agents =
        [
            new((1 - toleranceShare) * totalAversion, first.Endowment, null),
            .. Enumerable.Repeat(clone, clones),
        ];
        return Solving.Over(
            pair.Days,
            new Economy(economy.Volatility, supply, economy.Price, ListModule.OfSeq(agents)),
            CostModule.power(2 * scale / (1 + costRatio), exponent).OrThrow()
        );
    }
}
