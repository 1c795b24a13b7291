using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Cells;

/// <summary>Splits a cell into up to three numbers, a month's name and a time, and makes a date of them.</summary>
internal ref struct DateScanner(ReadOnlySpan<char> cell)
{
    /// <summary>More digits could overflow a long.</summary>
    private const int MostDigits = 18;
    private const int CompactDateDigits = 8;
    private const int CompactStampDigits = 14;
    private const string Punctuation = "-/. ,'\"=_()–\u00A0\uFEFF\u200E";

    private readonly ReadOnlySpan<char> text = cell;
    private int position;
    private InlineArray3<Part> parts;
    private int numbers;
    private int namedMonth;
    private bool monthLeads;
    private int secondOfDay;

    /// <summary>Whether the day, the month and the year have all been met.</summary>
    private readonly bool HasThreeParts => numbers + (namedMonth > 0 ? 1 : 0) >= 3;

    /// <param name="serials">Whether a bare number may be a spreadsheet's day count or a Unix time.</param>
    public DateText? Read(bool serials)
    {
        while (position < text.Length)
        {
            if (!TakeNext())
            {
                return AsSerial(serials);
            }
        }

        return namedMonth > 0 ? WithNamedMonth() : FromNumbers(serials);
    }

    /// <summary>Takes a number, a word or a mark. False if no date holds it.</summary>
    private bool TakeNext() =>
        text[position] switch
        {
            >= '0' and <= '9' => TakeNumber(),
            var letter when char.IsLetter(letter) => TakeWord(),
            _ => TakeMark(),
        };

    private bool TakeNumber()
    {
        var start = position;
        var value = 0L;
        while (position < text.Length && char.IsAsciiDigit(text[position]) && position - start < MostDigits)
        {
            value = (10 * value) + (text[position] - '0');
            position++;
        }

        var digits = position - start;
        if (HasThreeParts || (numbers == 1 && parts[0].Digits == CompactDateDigits))
        {
            // Italian and Nordic spreadsheets write 16.00.00.
            var dotted = text[position..] is ['.', _, _, '.', _, _];
            secondOfDay = ClockTime.Seconds(dotted ? text[start..].ToString().Replace('.', ':') : text[start..]);
            position = text.Length;
            return secondOfDay >= 0;
        }

        if (namedMonth > 0 && digits <= 2 && text[position..] is [':', ..])
        {
            // The time comes before the year, as in "Thu Jan 02 00:00:00 EST 2020".
            secondOfDay = Math.Max(0, ClockTime.Seconds(text[start..]));
            position = Math.Max(position, text.LastIndexOf(' '));
            return true;
        }

        parts[numbers++] = new Part(value, digits);
        return true;
    }

    private bool TakeWord()
    {
        var start = position;
        while (position < text.Length && char.IsLetter(text[position]))
        {
            position++;
        }

        var month = DateWords.Month(text[start..position]);
        if (month > 0 && numbers < 3)
        {
            namedMonth = month;
            monthLeads = numbers == 0;
        }

        return month != DateWords.Unknown || HasThreeParts;
    }

    private bool TakeMark()
    {
        var mark = text[position++];
        // SAS puts a colon between the date and the time.
        return Punctuation.Contains(mark) || (mark == ':' && numbers == 2 && namedMonth > 0);
    }

    private readonly DateText? FromNumbers(bool serials)
    {
        var (first, middle, last) = (parts[0], parts[1], parts[2]);
        if (numbers == 1 && first.Digits == CompactDateDigits)
        {
            return DateText.Certain(DayNumbers.OfCompact(first.Value), secondOfDay);
        }

        if (numbers == 1 && first.Digits == CompactStampDigits)
        {
            var time = text.IndexOfAnyInRange('0', '9') + CompactDateDigits;
            return DateText.Of($"{text[..time]} {text[time..].TrimEnd("\"'")}", serials: false);
        }

        if (numbers < 3)
        {
            return numbers == 0 ? null : AsSerial(serials);
        }

        var yearFirst = Day(first, middle.Value, last);
        var taiwanese = first.Digits == 3 && middle.Digits == 2 && last.Digits == 2 && text.Count('/') == 2;
        if (first.Digits == 4 || taiwanese)
        {
            return DateText.Certain(yearFirst, secondOfDay);
        }

        if (first.Digits > 2 || middle.Digits > 2 || last.Digits is not (2 or 4))
        {
            return null;
        }

        var dayFirst = Day(last, middle.Value, first);
        var monthFirst = Day(last, first.Value, middle);
        return new DateText(yearFirst, dayFirst, monthFirst, secondOfDay, last.Digits == 2, text.Contains('.'));
    }

    private readonly DateText? WithNamedMonth()
    {
        if (numbers != 2)
        {
            return null;
        }

        var (first, last) = (parts[0], parts[1]);
        var (yearFirst, yearLast) = (Day(first, namedMonth, last), Day(last, namedMonth, first));
        if (first.Digits == 4)
        {
            return DateText.Certain(yearFirst, secondOfDay);
        }

        if (monthLeads || last.Digits == 4)
        {
            return DateText.Certain(yearLast, secondOfDay) with { ShortYear = last.Digits == 2 };
        }

        return new DateText(yearFirst, yearLast, DayNumbers.None, secondOfDay, ShortYear: true, Dotted: false);
    }

    private readonly DateText? AsSerial(bool serials) =>
        serials ? DateText.OfSerial(NumberText.Of(text).WithPoint) : null;

    private static int Day(Part year, long month, Part day) => DayNumbers.Of(year.Value, year.Digits, month, day.Value);

    private readonly record struct Part(long Value, int Digits);
}
