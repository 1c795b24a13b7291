using AssetPricing.Learning.Deep;
using AssetPricing.Learning.Simd;
using static AssetPricing.Learning.Tests.FadingSupport;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

/// <summary>The deep solver where trading needs fade.</summary>
public sealed class FadingDeepTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("asset-pricing-tests-");

    public void Dispose() => folder.Delete(recursive: true);

    /// <summary>The bias is of first order in the step, so two step counts extrapolate it away.</summary>
    [Fact]
    public void The_exact_Euler_values_tend_to_the_continuous_time_ones()
    {
        var coarse = SeededMarkets.ExactEuler.solve(2000, Quadratic()).OrThrow();
        var fine = SeededMarkets.ExactEuler.solve(4000, Quadratic()).OrThrow();
        Near(QuadraticReference.Price, (2 * fine.PriceAdjustment) - coarse.PriceAdjustment, 1e-5);
        Near(QuadraticReference.Volatility, (2 * fine.VolatilityAdjustment) - coarse.VolatilityAdjustment, 1e-5);
    }

    [Fact]
    public void The_quadratic_cost_meets_the_exact_Euler_values() =>
        Near(
            SeededMarkets.ExactEuler.solve(8, Quadratic()).OrThrow(),
            Solve(Quadratic(), new() { Steps = 8, Iterations = 1500 }),
            1e-3
        );

    [Fact(Skip = LibTorch.Missing)]
    public void Both_engines_find_the_same_loss_and_gradient()
    {
        var system = new ScaledSystem(Setting.Of(Power()).OrThrow(), 4);
        var layout = new NetworkLayout(system, [6]);
        var batch = new PathBatch(system, Small(DeepEngine.Fused).Batch);
        batch.Draw(1);
        using var torch = DeepSolver.CreateEngine(system, layout, Small(DeepEngine.Torch), layout.Initialise(1));
        using var fused = DeepSolver.CreateEngine(system, layout, Small(DeepEngine.Fused), layout.Initialise(1));

        var expected = torch.Differentiate(batch);
        Near(expected.Loss, fused.Differentiate(batch).Loss, 1e-5);
        Assert.All(torch.ReadGradient().Zip(fused.ReadGradient()), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-5 * expected.GradientNorm)
        );
    }

    /// <summary>Forty Euler steps leave a bias of up to 3%.</summary>
    [Fact]
    public void The_power_cost_meets_the_continuous_time_values() =>
        Near(PowerReference.Price, PowerReference.Volatility, Solve(Power(), new() { Iterations = 1500 }), 0.03);

    /// <summary>The tolerance allows for the bias of twenty Euler steps.</summary>
    [Fact]
    public void A_path_follows_the_Riccati_solution()
    {
        var model = Lopsided(horizon: 10);
        FollowsRiccati(
            model,
            DeepSolutionOf(model, new() { Steps = 20, Iterations = 1500 }),
            steps: 20,
            relative: 0.08
        );
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Each_vector_width_fades_the_needs_as_the_core_does(int bits)
    {
        const int Steps = 5;
        var system = new ScaledSystem(Setting.Of(Power()).OrThrow(), Steps);
        var batch = new PathBatch(system, 37, (VectorWidth)bits);
        batch.Draw(1);
        Assert.All(Enumerable.Range(0, (Steps - 1) * batch.Width), i =>
        {
            var next = Need.advance(Reversion, system.Pair.Horizon / Steps, batch.Shocks[i], batch.Brownian[i]);
            Assert.Equal(next, batch.Brownian[i + batch.Width], 1e-6);
        });
    }

    /// <summary>The slowest rate changes nothing else that training sees of the model.</summary>
    [Theory]
    [InlineData(0.1, 0.1, true)]
    [InlineData(0.1, 0.11, false)]
    [InlineData(0.1, 0, false)]
    [InlineData(0, 1e-30, false)]
    public void A_checkpoint_serves_only_the_rate_that_it_was_trained_at(double trained, double asked, bool serves)
    {
        var settings = Small(DeepEngine.Fused);
        var control = new TrainingControl { CheckpointFile = Path.Combine(folder.FullName, "checkpoint") };
        Train(Power(trained), settings, control);
        var reports = new List<TrainingProgress>();
        var second = Train(Power(asked), settings, control with { Progress = reports.Add });
        Assert.Equal(serves, reports.Count == 0);
        Identical(Train(Power(asked), settings), second);
    }

    [Fact]
    public void Needs_that_fade_within_a_step_are_refused_with_the_steps_to_take() =>
        Fails(DeepSolver.Solve(Power(reversion: 3)), ErrorKind.NotApplicable, "within one", "at least 60 steps");

    [Fact]
    public void It_says_what_it_does_not_cover() =>
        RefusesWhatItDoesNotCover(model => DeepSolver.Solve(model).ErrorValue);
}
