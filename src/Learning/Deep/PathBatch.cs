using System.Runtime.CompilerServices;
using AssetPricing.Learning.Simd;

namespace AssetPricing.Learning.Deep;

/// <summary>
/// A batch of Brownian paths with the market's coefficients along them, one row a step, in scaled units.
/// Both engines train on the same batches.
/// </summary>
internal sealed unsafe class PathBatch
{
    /// <summary>Four vectors of the widest kind, which is the most that a kernel takes at once.</summary>
    private const int Block = 64;

    /// <summary>The random bits in a uniform. With half a unit added, they fill a float's 24.</summary>
    private const int UniformBits = 23;

    private readonly ScaledSystem system;
    private readonly float[] normals;

    /// <summary>The two parts of the vector arithmetic, at the batch's vector width.</summary>
    private readonly (Action MakeShocks, Action FollowShocks) kernels;

    /// <summary>Each step's market at W = 0 and W = 1, if it is affine in W.</summary>
    private readonly (Coefficients AtZero, Coefficients AtOne)[]? affineMarket;

    public PathBatch(ScaledSystem system, int count, VectorWidth? vectorWidth = null)
    {
        this.system = system;
        kernels = (vectorWidth ?? Processor.VectorWidth) switch
        {
            VectorWidth.Bits512 => (MakeShocks<Lanes512>, FollowShocks<Lanes512>),
            VectorWidth.Bits256 => (MakeShocks<Lanes256>, FollowShocks<Lanes256>),
            _ => (MakeShocks<Lanes128>, FollowShocks<Lanes128>),
        };
        Count = count;
        Width = Padded(count);
        normals = GC.AllocateArray<float>(Padded(system.Steps * ((count + 1) / 2)), pinned: true);
        Shocks = NewRows();
        Brownian = NewRows();
        Volatility = NewRows();
        Hedge = NewRows();
        Total = NewRows();
        HigherShocks = [.. Enumerable.Range(1, system.Terms - 1).Select(_ => NewRows())];
        if (system.Pair.IsAffine)
        {
            var steps = Enumerable.Range(0, system.Steps);
            affineMarket = [.. steps.Select(step => (system.Market(step, 0), system.Market(step, 1)))];
        }
    }

    public int Count { get; }

    /// <summary>The length of a row: the count, padded to whole blocks of SIMD lanes.</summary>
    public int Width { get; }

    public float[] Shocks { get; }

    /// <summary>ΔW² − Δt and ΔW³ − 3ΔtΔW, if the system has these terms. They have mean zero.</summary>
    public float[][] HigherShocks { get; }

    /// <summary>W at the start of each step. Where needs fade, their state z takes its place.</summary>
    public float[] Brownian { get; }

    public float[] Volatility { get; }

    public float[] Hedge { get; }

    public float[] Total { get; }

    public static int Padded(int count) => (count + Block - 1) / Block * Block;

    /// <summary>One step's row of any of this batch's arrays, as vectors. It lasts as long as the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Lanes<T>(float[] values, int step)
        where T : unmanaged, ILanes<T> => (T*)Unsafe.AsPointer(ref values[step * Width]);

    /// <summary>Draws antithetic pairs of paths, which centres the batch statistics.</summary>
    public void Draw(ulong key)
    {
        const float Unit = 1f / (1 << UniformBits);
        var half = normals.Length / 2;
        for (var i = 0; i < half; i++)
        {
            var bits = Noise.derive(key, i);
            normals[i] = ((int)(bits >> (64 - UniformBits)) + 0.5f) * Unit;
            normals[half + i] = (int)(bits & ((1 << UniformBits) - 1)) * Unit;
        }

        kernels.MakeShocks();
        kernels.FollowShocks();
    }

    /// <summary>Takes the given paths, at most <see cref="Count"/> of them.</summary>
    public void Load(IReadOnlyList<BrownianPath> paths)
    {
        Array.Clear(Shocks);
        for (var i = 0; i < paths.Count; i++)
        {
            var before = 0.0;
            for (var k = 0; k < system.Steps; k++)
            {
                var after = paths[i].At(system.Pair.Horizon * (k + 1) / system.Steps) / system.RootHorizon;
                Shocks[(k * Width) + i] = (float)(after - before);
                before = after;
            }
        }

        kernels.FollowShocks();
    }

