using System.Globalization;

namespace AssetPricing.Data.Cells;

/// <summary>
/// A column of Unix times. Each tells its own unit, unless the column reaches back to before 1973, where a time can be
/// taken for a later one in a coarser unit. Then the largest tells the unit of all.
/// </summary>
internal sealed class UnixTimes
{
    // As seconds, 1973 to 2128. The range is under a thousandfold, so it also tells the unit.
    public const double FirstSecond = 1e8;
    public const double SecondsEnd = 5e9;

    /// <summary>Seconds, milliseconds, microseconds and nanoseconds.</summary>
    private static readonly double[] Units = [1, 1e3, 1e6, 1e9];

    private double largest;
    private bool reachesBack;
    private bool arePacked = true;

    /// <summary>Whether a cell is a Unix time that tells its own unit.</summary>
    public static bool IsOne(string cell) => UnitOf(Value(cell)) > 0;

    public void Add(string cell)
    {
        if (Value(cell) is var time && !double.IsNaN(time))
        {
            largest = Math.Max(largest, Math.Abs(time));
            reachesBack |= UnitOf(time) == 0;
            arePacked = arePacked && DatePattern.Packed(cell) is not null;
        }
    }

    /// <summary>The cell's time in UTC. Null unless the column holds Unix times and the cell is a number.</summary>
    public DateTime? Read(string cell)
    {
        var unit = arePacked ? 0 : UnitOf(reachesBack ? largest : Value(cell));
        var seconds = unit > 0 ? Math.Floor(Value(cell) / unit) : double.NaN;
        return Math.Abs(seconds) < SecondsEnd ? DateTime.UnixEpoch.AddSeconds(seconds) : null;
    }

    private static double Value(string cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    /// <summary>The steps in a second, or 0 if no unit fits.</summary>
    private static double UnitOf(double time) =>
        Array.Find(Units, unit => time / unit is >= FirstSecond and < SecondsEnd);
}
