using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AssetPricing.Learning;

/// <summary>A SIMD register of floats. The kernels are written once over this, and compiled for each width.</summary>
internal unsafe interface ILanes<T> : IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T All(float value);

    static abstract T Load(float* source);

    static abstract void Store(T value, float* target);

    /// <summary>a·b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>The value where the gate is above the floor, and zero elsewhere.</summary>
    static abstract T Gate(T value, T gate, T floor);

    /// <summary>The larger, as the processor defines it for NaN.</summary>
    static abstract T Max(T a, T b);

    /// <summary>a / (√b + c).</summary>
    static abstract T OverRoot(T a, T b, T c);

    static abstract float Sum(T value);

    /// <summary>Four sums, which share their shuffles.</summary>
    static abstract Vector128<float> Sums(T a, T b, T c, T d);
}

/// <summary>Sixteen lanes, on AVX-512.</summary>
internal readonly unsafe struct WideLanes(Vector512<float> lanes) : ILanes<WideLanes>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes All(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(WideLanes value, float* target) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) => new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Gate(WideLanes value, WideLanes gate, WideLanes floor) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(gate.lanes, floor.lanes), value.lanes, Vector512<float>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes OverRoot(WideLanes a, WideLanes b, WideLanes c) => new(a.lanes / (Vector512.Sqrt(b.lanes) + c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(WideLanes value)
    {
        var half = value.lanes.GetLower() + value.lanes.GetUpper();
        return Vector128.Sum(half.GetLower() + half.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Sums(WideLanes a, WideLanes b, WideLanes c, WideLanes d)
    {
        if (!Avx512F.IsSupported)
        {
            return Vector128.Create(Sum(a), Sum(b), Sum(c), Sum(d));
        }

        var first = Avx512F.UnpackLow(a.lanes, b.lanes) + Avx512F.UnpackHigh(a.lanes, b.lanes);
        var second = Avx512F.UnpackLow(c.lanes, d.lanes) + Avx512F.UnpackHigh(c.lanes, d.lanes);
        var all = Avx512F.Shuffle(first, second, 0x44) + Avx512F.Shuffle(first, second, 0xEE);
        var half = all.GetLower() + all.GetUpper();
        return half.GetLower() + half.GetUpper();
    }
}

/// <summary>The platform's own width: eight lanes on AVX2, four on NEON.</summary>
internal readonly unsafe struct PortableLanes(Vector<float> lanes) : ILanes<PortableLanes>
{
    private readonly Vector<float> lanes = lanes;

    public static int Count => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes All(float value) => new(new Vector<float>(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Load(float* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(PortableLanes value, float* target) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) => new(Vector.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Gate(PortableLanes value, PortableLanes gate, PortableLanes floor) =>
        new(value.lanes & Vector.GreaterThan<float>(gate.lanes, floor.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes OverRoot(PortableLanes a, PortableLanes b, PortableLanes c) => new(a.lanes / (Vector.SquareRoot(b.lanes) + c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(PortableLanes value) => Vector.Sum(value.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Sums(PortableLanes a, PortableLanes b, PortableLanes c, PortableLanes d)
    {
        if (!Avx.IsSupported || Count != Vector256<float>.Count)
        {
            return Vector128.Create(Sum(a), Sum(b), Sum(c), Sum(d));
        }

        var all = Avx.HorizontalAdd(
            Avx.HorizontalAdd(a.lanes.AsVector256(), b.lanes.AsVector256()), Avx.HorizontalAdd(c.lanes.AsVector256(), d.lanes.AsVector256()));
        return all.GetLower() + all.GetUpper();
    }
}
