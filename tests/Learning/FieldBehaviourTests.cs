using AssetPricing.Learning.Field;
using Microsoft.FSharp.Core;
using static AssetPricing.Learning.Tests.FieldSupport;

namespace AssetPricing.Learning.Tests;

public sealed class FieldBehaviourTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void A_liquidity_factor_multiplies_the_cost_and_not_the_tax()
    {
        var taxed = MarketModule.withTax(Tax.onEachSide(0.0003), Paper.Quadratic(10));
        var tripled = FactorModule.startingAt(Math.Log(3), FactorModule.liquidity(0, 0, 0));
        var exact = Exact(MarketModule.withCost(Paper.QuadraticCost.Times(3), taxed));

        var solved = FieldSolver.Train(MarketModule.withFactor(tripled, taxed), FieldSupport.Small, new()).Solution;

        Support.Near(exact.Volatility, solved.Solution.Initial.VolatilityAdjustment, 0.003);
        Support.Near(exact.Price, solved.Solution.Initial.PriceAdjustment, 0.003);
    }

    [Fact]
    public void The_market_clears_to_rounding_and_the_price_ends_at_the_dividend()
    {
        var model = MarketModule.withFactor(FactorModule.liquidity(5, 0.5, 0.3), Paper.Many(5, 1.5));
        var path = new BrownianPath(1, 0);
        var snapshots = FieldSolver
            .Train(model, Tiny with { Samples = 2048 }, new())
            .Solution.Solution.Simulate(path, 20)
            .OrThrow();
        Assert.All(snapshots, at =>
        {
            var rates = at.MarginalCosts.Select(cost => model.TaxedCost.Rate(cost / Math.Exp(at.Factors[0]))).ToList();
            Assert.Equal(0, rates.Sum(), 1e-12 * rates.Sum(Math.Abs));
            Assert.Equal(1, at.Positions.Sum(), 1e-12);
        });
        Assert.Contains(snapshots, at => Math.Abs(at.Factors[0]) > 0.01 && Math.Abs(at.TradingRates[0]) > 1);
        Assert.Equal(0.4 + path.At(0.2), snapshots[^1].Price, 1e-12);
    }

    [Fact]
    public void A_factor_stated_by_its_functions_equals_the_built_in_one()
    {
        var own = new Factor(
            "depth",
            0,
            FuncConvert.FromFunc((double _, double f) => -0.1 * f),
            FuncConvert.FromFunc((double _, double _) => 0.1),
            0.2,
            FuncConvert.FromFunc((double f) => Math.Exp(f)),
            FuncConvert.FromFunc((double _) => 1.0)
        );
        Assert.Equal(
            Solve(MarketModule.withFactor(FactorModule.liquidity(0.1, 0.1, 0.2), Paper.Quadratic()), Tiny).Initial,
            Solve(MarketModule.withFactor(own, Paper.Quadratic()), Tiny).Initial
        );
    }

    [Fact]
    public void A_saved_network_loads_for_its_own_model_alone()
    {
        var solved = FieldSolver.Solve(Paper.Power(), Tiny).OrThrow();
        var file = Path.Combine(folder.FullName, "network");
        solved.Save(file);
        var loaded = FieldSolver.Load(file, Paper.Power()).OrThrow();
        Assert.Equal(
            solved.Solution.At(5, 1, [1.6e11], []).OrThrow(),
            loaded.Solution.At(5, 1, [1.6e11], []).OrThrow()
        );
        Assert.Equal((solved.Loss, solved.Solution.PriceError), (loaded.Loss, loaded.Solution.PriceError));
        Assert.Contains("another model", FieldSolver.Load(file, Paper.Power(21)).ErrorValue.Message);
        File.WriteAllBytes(file, File.ReadAllBytes(file)[..^9]);
        Assert.Contains("damaged", FieldSolver.Load(file, Paper.Power()).ErrorValue.Message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void An_interrupted_solve_resumes_to_the_same_result(int round)
    {
        using var stop = new CancellationTokenSource();
        var file = Path.Combine(folder.FullName, "checkpoint");
        var seen = new List<int>();
        var interrupting = new TrainingControl
        {
            CheckpointFile = file,
            Cancellation = stop.Token,
            Progress = point => (point.Iteration == round ? stop : null)?.Cancel(),
        };
        Assert.ThrowsAny<OperationCanceledException>(() => FieldSolver.Solve(Paper.Power(), Tiny, interrupting));
        var resumed = FieldSolver
            .Solve(
                Paper.Power(),
                Tiny,
                new TrainingControl { CheckpointFile = file, Progress = point => seen.Add(point.Iteration) }
            )
            .OrThrow();
        Assert.Equal(round + 1, seen[0]);
        Assert.Equal(Solve(Paper.Power(), Tiny).Initial, resumed.Solution.Initial);
    }

    [Fact]
    public void A_network_is_evaluated_as_training_does()
    {
        var solved = FieldSolver.Solve(Paper.Power(), Tiny).OrThrow().Trained;
        var system = solved.System;
        var network = solved.Network;
        var states = Sampling.draw(system, network, 1, 16, widened: true);
        var jets = Design.JetsOf(system, network, new Collocation(system, states));
        var expected = jets.Chunk(jets.Length / states.Length).SelectMany(blocks => blocks.Take(system.Units.Length));
        var actual = states.SelectMany(state =>
            NetworkModule.evaluate(system, network, state).Zip(system.Units, (value, unit) => value / unit)
        );
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) < 1e-10);
    }

    [Fact]
    public void A_missed_tolerance_is_reported_with_a_remedy()
    {
        var error = FieldSolver.Solve(Paper.Power(), Tiny with { Tolerance = 1e-8 }).ErrorValue;
        Assert.Equal(ErrorKind.NotConverged, error.Kind);
        Assert.Contains("more units", error.Remedy);
    }

    [Fact]
    public void No_reason_to_trade_gives_the_frictionless_price() =>
        Honest((0, 0), Solve(Solving.Over(20, Paper.Economy(0), Paper.PowerCost), Tiny));

    [Fact]
    public void Each_solver_says_what_it_does_not_cover()
    {
        var random = MarketModule.withFactor(FactorModule.liquidity(0.1, 0.1, 0), Paper.Quadratic());
        ModelError[] errors =
        [
            FieldSolver.Solve(Solving.Over(20, Paper.Economy(2e10), CostModule.proportional(0.3).OrThrow())).ErrorValue,
            Solving.ByGrid(1e-3, random).ErrorValue,
            Solving.ByRiccati(random).ErrorValue,
            DeepSolver.Solve(random).ErrorValue,
            Solving.ByGrid(1e-3, Paper.Many(5, 1.5)).ErrorValue,
        ];
        Assert.All(errors, error => Assert.Equal(ErrorKind.NotApplicable, error.Kind));
        Assert.Contains(
            "correlation",
            FieldSolver
                .Solve(MarketModule.withFactor(FactorModule.liquidity(0.1, 0.1, 2), Paper.Power()))
                .ErrorValue.Message
        );
    }

    [Fact]
    public void A_point_far_from_every_sample_is_refused() =>
        Assert.Contains("outside", Solve(Paper.Power(), Tiny).At(5, 0, [1e14], []).ErrorValue.Message);
}
