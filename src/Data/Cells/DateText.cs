namespace AssetPricing.Data.Cells;

/// <summary>The order of a date's parts.</summary>
internal enum DateOrder
{
    Ymd,
    Dmy,
    Mdy,
}

/// <summary>
/// A cell that looks like a date, with its day number in each order of the parts, or −1 where an order does not fit.
/// It is the date as written, in whatever time zone.
/// </summary>
internal readonly record struct DateText(int Ymd, int Dmy, int Mdy, int Second, bool ShortYear, bool Dotted)
{
    // As yyyymmdd, the years 1800 to 2199.
    private const double FirstCompactDate = 18e6;
    private const double CompactDatesEnd = 22e6;

    // As a spreadsheet's day count, 1908 to 2119. Smaller numbers are more likely years or row numbers.
    private const double FirstDayCount = 3000;
    private const double DayCountsEnd = 80000;

    public static readonly int UnixEpoch = new DateOnly(1970, 1, 1).DayNumber;
    private static readonly int ExcelEpoch = new DateOnly(1899, 12, 30).DayNumber;

    /// <summary>Whether it is a Unix time, or is marked as a time in UTC.</summary>
    public bool IsUtc { get; init; }

    public bool IsValid => Ymd >= 0 || Dmy >= 0 || Mdy >= 0;

    /// <summary>Whether the order of the parts makes no difference.</summary>
    public bool IsCertain => Ymd == Dmy && Ymd == Mdy;

    /// <summary>Whether this is a real day, whose order and century are both beyond doubt.</summary>
    public bool IsPlain => IsCertain && Ymd >= 0 && !ShortYear;

    public int this[DateOrder order] =>
        order switch
        {
            DateOrder.Ymd => Ymd,
            DateOrder.Dmy => Dmy,
            _ => Mdy,
        };

    public bool Fits(DateOrder order) => this[order] >= 0;

    public static DateText Certain(int day, int second) => new(day, day, day, second, false, false);

    /// <summary>With <paramref name="serials"/>, a number may be a spreadsheet's day count or a Unix time.</summary>
    public static DateText? Of(ReadOnlySpan<char> text, bool serials)
    {
        serials &= text is not ['0', ..];

        // 20240131 after a spreadsheet or pandas took it for a number.
        var compact = serials && text.Length > "yyyymmdd".Length ? NumberText.Of(text).Larger : double.NaN;
        if (compact is >= FirstCompactDate and < CompactDatesEnd)
        {
            return compact % 1 == 0 ? Certain(DayNumbers.OfCompact((long)compact), 0) : null;
        }

        var date = new DateScanner(text).Read(serials);
        return date is { } found && MarksUtc(text) ? found with { IsUtc = true } : date;
    }

    /// <summary>A spreadsheet's day count, or a Unix time in seconds, milli-, micro- or nanoseconds.</summary>
    public static DateText? OfSerial(double value) =>
        value switch
        {
            >= FirstDayCount and < DayCountsEnd => OfDayCount(value),
            >= UnixTimes.FirstSecond and < UnixTimes.SecondsEnd => OfUnixTime(value) with { IsUtc = true },
            >= 1e3 * UnixTimes.FirstSecond and < 1e3 * UnixTimes.SecondsEnd => OfSerial(value / 1000),
            >= 1e6 * UnixTimes.FirstSecond and < 1e6 * UnixTimes.SecondsEnd => OfSerial(value / 1000),
            >= 1e9 * UnixTimes.FirstSecond and < 1e9 * UnixTimes.SecondsEnd => OfSerial(value / 1000),
            _ => null,
        };

    private static DateText OfDayCount(double days) =>
        Certain(ExcelEpoch + (int)days, (int)Math.Round(days % 1 * ClockTime.SecondsPerDay));

    private static DateText OfUnixTime(double seconds) =>
        Certain(UnixEpoch + (int)(seconds / ClockTime.SecondsPerDay), (int)(seconds % ClockTime.SecondsPerDay));

    private static bool MarksUtc(ReadOnlySpan<char> text) =>
        text.Contains(':')
        && (
            text is [.., 'Z'] or [.., '+', '0', '0']
            || text.EndsWith("+00:00")
            || text.EndsWith("+0000")
            || text.EndsWith("UTC")
            || text.EndsWith("GMT")
        );
}
