using AssetPricing.Learning.Deep;
using AssetPricing.Learning.DeepTraining;
using Microsoft.FSharp.Core;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

/// <summary>
/// One cost, written in several ways, must pose one problem. Separate training runs cannot show that: Adam magnifies
/// a difference in the last bit until their answers are a thousandth apart, like those of two seeds. So the costs are
/// compared on the same networks and the same paths.
/// </summary>
public sealed class EquivalentCostTests
{
    /// <summary>Rounding in single precision, compounded over the steps of a path.</summary>
    private const double Rounding = 1e-5;

    /// <summary>Enough training for the networks to trade at the equilibrium's rates.</summary>
    private static readonly DeepSettings Settings = new() { Steps = 8, Iterations = 300 };

    private static readonly Lazy<EngineState> PowerNetworks = new(TrainOnPowerCost);

    [Fact]
    public void A_crossover_far_below_the_trading_rates_and_a_function_are_the_power_cost()
    {
        var value = FuncConvert.FromFunc((double rate) => 5.22e-6 * Math.Pow(Math.Abs(rate), 1.5) / 1.5);
        var power = Apply(Paper.PowerCost);
        Assert.All([Crossover(threshold: 1e4), CostModule.ofFunction(value).OrThrow()], cost =>
        {
            var other = Apply(cost);
            Near(power.Solution.Initial, other.Solution, Rounding);
            Near(power.Solution.Loss, other.Solution.Loss, Rounding);
            Assert.InRange(Distance(power.Positions, other.Positions), 0, Rounding);
            Assert.InRange(Distance(power.Gradient, other.Gradient), 0, Rounding);
        });
    }

    [Fact]
    public void A_crossover_at_a_twentieth_of_the_trading_rates_is_told_from_the_power_cost()
    {
        var power = Apply(Paper.PowerCost);
        var other = Apply(Crossover(threshold: 1e8));
        Assert.True(Distance(power.Positions, other.Positions) > 10 * Rounding);
        Assert.True(Distance(power.Gradient, other.Gradient) > 10 * Rounding);
    }

    /// <summary>The cost that is quadratic below the threshold, and the paper's power cost far above it.</summary>
    private static Cost Crossover(double threshold) =>
        CostModule.crossover(5.22e-6 / Math.Sqrt(threshold), 1.5, threshold).OrThrow();

    private static ScaledSystem SystemOf(Cost cost) =>
        new(Setting.Of(Solving.Over(20, Paper.Economy(2.33e10), cost)).OrThrow(), Settings.Steps);

    private static EngineState TrainOnPowerCost()
    {
        var system = SystemOf(Paper.PowerCost);
        var layout = new NetworkLayout(system, Settings.Hidden);
        using var engine = DeepSolver.CreateEngine(system, layout, Settings, layout.Initialise(1));
        var trainer = new Trainer(system, layout, Settings, engine);
        while (!trainer.State.Schedule.Finished)
        {
            trainer.Advance();
        }

        return engine.State;
    }

    /// <summary>What the power cost's networks give under a cost, and training's first gradient.</summary>
    private static (DeepSolution Solution, double[] Positions, double[] Gradient) Apply(Cost cost)
    {
        var system = SystemOf(cost);
        var layout = new NetworkLayout(system, Settings.Hidden);
        var solution = new DeepSolution(system, layout, PowerNetworks.Value, Settings.Seed, []);
        var paths = solution.Simulate(Enumerable.Range(0, 100).Select(index => new BrownianPath(3, index)));
        var traded = paths.SelectMany(path => path.Select(at => at.Positions[0] - path[0].Positions[0]));

        // A trained network's gradient jumps when rounding moves a path across a ReLU's kink. The first does not.
        using var engine = DeepSolver.CreateEngine(system, layout, Settings, layout.Initialise(1));
        var batch = new PathBatch(system, Settings.Batch);
        batch.Draw(1);
        engine.Differentiate(batch);
        return (solution, [.. traded], [.. engine.ReadGradient().Select(slope => (double)slope)]);
    }

    /// <summary>The length of the difference, relative to that of the expected vector.</summary>
    private static double Distance(double[] expected, double[] actual)
    {
        var squaredDifference = expected.Zip(actual, (a, b) => (a - b) * (a - b)).Sum();
        return Math.Sqrt(squaredDifference / expected.Sum(value => value * value));
    }
}
