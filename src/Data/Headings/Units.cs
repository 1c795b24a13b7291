using System.Globalization;

namespace AssetPricing.Data.Headings;

/// <summary>The units and currencies that headings state.</summary>
internal static class Units
{
    /// <summary>A word this short, such as K or MM, may be a ticker as well as a unit.</summary>
    private const int TickerLikeLength = 3;

    private static readonly string[] Currencies =
        "usd usdt eur gbp gbx chf jpy cny inr cad aud hkd sek nok dkk pln brl rub krw rs tl 元 円 원".Split(' ');

    /// <summary>Codes that are better known as tickers, and in a heading are taken for those.</summary>
    private static readonly string[] Tickers =
        "ALL AMD BAM BBD COP CRC CUP ESP GEL MOP PEN SAR SOS TOP E P FT RM".Split(' ');

    /// <summary>Whether a word of free text spells out a multiple, as "thousands" does.</summary>
    public static bool IsMultiple(Word word) =>
        word.Key.Length > TickerLikeLength && !word.Key.All(char.IsAsciiDigit) && Factor(word.Key) > 1;

    /// <summary>Whether a heading, or the words that it has beside a column's name, state a currency.</summary>
    public static bool StatesMoney(string heading, List<Word> rest)
    {
        var setOff = IsSetOff(heading, rest);
        bool MayBeTicker(Word word) => !setOff && word.Key.Length == 2 && word.MayBeTickerIn(heading);
        bool IsCurrency(Word word) => Currencies.Contains(word.Key) && !MayBeTicker(word);

        var onlyCurrency = rest.Exists(IsCurrency) && rest.TrueForAll(word => word.Key == "in" || IsCurrency(word));
        return onlyCurrency || heading.AsSpan().ContainsAny("$€£¥") || AnnouncedCurrency(heading) is not null;
    }

    /// <summary>The factor that the words beside a column's name state, or null if one of them is no unit.</summary>
    public static double? Multiplier(string heading, List<Word> rest)
    {
        var setOff = IsSetOff(heading, rest);
        var multiplier = 1.0;
        foreach (var word in rest)
        {
            var isNoTicker = word.Key.Length > TickerLikeLength || word.Key is "000" or "mio" or "mln" or "mn" or "bn";
            if (!(setOff || isNoTicker) || Factor(word.Key) is not { } factor)
            {
                return null;
            }

            multiplier *= factor;
        }

        return multiplier;
    }

    /// <summary>The multiple that a heading of money states, as in "Turnover (lakhs)".</summary>
    public static double MoneyMultiplier(string heading)
    {
        static double? Multiple(Word word) =>
            word.Key switch
            {
                "千元" or "千円" or "000" => 1e3,
                "万元" or "萬元" or "万" => 1e4,
                "百万元" or "百万円" => 1e6,
                "亿元" or "亿" => 1e8,
                "cents" or "pence" or "gbx" or "zac" => 0.01,
                _ => IsMultiple(word) ? Factor(word.Key) : null,
            };

        return Word.AllIn(heading).Select(Multiple).FirstOrDefault(multiple => multiple is not null) ?? 1;
    }

    /// <summary>What a cell holds beside a number: a price's currency, or the whole of a code.</summary>
    public static ReadOnlySpan<char> CurrencyIn(ReadOnlySpan<char> cell) => cell.Trim("0123456789.,'+- \u00A0\u202F");

    /// <summary>The currency in a heading such as "Close (HK$)" or "close_usd", or nothing.</summary>
    public static string CurrencyOfHeading(string heading) =>
        AnnouncedCurrency(heading)
        ?? Word.AllIn(heading).Find(word => Currencies.Contains(word.Key))?.Text
        ?? (heading.AsSpan().IndexOfAny("$€£¥") is > 0 and var sign ? heading.Substring(sign, 1) : "");

    /// <summary>Whether a price is written with the sign or code of a currency.</summary>
    public static bool HasCurrency(string price)
    {
        var text = CurrencyIn(price).ToString();
        var hasSign = text.Any(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol);
        return hasSign
            || Currency.recognise(text) is not null
            || Currencies.Contains(text, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The currency that ends a heading, in brackets or after "in".</summary>
    private static string? AnnouncedCurrency(string heading)
    {
        var start = Math.Max(
            heading.LastIndexOfAny(['(', '[', '（']),
            heading.LastIndexOf(" in ", StringComparison.Ordinal)
        );
        var text = start > 0 ? heading[(start + 1)..].Replace("in ", "").Trim(' ', ')', ']', '）') : "";
        return text.Length > 0 && !Tickers.Contains(text) && Currency.recognise(text) is not null ? text : null;
    }

    /// <summary>Whether a word names a unit of volume, even one whose size is not known.</summary>
    public static bool NamesUnit(string word) =>
        Vocabulary.Key(word) is var key && (Factor(key) > 1 || key is "lot" or "lots" or "boardlots");

    /// <summary>Whether brackets or "in" announce a unit.</summary>
    private static bool IsSetOff(string heading, List<Word> rest) =>
        heading.AsSpan().IndexOfAny("([（") > 0 || rest is [{ Key: "in" }, _, ..];

    private static double? Factor(string key) =>
        key switch
        {
            "in" or "en" or "of" or "x" or "s" or "shares" or "share" or "units" or "股" or "株" or "주" => 1,
            "手" or "00" or "00s" or "100s" or "hundreds" => 100,
            "000" or "000s" or "1000" or "1000s" or "x1000" or "k" or "thousand" or "thousands" => 1e3,
            "tsd" or "tausend" or "miles" or "milliers" or "тыс" or "千股" or "千株" or "천주" or "張" => 1e3,
            "万股" => 1e4,
            "lakh" or "lakhs" => 1e5,
            "m" or "mn" or "mm" or "mil" or "mill" or "mio" or "mln" or "million" or "millions" => 1e6,
            "millionen" or "millones" or "万手" or "百万股" => 1e6,
            "crore" or "crores" => 1e7,
            "亿股" => 1e8,
            "b" or "bn" or "billion" or "billions" => 1e9,
            _ => null,
        };
}
