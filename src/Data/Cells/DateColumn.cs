using System.Globalization;

namespace AssetPricing.Data;

/// <summary>Reads a column of dates, and decides the order of day, month and year from all of them.</summary>
internal sealed class DateColumn
{
    private static readonly DateOrder[] Orders = [DateOrder.Mdy, DateOrder.Dmy, DateOrder.Ymd];
    private readonly string place;
    private readonly string? pattern;
    private readonly Trail[] trails = [new(), new(), new()];
    private DateOrder? order;
    private (string Text, int Line, bool Dotted)? doubtful;
    private int guesses;

    public DateColumn(string place, string? format, DateOrder? customary = null)
    {
        (this.place, Customary) = (place, customary);
        order = format?.ToLowerInvariant() switch { "dmy" => DateOrder.Dmy, "mdy" => DateOrder.Mdy, "ymd" => DateOrder.Ymd, _ => null };
        pattern = order is null && format is not null ? Pattern(format) : null;
    }

    /// <summary>The order that the file's vendor uses, which settles what the dates leave open.</summary>
    private DateOrder? Customary { get; }

    private static string Remedy => $"Give {Phrases.Option("date-format")}: dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.";

    /// <summary>The cell as a date, by the stated pattern or by its looks.</summary>
    public DateText? Parse(ReadOnlySpan<char> cell, bool serials)
    {
        if (pattern is null)
        {
            return DateText.Of(cell, serials);
        }

        if (DateTimeOffset.TryParseExact(cell, pattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces, out var time))
        {
            return DateText.Certain(DateOnly.FromDateTime(time.DateTime).DayNumber, (int)time.TimeOfDay.TotalSeconds);
        }

        // The pattern still gives the order where a cell differs from it in padding, or has a time after it.
        var (day, month, year) = (pattern.IndexOf('d'), pattern.IndexOf('M'), pattern.IndexOf('y'));
        return DateText.Of(cell, serials: false) is { } loose
            ? DateText.Certain(loose[year < month ? DateOrder.Ymd : day < month ? DateOrder.Dmy : DateOrder.Mdy], loose.Second)
            : null;
    }

    /// <summary>The day number of a date on a row that is used, in the likeliest order so far.</summary>
    public int Resolve(in DateText date, ReadOnlySpan<char> cell, int line)
    {
        var certain = date.Ymd == date.Dmy && date.Ymd == date.Mdy;
        if (certain && date.Ymd >= 0 && !date.ShortYear)
        {
            return date.Ymd;
        }

        DateOrder? chosen = null;
        foreach (var candidate in Orders)
        {
            var trail = trails[(int)candidate];
            trail.Add(date[candidate], date.ShortYear, cell, line);
            chosen ??= trail.Misfit is null && (order ?? candidate) == candidate ? candidate : null;
        }

        if (chosen is not { } fitting)
        {
            var other = date.IsValid && order is null ? trails[(int)Array.Find(Orders, date.Fits)].Misfit : null;
            throw new PriceFileException(
                $"{place}, line {line}",
                other is null ? $"{Phrases.Quote(cell)} is not a valid date{(order is null && pattern is null ? "" : " in the stated format")}." : $"{Phrases.Quote(cell)} and {other} put day and month in different orders.",
                other is null ? $"Correct the cell. {Remedy}" : "Write all dates in one way, best as 2024-12-31.");
        }

        doubtful ??= certain ? null : (cell.ToString(), line, date.Dotted);
        guesses |= certain ? 0 : 1 << (int)fitting;
        return date[fitting];
    }

    /// <summary>Fixes the order. True if some date was read in another.</summary>
    public bool Settle()
    {
        var open = Orders.Where(candidate => trails[(int)candidate].Misfit is null && (order ?? candidate) == candidate).ToList();
        if (doubtful is var (text, line, dotted))
        {
            // The wrong order jumps back and forth, or puts a year between rows.
            var fewest = open.Min(candidate => trails[(int)candidate].Reversals);
            open.RemoveAll(candidate => trails[(int)candidate].Reversals > (3 * fewest) + (fewest > 0 ? 2 : 0));
            open.RemoveAll(candidate => open.Count > 1 && candidate == DateOrder.Ymd && trails[(int)candidate].MeanStep > 300);
            var usual = Customary ?? (dotted ? DateOrder.Dmy : null);
            order = open.Count == 1 ? open[0]
                : usual is { } expected && open.Contains(expected) ? expected
                : throw new PriceFileException($"{place}, line {line}", $"The date {Phrases.Quote(text)} is ambiguous: every date in the column can be read as {string.Join(" or ", open).ToLowerInvariant()}.", Remedy);
        }

        return trails[(int)(order ?? open[0])].CenturyJump is { } jump
            ? throw new PriceFileException(place, $"The two-digit years cross 1950, at {jump}, so their century is ambiguous.", "Save the file with four-digit years.")
            : order is { } settled && (guesses & ~(1 << (int)settled)) != 0;
    }

    private static string Pattern(string format)
    {
        (string From, string To)[] spellings =
        [
            ("%Y", "yyyy"), ("%y", "yy"), ("%m", "MM"), ("%d", "dd"), ("%b", "MMM"), ("%B", "MMMM"), ("%H", "HH"), ("%M", "mm"), ("%S", "ss"), ("%z", "zzz"), ("Y", "y"), ("D", "d"),
        ];
        var pattern = spellings.Aggregate(format, (text, spelling) => text.Replace(spelling.From, spelling.To, StringComparison.Ordinal));
        pattern = pattern.Contains('M') ? pattern : pattern.Replace('m', 'M');
        return "dMy".All(pattern.Contains) && pattern.Length < 60
            ? pattern
            : throw new PriceFileException(Phrases.Option("date-format"), $"{Phrases.Quote(format)} does not name a day, a month and a year.", Remedy);
    }

    /// <summary>How the column looks in one order.</summary>
    private sealed class Trail
    {
        private int last = -1;
        private long rises;
        private long falls;
        private double distance;

        public string? Misfit { get; private set; }

        public string? CenturyJump { get; private set; }

        public long Reversals => Math.Min(rises, falls);

        public double MeanStep => distance / Math.Max(1, rises + falls);

        public void Add(int day, bool shortYear, ReadOnlySpan<char> cell, int line)
        {
            var step = last < 0 || day < 0 ? 0 : day - last;
            Misfit ??= day < 0 ? $"{Phrases.Quote(cell)} on line {line}" : null;
            CenturyJump ??= shortYear && Math.Abs(step) > 99 * 365 ? $"{Phrases.Quote(cell)} on line {line}" : null;
            (rises, falls, distance, last) = (rises + (step > 0 ? 1 : 0), falls + (step < 0 ? 1 : 0), distance + Math.Abs(step), day);
        }
    }
}
