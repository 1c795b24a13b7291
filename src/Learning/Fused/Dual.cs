using System.Numerics;
using System.Runtime.CompilerServices;

namespace AssetPricing.Learning;

/// <summary>A value with its derivatives in three directions, which differentiates the core's equations exactly.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Dual<T>(T value, T first = default, T second = default, T third = default)
    : IAdditionOperators<Dual<T>, Dual<T>, Dual<T>>, IMultiplyOperators<Dual<T>, Dual<T>, Dual<T>>
    where T : unmanaged, ILanes<T>
{
    public readonly T Value = value;
    public readonly T First = first;
    public readonly T Second = second;
    public readonly T Third = third;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(Dual<T> a, Dual<T> b) => new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(Dual<T> a, Dual<T> b) => new(
        a.Value * b.Value,
        T.MultiplyAdd(a.Value, b.First, a.First * b.Value),
        T.MultiplyAdd(a.Value, b.Second, a.Second * b.Value),
        T.MultiplyAdd(a.Value, b.Third, a.Third * b.Value));
}
