using System.Runtime.Intrinsics;

namespace AssetPricing.Learning.Simd;

/// <summary>The size of the kernels' registers. The runtime emulates, slowly, one that the processor lacks.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

/// <summary>What this machine computes with.</summary>
internal static class Processor
{
    /// <summary>
    /// The widest registers that run in hardware. System.Numerics.Vector is no guide, as it stays at 256 bits
    /// on AVX-512.
    /// </summary>
    public static VectorWidth VectorWidth =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;
}
