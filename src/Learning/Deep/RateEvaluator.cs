using System.Runtime.CompilerServices;
using AssetPricing.Learning.Simd;

namespace AssetPricing.Learning.Deep;

/// <summary>The capped trading rate H(Y) and its slope for a batch, in scaled single precision.</summary>
internal sealed unsafe class RateEvaluator(ScaledSystem system, int width)
{
    private readonly double[] costs = new double[width];
    private readonly double[] rates = new double[width];
    private readonly double[] slopes = new double[width];

    /// <summary>Evaluates one padded row on the lanes that every processor has. All widths give the same.</summary>
    public void Evaluate(int step, float[] marginalCosts, float[] scaledRates, float[] scaledSlopes)
    {
        fixed (float* given = marginalCosts)
        fixed (float* rate = scaledRates)
        fixed (float* slope = scaledSlopes)
        {
            Evaluate<Lanes128>(step, given, rate, slope);
        }
    }

    /// <summary>Evaluates one padded row on the given lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate<T>(int step, float* marginalCosts, float* scaledRates, float* scaledSlopes)
        where T : unmanaged, ILanes<T>
    {
        var costUnit = system.CostUnit;
        var perRateUnit = 1 / system.RateUnit;
        var cap = (float)(system.Rates(step).CostCap / costUnit);
        fixed (double* cost = costs)
        fixed (double* rate = rates)
        fixed (double* slope = slopes)
        {
            T highest = T.All(cap);
            T lowest = T.All(-cap);
            for (var i = 0; i < width; i += T.Count)
            {
                T.StoreDoubles(T.Min(highest, T.Max(lowest, T.Load(marginalCosts + i))), costUnit, cost + i);
            }

            system.Rates(step).Table.Evaluate(costs, 0, width, rates, slopes);
            for (var i = 0; i < width; i += T.Count)
            {
                T.Store(T.LoadDoubles(rate + i, perRateUnit), scaledRates + i);
                var uncapped = T.LoadDoubles(slope + i, costUnit * perRateUnit);
                T.Store(T.Gate(uncapped, T.All(cap), T.Abs(T.Load(marginalCosts + i))), scaledSlopes + i);
            }
        }
    }
}
