using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Learning;

/// <summary>The capped trading rate H(Y) and its slope for a batch, in scaled single precision.</summary>
internal sealed class RateEvaluator(ScaledSystem system, int width)
{
    private readonly double[] costs = new double[width];
    private readonly double[] rates = new double[width];
    private readonly double[] slopes = new double[width];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<float> marginalCosts, Span<float> scaledRates, Span<float> scaledSlopes)
    {
        var given = MemoryMarshal.Cast<float, Vector<float>>(marginalCosts);
        var (cap, unit) = (new Vector<float>((float)(system.CostCap / system.CostUnit)), new Vector<double>(system.CostUnit));
        var wide = Vectors(costs);
        for (var i = 0; i < given.Length; i++)
        {
            var capped = Vector.ClampNative(given[i], -cap, cap);
            wide[2 * i] = Vector.WidenLower(capped) * unit;
            wide[(2 * i) + 1] = Vector.WidenUpper(capped) * unit;
        }

        system.Rates.Evaluate(costs, 0, width, rates, slopes);
        Narrow(rates, 1 / system.RateUnit, scaledRates);
        Narrow(slopes, system.CostUnit / system.RateUnit, scaledSlopes);
        var free = MemoryMarshal.Cast<float, Vector<float>>(scaledSlopes);
        for (var i = 0; i < given.Length; i++)
        {
            free[i] &= Vector.LessThanOrEqual<float>(Vector.Abs(given[i]), cap);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Narrow(double[] values, double factor, Span<float> target)
    {
        var wide = Vectors(values);
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(target);
        for (var i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector.Narrow(wide[2 * i] * factor, wide[(2 * i) + 1] * factor);
        }
    }
}
