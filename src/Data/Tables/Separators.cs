using System.Text.RegularExpressions;
using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Tables;

/// <summary>Finds the character between the fields of a text.</summary>
internal static partial class Separators
{
    /// <summary>
    /// A comma may be a decimal mark and a space may be padding, so they come last, and win only with a better score.
    /// </summary>
    private const string Candidates = "\t;|, ";

    /// <summary>One row of data outweighs any number of rows that are merely split alike.</summary>
    private const int DataRowScore = Limits.HeadRows + 1;

    /// <summary>
    /// Text as a table, with the separator that the user states or that fits best. The sample is its beginning, where
    /// <paramref name="open"/> starts too, and <paramref name="form"/> puts in words how it was decoded.
    /// </summary>
    public static Sheet Split(
        string name,
        Func<TextReader> open,
        string sample,
        bool hasQuotes,
        ReadOptions options,
        Func<char, string> form
    )
    {
        Sheet With(char separator)
        {
            var padding = separator == ' ' ? SpacesBesideSpace() : SpacesBeforeQuotation();
            var isPadded = padding.IsMatch(sample);
            TextReader Text() => isPadded ? new StringReader(padding.Replace(open().ReadToEnd(), "")) : open();
            Table Open() => new TextTable(name, Text(), separator, hasQuotes);
            using var table = Open();
            return new Sheet(name, Open, table.Head(), separator, form(separator));
        }

        Sheet? best = null;
        var bestScore = -1;
        PriceFileException? failure = null;
        var candidates = Stated(options.Separator) ?? Candidates;
        foreach (var separator in candidates.Where(sample.Contains))
        {
            try
            {
                var sheet = With(separator);
                var score = Score(sheet, options);
                if (score > bestScore)
                {
                    best = sheet;
                    bestScore = score;
                }

                if (2 * score > DataRowScore * sheet.Head.Count)
                {
                    break;
                }
            }
            catch (PriceFileException error)
            {
                // The wrong separator can leave a quotation open.
                failure ??= error;
            }
        }

        if (failure is not null && bestScore < DataRowScore)
        {
            throw failure;
        }

        return best ?? With(',');
    }

    /// <summary>Between aligned columns, a run of spaces is one separator.</summary>
    [GeneratedRegex(@"(?<=^| ) +| +(?=\r?$)", RegexOptions.Multiline)]
    private static partial Regex SpacesBesideSpace();

    [GeneratedRegex("(?<=[,;|\t]) +(?=\"[^,;|\t\r\n])")]
    private static partial Regex SpacesBeforeQuotation();

    /// <summary>Counts the rows of data or, in a table without dates, the rows that are split alike.</summary>
    private static int Score(Sheet sheet, ReadOptions options)
    {
        var dataRows = DataRows.In(sheet.Head, options).Count;
        if (dataRows == 0 && sheet.Separator != ' ' && sheet.Head.Find(row => row.Length > 1) is { } first)
        {
            return sheet.Head.Count(row => row.Length == first.Length);
        }

        return dataRows * DataRowScore;
    }

    private static string? Stated(string? option) =>
        option switch
        {
            null => null,
            "tab" or "\\t" or "\t" => "\t",
            [>= ' ' and <= '~' and not '"'] when !char.IsLetterOrDigit(option[0]) => option,
            _ => throw new PriceFileException(
                Phrases.Option("separator"),
                $"{Phrases.Quote(option)} is no separator.",
                "Give one punctuation character, or 'tab'."
            ),
        };
}
