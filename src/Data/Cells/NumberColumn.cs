using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Cells;

/// <summary>
/// Reads a column of numbers, and decides its decimal mark from all of them. A cell such as 1.234 is read by the
/// evidence so far; if the whole column then says otherwise, <see cref="Settle"/> asks for a second pass.
/// </summary>
/// <param name="place">The table, for messages.</param>
/// <param name="separator">The character between the table's fields, if it is text.</param>
/// <param name="name">The column's heading.</param>
/// <param name="stated">The decimal mark that the user states.</param>
internal sealed class NumberColumn(string place, char? separator, string name, char? stated)
{
    private char? mark = stated;
    private string? pointProof;
    private string? commaProof;
    private (string Text, int Line)? firstAmbiguous;
    private bool guessedPoint;
    private bool guessedComma;

    /// <summary>The mark that some cell proves.</summary>
    public char? Proven =>
        (pointProof, commaProof) switch
        {
            (not null, _) => '.',
            (_, not null) => ',',
            _ => null,
        };

    public static char? Stated(string? option) =>
        option?.ToLowerInvariant() switch
        {
            null => null,
            "." or "point" or "dot" => '.',
            "," or "comma" => ',',
            _ => throw new PriceFileException(
                Phrases.Option("decimal-mark"),
                $"{Phrases.Quote(option)} is no decimal mark.",
                "Give 'point' or 'comma'."
            ),
        };

    /// <summary>The cell's value, or NaN if it states none.</summary>
    [MethodImpl(Hot.Inline)]
    public double Read(ReadOnlySpan<char> cell, int line)
    {
        var (point, comma) = NumberText.Of(cell);
        if (point == comma || (pointProof is not null && mark != ',' && !double.IsNaN(point)))
        {
            return point;
        }

        return Weigh(cell, line, point, comma);
    }

    /// <summary>
    /// Fixes the mark, by this column or else by the others. True if some cell was read with the wrong one.
    /// </summary>
    public bool Settle(char? elsewhere, bool holdsCounts, List<string> warnings)
    {
        mark ??= Proven ?? elsewhere;
        if (mark is null && firstAmbiguous is var (text, line))
        {
            mark = LikelyMark(text, line, holdsCounts);
            warnings.Add(
                $"Nothing in the file proves the decimal mark of column {Phrases.Quote(name)}; "
                    + $"{Phrases.Quote(text)} was read as {Phrases.Number(NumberText.Of(text).With(mark))}. "
                    + $"{Phrases.Option("decimal-mark")} changes that."
            );
        }

        return mark == '.' ? guessedComma : guessedPoint;
    }

    private char LikelyMark(string text, int line, bool holdsCounts)
    {
        // Counts are whole, so their mark groups digits.
        if (holdsCounts && char.IsAsciiDigit(text[^1]) && !text.EndsWith(".000", StringComparison.Ordinal))
        {
            return text.Contains('.') ? ',' : '.';
        }

        // A point in comma-separated text is a decimal point.
        if (separator == ',' && text.Contains('.'))
        {
            return '.';
        }

        var cause = "could have a decimal mark or a thousands separator, and nothing in the file tells which.";
        throw Error(text, line, cause, $"Give {Phrases.Option("decimal-mark")}: point or comma.");
    }

    private double Weigh(ReadOnlySpan<char> cell, int line, double point, double comma)
    {
        var pointFits = !double.IsNaN(point);
        var commaFits = !double.IsNaN(comma);
        if (!pointFits && !commaFits && NumberText.IsBlank(cell))
        {
            return double.NaN;
        }

        if (pointFits && commaFits)
        {
            var guess = mark ?? Proven ?? '.';
            firstAmbiguous ??= (cell.ToString(), line);
            guessedPoint |= guess == '.';
            guessedComma |= guess == ',';
            return guess == '.' ? point : comma;
        }

        var usesPoint = mark is null ? pointFits : mark == '.';
        var value = usesPoint ? point : comma;
        if (double.IsNaN(value))
        {
            var cause = mark is null ? "is not a number." : $"is not a number with the decimal mark '{mark}'.";
            throw Error(cell, line, cause, "Correct the cell, or empty it to mark the value as missing.");
        }

        ref var proof = ref pointFits ? ref pointProof : ref commaProof;
        proof ??= Phrases.OnLine(cell, line);
        if (pointProof is not null && commaProof is not null)
        {
            var cause = $"mixes decimal marks: compare {pointProof} and {commaProof}.";
            throw Error(cell, line, cause, "Use one decimal mark throughout.");
        }

        return value;
    }

    private PriceFileException Error(ReadOnlySpan<char> cell, int line, string cause, string remedy) =>
        new($"{place}, line {line}", $"{Phrases.Quote(cell)} in column {Phrases.Quote(name)} {cause}", remedy);
}