    /// <summary>
    /// The Box–Muller transform, in place: uniforms on (0, 1) in the first half give the radii, and those in the
    /// second half the angles, of normals. Each step's row then takes its share of them, and their opposites.
    /// </summary>
    private void MakeShocks<T>()
        where T : unmanaged, ILanes<T>
    {
        var variance = 1f / system.Steps;
        var half = normals.Length / 2 / T.Count;
        T* normal = Lanes<T>(normals, 0);
        for (nint i = 0; i < half; i++)
        {
            var radius = T.Sqrt(T.Log(normal[i]) * T.All(-2 * variance));
            var (sin, cos) = T.SinCos(normal[half + i] * T.All(MathF.Tau));
            normal[i] = radius * sin;
            normal[half + i] = radius * cos;
        }

        var drawn = (Count + 1) / 2;
        for (var step = 0; step < system.Steps; step++)
        {
            normals.AsSpan(step * drawn, drawn).CopyTo(Shocks.AsSpan(step * Width));
            var row = (float*)Lanes<T>(Shocks, step);
            Negate<T>(row, Count - drawn, row + drawn);
        }
    }

    /// <summary>Writes the opposite of each value. There may be any number of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Negate<T>(float* values, int count, float* opposites)
        where T : unmanaged, ILanes<T>
    {
        var i = 0;
        for (; i + T.Count <= count; i += T.Count)
        {
            T.Store(T.Load(values + i) * T.All(-1), opposites + i);
        }

        for (; i < count; i++)
        {
            opposites[i] = -values[i];
        }
    }

    /// <summary>Finds W, the higher shocks and the market's coefficients from the shocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowShocks<T>()
        where T : unmanaged, ILanes<T>
    {
        nint vectors = Width / T.Count;
        T* shocks = Lanes<T>(Shocks, 0);
        T* brownian = Lanes<T>(Brownian, 0);
        T decay = T.All(system.NeedDecay);
        T loading = T.All(system.NeedLoading);
        for (nint i = 0, end = (system.Steps - 1) * vectors; i < end; i++)
        {
            brownian[vectors + i] = (brownian[i] * decay) + (shocks[i] * loading);
        }

        if (HigherShocks is [var second, var third])
        {
            var timeStep = 1f / system.Steps;
            T* squares = Lanes<T>(second, 0);
            T* cubes = Lanes<T>(third, 0);
            for (nint i = 0, end = system.Steps * vectors; i < end; i++)
            {
                var shock = shocks[i];
                squares[i] = (shock * shock) - T.All(timeStep);
                cubes[i] = ((shock * shock) - T.All(3 * timeStep)) * shock;
            }
        }

        for (var step = 0; step < system.Steps; step++)
        {
            if (affineMarket?[step] is var (atZero, atOne))
            {
                WriteLine<T>(step, atZero.Volatility, atOne.Volatility, Volatility);
                WriteLine<T>(step, atZero.Hedge, atOne.Hedge, Hedge);
                WriteLine<T>(step, atZero.Total, atOne.Total, Total);
                continue;
            }

            for (var i = step * Width; i < (step + 1) * Width; i++)
            {
                (Volatility[i], Hedge[i], Total[i]) = system.Market(step, Brownian[i]);
            }
        }
    }

    /// <summary>Fills a step's row from the line through the values at W = 0 and W = 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLine<T>(int step, float atZero, float atOne, float[] target)
        where T : unmanaged, ILanes<T>
    {
        T level = T.All(atZero);
        T slope = T.All(atOne - atZero);
        T* brownian = Lanes<T>(Brownian, step);
        T* values = Lanes<T>(target, step);
        for (nint i = 0, vectors = Width / T.Count; i < vectors; i++)
        {
            values[i] = level + (brownian[i] * slope);
        }
    }

    /// <summary>A row for each step, pinned so that <see cref="Lanes"/> may point into it.</summary>
    private float[] NewRows() => GC.AllocateArray<float>(system.Steps * Width, pinned: true);
}
