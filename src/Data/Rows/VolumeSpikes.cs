using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace AssetPricing.Data.Rows;

/// <summary>Finds volumes that look as if they were in another unit, where no money traded can tell.</summary>
internal static class VolumeSpikes
{
    /// <summary>A hundred times a quiet day's volume is about so many times the usual.</summary>
    public const int Factor = 40;

    /// <summary>Volume drifts over the years, so the usual one is that of a quarter.</summary>
    private const int QuarterRows = 64;

    /// <summary>News that brings such a volume moves the price by more.</summary>
    private const double QuietMove = 1.05;

    /// <summary>Spikes that make up less of the turnover are not worth a warning.</summary>
    private const double LeastShare = 0.1;

    /// <summary>
    /// A stock whose quartiles of volume are further apart trades in blocks, so that spikes are usual.
    /// </summary>
    private const double EvenVolume = 2.5;

    /// <summary>Their days, and the share of the volume that is in doubt.</summary>
    [MethodImpl(Hot.Path)]
    public static (List<int> Days, double Doubted) In(List<Row> list)
    {
        var rows = CollectionsMarshal.AsSpan(list);
        List<int> days = [];
        var (total, inSpikes) = (0.0, 0.0);
        for (var start = 0; start < rows.Length; start += QuarterRows)
        {
            var end = Math.Min(rows.Length, start + QuarterRows);
            var limit = Limit(rows[Math.Max(0, end - QuarterRows)..end]);
            for (var i = start; i < end; i++)
            {
                total += rows[i].Volume > 0 ? rows[i].Volume : 0;
                if (
                    rows[i].Volume > limit
                    && SplitSigns.Size(rows[i].Price / rows[Math.Max(0, i - 1)].Price) < QuietMove
                )
                {
                    days.Add(rows[i].Day);
                    inSpikes += rows[i].Volume;
                }
            }
        }

        if (!(inSpikes > LeastShare * total))
        {
            return ([], 0);
        }

        var volumes = list.Select(row => row.Volume).Where(volume => volume >= 0).ToArray();
        var isEven = volumes.UpperQuartile() < EvenVolume * volumes.LowerQuartile();
        return (days, isEven ? inSpikes / total : 0);
    }

    /// <summary>The most that is no spike. Sorting is spared where the median cannot be that far below any.</summary>
    [MethodImpl(Hot.Path)]
    private static double Limit(ReadOnlySpan<Row> rows)
    {
        Span<double> volumes = stackalloc double[QuarterRows];
        var (count, most) = (0, 0.0);
        foreach (var row in rows)
        {
            if (row.Volume > 0)
            {
                volumes[count++] = row.Volume;
                most = row.Volume > most ? row.Volume : most;
            }
        }

        var farBelow = 0;
        foreach (var volume in volumes[..count])
        {
            farBelow += Factor * volume < most ? 1 : 0;
        }

        if (farBelow <= count / 2)
        {
            return most;
        }

        volumes[..count].Sort();
        return Factor * volumes[count / 2];
    }
}
