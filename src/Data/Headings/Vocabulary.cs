using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Headings;

/// <summary>Finds a known column name in a heading, and makes sense of the words around it.</summary>
internal static class Vocabulary
{
    /// <summary>A longer cell is a sentence.</summary>
    private const int LongestHeading = 100;

    private static readonly string[] Adjusted = (
        "adj adjusted ajus ajustado ajustada ajuste ajustee aggiustata bereinigt bereinigter berichtigter justerad "
        + "qfq hfq 复权 前复权 后复权"
    ).Split(' ');

    private static readonly string[] Unadjusted = ["unadj", "nonadj", "notadj", "不复权"];

    /// <summary>A heading reduced to what tells it from others.</summary>
    public static string Key(string heading) => string.Concat(Letters.Fold(heading).Where(char.IsLetterOrDigit));

    /// <summary>Whether a heading, known or not, speaks of adjusted values.</summary>
    public static bool MentionsAdjustment(string heading)
    {
        var key = Key(heading);
        return Array.Exists(Adjusted, key.Contains) && !Array.Exists(Unadjusted, key.Contains);
    }

    /// <summary>Whether free text, such as a title, speaks of volume and of thousands or more.</summary>
    public static bool MentionsVolumeUnit(string text)
    {
        var words = Word.AllIn(text);
        return words.Exists(word => ColumnNames.Find(word.Key)?.Role == Role.Volume) && words.Exists(Units.IsMultiple);
    }

    public static Role? RoleOf(string heading) => Recognise(heading)?.Role;

    public static Meaning? Recognise(string heading)
    {
        heading = WithoutVendorsAdditions(heading);
        if (heading.Length > LongestHeading)
        {
            return null;
        }

        return heading.Contains('%') ? new Meaning(Role.Other, 0, "%") : ByLongestName(heading);
    }

    private static string WithoutVendorsAdditions(string heading)
    {
        // Yahoo's web table runs a tooltip into the heading.
        var close = heading.IndexOf("Close", StringComparison.Ordinal);
        if (close >= 0 && heading.Contains("price adjusted for splits", StringComparison.Ordinal))
        {
            return heading[..(close + "Close".Length)];
        }

        // Qlib's $volume is no money.
        if (heading is ['$', >= 'a' and <= 'z', ..])
        {
            return heading[1..];
        }

        // Alpha Vantage numbers its headings, as in "4. close".
        var numbered = heading is [>= '0' and <= '9', ..] && heading.IndexOf(". ", StringComparison.Ordinal) is 1 or 2;
        return numbered ? heading["4. ".Length..] : heading;
    }

    /// <summary>The meaning of the longest run of words that is a name, at the end or at the start.</summary>
    private static Meaning? ByLongestName(string heading)
    {
        var words = Word.AllIn(heading);
        Meaning? fallback = null;
        for (var length = words.Count; length > 0 && fallback is null; length--)
        {
            foreach (var start in new[] { words.Count - length, 0 })
            {
                var name = words.GetRange(start, length);
                var meaning = ColumnNames.Find(string.Concat(name.ConvertAll(word => word.Key)));
                if (meaning is null || (length < words.Count && ColumnNames.MustStandAlone(meaning)))
                {
                    continue;
                }

                var rest = start > 0 ? words[..start] : words[length..];
                var qualified = Qualified(meaning, rest, heading);
                // In "Close_LOW" the last word is a ticker, so the other end gets its turn.
                var mayBeTicker =
                    meaning.Role is Role.Other or Role.Money or Role.Date && name[0].MayBeTickerIn(heading);
                if (!mayBeTicker)
                {
                    return qualified;
                }

                fallback = qualified;
            }
        }

        return fallback;
    }

    /// <summary>A name's meaning in the light of the heading's other words.</summary>
    private static Meaning Qualified(Meaning meaning, List<Word> rest, string heading)
    {
        // An adjusted value is named in many ways, as in "Close Price (Adjusted)" and "Berichtigter Kurs".
        var mayBeAdjusted = meaning.Role is Role.Price or Role.Volume && rest.Count > 0 && MentionsAdjustment(heading);
        bool IsInName(Word word) => IsPartOfAdjustedName(word, meaning) && !word.MayBeTickerIn(heading);
        if (mayBeAdjusted && rest.RemoveAll(IsInName) > 0)
        {
            meaning = meaning with { Rank = Meaning.AdjustedRank };
        }

        bool NamesOther(Word word) =>
            ColumnNames.Find(word.Key)?.Role is Role.Other or Role.Money or Role.MarketValue
            && !word.MayBeTickerIn(heading);

        var inMoney = Units.StatesMoney(heading, rest);
        if (rest.Exists(NamesOther) || (inMoney && meaning.Role == Role.Volume))
        {
            return meaning with { Role = Role.Other };
        }

        if (inMoney || rest.Count == 0)
        {
            return meaning;
        }

        if (meaning.Role is Role.Volume or Role.Shares && Units.Multiplier(heading, rest) is { } multiplier)
        {
            return meaning with { Multiplier = multiplier };
        }

        return meaning with
        {
            Qualifier = WholeTicker(heading, rest[0].Start, rest[^1].End),
        };
    }

    /// <summary>
    /// A ticker may begin or end with a sign, as ^N225 does. In quotation marks, any sign is its own.
    /// </summary>
    private static string WholeTicker(string heading, int start, int end)
    {
        var (open, close) = (heading.AsSpan(0, start).LastIndexOf('\''), heading.IndexOf('\'', end));
        var isQuoted = heading is ['(', .., ')'] && open >= 0 && close >= 0;
        return isQuoted ? heading[(open + 1)..close] : heading[heading.AsSpan(0, start).TrimEnd('^').Length..end];
    }

    private static bool IsPartOfAdjustedName(Word word, Meaning meaning) =>
        Adjusted.Contains(word.Key) || (meaning.Rank == Meaning.AdjustedRank && word.Key is "close" or "closing");
}
