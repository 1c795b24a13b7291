using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>How a time varies over many markets, since one market's misleads.</summary>
internal sealed record Spread(double Median, double Ninetieth, double Worst)
{
    public static Spread Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return new(sorted[sorted.Length / 2], sorted[sorted.Length * 9 / 10], sorted[^1]);
    }

    public override string ToString() =>
        Invariant($"median {Median:F2}, 90th percentile {Ninetieth:F2}, worst {Worst:F2}");
}
