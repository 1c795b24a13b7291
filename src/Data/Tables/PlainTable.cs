using System.Runtime.CompilerServices;

namespace AssetPricing.Data;

/// <summary>
/// Separated text without any quotation mark, as large panels are. It needs no CSV parser, whose warm-up takes longer
/// than splitting a million rows. A run of spaces is one separator.
/// </summary>
internal sealed class PlainTable(string name, TextReader text, char separator) : Table
{
    private char[] buffer = new char[1 << 15];
    private int[] starts = new int[64];
    private int position;
    private int filled;
    private int width;
    private bool ended;

    public override int Width
    {
        [MethodImpl(Hot.Path)]
        get => width;
    }

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(Hot.Path)]
        get => (uint)column < (uint)width ? Trimmed(buffer.AsSpan(starts[column], starts[column + 1] - starts[column] - 1)) : [];
    }

    [MethodImpl(Hot.Path)]
    public override bool Next()
    {
        var end = Split();
        // A line ends in LF, CR, CR LF or CR CR LF, so two more characters must be in sight.
        for (; end + 2 >= filled && !ended; end = Split())
        {
            Refill();
        }

        var more = position < filled;
        position = end + buffer.AsSpan(end, filled - end) switch { [] => 0, ['\r', '\n', ..] => 2, ['\r', '\r', '\n', ..] => 3, _ => 1 };
        Line++;
        return more;
    }

    public override void Dispose() => text.Dispose();

    /// <summary>Marks the cells of the line at the position, and returns its end.</summary>
    [MethodImpl(Hot.Path)]
    private int Split()
    {
        var letters = buffer.AsSpan(0, filled);
        var (i, count, mark) = (position, 0, separator);
        for (starts[0] = i; (uint)i < (uint)letters.Length; i++)
        {
            var letter = letters[i];
            if (letter == mark)
            {
                count += mark == ' ' && i == starts[count] ? 0 : 1;
                if (count + 2 > starts.Length)
                {
                    Array.Resize(ref starts, 2 * starts.Length);
                }

                starts[count] = i + 1;
            }
            else if (letter <= '\r' && letter is '\n' or '\r')
            {
                break;
            }
        }

        starts[count + 1] = i + 1;
        width = mark == ' ' && count > 0 && i == starts[count] ? count : count + 1;
        return i;
    }

    private void Refill()
    {
        Array.Copy(buffer, position, buffer, 0, filled -= position);
        position = 0;
        if (filled == buffer.Length)
        {
            Array.Resize(ref buffer, filled < Limits.LineLength ? 2 * filled : throw TooLong(name));
        }

        filled += text.ReadBlock(buffer, filled, buffer.Length - filled);
        ended = filled < buffer.Length;
        filled = ended ? buffer.AsSpan(0, filled).TrimEnd("\x1A\0").Length : filled;
    }
}
