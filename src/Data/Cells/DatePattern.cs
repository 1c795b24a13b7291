using System.Globalization;

namespace AssetPricing.Data.Cells;

/// <summary>A date pattern that the user states, in .NET's letters or in strftime's.</summary>
internal sealed class DatePattern
{
    /// <summary>Well beyond a weekday, a date, a time and a zone together.</summary>
    private const int TooLong = 60;
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    private const int FirstPackedYear = 1950;
    private const int PackedYearsEnd = 2100;

    private static readonly string[] PackedPatterns = ["yyyyMMddHHmm", "yyyyMMddHH", "yyyyMMddHHmmssfff"];

    private static readonly (string Given, string DotNet)[] Spellings =
    [
        ("%Y", "yyyy"),
        ("%y", "yy"),
        ("%m", "MM"),
        ("%d", "dd"),
        ("%b", "MMM"),
        ("%B", "MMMM"),
        ("%H", "HH"),
        ("%M", "mm"),
        ("%S", "ss"),
        ("%z", "zzz"),
        ("Y", "y"),
        ("D", "d"),
    ];

    private readonly string pattern;

    public DatePattern(string format)
    {
        pattern = format;
        foreach (var (given, dotNet) in Spellings)
        {
            pattern = pattern.Replace(given, dotNet, StringComparison.Ordinal);
        }

        if (!pattern.Contains('M'))
        {
            pattern = pattern.Replace('m', 'M');
        }

        if (!"dMy".All(pattern.Contains) || pattern.Length >= TooLong)
        {
            var cause = $"{Phrases.Quote(format)} does not name a day, a month and a year.";
            throw new PriceFileException(Phrases.Option("date-format"), cause, Remedy);
        }
    }

    public static string Remedy =>
        $"Give {Phrases.Option("date-format")}: dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.";

    /// <summary>
    /// The pattern of a date and a time in one number, as 202302011230. A few Unix times look like that too, so only a
    /// whole column can tell.
    /// </summary>
    public static string? Packed(string cell) =>
        Array.Find(PackedPatterns, packed =>
            DateTime.TryParseExact(cell, packed, CultureInfo.InvariantCulture, default, out var time)
            && time.Year is >= FirstPackedYear and < PackedYearsEnd
        );

    public DateText? Parse(ReadOnlySpan<char> cell)
    {
        if (DateTimeOffset.TryParseExact(cell, pattern, CultureInfo.InvariantCulture, Styles, out var time))
        {
            return DateText.Certain(DateOnly.FromDateTime(time.DateTime).DayNumber, (int)time.TimeOfDay.TotalSeconds);
        }

        // The pattern still gives the order where a cell differs from it in padding, or has a time after it.
        return DateText.Of(cell, serials: false) is { } loose ? DateText.Certain(loose[Order()], loose.Second) : null;
    }

    private DateOrder Order() =>
        (Leads('y'), Leads('d')) switch
        {
            (true, _) => DateOrder.Ymd,
            (_, true) => DateOrder.Dmy,
            _ => DateOrder.Mdy,
        };

    /// <summary>Whether a part comes before the month.</summary>
    private bool Leads(char part) => pattern.IndexOf(part) < pattern.IndexOf('M');
}
