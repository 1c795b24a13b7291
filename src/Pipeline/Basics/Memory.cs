using AssetPricing.Data;

namespace AssetPricing.Pipeline.Basics;

/// <summary>What a user is told when memory runs out.</summary>
internal static class Memory
{
    public static string RanOut =>
        $"The {Limits.Show(Limits.Memory)} of memory ran out. Use fewer --threads, less data or smaller settings.";
}
