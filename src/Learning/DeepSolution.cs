using AssetPricing.Learning.Deep;
using AssetPricing.Learning.Fused;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning;

/// <summary>
/// Trained networks of the deep solver. They solve the Euler system, which differs from the continuous-time
/// market by a bias of the order of one step, and a small loss does not prove a right answer.
/// </summary>
public sealed class DeepSolution : IEquilibrium
{
    private const int TestBatch = 256;

    /// <summary>With 65,536 paths, the sampling error of the loss is about 1% unless stray paths dominate.</summary>
    private const int TestBatches = 256;

    private readonly ScaledSystem system;
    private readonly NetworkLayout layout;
    private readonly EngineState state;

    internal DeepSolution(
        ScaledSystem system,
        NetworkLayout layout,
        EngineState state,
        long seed,
        IReadOnlyList<TrainingProgress> history
    )
    {
        this.system = system;
        this.layout = layout;
        this.state = state;
        History = history;
        using var engine = FusedEngine.Create(system, layout, TestBatch, state);
        var batch = new PathBatch(system, TestBatch);
        var costError = 0.0;
        var priceError = 0.0;
        for (var round = 0; round < TestBatches; round++)
        {
            batch.Draw(Noise.derive(Noise.stream(seed, "deep test"), round));
            var (cost, price) = engine.Run(batch);
            costError += cost / TestBatches;
            priceError += price / TestBatches;
        }

        Loss = (costError + (system.PriceScale > 0 ? priceError : 0)) * system.CostUnit * system.CostUnit;
        RelativeLoss = costError + (system.PriceWeight * priceError);
        if (!double.IsFinite(Loss))
        {
            throw new ModelException(
                ErrorKind.NotConverged,
                "The trained networks diverge on fresh paths.",
                "Shorten the horizon, or use the grid solver."
            );
        }

        Initial = Describe(engine, step: 0, lane: 0, brownian: 0, need: 0);
    }

    /// <summary>The name of the method that found it.</summary>
    public string Solver => "deep";

    /// <summary>The market at time zero.</summary>
    public Snapshot Initial { get; }

    /// <summary>The paper's loss E[Y_T²] + E[(S_T − dividend)²], in squared currency, on 65,536 fresh paths.</summary>
    public double Loss { get; }

    /// <summary>The iterations that were run.</summary>
    public int Iterations => History[^1].Iteration;

    /// <summary>The training loss as the run advanced.</summary>
    public IReadOnlyList<TrainingProgress> History { get; }

    /// <summary>None: the loss does not bound the error. The distance from the grid's solution does.</summary>
    double? IEquilibrium.PriceError => null;

    /// <summary>None, as for the price.</summary>
    double? IEquilibrium.VolatilityError => null;

    /// <summary>The steps of the Euler system.</summary>
    int? IEquilibrium.FixedSteps => system.Steps;

    /// <summary>The out-of-sample loss with each term relative to the size of its variable.</summary>
    internal double RelativeLoss { get; }

    /// <summary>The yearly return that trading costs add, as a fraction of the economy's price.</summary>
    public double LiquidityPremium(double daysPerYear) =>
        system.Setting.Market.Premium(Initial.PriceAdjustment, daysPerYear);

    /// <summary>
    /// The market along each Brownian path, at time zero and after every step. No path depends on the others.
    /// Where needs fade, their state z is each snapshot's factor.
    /// </summary>
    public IReadOnlyList<Snapshot[]> Simulate(IEnumerable<BrownianPath> paths)
    {
        using var engine = FusedEngine.Create(system, layout, TestBatch, state);
        var batch = new PathBatch(system, TestBatch);
        var results = new List<Snapshot[]>();
        foreach (var chunk in paths.Chunk(TestBatch))
        {
            batch.Load(chunk);
            engine.Run(batch);
            results.AddRange(chunk.Select((path, lane) => DescribePath(engine, lane, path)));
        }

        return results;
    }

    /// <summary>The networks take every Euler step, and the path shows the times that were asked for.</summary>
    FSharpResult<Snapshot[], ModelError> IEquilibrium.Simulate(BrownianPath path, int steps) =>
        ModelException.Catch(() =>
        {
            var divides = steps > 0 && system.Steps % steps == 0;
            var wanted = $"a divisor of the {system.Steps} steps that the networks were trained for";
            Validation.require(divides, "number of steps", steps, wanted).OrThrow();
            var stride = system.Steps / steps;
            var everyStep = Simulate([path])[0];
            return everyStep.Where((_, step) => step % stride == 0).ToArray();
        });

    private Snapshot[] DescribePath(FusedEngine engine, int lane, BrownianPath path)
    {
        var snapshots = new Snapshot[system.Steps + 1];
        var before = 0.0;
        var need = 0.0;
        for (var step = 0; step <= system.Steps; step++)
        {
            var brownian = path.At(Time(step));
            need = system.Setting.Fades ? system.NextNeed(brownian - before, need) : brownian;
            snapshots[step] = Describe(engine, step, lane, brownian, need);
            before = brownian;
        }

        return snapshots;
    }

    private double Time(int step) =>
        step == system.Steps ? system.Pair.Horizon : system.Pair.Horizon * step / system.Steps;

    private Snapshot Describe(FusedEngine engine, int step, int lane, double brownian, double need)
    {
        var (at, adjustment) = engine.Read(step, lane);
        var position = step == 0 ? system.Pair.Start : at.Position * system.PositionUnit;
        var cost = at.MarginalCost * system.CostUnit;
        var price = system.PriceScale > 0 ? at.Price * system.CostUnit : system.Pair.Heterogeneity * cost;
        var backward = new Backward(system.Setting.PairCosts(cost), price, adjustment * system.VolatilityUnit);
        return PolicySolution.describe(system.Setting, Time(step), brownian, need, [position, -position], backward);
    }
}
