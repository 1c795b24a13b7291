using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Field;

/// <summary>Work on batches of states, in parallel.</summary>
internal static class Batches
{
    /// <summary>States from paths on which the agents trade as the network says.</summary>
    public static Collocation[] Draw(FieldSystem system, Network network, ulong key, int count, bool widened)
    {
        Collocation DrawOne(int index)
        {
            var states = Sampling.draw(system, network, Noise.derive(key, index), FieldSettings.BatchSize, widened);
            return new Collocation(system, states);
        }

        return Map([.. Enumerable.Range(0, count)], DrawOne);
    }

    /// <summary>Maps in parallel, and keeps the order.</summary>
    public static TResult[] Map<T, TResult>(T[] items, Func<T, TResult> work) =>
        Parallel.map(FuncConvert.FromFunc(work), items);
}
