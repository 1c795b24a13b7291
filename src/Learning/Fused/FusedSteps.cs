using System.Runtime.CompilerServices;
using AssetPricing.Learning.Deep;
using AssetPricing.Learning.Simd;

namespace AssetPricing.Learning.Fused;

/// <summary>The core's Euler step on SIMD lanes: forward onto a tape, and backward along it by dual numbers.</summary>
[SkipLocalsInit]
internal sealed unsafe class FusedSteps<T>
    where T : unmanaged, ILanes<T>
{
    // The rows that each step keeps, in this order. The two controls are Z and u.
    private const int Position = 0;
    private const int Cost = 1;
    private const int Price = 2;
    private const int CostVolatility = 3;
    private const int Adjustment = 4;
    private const int Rate = 5;
    private const int RateSlope = 6;
    private const int RowsPerStep = 7;

    private readonly ScaledSystem system;
    private readonly Workspace<T> workspace;
    private readonly RateEvaluator rates;
    private readonly EulerConstants<T> constants;
    private readonly EulerConstants<Dual<T>> dualConstants;
    private readonly int controls;
    private readonly nint vectors;
    private readonly T* tape;

    /// <summary>What the higher terms add to Y, and then to the price, in the next step.</summary>
    private readonly T* corrections;

    /// <summary>The loss's derivatives by each control's outputs, one row a term.</summary>
    private readonly T* byOutputs;

    /// <summary>The part of the loss's derivative by Y that comes through this step's trading rate.</summary>
    private readonly T* byCostThroughRate;

    public FusedSteps(ScaledSystem system, int controls, Workspace<T> workspace)
    {
        this.system = system;
        this.controls = controls;
        this.workspace = workspace;
        vectors = workspace.Vectors;
        tape = workspace.TakeRows((nint)(system.Steps + 1) * RowsPerStep);
        corrections = workspace.TakeRows(2);
        byOutputs = workspace.TakeRows(2 * system.Terms);
        byCostThroughRate = workspace.TakeRows(1);
        ByPosition = workspace.TakeRows(1);
        ByCost = workspace.TakeRows(1);
        ByPrice = workspace.TakeRows(1);
        rates = new RateEvaluator(system, workspace.Width);
        constants = system.Constants(T.All);
        dualConstants = system.Constants(value => new Dual<T>(T.All(value)));
    }

    /// <summary>The loss's derivative by the position, at the step that <see cref="Backward"/> has reached.</summary>
    public T* ByPosition { get; }

    /// <summary>The same by Y.</summary>
    public T* ByCost { get; }

    /// <summary>The same by the price. The price feeds nothing but itself, so no step changes this.</summary>
    public T* ByPrice { get; }

    /// <summary>The same by a control's outputs, one row a term.</summary>
    public T* ByOutputs(int control) => byOutputs + (control * system.Terms * vectors);

    public T* Positions(int step) => Row(step, Position);

    public (EulerState<float> State, float Adjustment) Read(int step, int path)
    {
        float At(int row) => Floats(Row(step, row))[path];
        return (new(At(Position), At(Cost), At(Price)), At(Adjustment));
    }

    public void Start(float cost, float price)
    {
        Floats(Row(0, Position)).Fill(system.Start);
        Floats(Row(0, Cost)).Fill(cost);
        Floats(Row(0, Price)).Fill(price);
    }

    /// <summary>Takes a network's outputs, one row a term, for the next <see cref="Forward"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Control(PathBatch batch, int step, int control, T* outputs)
    {
        Scale(outputs, ControlScale(control), Row(step, CostVolatility + control));
        if (batch.HigherShocks is not [var squares, var cubes])
        {
            return;
        }

        T* second = batch.Lanes<T>(squares, step);
        T* third = batch.Lanes<T>(cubes, step);
        T* onSecond = outputs + vectors;
        T* onThird = onSecond + vectors;
        T* correction = corrections + (control * vectors);
        for (nint i = 0; i < vectors; i++)
        {
            correction[i] = T.MultiplyAdd(onSecond[i], second[i], onThird[i] * third[i]);
        }

        Scale(correction, ControlScale(control), correction);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(PathBatch batch, int step)
    {
        rates.Evaluate<T>(step, (float*)Row(step, Cost), (float*)Row(step, Rate), (float*)Row(step, RateSlope));
        var market = new MarketRows(batch, step);
        T* position = Row(step, Position);
        T* cost = Row(step, Cost);
        T* price = Row(step, Price);
        T* rate = Row(step, Rate);
        T* costVolatility = Row(step, CostVolatility);
        T* adjustment = Row(step, Adjustment);
        var toNextStep = RowsPerStep * vectors;
        for (nint i = 0; i < vectors; i++)
        {
            var state = new EulerState<T>(position[i], cost[i], price[i]);
            var input = new EulerInput<T>(
                market.Volatility[i],
                market.Hedge[i],
                market.Total[i],
                costVolatility[i],
                adjustment[i],
                rate[i],
                market.Shock[i]
            );
            var next = Euler.step(in constants, in state, in input);
            position[toNextStep + i] = next.Position;
            cost[toNextStep + i] = next.MarginalCost + corrections[i];
            price[toNextStep + i] = next.Price + corrections[vectors + i];
        }
    }

    /// <summary>The means of Y_T² and (S_T − S̄_T)². Readies the loss's derivatives for the way back.</summary>
    public (double Cost, double Price) Finish()
    {
        var paths = workspace.Paths;
        Floats(ByPosition).Clear();
        Scale(Row(system.Steps, Cost), 1, ByCost);
        Scale(Row(system.Steps, Price), 1, ByPrice);
        var costError = DenseKernels<T>.Dot(ByCost, ByCost, vectors) / paths;
        var priceError = DenseKernels<T>.Dot(ByPrice, ByPrice, vectors) / paths;
        Scale(ByCost, 2f / paths, ByCost);
        Scale(ByPrice, 2f * system.PriceWeight / paths, ByPrice);
        return (costError, priceError);
    }

    /// <summary>Carries the derivatives back over one step, and writes those by each control's outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(PathBatch batch, int step)
    {
        // Each direction has a method, because the compiler will not inline two dual steps into one.
        DifferentiateShockTerms(batch, step);
        DifferentiateAdjustmentAndRate(batch, step);
        DifferentiateState(batch, step);
    }

    /// <summary>u and Y share a direction, because Y's rate moves only the position, which u does not move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void DifferentiateAdjustmentAndRate(PathBatch batch, int step)
    {
        var market = new MarketRows(batch, step);
        T* rows = Row(step, 0);
        T* rateSlope = Row(step, RateSlope);
        T* byAdjustment = ByOutputs(1);
        var adjustmentScale = T.All(ControlScale(1));
        for (nint i = 0; i < vectors; i++)
        {
            var moved = Slopes(market, rows, i, position: default, adjustmentScale, rateSlope[i]);
            byCostThroughRate[i] = ByPosition[i] * moved.Position;
            byAdjustment[i] = (ByCost[i] * moved.MarginalCost) + (ByPrice[i] * moved.Price);
        }
    }

    /// <summary>Replaces the derivatives by the next step's position and Y with those by this step's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void DifferentiateState(PathBatch batch, int step)
    {
        var market = new MarketRows(batch, step);
        var rows = Row(step, 0);
        var one = T.All(1);
        for (nint i = 0; i < vectors; i++)
        {
            T byPosition = ByPosition[i];
            T byCost = ByCost[i];
            T byPrice = ByPrice[i];
            var moved = Slopes(market, rows, i, position: one, adjustment: default, rate: default);
            ByPosition[i] = (byPosition * moved.Position) + (byCost * moved.MarginalCost) + (byPrice * moved.Price);
            ByCost[i] = byCost + byCostThroughRate[i];
        }
    }

    /// <summary>The slopes of a vector's next state, given those of its position, u and rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private EulerState<T> Slopes(in MarketRows market, T* rows, nint i, T position, T adjustment, T rate)
    {
        var own = rows + i;
        var state = new EulerState<Dual<T>>(
            new(own[Position * vectors], position),
            new(own[Cost * vectors]),
            new(own[Price * vectors])
        );
        var input = new EulerInput<Dual<T>>(
            new(market.Volatility[i]),
            new(market.Hedge[i]),
            new(market.Total[i]),
            new(own[CostVolatility * vectors]),
            new(own[Adjustment * vectors], adjustment),
            new(own[Rate * vectors], rate),
            new(market.Shock[i])
        );
        var next = Euler.step(in dualConstants, in state, in input);
        return new(next.Position.Slope, next.MarginalCost.Slope, next.Price.Slope);
    }

    /// <summary>Writes the derivatives by the outputs that only multiply a shock, which is all of them but u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateShockTerms(PathBatch batch, int step)
    {
        for (var control = 0; control < controls; control++)
        {
            var byMoved = control == 0 ? ByCost : ByPrice;
            var scale = T.All(ControlScale(control));
            var firstTerm = control == 0 ? 0 : 1;
            for (var term = firstTerm; term < system.Terms; term++)
            {
                var shock = batch.Lanes<T>(term == 0 ? batch.Shocks : batch.HigherShocks[term - 1], step);
                var target = ByOutputs(control) + (term * vectors);
                for (nint i = 0; i < vectors; i++)
                {
                    target[i] = byMoved[i] * shock[i] * scale;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Row(int step, int row) => tape + ((((nint)step * RowsPerStep) + row) * vectors);

    private Span<float> Floats(T* row) => new(row, workspace.Width);

    private float ControlScale(int control) => system.ControlScale * (control == 0 ? 1 : system.PriceScale);

    /// <summary>target = factor·source on the batch's paths, and zero on the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(T* source, float factor, T* target)
    {
        var mask = workspace.Mask;
        var factors = T.All(factor);
        for (nint i = 0; i < vectors; i++)
        {
            target[i] = T.Gate(source[i] * factors, mask[i], default);
        }
    }

    /// <summary>What one step reads from the batch.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct MarketRows(PathBatch batch, int step)
    {
        public readonly T* Volatility = batch.Lanes<T>(batch.Volatility, step);
        public readonly T* Hedge = batch.Lanes<T>(batch.Hedge, step);
        public readonly T* Total = batch.Lanes<T>(batch.Total, step);
        public readonly T* Shock = batch.Lanes<T>(batch.Shocks, step);
    }
}
