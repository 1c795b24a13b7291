using Xunit.Abstractions;
using static AssetPricing.Learning.Tests.FieldSupport;

namespace AssetPricing.Learning.Tests;

/// <summary>Checks the finite differences against known answers, and the field solver against them.</summary>
[Trait("Category", "Slow")]
public class ThreeAgentTests(ITestOutputHelper output)
{
    // Nodes on each side of zero, on the first of a reference's meshes.
    private const int Coarse = 10;
    private const int Fine = 20;

    /// <summary>The most relative error of a reference on the fine meshes: half of what the solver aims at.</summary>
    private const double FineAccuracy = 1e-3;

    [SlowTheory]
    [InlineData("bold against two")]
    public void The_reference_matches_Riccati_for_a_quadratic_cost(string trio)
    {
        var model = UnlikeAgents.Three(trio, exponent: 2, horizon: 20);
        Covers(Adjustments(Solving.ByRiccati(model).OrThrow().Initial), new ThreeAgentReference(model, Fine));
    }

    [SlowTheory]
    [InlineData(20)]
    public void The_reference_matches_the_two_agent_grid_for_one_agent_against_twins(double horizon)
    {
        var pair = Paper.Power(horizon);
        Covers(Exact(pair), new ThreeAgentReference(UnlikeAgents.OneAgainstClones(pair, 2), Fine));
    }

    [SlowTheory]
    [InlineData(1.125)]
    public void The_reference_refuses_a_cost_that_is_nearly_proportional(double exponent) =>
        Assert.Throws<NotSupportedException>(() =>
            new ThreeAgentReference(UnlikeAgents.Three("bold against two", exponent, horizon: 20), Coarse)
        );

    [SlowTheory]
    [InlineData("bold against two", 1.5, 20, Fine)]
    [InlineData("bold against two", 1.5, 60, Coarse)]
    [InlineData("bold against two", 1.25, 30, Coarse)]
    [InlineData("timid against two", 1.5, 40, Coarse)]
    [InlineData("equally averse", 1.5, 30, Coarse)]
    public void The_error_estimate_is_honest_for_three_agents(string trio, double exponent, double horizon, int nodes)
    {
        var model = UnlikeAgents.Three(trio, exponent, horizon);
        var reference = new ThreeAgentReference(model, nodes);
        var solved = Solve(model, new());
        WithinThreeEstimates(reference.Price, solved.Initial.PriceAdjustment, solved.PriceError);
        WithinThreeEstimates(reference.Volatility, solved.Initial.VolatilityAdjustment, solved.VolatilityError);
        Near((reference.Price.Value, reference.Volatility.Value), solved, 0.005);

        // The two methods read the volatility over different shocks, which must not be what decides the comparison.
        var overSolversShock = reference.VolatilityOver(FieldSystem.Of(model).OrThrow().Stride);
        Assert.Equal(reference.Volatility.Value, overSolversShock.Value, solved.VolatilityError / 3);
    }

    [SlowTheory]
    [InlineData(2, 252)]
    [InlineData(9, 20)]
    public void One_agent_against_clones_gives_the_price_of_a_pair(int clones, double horizon)
    {
        var pair = Paper.Power(horizon);
        var exact = Exact(pair);
        var solved = Solve(UnlikeAgents.OneAgainstClones(pair, clones), new());
        output.WriteLine($"grid {exact}, field {Adjustments(solved.Initial)}");
        output.WriteLine($"estimates {(solved.PriceError, solved.VolatilityError)}");
        Honest(exact, solved);
        Near(exact, solved, 0.005);
    }

    private void Covers((double Price, double Volatility) exact, ThreeAgentReference reference)
    {
        Covers(exact.Price, reference.Price);
        Covers(exact.Volatility, reference.Volatility);
    }

    private void Covers(double known, MeshStudy study)
    {
        output.WriteLine($"known {known:F7}");
        Converges(study);
        Assert.Equal(known, study.Value, study.Error);
        Assert.InRange(study.Error, 0, FineAccuracy * Math.Abs(known));
    }

    /// <summary>The reference's own error counts against the solver.</summary>
    private void WithinThreeEstimates(MeshStudy study, double value, double estimate)
    {
        output.WriteLine($"field {value:F6} ± {estimate:F6}");
        Converges(study);
        Assert.InRange(Math.Abs(value - study.Value) + study.Error, 0, 3 * estimate);
    }

    private void Converges(MeshStudy study)
    {
        output.WriteLine($"reference {study.Value:F7} ± {study.Error:F7}, contraction {study.Contraction:F2}");
        Assert.InRange(study.Contraction, MeshStudy.LeastContraction, double.PositiveInfinity);
    }
}
