using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Tests;

/// <summary>Both networks under changes on known days and short events, and the paper's plain algorithm.</summary>
public sealed class ChangeTests
{
    private static Market Changed(Market market, Change change) => MarketModule.withChanges([change], market);

    private static Market Taxed() => Changed(Paper.Power(), ChangeModule.tax(10, Tax.onEachSide(0.001)));

    [Fact]
    public void The_field_solver_meets_the_grid_within_three_estimates()
    {
        var grid = Solving.Automatically(Taxed()).OrThrow();
        var field = FieldSolver.Solve(Taxed()).OrThrow().Solution;

        Assert.Equal(grid.PriceAdjustment.Value, field.PriceAdjustment.Value, 3 * field.PriceError);
        Assert.Equal(grid.VolatilityAdjustment.Value, field.VolatilityAdjustment.Value, 3 * field.VolatilityError);
        Assert.InRange(field.PriceError, 0, 0.01 * Math.Abs(grid.PriceAdjustment.Value));
    }

    /// <summary>The bias of the steps is nearly the same with the change and without it.</summary>
    [Fact]
    public void The_deep_solver_finds_the_effect_that_Riccati_does()
    {
        var plain = Paper.Quadratic(10);
        var changed = Changed(plain, ChangeModule.costMultiple(2.5, 2));
        double Learned(Market market) =>
            DeepSolver
                .Solve(market, new DeepSettings { Steps = 20, Iterations = 1500 })
                .OrThrow()
                .Initial.PriceAdjustment;
        double Exact(Market market) => Solving.ByRiccati(market).OrThrow().PriceAdjustment;

        Assert.Equal(Exact(changed) / Exact(plain), Learned(changed) / Learned(plain), 0.03);
    }

    [Fact]
    public void A_network_says_that_it_cannot_resolve_a_short_event()
    {
        FSharpFunc<double, FSharpFunc<double, double>> Need(double size) =>
            FuncConvert.FromFunc((double time, double w) => time is >= 5 and < 5.1 ? size : size * w / 10);
        var market = MarketModule.withEndowments([Need(2e11), Need(-2e11)], Paper.Quadratic(10));

        Assert.Contains("cannot resolve", DeepSolver.Solve(market).ErrorValue.Message);
        Assert.Contains("cannot resolve", FieldSolver.Solve(market).ErrorValue.Message);
    }

    [Fact]
    public void The_plain_Euler_step_leaves_a_higher_loss_and_a_tiny_fixed_rate_learns_little()
    {
        var usual = new DeepSettings { Steps = 5, Iterations = 600 };
        double Loss(DeepSettings settings) => DeepSolver.Train(Paper.Power(10), settings, new()).Loss;

        Assert.True(Loss(usual with { Scheme = DeepScheme.Euler }) > 2 * Loss(usual));
        Assert.True(Loss(usual with { LearningRate = 1e-6 }) > 10 * Loss(usual));
    }
}
