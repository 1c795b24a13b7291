using AssetPricing.Learning.Deep;
using AssetPricing.Learning.DeepTraining;
using Microsoft.FSharp.Core;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

public sealed class TrainingTests
{
    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void A_paths_result_does_not_depend_on_its_batch(DeepEngine engine)
    {
        var solution = Train(Paper.Power(), Small(engine));
        var paths = Enumerable.Range(0, 300).Select(index => new BrownianPath(3, index)).ToArray();
        var together = solution.Simulate(paths);
        Assert.All([0, 77, 299], index => Assert.Equal(together[index], solution.Simulate([paths[index]])[0]));
        Assert.NotEqual(together[0][^1], together[1][^1]);
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void The_seed_fixes_the_result(DeepEngine engine)
    {
        var first = Train(Paper.Power(), Small(engine));
        Identical(first, Train(Paper.Power(), Small(engine)));
        Assert.NotEqual(first.Loss, Train(Paper.Power(), Small(engine) with { Seed = 2 }).Loss);
    }

    [Theory]
    [InlineData(DeepEngine.Fused, 1)]
    [InlineData(DeepEngine.Fused, 2345)]
    [InlineData(DeepEngine.Torch, 1, Skip = LibTorch.Missing)]
    [InlineData(DeepEngine.Torch, 47, Skip = LibTorch.Missing)]
    public void Exactly_the_given_iterations_are_run_and_reported(DeepEngine engine, int iterations)
    {
        var settings = Small(engine, iterations);
        var reports = new List<TrainingProgress>();
        var solution = Train(Paper.Power(), settings, new TrainingControl { Progress = reports.Add });
        Assert.Equal(iterations, solution.Iterations);
        Assert.Equal(solution.History, reports);
        Assert.Equal(1, reports[^1].Fraction);

        var system = new ScaledSystem(Setting.Of(Paper.Power()).OrThrow(), settings.Steps);
        var layout = new NetworkLayout(system, settings.Hidden);
        using var counted = DeepSolver.CreateEngine(system, layout, settings, layout.Initialise(1));
        for (var trainer = new Trainer(system, layout, settings, counted); !trainer.State.Schedule.Finished; )
        {
            trainer.Advance();
        }

        Assert.Equal(iterations, counted.State.Updates);
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void Cancellation_stops_training_at_once(DeepEngine engine)
    {
        using var source = new CancellationTokenSource();
        var reports = 0;
        var control = new TrainingControl
        {
            Cancellation = source.Token,
            Progress = _ =>
            {
                reports++;
                source.Cancel();
            },
        };
        Assert.Throws<OperationCanceledException>(() => DeepSolver.Solve(Paper.Power(), Small(engine), control));
        Assert.Equal(1, reports);
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void A_long_horizon_is_refused_with_a_remedy(DeepEngine engine) =>
        Fails(
            DeepSolver.Solve(Paper.Power(252.5), Small(engine)),
            ErrorKind.NotConverged,
            "252.5 days is too long",
            "grid solver"
        );

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void Divergence_is_reported_with_a_remedy(DeepEngine engine)
    {
        // The endowments explode only beyond the two standard deviations that set the units.
        static FSharpFunc<double, FSharpFunc<double, double>> Endowment(double size) =>
            FuncConvert.FromFunc((double _, double w) => size * w * (Math.Abs(w) > 9 ? 1e30 : 1));
        var model = MarketModule.withEndowments([Endowment(2.33e10), Endowment(-2.33e10)], Paper.Power());
        Fails(DeepSolver.Solve(model, Small(engine)), ErrorKind.NotConverged, "diverged", "grid solver");
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void Networks_that_miss_the_terminal_conditions_are_not_a_solution(DeepEngine engine) =>
        Fails(
            DeepSolver.Solve(Paper.Power(), Small(engine, 2)),
            ErrorKind.NotConverged,
            "at most 0.05",
            "more iterations"
        );

    [Fact]
    public void A_purely_proportional_cost_is_sent_to_the_grid_solver() =>
        Fails(DeepSolver.Solve(Paper.Proportional()), ErrorKind.NotApplicable, "proportional", "grid solver");

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        (DeepSettings Settings, string Name)[] cases =
        [
            (new() { Steps = 0 }, "steps"),
            (new() { Batch = 1 }, "batch"),
            (new() { Iterations = 0 }, "iterations"),
            (new() { Hidden = [] }, "hidden layers"),
            (new() { Hidden = [15, 0] }, "width"),
            (new() { Steps = 2000, Batch = 65536 }, "memory"),
        ];
        Assert.All(cases, bad =>
            Fails(DeepSolver.Solve(Paper.Power(), bad.Settings), ErrorKind.InvalidInput, bad.Name, "must be")
        );
    }

    [Fact(Skip = LibTorch.Missing)]
    public void An_unknown_device_is_reported_with_a_remedy() =>
        Fails(
            DeepSolver.Solve(Paper.Power(), Small(DeepEngine.Torch) with { Device = "abacus" }),
            ErrorKind.InvalidInput,
            "Torch",
            "device"
        );
}
