using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

/// <summary>Every solver's solution, through the interface alone. The reference is the Riccati solution.</summary>
public sealed class InterfaceTests
{
    private const int Steps = 8;

    private static readonly Market Market = Paper.Quadratic(5);
    private static readonly BrownianPath Brownian = new(3, 0);

    /// <summary>The deep solver's tolerance allows for the bias of its eight Euler steps.</summary>
    [Theory]
    [InlineData("riccati", 0)]
    [InlineData("grid", 1e-3)]
    [InlineData("field", 0.02)]
    [InlineData("deep", 0.25)]
    public void Every_solution_describes_the_same_market(string solver, double relative)
    {
        var exact = Solving.ByRiccati(Market).OrThrow();
        var solved = SolveBy(solver);
        Assert.Equal(solver, solved.Method);
        Near(exact.Initial.VolatilityAdjustment, solved.Initial.VolatilityAdjustment, relative);
        Near(exact.LiquidityPremium(250), solved.LiquidityPremium(250), relative);
        Assert.Equal(solver != "deep", solved.PriceAdjustment.Error is not null);
        Assert.Equal(solver != "deep", solved.VolatilityAdjustment.Error is not null);
        Assert.Equal(solver == "deep" ? Steps : null, solved.Reader.FixedSteps?.Value);

        var path = solved.Simulate(Brownian, 4).OrThrow();
        Assert.Equal([0, 1.25, 2.5, 3.75, 5], path.Select(at => at.Time));
        Assert.Equal(solved.Initial, path[0]);
        Assert.All(path, at => Assert.Equal(Brownian.At(at.Time), at.Brownian, 1e-12));
        Assert.Contains("number of steps is 0", solved.Simulate(Brownian, 0).ErrorValue.Message);
    }

    [Fact]
    public void A_deep_path_is_shown_only_at_the_ends_of_its_Euler_steps()
    {
        var solution = Train(Market, Small(DeepEngine.Fused) with { Steps = Steps });
        var whole = solution.Simulate([Brownian])[0];
        IEquilibrium solved = solution;
        Assert.Equal(whole, solved.Simulate(Brownian, Steps).OrThrow());
        Assert.Equal([whole[0], whole[4], whole[8]], solved.Simulate(Brownian, 2).OrThrow());
        Assert.Contains("a divisor of the 8 steps", solved.Simulate(Brownian, 3).ErrorValue.Remedy);
        Assert.Contains("a divisor of the 8 steps", solved.Simulate(Brownian, 16).ErrorValue.Remedy);
    }

    private static Solution SolveBy(string solver) =>
        solver switch
        {
            "riccati" => Solving.ByRiccati(Market).OrThrow(),
            "grid" => Solving.ByGrid(1e-4, Market).OrThrow(),
            "field" => FieldSupport.Solve(Market, FieldSupport.Small),
            _ => DeepSolutionOf(Market, new DeepSettings { Steps = Steps, Iterations = 1500 }),
        };
}
