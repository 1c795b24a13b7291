using System.Runtime.Intrinsics;
using AssetPricing.Learning.Deep;
using AssetPricing.Learning.DeepTraining;
using AssetPricing.Learning.Fused;
using AssetPricing.Learning.Simd;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

public sealed class EngineTests
{
    private static readonly Dictionary<string, Market> Markets = new()
    {
        ["quadratic"] = Paper.Quadratic(),
        ["power"] = Paper.Power(),
        ["steep"] = Paper.Steep(),
        ["exogenous"] = MarketModule.withExogenousVolatility(Paper.Power()),
        ["general"] = MarketModule.withPolynomialDividend(
            [0, 1.88, 0.01],
            Solving.Over(20, Paper.Economy(2.33e10, -1e10, 1.9e11), CostModule.crossover(1.08e-10, 1.5, 2e9).OrThrow())
        ),
    };

    public static IEnumerable<object[]> Cases =>
        from shape in new (string Market, int Steps, int Batch, int[] Hidden)[]
        {
            ("power", 40, 128, [15, 15]),
            ("quadratic", 6, 37, [7, 5]),
            ("steep", 5, 65, [4, 3, 17]),
            ("exogenous", 4, 5, [1, 2]),
            ("general", 5, 131, [9]),
            ("power", 3, 64, [33, 16]),
            ("power", 1, 16, [3]),
        }
        from bits in new[] { 128, 256, 512 }
        from frozen in new[] { true, false }
        select new object[] { shape.Market, shape.Steps, shape.Batch, shape.Hidden, bits, frozen };

    [Theory(Skip = LibTorch.Missing)]
    [MemberData(nameof(Cases))]
    public void The_fused_loss_and_gradient_equal_TorchSharps(
        string market,
        int steps,
        int paths,
        int[] hidden,
        int bits,
        bool frozen
    )
    {
        var system = new ScaledSystem(Setting.Of(Markets[market]).OrThrow(), steps);
        var layout = new NetworkLayout(system, hidden);
        var state = Scrambled(layout, frozen);
        var onTorch = new DeepSettings { Engine = DeepEngine.Torch };
        using var torch = DeepSolver.CreateEngine(system, layout, onTorch, state);
        using var fused = FusedEngine.Create(system, layout, paths, state, (VectorWidth)bits);
        var batch = new PathBatch(system, paths);
        // A pass on other paths first shows that nothing carries over.
        batch.Draw(1);
        fused.Differentiate(batch);
        batch.Draw(2);

        var expected = torch.Differentiate(batch);
        var actual = fused.Differentiate(batch);

        Near(expected.Loss, actual.Loss, 1e-5);
        Near(expected.GradientNorm, actual.GradientNorm, 1e-4);
        var gradient = torch.ReadGradient();
        Assert.All(gradient.Zip(fused.ReadGradient()), pair =>
            Assert.Equal(pair.First, pair.Second, (1e-4 * Math.Abs(pair.First)) + (1e-6 * expected.GradientNorm))
        );
        var sizeable = gradient.Count(value => Math.Abs(value) > 1e-5 * expected.GradientNorm);
        Assert.True(sizeable > layout.Networks * layout.NetworkSize / 4);
    }

    [Theory]
    [InlineData("power", 128)]
    [InlineData("general", 37)]
    public void Every_vector_width_draws_the_same_paths_and_takes_the_same_step(string market, int paths)
    {
        var system = new ScaledSystem(Setting.Of(Markets[market]).OrThrow(), 5);
        var layout = new NetworkLayout(system, [15, 15]);

        float[] Outcome(VectorWidth vectorWidth)
        {
            var batch = new PathBatch(system, paths, vectorWidth);
            batch.Draw(1);
            using var engine = FusedEngine.Create(system, layout, paths, Scrambled(layout, frozen: false), vectorWidth);
            // Adam's first step is the gradient's sign, which rounding decides near zero. So this is a later one.
            engine.State = engine.State with { Variance = [.. Enumerable.Repeat(1f, layout.Size)], Updates = 100 };
            var (loss, norm) = engine.Differentiate(batch);
            engine.Update(0.1, 1 / norm);
            float[][] rows = [batch.Shocks, batch.Brownian, batch.Volatility, batch.Hedge, .. batch.HigherShocks];
            var drawn = rows.SelectMany(row => row);
            return [.. drawn, (float)loss, .. engine.ReadStatistics(), .. engine.State.Parameters];
        }

        var narrowest = Outcome(VectorWidth.Bits128);
        Assert.All([VectorWidth.Bits256, VectorWidth.Bits512], vectorWidth =>
            Assert.All(narrowest.Zip(Outcome(vectorWidth)), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-5 * (1 + Math.Abs(pair.First)))
            )
        );
    }

    [Fact]
    public void The_engine_runs_on_the_widest_vectors_that_the_processor_has()
    {
        var system = new ScaledSystem(Setting.Of(Paper.Power()).OrThrow(), 2);
        var layout = new NetworkLayout(system, [3]);
        (bool InHardware, Type Engine)[] widestFirst =
        [
            (Vector512.IsHardwareAccelerated, typeof(FusedEngine<Lanes512>)),
            (Vector256.IsHardwareAccelerated, typeof(FusedEngine<Lanes256>)),
            (true, typeof(FusedEngine<Lanes128>)),
        ];
        using var engine = DeepSolver.CreateEngine(system, layout, new DeepSettings(), layout.Initialise(1));
        Assert.IsType(widestFirst.First(kind => kind.InHardware).Engine, engine);
    }

    [Fact(Skip = LibTorch.Missing)]
    public void Both_engines_take_the_same_Adam_steps()
    {
        var system = new ScaledSystem(Setting.Of(Paper.Power()).OrThrow(), 4);
        var layout = new NetworkLayout(system, [6]);

        float[] Trained(DeepEngine kind)
        {
            using var engine = DeepSolver.CreateEngine(system, layout, Small(kind), Scrambled(layout, frozen: true));
            var trainer = new Trainer(system, layout, Small(kind), engine);
            for (var i = 0; i < 5; i++)
            {
                trainer.Iterate(i, 0.01);
            }

            return engine.State.Parameters;
        }

        Assert.All(Trained(DeepEngine.Torch).Zip(Trained(DeepEngine.Fused)), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-5)
        );
    }

    [Theory]
    [InlineData("quadratic", false)]
    [InlineData("power", true)]
    [InlineData("general", false)]
    public void A_fused_iteration_allocates_nothing(string market, bool frozen)
    {
        var settings = new DeepSettings { Steps = 8 };
        var system = new ScaledSystem(Setting.Of(Markets[market]).OrThrow(), settings.Steps);
        var layout = new NetworkLayout(system, settings.Hidden);
        using var engine = DeepSolver.CreateEngine(system, layout, settings, Scrambled(layout, frozen));
        var trainer = new Trainer(system, layout, settings, engine);
        trainer.Advance();

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < 20; i++)
        {
            trainer.Advance();
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    /// <summary>A state with no zero gain to hide a gradient behind.</summary>
    private static EngineState Scrambled(NetworkLayout layout, bool frozen)
    {
        var state = layout.Initialise(7);
        var statistics = Enumerable
            .Range(0, 2 * layout.Networks * layout.Rows)
            .Select(i => (float)((i % 2) + (0.4 * (Noise.uniform(9, i) - 0.5))));
        return state with
        {
            Parameters = [.. state.Parameters.Select((value, i) => value + (float)(0.2 * Noise.normal(8, i)))],
            Statistics = frozen ? [.. statistics] : null,
        };
    }
}
