using System.Globalization;
using ParquetSharp;

namespace AssetPricing.Data.Tables;

/// <summary>One column of one row group, whose typed values become text that can be read in one way only.</summary>
/// <param name="values">The library's reader.</param>
/// <param name="frequency">That of pandas' periods, if its numbers count such.</param>
internal sealed class ParquetColumn(LogicalColumnReader values, string? frequency)
    : ILogicalColumnReaderVisitor<IEnumerator<string>>,
        IDisposable
{
    private const int BatchRows = 256;

    /// <summary>The Julian day of 1 January 1970.</summary>
    private const int UnixEpochDay = 2_440_588;

    private readonly bool isLocal =
        values.ColumnDescriptor.LogicalType is TimestampLogicalType { IsAdjustedToUtc: false };
    private IEnumerator<string>? cells;
    private string? unreadable;
    private long row = -1;

    /// <summary>The cell on a row, which is never before the last that was asked for.</summary>
    public string Text(long wanted)
    {
        try
        {
            for (; unreadable is null && row < wanted; row++)
            {
                cells ??= values.Apply(this);
                if (!cells.MoveNext())
                {
                    throw new InvalidDataException("a column ends early");
                }
            }
        }
        catch (Exception error) when (error is OverflowException or NotSupportedException or ArgumentException)
        {
            // .NET has no such value. A cell with digits that is no number is refused only if it is used.
            unreadable = $"a value out of range, from row {row + 2} of its group on";
        }

        return unreadable ?? cells!.Current;
    }

    public IEnumerator<string> OnLogicalColumnReader<T>(LogicalColumnReader<T> reader)
    {
        var batch = new T[BatchRows];
        for (int count; reader.HasNext && (count = reader.ReadBatch(batch)) > 0; )
        {
            for (var i = 0; i < count; i++)
            {
                yield return Show(batch[i]);
            }
        }
    }

    public void Dispose() => values.Dispose();

    /// <summary>A time stamp is in UTC, unless its type says that it is the time on a local clock.</summary>
    private string Stamp(DateTime time) => isLocal ? TypedCells.Date(time) : TypedCells.Instant(time);

    private string Show(object? value) =>
        value switch
        {
            string text => text,
            byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes),
            bool flag => flag ? "true" : "false",
            long count when frequency is not null => count == long.MinValue ? "" : TypedCells.Date(Period(count)),
            Date day => TypedCells.Date(day.DateTime),
            DateTime time => Stamp(time),
            DateTimeNanos time => Stamp(time.DateTime),
            Int96 time => TypedCells.Instant(OfSpark(time)),
            TimeSpanNanos time => Show(time.TimeSpan),
            IFormattable number => TypedCells.Number(number.ToString(null, CultureInfo.InvariantCulture)),
            _ => "",
        };

    /// <summary>Nanoseconds of the day in two words, and then the Julian day.</summary>
    private static DateTime OfSpark(Int96 time) =>
        DateTime
            .UnixEpoch.AddDays(time.C - UnixEpochDay)
            .AddTicks((((long)time.B << 32) | (uint)time.A) / TimeSpan.NanosecondsPerTick);

    /// <summary>pandas counts periods from the one that holds 1 January 1970. A long one is dated by its end.</summary>
    private DateTime Period(long count)
    {
        // That day was a Thursday, and so the fourth of its working week.
        const int Thursday = 3;
        var start = DateTime.UnixEpoch;
        DateTime EndOfMonths(int each) => start.AddMonths(checked(each * ((int)count + 1))).AddDays(-1);
        return frequency!.Split('-')[0] switch
        {
            "S" or "s" => start.AddSeconds(count),
            "T" or "min" => start.AddMinutes(count),
            "H" or "h" => start.AddHours(count),
            "D" => start.AddDays(count),
            "B" => start.AddDays(count + (2 * Math.Floor((count + Thursday) / 5.0))),
            "W" => start.AddDays((7 * count) - Thursday - 1),
            "M" => EndOfMonths(1),
            "Q" => EndOfMonths(3),
            "A" or "Y" => EndOfMonths(12),
            _ => throw new InvalidDataException($"its periods have the frequency {frequency}"),
        };
    }
}
