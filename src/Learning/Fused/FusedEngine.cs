using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AssetPricing.Learning;

/// <summary>The engine on SIMD kernels. It allocates nothing once built, and also evaluates trained networks.</summary>
internal abstract class FusedEngine : IEngine
{
    public abstract EngineState State { get; set; }

    /// <summary>The means and variances that the last pass normalised with.</summary>
    public abstract ReadOnlySpan<float> Statistics { get; }

    public static FusedEngine Create(ScaledSystem system, NetworkLayout layout, int batch, EngineState state) =>
        Vector512.IsHardwareAccelerated
            ? new FusedEngine<WideLanes>(system, layout, batch) { State = state }
            : new FusedEngine<PortableLanes>(system, layout, batch) { State = state };

    /// <summary>Simulates the batch, and returns the means of Y_T² and (S_T − S̄_T)².</summary>
    public abstract (double Cost, double Price) Run(PathBatch batch);

    /// <summary>The state and u of one path of the last pass.</summary>
    public abstract (EulerState<float> State, float Adjustment) Read(int step, int lane);

    public abstract float[] ReadGradient();

    public abstract (double Loss, double GradientNorm) Differentiate(PathBatch batch);

    public abstract void Update(double learningRate, double gradientFactor);

    public abstract void Dispose();
}

