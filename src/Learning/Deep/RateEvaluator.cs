using System.Numerics;

namespace AssetPricing.Learning;

/// <summary>The capped trading rate H(Y) and its slope for a batch, in scaled single precision.</summary>
internal sealed class RateEvaluator(ScaledSystem system, int width)
{
    private readonly double[] costs = new double[width];
    private readonly double[] rates = new double[width];
    private readonly double[] slopes = new double[width];

    public void Evaluate(ReadOnlySpan<float> marginalCosts, Span<float> scaledRates, Span<float> scaledSlopes)
    {
        var half = Vector<double>.Count;
        var cap = new Vector<float>((float)(system.CostCap / system.CostUnit));
        for (var i = 0; i < width; i += 2 * half)
        {
            Vector.Widen(Vector.ClampNative(new Vector<float>(marginalCosts[i..]), -cap, cap), out var low, out var high);
            (low * system.CostUnit).CopyTo(costs, i);
            (high * system.CostUnit).CopyTo(costs, i + half);
        }

        system.Rates.Evaluate(costs, 0, width, rates, slopes);
        var (rateFactor, slopeFactor) = (1 / system.RateUnit, system.CostUnit / system.RateUnit);
        for (var i = 0; i < width; i += 2 * half)
        {
            var free = Vector.LessThanOrEqual(Vector.Abs(new Vector<float>(marginalCosts[i..])), cap);
            var slope = Vector.Narrow(new Vector<double>(slopes, i) * slopeFactor, new Vector<double>(slopes, i + half) * slopeFactor);
            Vector.Narrow(new Vector<double>(rates, i) * rateFactor, new Vector<double>(rates, i + half) * rateFactor).CopyTo(scaledRates[i..]);
            Vector.ConditionalSelect(free, slope, Vector<float>.Zero).CopyTo(scaledSlopes[i..]);
        }
    }
}
