using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>What is usual around one of a stock's daily rows.</summary>
internal static class Neighbours
{
    /// <summary>Just under a three-for-two split.</summary>
    public const double SmallestJump = 1.45;

    /// <summary>About a month of trading days.</summary>
    private const int Month = 20;

    /// <summary>A move of so many usual ones is out of the stock's character.</summary>
    private const double UsualMovesInJump = 8;

    /// <summary>A fault leaves the money traded about the same, and news makes it surge by more than this.</summary>
    private const double MoneySurge = 3;

    /// <summary>The next row on which the price moves as far as in a split, or −1.</summary>
    [MethodImpl(Hot.Path)]
    public static int NextJump(ReadOnlySpan<Row> rows, int start)
    {
        for (var i = Math.Max(1, start); i < rows.Length; i++)
        {
            if (rows[i].Price > SmallestJump * rows[i - 1].Price || rows[i - 1].Price > SmallestJump * rows[i].Price)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The logarithm of a row's price over the one before.</summary>
    public static double Move(ReadOnlySpan<Row> rows, int i) => Math.Log(rows[i].Price / rows[i - 1].Price);

    /// <summary>
    /// The mean size of the moves in the months around a row, without its own, the next and days without one.
    /// </summary>
    public static double UsualMove(ReadOnlySpan<Row> rows, int at)
    {
        var (sum, count) = (0.0, 0);
        for (var i = Math.Max(1, at - Month); i < Math.Min(rows.Length, at + Month); i++)
        {
            if (i != at && i != at + 1 && rows[i].Price != rows[i - 1].Price)
            {
                // Another fault nearby must not hide this one.
                sum += Math.Min(Math.Abs(Move(rows, i)), Math.Log(SmallestJump));
                count++;
            }
        }

        return sum / Math.Max(1, count);
    }

    public static bool IsOutOfCharacter(ReadOnlySpan<Row> rows, int at) =>
        Math.Abs(Move(rows, at)) > UsualMovesInJump * UsualMove(rows, at);

    /// <summary>Whether far more is traded than in the month before, in which one share stood for so many.</summary>
    public static bool Surges(ReadOnlySpan<Row> rows, int at, double sharesForOne) =>
        rows[at].Volume > MoneySurge * sharesForOne * UsualVolume(rows, at - Month, at);

    /// <summary>
    /// Whether a jump is neither in the stock's character, nor from a stale price, nor shown to be news by the trading.
    /// </summary>
    public static bool IsSuspect(ReadOnlySpan<Row> rows, int at) =>
        rows[at - 1].Volume != 0
        && IsOutOfCharacter(rows, at)
        && !Surges(rows, at, Math.Max(1, rows[at - 1].Price / rows[at].Price));

    /// <summary>The usual volume from a row on, over that before it. NaN if either is not known.</summary>
    public static double VolumeStep(ReadOnlySpan<Row> rows, int at) =>
        UsualVolume(rows, at, at + (2 * Month)) / UsualVolume(rows, at - (2 * Month), at);

    public static double VolumeAround(ReadOnlySpan<Row> rows, int at) => UsualVolume(rows, at - Month, at + Month);

    /// <summary>The median of the volumes above zero, or NaN.</summary>
    private static double UsualVolume(ReadOnlySpan<Row> rows, int start, int end)
    {
        var near = rows[Math.Max(0, start)..Math.Min(rows.Length, end)].ToArray();
        return DatedValues.Median([.. near.Select(row => row.Volume).Where(volume => volume > 0)]);
    }
}
