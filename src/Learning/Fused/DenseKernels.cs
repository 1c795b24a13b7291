using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AssetPricing.Learning;

/// <summary>
/// Matrix products over rows of a batch, with the batch index innermost. They work in register blocks; at a
/// ragged edge a block repeats the last row, which is cheaper than a second loop.
/// </summary>
internal static unsafe class DenseKernels<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>target[j] = Σᵢ weights[j·rowStride + i·columnStride]·source[i]. Swapping the strides transposes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(float* weights, nint rowStride, nint columnStride, float* source, nint inputs, float* target, nint outputs, nint width)
    {
        for (nint j = 0; j < outputs; j += 3)
        {
            nint second = Math.Min(j + 1, outputs - 1), third = Math.Min(j + 2, outputs - 1);
            nint toSecond = (second - j) * rowStride, toThird = (third - j) * rowStride;
            for (nint b = 0; b < width; b += 4 * T.Count)
            {
                T a0 = default, a1 = default, a2 = default, a3 = default;
                T b0 = default, b1 = default, b2 = default, b3 = default;
                T c0 = default, c1 = default, c2 = default, c3 = default;
                var weight = weights + (j * rowStride);
                var row = source + b;
                for (var i = inputs; i > 0; i--, weight += columnStride, row += width)
                {
                    T wa = T.All(*weight), wb = T.All(weight[toSecond]), wc = T.All(weight[toThird]);
                    Accumulate(T.Load(row), wa, wb, wc, ref a0, ref b0, ref c0);
                    Accumulate(T.Load(row + T.Count), wa, wb, wc, ref a1, ref b1, ref c1);
                    Accumulate(T.Load(row + (2 * T.Count)), wa, wb, wc, ref a2, ref b2, ref c2);
                    Accumulate(T.Load(row + (3 * T.Count)), wa, wb, wc, ref a3, ref b3, ref c3);
                }

                Store(target + (j * width) + b, a0, a1, a2, a3);
                Store(target + (second * width) + b, b0, b1, b2, b3);
                Store(target + (third * width) + b, c0, c1, c2, c3);
            }
        }
    }

    /// <summary>gradient[j·inputs + i] = the sum over the batch of upstream[j]·source[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Correlate(float* upstream, nint outputs, float* source, nint inputs, float* gradient, nint width)
    {
        if (inputs < 4)
        {
            CorrelateNarrow(upstream, outputs, source, inputs, gradient, width);
            return;
        }

        for (nint j = 0; j < outputs; j += 3)
        {
            nint j1 = Math.Min(j + 1, outputs - 1), j2 = Math.Min(j + 2, outputs - 1);
            float* up0 = upstream + (j * width), up1 = upstream + (j1 * width), up2 = upstream + (j2 * width);
            for (nint next = 0; next < inputs; next += 4)
            {
                var i = Math.Min(next, inputs - 4);
                float* in0 = source + (i * width), in1 = in0 + width, in2 = in1 + width, in3 = in2 + width;
                T a0 = default, a1 = default, a2 = default, a3 = default;
                T b0 = default, b1 = default, b2 = default, b3 = default;
                T c0 = default, c1 = default, c2 = default, c3 = default;
                for (nint b = 0; b < width; b += T.Count)
                {
                    T ga = T.Load(up0 + b), gb = T.Load(up1 + b), gc = T.Load(up2 + b);
                    Accumulate(T.Load(in0 + b), ga, gb, gc, ref a0, ref b0, ref c0);
                    Accumulate(T.Load(in1 + b), ga, gb, gc, ref a1, ref b1, ref c1);
                    Accumulate(T.Load(in2 + b), ga, gb, gc, ref a2, ref b2, ref c2);
                    Accumulate(T.Load(in3 + b), ga, gb, gc, ref a3, ref b3, ref c3);
                }

                T.Sums(a0, a1, a2, a3).Store(gradient + (j * inputs) + i);
                T.Sums(b0, b1, b2, b3).Store(gradient + (j1 * inputs) + i);
                T.Sums(c0, c1, c2, c3).Store(gradient + (j2 * inputs) + i);
            }
        }
    }

    /// <summary>sums[j] = the sum of the lanes of the j-th vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumEach(float* vectors, nint count, float* sums)
    {
        for (; count >= 4; count -= 4, vectors += 4 * T.Count, sums += 4)
        {
            T.Sums(T.Load(vectors), T.Load(vectors + T.Count), T.Load(vectors + (2 * T.Count)), T.Load(vectors + (3 * T.Count))).Store(sums);
        }

        for (; count > 0; count--, vectors += T.Count, sums++)
        {
            *sums = T.Sum(T.Load(vectors));
        }
    }

    /// <summary>The inner product of two padded rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(float* a, float* b, nint length)
    {
        T first = default, second = default;
        for (nint i = 0; i < length; i += 2 * T.Count)
        {
            first = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), first);
            second = T.MultiplyAdd(T.Load(a + i + T.Count), T.Load(b + i + T.Count), second);
        }

        return T.Sum(first + second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T x, T wa, T wb, T wc, ref T a, ref T b, ref T c)
    {
        a = T.MultiplyAdd(x, wa, a);
        b = T.MultiplyAdd(x, wb, b);
        c = T.MultiplyAdd(x, wc, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(float* target, T first, T second, T third, T fourth)
    {
        T.Store(first, target);
        T.Store(second, target + T.Count);
        T.Store(third, target + (2 * T.Count));
        T.Store(fourth, target + (3 * T.Count));
    }

    /// <summary><see cref="Correlate"/> for too few inputs to fill a block: four outputs at a time instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CorrelateNarrow(float* upstream, nint outputs, float* source, nint inputs, float* gradient, nint width)
    {
        for (nint j = 0; j < outputs; j += 4)
        {
            nint j1 = Math.Min(j + 1, outputs - 1), j2 = Math.Min(j + 2, outputs - 1), j3 = Math.Min(j + 3, outputs - 1);
            float* up0 = upstream + (j * width), up1 = upstream + (j1 * width), up2 = upstream + (j2 * width), up3 = upstream + (j3 * width);
            for (nint i = 0; i < inputs; i++)
            {
                var row = source + (i * width);
                T a0 = default, a1 = default, a2 = default, a3 = default;
                for (nint b = 0; b < width; b += T.Count)
                {
                    var x = T.Load(row + b);
                    Accumulate(x, T.Load(up0 + b), T.Load(up1 + b), T.Load(up2 + b), ref a0, ref a1, ref a2);
                    a3 = T.MultiplyAdd(x, T.Load(up3 + b), a3);
                }

                var sums = T.Sums(a0, a1, a2, a3);
                (gradient[(j * inputs) + i], gradient[(j1 * inputs) + i]) = (sums[0], sums[1]);
                (gradient[(j2 * inputs) + i], gradient[(j3 * inputs) + i]) = (sums[2], sums[3]);
            }
        }
    }
}
