using System.Globalization;
using System.Text.RegularExpressions;

namespace AssetPricing.Data.Readers;

/// <summary>The dates in the names of a folder's files, for those that have none inside.</summary>
internal static partial class FileDates
{
    private static readonly string[] Patterns =
    [
        "yyyyMMdd",
        "ddMMMyyyy",
        "ddMMMyy",
        "ddMMyyyy",
        "MMddyyyy",
        "ddMMyy",
        "yyMMdd",
        "MMddyy",
    ];

    /// <summary>
    /// Each dated name's day, and the rest of it. Where several orders fit all names, the right one spans the least.
    /// </summary>
    public static Dictionary<string, (DateOnly Day, string Remainder)> Of(IEnumerable<string> names)
    {
        var dated = names
            .Distinct()
            .Select(name => (Name: name, Date: Date().Match(name)))
            .Where(file => file.Date.Success)
            .ToList();
        Dictionary<string, (DateOnly Day, string Remainder)> Read(string pattern) =>
            (
                from file in dated
                let day = Day(string.Concat(file.Date.Value.Where(char.IsLetterOrDigit)), pattern)
                where day is not null
                let remainder = file.Name.Remove(file.Date.Index, file.Date.Length).Trim(' ', '_', '-', '.')
                select (file.Name, (day!.Value, remainder))
            ).ToDictionary();

        static int Span(IEnumerable<int> days) => days.DefaultIfEmpty().Max() - days.DefaultIfEmpty().Min();
        return Patterns
            .Select(Read)
            .MinBy(read => (-read.Count, Span(read.Values.Select(file => file.Day.DayNumber))))!;
    }

    private static DateOnly? Day(string text, string pattern) =>
        DateOnly.TryParseExact(text, pattern, CultureInfo.InvariantCulture, default, out var day)
        && day.Year is > 1800 and < 2200
            ? day
            : null;

    [GeneratedRegex(
        @"(?<!\d)(\d\d[-_. ]?[a-z]{3}[-_. ]?\d\d(\d\d)?|\d{4}[-_.]\d\d[-_.]\d\d|"
            + @"\d\d[-_.]\d\d[-_.]\d{4}|\d{8}|\d{6})(?!.*\d{6})(?!\d)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Date();
}
