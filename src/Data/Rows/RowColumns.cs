using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>One stock's daily rows as columns and means. Every row of a panel passes through these.</summary>
internal static class RowColumns
{
    [MethodImpl(Hot.Path)]
    public static int[] Days(this List<Row> rows)
    {
        var days = new int[rows.Count];
        for (var i = 0; i < days.Length; i++)
        {
            days[i] = rows[i].Day;
        }

        return days;
    }

    /// <summary>The prices and volumes, with a share count.</summary>
    [MethodImpl(Hot.Path)]
    public static AssetSeries Series(this List<Row> rows, string name, double shares)
    {
        var (prices, volumes) = (new double[rows.Count], new double[rows.Count]);
        for (var i = 0; i < prices.Length; i++)
        {
            (prices[i], volumes[i]) = (rows[i].Price, rows[i].Volume);
        }

        return new AssetSeries(name, shares, prices, volumes);
    }

    /// <summary>The mean of a value over the rows that have one, or else NaN.</summary>
    [MethodImpl(Hot.Path)]
    public static double Mean(this List<Row> rows, Func<Row, double> read)
    {
        var (sum, count) = (0.0, 0);
        foreach (ref var row in CollectionsMarshal.AsSpan(rows))
        {
            if (read(row) is var value && !double.IsNaN(value))
            {
                (sum, count) = (sum + value, count + 1);
            }
        }

        return sum / count;
    }

    /// <summary>Multiplies the values of some rows.</summary>
    [MethodImpl(Hot.Path)]
    public static void Scale(this List<Row> rows, Range range, double price = 1, double volume = 1, double shares = 1)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(rows)[range])
        {
            row = row with { Price = row.Price * price, Volume = row.Volume * volume, Shares = row.Shares * shares };
        }
    }

    /// <summary>The rows of a period. They must be in date order.</summary>
    [MethodImpl(Hot.Path)]
    public static List<Row> Within(this List<Row> rows, BaseYear period)
    {
        var (start, end) = (rows.Count, rows.Count);
        for (; start > 0 && rows[start - 1].Day >= period.Days[0]; start--)
        {
            end -= period.Contains(rows[start - 1].Day) ? 0 : 1;
        }

        return rows[start..end];
    }
}
