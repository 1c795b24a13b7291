using MathNet.Numerics.Statistics;

namespace AssetPricing.Data.Rows;

/// <summary>Numbers that some of a stock's rows state, in any order.</summary>
internal sealed class DatedValues : List<(int Day, double Value)>
{
    public static double Median(double[] values) => ArrayStatistics.MedianInplace(values);

    /// <summary>Those of a base year, or without one all.</summary>
    public double[] Within(BaseYear? period) =>
        [.. this.Where(entry => period?.Contains(entry.Day) != false).Select(entry => entry.Value)];
}
