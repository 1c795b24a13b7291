using System.Globalization;
using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Cells;

/// <summary>A cell as a number under each decimal mark. A reading is NaN where that mark does not fit.</summary>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    /// <summary>A longer cell is prose, or an identifier.</summary>
    public const int LongestNumber = 80;

    /// <summary>A double holds this many digits exactly, so one division rounds them correctly.</summary>
    private const int ExactDigits = 15;

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    public bool NeedsPoint => IsNumber && double.IsNaN(WithComma);

    public bool NeedsComma => IsNumber && double.IsNaN(WithPoint);

    /// <summary>The value under whichever mark fits. Where both do, the mark groups digits.</summary>
    public double Larger => double.MaxNumber(WithPoint, WithComma);

    public static NumberText None => new(double.NaN, double.NaN);

    private static ReadOnlySpan<double> Tens =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    public double With(char? mark) => mark == ',' ? WithComma : WithPoint;

    /// <summary>
    /// Whether a cell that is no number says "no value", as null, #N/A, a dash and Yahoo's "0.22 Dividend" do.
    /// </summary>
    public static bool IsBlank(ReadOnlySpan<char> text) =>
        !HasDigit(text)
        || text.Equals("#DIV/0!", StringComparison.OrdinalIgnoreCase)
        || text.EndsWith(" Dividend")
        || text.Contains(" Stock Split", StringComparison.Ordinal);

    /// <summary>Digits with at most one point, which nearly every cell of a large file is, are read here.</summary>
    [MethodImpl(Hot.Path)]
    public static NumberText Of(ReadOnlySpan<char> text)
    {
        var digits = text is ['-', _, ..] ? text[1..] : text;
        var mantissa = 0L;
        var point = -1;
        for (var i = 0; i < digits.Length; i++)
        {
            if (char.IsAsciiDigit(digits[i]))
            {
                mantissa = (10 * mantissa) + (digits[i] - '0');
            }
            else if (digits[i] == '.' && point < 0 && i > 0)
            {
                point = i;
            }
            else
            {
                return DecoratedNumber.Read(text);
            }
        }

        if (digits.Length is 0 or > LongestNumber)
        {
            return None;
        }

        if (digits.Length > ExactDigits)
        {
            var value = double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            return new(value, point < 0 ? value : double.NaN);
        }

        var whole = digits.Length < text.Length ? -(double)mantissa : mantissa;
        if (point < 0)
        {
            return new(whole, whole);
        }

        var decimals = digits.Length - point - 1;
        var pointMayGroupThousands = decimals == 3 && point <= 3 && digits[0] != '0';
        return new(whole / Tens[decimals], pointMayGroupThousands ? whole : double.NaN);
    }

    private static bool HasDigit(ReadOnlySpan<char> text)
    {
        foreach (var letter in text)
        {
            if (char.IsDigit(letter))
            {
                return true;
            }
        }

        return false;
    }
}
