using static AssetPricing.Learning.Tests.FadingSupport;
using static AssetPricing.Learning.Tests.FieldSupport;

namespace AssetPricing.Learning.Tests;

/// <summary>The field solver where trading needs fade.</summary>
public sealed class FadingFieldTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("asset-pricing-tests-");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void A_small_network_meets_the_power_costs_reference()
    {
        var solved = Solve(Power(), Small);
        Near(PowerReference, solved, 0.005);
        Honest(PowerReference, solved);
    }

    [Fact]
    public void Paths_and_points_follow_the_Riccati_solution()
    {
        var model = Lopsided(horizon: 20);
        var solved = Solve(model, Tiny);
        Honest(Exact(model), solved);
        FollowsRiccati(model, solved, steps: 20, relative: 0.005);

        var exact = Solving.ByRiccati(model).OrThrow().At(10, 1.5, 1.6e11).OrThrow();
        var point = solved.At(10, 1.5, [1.6e11], []).OrThrow();
        Assert.Equal([1.5], point.Factors);
        Support.Near(exact.MarginalCosts[0], point.MarginalCosts[0], 0.005);
        Support.Near(exact.Price - exact.PriceAdjustment, point.Price - point.PriceAdjustment, 1e-12);
    }

    [Fact]
    public void Five_agents_get_the_Riccati_solution()
    {
        var model = WithFading(10, Paper.Many(5, 2));
        var solved = Solve(model, Tiny);
        Near(Exact(model), solved, 0.01);
        Honest(Exact(model), solved);
    }

    /// <summary>This factor has no effect on the market, and moves as z does, at half its size.</summary>
    [Fact]
    public void The_need_comes_after_the_factors_and_the_price_ends_at_the_dividend()
    {
        var idle = FactorModule.meanReverting("idle", Reversion, 0.5, 1);
        var model = MarketModule.withFactor(idle, MarketModule.withPolynomialDividend([100, 1.88], Quadratic()));
        var solved = Solve(model, Tiny);
        Near(QuadraticReference, solved, 0.01);

        var brownian = new BrownianPath(1, 0);
        var path = solved.Simulate(brownian, 40).OrThrow();
        Assert.All(path, at => Assert.Equal(0.5 * at.Factors[1], at.Factors[0], 0.05));
        Assert.Contains(path, at => Math.Abs(at.Factors[1]) > 1);
        Assert.Equal(100 + (1.88 * brownian.At(20)), path[^1].Price, 1e-10);
    }

    [Fact]
    public void A_network_and_a_checkpoint_serve_only_the_rate_that_they_were_trained_at()
    {
        var control = new TrainingControl { CheckpointFile = Path.Combine(folder.FullName, "checkpoint") };
        var file = Path.Combine(folder.FullName, "network");
        var solved = FieldSolver.Solve(Quadratic(), Tiny, control).OrThrow();
        solved.Save(file);
        Assert.Equal(solved.Solution.Initial, FieldSolver.Load(file, Quadratic()).OrThrow().Solution.Initial);
        Assert.All([0, 0.11], other =>
            Assert.Contains("needs fade", FieldSolver.Load(file, Quadratic(other)).ErrorValue.Remedy)
        );

        var rounds = new List<int>();
        var watching = control with { Progress = point => rounds.Add(point.Iteration) };
        FieldSolver.Solve(Quadratic(), Tiny, watching).OrThrow();
        Assert.Empty(rounds);
        FieldSolver.Solve(Quadratic(0.11), Tiny, watching).OrThrow();
        Assert.Equal(1, rounds[0]);
    }

    [Fact]
    public void It_says_what_it_does_not_cover() =>
        RefusesWhatItDoesNotCover(model => FieldSolver.Solve(model).ErrorValue);
}