internal sealed unsafe class FusedEngine<T> : FusedEngine
    where T : unmanaged, ILanes<T>
{
    // The rows that each step keeps, in this order.
    private const int Position = 0, Cost = 1, Price = 2, CostVolatility = 3, Adjustment = 4, Rate = 5, RateSlope = 6, RowsPerStep = 7;

    private readonly Arena arena = new();
    private readonly ScaledSystem system;
    private readonly NetworkLayout layout;
    private readonly FusedNetworks<T> networks;
    private readonly RateEvaluator rates;
    private readonly EulerConstants<T> constants;
    private readonly EulerConstants<Dual<T>> dualConstants;
    private readonly int count;
    private readonly int width;
    private readonly float* parameters, gradient, momentum, variance, mask, tape;
    private int updates;

    public FusedEngine(ScaledSystem system, NetworkLayout layout, int count)
    {
        (this.system, this.layout, this.count, width) = (system, layout, count, PathBatch.Padded(count));
        parameters = arena.Take(layout.Size);
        gradient = arena.Take(layout.Size);
        momentum = arena.Take(layout.Size);
        variance = arena.Take(layout.Size);
        mask = arena.Take(width);
        tape = arena.Take((nint)(system.Steps + 2) * RowsPerStep * width);
        new Span<float>(mask, count).Fill(1);
        networks = new FusedNetworks<T>(layout, count, arena, parameters, gradient, mask);
        rates = new RateEvaluator(system, width);
        constants = system.Constants(T.All);
        dualConstants = system.Constants(value => new Dual<T>(T.All(value), default));
    }

    public override EngineState State
    {
        get => new([.. Vector(parameters)], [.. Vector(momentum)], [.. Vector(variance)], updates, networks.Frozen ? [.. Statistics] : null);
        set
        {
            value.Parameters.CopyTo(Vector(parameters));
            value.Momentum.CopyTo(Vector(momentum));
            value.Variance.CopyTo(Vector(variance));
            value.Statistics?.CopyTo(new Span<float>(networks.Statistics, Statistics.Length));
            (updates, networks.Frozen) = (value.Updates, value.Statistics is not null);
        }
    }

    public override ReadOnlySpan<float> Statistics => new(networks.Statistics, 2 * layout.Networks * layout.Rows);

    public override float[] ReadGradient() => [.. Vector(gradient)];

    public override (EulerState<float> State, float Adjustment) Read(int step, int lane) =>
        (new(Row(step, Position)[lane], Row(step, Cost)[lane], Row(step, Price)[lane]), Row(step, Adjustment)[lane]);

    public override (double Cost, double Price) Run(PathBatch batch)
    {
        Span(0, Position).Fill(system.Start);
        Span(0, Cost).Fill(parameters[NetworkLayout.InitialCost]);
        Span(0, Price).Fill(parameters[NetworkLayout.InitialPrice] * system.PriceScale);
        fixed (float* brownian = batch.Brownian)
        {
            for (var k = 0; k < system.Steps; k++)
            {
                for (var control = 0; control < layout.Controls; control++)
                {
                    if (k == 0)
                    {
                        Span(0, CostVolatility + control).Fill(parameters[NetworkLayout.InitialControls + control] * ControlScale(control));
                    }
                    else
                    {
                        var output = networks.Forward(layout.Network(k, control), brownian + (k * width), Row(k, Position));
                        Scale(output, ControlScale(control), Row(k, CostVolatility + control));
                    }
                }

                rates.Evaluate(Span(k, Cost), Span(k, Rate), Span(k, RateSlope));
                Step(batch, k);
            }
        }

        return (MeanSquare(Row(system.Steps, Cost)), MeanSquare(Row(system.Steps, Price)));
    }

    public override (double Loss, double GradientNorm) Differentiate(PathBatch batch)
    {
        var (costError, priceError) = Run(batch);
        // The rows after the last step hold the loss's derivatives by the variables of the same name.
        var adjoint = system.Steps + 1;
        Span(adjoint, Position).Clear();
        Scale(Row(system.Steps, Cost), 2f / count, Row(adjoint, Cost));
        Scale(Row(system.Steps, Price), 2f * system.PriceWeight / count, Row(adjoint, Price));
        for (var k = system.Steps - 1; k >= 0; k--)
        {
            StepBack(batch, k);
            for (var control = 0; control < layout.Controls; control++)
            {
                var byControl = Row(adjoint, CostVolatility + control);
                if (k == 0)
                {
                    gradient[NetworkLayout.InitialControls + control] = Dot(byControl, mask, width);
                }
                else
                {
                    Add(networks.Backward(layout.Network(k, control), byControl), Row(adjoint, Position));
                }
            }
        }

        gradient[NetworkLayout.InitialCost] = Dot(Row(adjoint, Cost), mask, width);
        gradient[NetworkLayout.InitialPrice] = Dot(Row(adjoint, Price), mask, width) * system.PriceScale;
        return (costError + (system.PriceWeight * priceError), Math.Sqrt(Dot(gradient, gradient, layout.Size)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Update(double learningRate, double gradientFactor)
    {
        T step = T.All(-Adam.StepSize(learningRate, ++updates)), factor = T.All((float)gradientFactor), epsilon = T.All(Adam.Epsilon);
        T momentumRate = T.All(1 - Adam.MomentumDecay), varianceRate = T.All(1 - Adam.VarianceDecay);
        for (var i = 0; i < layout.Size; i += T.Count)
        {
            // The offset keeps the moments of dead units out of the slow subnormal range.
            var g = T.MultiplyAdd(T.Load(gradient + i), factor, T.All(1e-17f));
            var m = T.MultiplyAdd(g - T.Load(momentum + i), momentumRate, T.Load(momentum + i));
            var v = T.MultiplyAdd((g * g) - T.Load(variance + i), varianceRate, T.Load(variance + i));
            T.Store(m, momentum + i);
            T.Store(v, variance + i);
            T.Store(T.MultiplyAdd(T.OverRoot(m, v, epsilon), step, T.Load(parameters + i)), parameters + i);
        }
    }

    public override void Dispose() => arena.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Dot(float* a, float* b, int length)
    {
        T sum = default;
        for (var i = 0; i < length; i += T.Count)
        {
            sum = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), sum);
        }

        return T.Sum(sum);
    }

    private Span<float> Vector(float* start) => new(start, layout.Size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float* Row(int step, int row) => tape + ((((nint)step * RowsPerStep) + row) * width);

    private Span<float> Span(int step, int row) => new(Row(step, row), width);

    private float ControlScale(int control) => system.ControlScale * (control == 0 ? 1 : system.PriceScale);

    private double MeanSquare(float* row)
    {
        var masked = Row(system.Steps + 1, Rate);
        Scale(row, 1, masked);
        return Dot(masked, masked, width) / count;
    }

    /// <summary>target = factor·source on the batch's paths, and zero on the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(float* source, float factor, float* target)
    {
        for (var b = 0; b < width; b += T.Count)
        {
            T.Store(T.Gate(T.Load(source + b) * T.All(factor), T.Load(mask + b)), target + b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(float* source, float* target)
    {
        for (var b = 0; b < width; b += T.Count)
        {
            T.Store(T.Load(source + b) + T.Load(target + b), target + b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (EulerState<T> State, EulerInput<T> Input) Load(PathBatch batch, int k, int b)
    {
        var at = (k * width) + b;
        fixed (float* volatility = &batch.Volatility[at], hedge = &batch.Hedge[at], total = &batch.Total[at], shock = &batch.Shocks[at])
        {
            return (
                new(T.Load(Row(k, Position) + b), T.Load(Row(k, Cost) + b), T.Load(Row(k, Price) + b)),
                new(T.Load(volatility), T.Load(hedge), T.Load(total), T.Load(Row(k, CostVolatility) + b), T.Load(Row(k, Adjustment) + b), T.Load(Row(k, Rate) + b), T.Load(shock)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(PathBatch batch, int k)
    {
        for (var b = 0; b < width; b += T.Count)
        {
            var (state, input) = Load(batch, k, b);
            var next = Euler.step(in constants, in state, in input);
            T.Store(next.Position, Row(k + 1, Position) + b);
            T.Store(next.MarginalCost, Row(k + 1, Cost) + b);
            T.Store(next.Price, Row(k + 1, Price) + b);
        }
    }

    /// <summary>Carries the derivatives back over one step. The price feeds nothing but itself, so its own stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack(PathBatch batch, int k)
    {
        var adjoint = system.Steps + 1;
        for (var b = 0; b < width; b += T.Count)
        {
            var (state, input) = Load(batch, k, b);
            var later = new EulerState<T>(T.Load(Row(adjoint, Position) + b), T.Load(Row(adjoint, Cost) + b), T.Load(Row(adjoint, Price) + b));
            T one = T.All(1), zero = default;
            T.Store(Along(state, input, later, one, zero, zero, zero, zero), Row(adjoint, Position) + b);
            T.Store(Along(state, input, later, zero, one, T.Load(Row(k, RateSlope) + b), zero, zero), Row(adjoint, Cost) + b);
            T.Store(Along(state, input, later, zero, zero, zero, T.All(ControlScale(0)), zero), Row(adjoint, CostVolatility) + b);
            T.Store(Along(state, input, later, zero, zero, zero, zero, T.All(ControlScale(1))), Row(adjoint, Adjustment) + b);
        }
    }

    /// <summary>The loss's derivative in one direction of a step's inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Along(in EulerState<T> state, in EulerInput<T> input, in EulerState<T> later, T position, T cost, T rate, T costVolatility, T adjustment)
    {
        var dualState = new EulerState<Dual<T>>(new(state.Position, position), new(state.MarginalCost, cost), new(state.Price, default));
        var dualInput = new EulerInput<Dual<T>>(
            new(input.Volatility, default),
            new(input.Hedge, default),
            new(input.Total, default),
            new(input.CostVolatility, costVolatility),
            new(input.VolatilityAdjustment, adjustment),
            new(input.Rate, rate),
            new(input.Shock, default));
        var next = Euler.step(in dualConstants, in dualState, in dualInput);
        return (later.Position * next.Position.Slope) + (later.MarginalCost * next.MarginalCost.Slope) + (later.Price * next.Price.Slope);
    }
}
