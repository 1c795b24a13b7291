using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Cells;

/// <summary>Reads a column of dates, and decides the order of day, month and year from all of them.</summary>
/// <param name="place">The table, for messages.</param>
/// <param name="format">The order or the pattern that the user states.</param>
/// <param name="customary">The order that the file's vendor uses, which settles what the dates leave open.</param>
internal sealed class DateColumn(string place, string? format, DateOrder? customary = null)
{
    // A panel turns back at every stock, so an order is ruled out only by far more reversals than the best one has.
    private const int ReversalFactor = 3;
    private const int ReversalAllowance = 2;

    /// <summary>Days that are read as years put about a year between rows.</summary>
    private const int YearLikeStep = 300;

    /// <summary>The orders, with the likeliest first.</summary>
    private static readonly DateOrder[] Orders = [DateOrder.Mdy, DateOrder.Dmy, DateOrder.Ymd];
    private readonly DatePattern? pattern = format is not null && Stated(format) is null ? new(format) : null;
    private readonly DateSequence[] byOrder = [new(), new(), new()];
    private readonly DateSequence asRead = new();

    /// <summary>The column with day and month exchanged in the cells that a spreadsheet took for dates.</summary>
    private readonly DateSequence swapped = new();
    private DateOrder? order = Stated(format);
    private AmbiguousDate? firstAmbiguous;

    /// <summary>A bit for each order in which an ambiguous date was read.</summary>
    private int guessedOrders;

    /// <summary>The cell as a date, by the stated pattern or by its looks.</summary>
    public DateText? Parse(ReadOnlySpan<char> cell, bool serials) =>
        pattern is null ? DateText.Of(cell, serials) : pattern.Parse(cell);

    public bool IsDate(string cell, bool serials) => Parse(cell, serials) is { IsValid: true };

    /// <summary>The day number of a date on a row that is used, in the likeliest order so far.</summary>
    [MethodImpl(Hot.Inline)]
    public int Resolve(in DateText date, ReadOnlySpan<char> cell, int line) =>
        swapped.Misfit is not null && date.IsPlain ? date.Ymd : Weigh(date, cell, line);

    /// <summary>Fixes the order. True if some date was read in another.</summary>
    public bool Settle()
    {
        if (firstAmbiguous is not null)
        {
            RefuseHalfSwapped(firstAmbiguous);
            order = ChooseOrder(firstAmbiguous);
        }
        else if (In(DateOrder.Ymd).CenturyJump is null)
        {
            return false;
        }

        if (In(order ?? Orders.First(IsPossible)).CenturyJump is { } jump)
        {
            throw new PriceFileException(
                place,
                $"The two-digit years cross 1950, at {jump}, so their century is ambiguous.",
                "Save the file with four-digit years."
            );
        }

        return order is { } settled && (guessedOrders & ~Bit(settled)) != 0;
    }

    private static DateOrder? Stated(string? format) =>
        format?.ToLowerInvariant() switch
        {
            "dmy" => DateOrder.Dmy,
            "mdy" => DateOrder.Mdy,
            "ymd" => DateOrder.Ymd,
            _ => null,
        };

    private static int Bit(DateOrder candidate) => 1 << (int)candidate;

    [MethodImpl(Hot.Inline)]
    private DateSequence In(DateOrder candidate) => byOrder[(int)candidate];

    [MethodImpl(Hot.Inline)]
    private bool IsPossible(DateOrder candidate) => In(candidate).Misfit is null && (order ?? candidate) == candidate;

    private void RefuseHalfSwapped(AmbiguousDate example)
    {
        if (swapped.Misfit is null && swapped.Reversals < asRead.Reversals)
        {
            throw new PriceFileException(
                place,
                "A spreadsheet seems to have swapped day and month where it could, "
                    + $"and left dates such as {Phrases.Quote(example.Text)} as text.",
                "Use the file as it was downloaded, or import it with the right date order."
            );
        }
    }

    /// <summary>The wrong order jumps back and forth, or puts a year between rows.</summary>
    private DateOrder ChooseOrder(AmbiguousDate example)
    {
        var possible = Orders.Where(IsPossible).ToList();
        var fewest = possible.Min(candidate => In(candidate).Reversals);
        var tolerated = fewest == 0 ? 0 : (ReversalFactor * fewest) + ReversalAllowance;
        possible.RemoveAll(candidate => In(candidate).Reversals > tolerated);
        if (possible.Count > 1 && In(DateOrder.Ymd).MeanStep > YearLikeStep)
        {
            possible.Remove(DateOrder.Ymd);
        }

        if (possible.Count == 1)
        {
            return possible[0];
        }

        var usual = customary ?? (example.Dotted ? DateOrder.Dmy : null);
        if (usual is { } expected && possible.Contains(expected))
        {
            return expected;
        }

        var readings = string.Join(" or ", possible).ToLowerInvariant();
        throw new PriceFileException(
            $"{place}, line {example.Line}",
            $"The date {Phrases.Quote(example.Text)} is ambiguous: every date in the column can be read as {readings}.",
            DatePattern.Remedy
        );
    }

    [MethodImpl(Hot.Path)]
    private int Weigh(in DateText date, ReadOnlySpan<char> cell, int line)
    {
        if (date.IsPlain)
        {
            var plain = DateOnly.FromDayNumber(date.Ymd);
            var exchanged =
                plain.Day <= 12 ? new DateOnly(plain.Year, plain.Day, plain.Month).DayNumber : DayNumbers.None;
            asRead.Add(date.Ymd, shortYear: false, cell, line);
            swapped.Add(exchanged, shortYear: false, cell, line);
            return date.Ymd;
        }

        DateOrder? likeliest = null;
        foreach (var candidate in Orders)
        {
            In(candidate).Add(date[candidate], date.ShortYear, cell, line);
            if (likeliest is null && IsPossible(candidate))
            {
                likeliest = candidate;
            }
        }

        var chosen = likeliest ?? throw Misfit(date, cell, line);
        var day = date[chosen];
        asRead.Add(day, shortYear: false, cell, line);
        swapped.Add(day, shortYear: false, cell, line);
        if (!date.IsCertain)
        {
            firstAmbiguous ??= new AmbiguousDate(cell.ToString(), line, date.Dotted);
            guessedOrders |= Bit(chosen);
        }

        return day;
    }

    private PriceFileException Misfit(DateText date, ReadOnlySpan<char> cell, int line)
    {
        var where = $"{place}, line {line}";
        if (date.IsValid && order is null && In(Array.Find(Orders, date.Fits)).Misfit is { } other)
        {
            return new PriceFileException(
                where,
                $"{Phrases.Quote(cell)} and {other} put day and month in different orders.",
                "Write all dates in one way, best as 2024-12-31."
            );
        }

        var stated = order is null && pattern is null ? "" : " in the stated format";
        var cause = $"{Phrases.Quote(cell)} is not a valid date{stated}.";
        return new PriceFileException(where, cause, $"Correct the cell. {DatePattern.Remedy}");
    }

    private sealed record AmbiguousDate(string Text, int Line, bool Dotted);
}
