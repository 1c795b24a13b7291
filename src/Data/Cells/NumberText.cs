using System.Globalization;

namespace AssetPricing.Data;

/// <summary>What a cell's text allows as a number. A reading is NaN where that decimal mark does not fit.</summary>
/// <param name="WithPoint">The value if the decimal mark is a point.</param>
/// <param name="WithComma">The value if it is a comma.</param>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    private static readonly NumberText None = new(double.NaN, double.NaN);
    private static readonly double[] Tens = [.. Enumerable.Range(0, 16).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture))];

    private static readonly Dictionary<string, int> Suffixes = new (string Words, int Power)[]
    {
        ("k tsd thousand тыс 千", 3), ("万 萬", 4), ("lakh lac", 5), ("m mm mn mio mln million млн", 6), ("cr crore", 7), ("亿 億", 8),
        ("b bn mrd mld md billion млрд", 9), ("t tn trillion", 12),
        ("p c r rs kr zl zł kč ft fr lei руб р 元 円 원 股 株 us a hk nz nt s ca au mx shares", 0),
    }.SelectMany(group => group.Words.Split(' ').Select(word => (word, group.Power))).ToDictionary(StringComparer.OrdinalIgnoreCase);

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    public static NumberText Of(ReadOnlySpan<char> text) => Plain(text) ?? Decorated(text);

    /// <summary>Whether a cell that is no number says "no value", as null, #N/A, a dash and the like do.</summary>
    public static bool IsBlank(ReadOnlySpan<char> text) => !text.ContainsAnyInRange('0', '9') || text.Equals("#DIV/0!", StringComparison.OrdinalIgnoreCase);

    /// <summary>Up to fifteen digits with at most one point: nearly every cell of a large file.</summary>
    private static NumberText? Plain(ReadOnlySpan<char> text)
    {
        var digits = text is ['-', _, ..] ? text[1..] : text;
        var (mantissa, point) = (0L, -1);
        for (var i = 0; i < digits.Length; i++)
        {
            if (char.IsAsciiDigit(digits[i]) && i < 15)
            {
                mantissa = (10 * mantissa) + (digits[i] - '0');
            }
            else if (digits[i] == '.' && point < 0 && i > 0 && i < 15)
            {
                point = i;
            }
            else
            {
                return null;
            }
        }

        var whole = digits.Length < text.Length ? -(double)mantissa : mantissa;
        var mayGroup = point < 0 || (digits.Length - point == 4 && point <= 3 && digits[0] != '0');
        return digits.IsEmpty ? None : new(point < 0 ? whole : whole / Tens[digits.Length - point - 1], mayGroup ? whole : double.NaN);
    }

    private static NumberText Decorated(ReadOnlySpan<char> text)
    {
        var (first, last) = (text.IndexOfAnyInRange('0', '9'), text.LastIndexOfAnyInRange('0', '9'));
        if (first < 0 || text.Length > 80)
        {
            return None;
        }

        first -= first > 0 && text[first - 1] is '.' or ',' && (first == 1 || !char.IsLetter(text[first - 2])) ? 1 : 0;
        var (sign, power) = (1, 0);
        if (!Affix(text[..first], leading: true, ref sign, ref power) || !Affix(text[(last + 1)..], leading: false, ref sign, ref power))
        {
            return None;
        }

        var body = text[first..(last + 1)];
        if (body.IndexOfAny('e', 'E') is > 0 and var mark)
        {
            // Scientific notation is never grouped, so either mark is its decimal mark.
            var value = int.TryParse(body[(mark + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var exponent) && exponent is > -400 and < 400
                ? sign * Read(body[..mark], body.Contains(',') ? ',' : '.', power + exponent)
                : double.NaN;
            return new(value, value);
        }

        return new(sign * Read(body, '.', power), sign * Read(body, ',', power));
    }

    /// <summary>Takes in signs, currencies and multipliers. False if there is anything else.</summary>
    private static bool Affix(ReadOnlySpan<char> text, bool leading, ref int sign, ref int power)
    {
        for (var i = 0; i < text.Length; i++)
        {
            var start = i;
            while (char.IsLetter(text[i]) && i + 1 < text.Length && char.IsLetter(text[i + 1]))
            {
                i++;
            }

            if (char.IsLetter(text[start]))
            {
                var word = text[start..(i + 1)];
                var known = Suffixes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(word, out var extra);
                power += leading ? 0 : extra;
                if (known ? leading && extra > 0 : !(word.Length == 3 && char.IsAsciiLetterUpper(word[0]) && char.IsAsciiLetterUpper(word[1])))
                {
                    return false;
                }
            }
            else if (text[i] is '-' or '−' or '–' or '(')
            {
                sign = -1;
            }
            else if (!(char.IsWhiteSpace(text[i]) || "+)'\"=.*".Contains(text[i]) || char.GetUnicodeCategory(text[i]) == UnicodeCategory.CurrencySymbol))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The value with this decimal mark, if the other marks group digits in threes, or in lakhs.</summary>
    private static double Read(ReadOnlySpan<char> body, char decimalMark, int power)
    {
        Span<char> plain = stackalloc char[100];
        var (length, run, groups, fraction) = (0, 0, 0, false);
        foreach (var letter in body)
        {
            if (char.IsAsciiDigit(letter))
            {
                (plain[length++], run) = (letter, run + (fraction ? 0 : 1));
            }
            else if (letter == decimalMark && !fraction)
            {
                (plain[length++], fraction) = ('.', true);
            }
            else if (!fraction && (char.IsWhiteSpace(letter) || ".,'’_".Contains(letter)) && run <= 3 && run >= (groups == 0 ? 1 : 2) && plain[0] != '0')
            {
                (groups, run) = (groups + 1, 0);
            }
            else
            {
                return double.NaN;
            }
        }

        plain[length++] = 'e';
        power.TryFormat(plain[length..], out var written, provider: CultureInfo.InvariantCulture);
        return (groups == 0 || run == 3) && double.TryParse(plain[..(length + written)], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) < 1e100
            ? value
            : double.NaN;
    }
}
