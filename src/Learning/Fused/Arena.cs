using System.Runtime.InteropServices;

namespace AssetPricing.Learning;

/// <summary>Zeroed native buffers, aligned to cache lines and freed together.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private readonly List<nint> blocks = [];

    public float* Take(nint floats)
    {
        var bytes = (nuint)Math.Max(floats, 1) * sizeof(float);
        var block = NativeMemory.AlignedAlloc(bytes, 64);
        NativeMemory.Clear(block, bytes);
        blocks.Add((nint)block);
        return (float*)block;
    }

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
        blocks.Clear();
    }
}
