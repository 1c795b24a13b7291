using System.Globalization;
using System.Text.RegularExpressions;

namespace AssetPricing.Data.Cells;

/// <summary>Reads numbers with grouped digits, currencies, multipliers or exponents.</summary>
internal static partial class DecoratedNumber
{
    private const string PlainUnits =
        " p pence c r rs rp rm tl kr zl zł kč ft fr lei руб р 元 円 원 股 株 us a hk nz nt s ca au mx shares stk ";
    private const int UnknownWord = -1;

    /// <summary>Beyond the range of a double.</summary>
    private const int ExponentLimit = 400;

    /// <summary>Smaller numbers can be cubed without overflow, as a price weighted by capital is.</summary>
    private const double TooLarge = 1e100;

    // Full-width forms of ASCII, from East Asian keyboards.
    private const char FirstFullWidth = '！';
    private const char LastFullWidth = '～';

    public static NumberText Read(ReadOnlySpan<char> text)
    {
        if (text.Length > NumberText.LongestNumber)
        {
            return NumberText.None;
        }

        if (text.ContainsAnyInRange(FirstFullWidth, LastFullWidth))
        {
            return NumberText.Of(Array.ConvertAll(text.ToArray(), letter => ToAscii(letter)));
        }

        var start = text.IndexOfAnyInRange('0', '9');
        if (start < 0)
        {
            return NumberText.None;
        }

        // The mark in ".5" belongs to the number, and the one in "Rs.5" does not.
        if (text[..start] is [.. var before, '.' or ','] && (before.IsEmpty || !char.IsLetter(before[^1])))
        {
            start--;
        }

        var end = text.LastIndexOfAnyInRange('0', '9') + 1;
        var sign = 1;
        var power = 0;
        var understood =
            TakeAffix(text[..start], leading: true, ref sign, ref power)
            && TakeAffix(text[end..], leading: false, ref sign, ref power);
        if (!understood)
        {
            return NumberText.None;
        }

        var body = text[start..end];
        var exponentAt = body.IndexOfAny('e', 'E');
        if (exponentAt > 0)
        {
            var value = sign * Scientific(body[..exponentAt], body[(exponentAt + 1)..], power);
            return new(value, value);
        }

        return new(sign * Grouped(body, '.', power), sign * Grouped(body, ',', power));
    }

    private static char ToAscii(char letter) =>
        letter is >= FirstFullWidth and <= LastFullWidth ? (char)(letter - FirstFullWidth + '!') : letter;

    /// <summary>The power of ten that a word stands for, which is 0 for a currency.</summary>
    private static int Power(string word) =>
        word.ToLowerInvariant() switch
        {
            "k" or "tsd" or "thousand" or "тыс" or "千" or "千株" or "千股" => 3,
            "万" or "萬" or "万股" or "万株" => 4,
            "lakh" or "lac" => 5,
            "m" or "mm" or "mn" or "mio" or "mln" or "million" or "млн" => 6,
            "cr" or "crore" => 7,
            "亿" or "億" => 8,
            "b" or "bn" or "bil" or "bln" or "mrd" or "mld" or "md" or "billion" or "млрд" => 9,
            "t" or "tn" or "trillion" => 12,
            // A thousand in Spanish, and a million in English.
            "mil" => UnknownWord,
            var other when PlainUnits.Contains($" {other} ", StringComparison.Ordinal) => 0,
            _ => IsCurrencyCode(word) ? 0 : UnknownWord,
        };

    /// <summary>As USD, or GBp for pence.</summary>
    private static bool IsCurrencyCode(string word) =>
        word.Length == 3 && char.IsAsciiLetterUpper(word[0]) && char.IsAsciiLetterUpper(word[1]);

    /// <summary>Takes in signs, currencies and multipliers. False if there is anything else.</summary>
    private static bool TakeAffix(ReadOnlySpan<char> text, bool leading, ref int sign, ref int power)
    {
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsLetter(text[i]))
            {
                var start = i;
                while (i + 1 < text.Length && char.IsLetter(text[i + 1]))
                {
                    i++;
                }

                var extra = Power(text[start..(i + 1)].ToString());
                if (extra == UnknownWord || (leading && extra > 0))
                {
                    return false;
                }

                power += extra;
            }
            else if (text[i] is '-' or '−' or '–' or '(')
            {
                sign = -1;
            }
            else if (!IsOrnament(text[i]))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsOrnament(char mark) =>
        char.IsWhiteSpace(mark)
        || "+)'\"=.*".Contains(mark)
        || char.GetUnicodeCategory(mark) == UnicodeCategory.CurrencySymbol;

    /// <summary>Scientific notation is never grouped, so either mark is its decimal mark.</summary>
    private static double Scientific(ReadOnlySpan<char> mantissa, ReadOnlySpan<char> exponent, int power)
    {
        const NumberStyles Signed = NumberStyles.AllowLeadingSign;
        var isWhole = int.TryParse(exponent, Signed, CultureInfo.InvariantCulture, out var stated);
        return isWhole && stated is > -ExponentLimit and < ExponentLimit
            ? Grouped(mantissa, mantissa.Contains(',') ? ',' : '.', power + stated)
            : double.NaN;
    }

    /// <summary>The value with this decimal mark, if the other marks group digits in threes, or in lakhs.</summary>
    private static double Grouped(ReadOnlySpan<char> body, char decimalMark, int power)
    {
        var mark = body.IndexOf(decimalMark);
        var whole = mark < 0 ? body : body[..mark];
        var fraction = mark < 0 ? [] : body[(mark + 1)..];
        if (!WholePart().IsMatch(whole))
        {
            return double.NaN;
        }

        var plain = FormattableString.Invariant(
            $"0{GroupMark().Replace(whole.ToString(), "")}.{fraction.ToString()}e{power}"
        );
        var isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && value < TooLarge ? value : double.NaN;
    }

    [GeneratedRegex(@"\A([0-9]*|[1-9][0-9]{0,2}([\s.,'’_][0-9]{2,3})*[\s.,'’_][0-9]{3})\z")]
    private static partial Regex WholePart();

    [GeneratedRegex("[^0-9]")]
    private static partial Regex GroupMark();
}
