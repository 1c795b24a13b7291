using System.Numerics;

namespace AssetPricing.Learning.Simd;

/// <summary>A SIMD register of doubles. As with <see cref="ILanes{T}"/>, kernels are written once over it.</summary>
internal unsafe interface IDoubles<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IDivisionOperators<T, T, T>
    where T : unmanaged, IDoubles<T>
{
    static abstract int Count { get; }

    static abstract T All(double value);

    static abstract T Load(double* source);

    static abstract void Store(T value, double* target);

    /// <summary>sum += a·b, in one instruction where the processor has it.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>The smaller, or NaN if the second is.</summary>
    static abstract T Min(T a, T b);

    static abstract T Exp(T value);
}
