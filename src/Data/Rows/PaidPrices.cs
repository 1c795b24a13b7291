using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>The mean prices that were really paid, over the rows of one stock or of many.</summary>
internal sealed class PaidPrices
{
    private double valueTraded;
    private double volume;
    private double marketValue;
    private double shares;

    /// <summary>The value traded over the volume. Null if nothing is traded.</summary>
    public double? Traded => Mean(valueTraded, volume);

    /// <summary>The market value over the number of shares.</summary>
    public double? Held => Mean(marketValue, shares);

    /// <summary>Whether the raw close gave the price of every stock.</summary>
    public bool AreFromRawCloses { get; private set; } = true;

    /// <summary>
    /// Gives a row without a raw close the multiple of the row before it, or else of the first with one.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public static void FillGaps(List<Row> rows)
    {
        var span = CollectionsMarshal.AsSpan(rows);
        var first = 0;
        while (first < span.Length && float.IsNaN(span[first].PaidMultiple))
        {
            first++;
        }

        if (first == span.Length)
        {
            return;
        }

        var multiple = span[first].PaidMultiple;
        foreach (ref var row in span)
        {
            multiple = float.IsNaN(row.PaidMultiple) ? multiple : row.PaidMultiple;
            row = row with { PaidMultiple = multiple };
        }
    }

    /// <summary>Gives all the rows one multiple. NaN drops their raw closes.</summary>
    public static void SetMultiple(List<Row> rows, float multiple)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(rows))
        {
            row = row with { PaidMultiple = multiple };
        }
    }

    /// <summary>Adds one stock. If it has no share count, its days weigh alike.</summary>
    [MethodImpl(Hot.Path)]
    public void Add(List<Row> rows)
    {
        var isCounted = rows.Exists(row => row.Shares > 0);
        AreFromRawCloses &= rows.Count == 0 || !float.IsNaN(rows[0].PaidMultiple);
        foreach (var row in CollectionsMarshal.AsSpan(rows))
        {
            var traded = double.MaxNumber(row.Volume, 0);
            var held = isCounted ? double.MaxNumber(row.Shares, 0) : 1;
            valueTraded += row.Paid * traded;
            volume += traded;
            marketValue += row.Paid * held;
            shares += held;
        }
    }

    private static double? Mean(double sum, double weight) => double.IsNormal(sum / weight) ? sum / weight : null;
}
