using System.Text;
using System.Text.RegularExpressions;

namespace AssetPricing.Data;

/// <summary>What a column holds.</summary>
internal enum Role
{
    Date,
    Time,
    Ticker,
    Price,
    Volume,
    Shares,
    PriceFactor,
    ShareFactor,

    /// <summary>A column that marks a header but is not used, such as the opening price or turnover in money.</summary>
    Other,
}

/// <summary>A recognised column name.</summary>
/// <param name="Role">What it holds.</param>
/// <param name="Rank">Lower is preferred. Zero is an adjusted price or volume.</param>
/// <param name="Key">The name that was matched.</param>
/// <param name="Qualifier">The words around it, which may be a ticker.</param>
/// <param name="Multiplier">The unit that the name states.</param>
internal sealed record Meaning(Role Role, int Rank, string Key, string Qualifier = "", double Multiplier = 1);

/// <summary>Column names in the main languages, in lower case and without accents, spaces or punctuation.</summary>
internal static partial class Vocabulary
{
    private static readonly Dictionary<string, Meaning> Names = new (Role Role, int Rank, string Words)[]
    {
        (Role.Date, 0, "date dates tradedate tradingdate datadate dlycaldt caldt pricedate exchangedate datum handelstag fecha data dato paivamaara tarih tanggal ngay дата 日期 交易日期 日付 年月日 날짜 일자"),
        (Role.Date, 1, "datetime timestamp day tradingday tag jour seance dia index period gmttime localtime opentime unix 时间"),
        (Role.Time, 0, "time zeit uhrzeit heure hora ora czas время"),
        (Role.Ticker, 0, "permno lpermno gvkey"),
        (Role.Ticker, 1, "ticker tickers symbol symbols tic tickersymbol stock stockid stockcode code tscode ric isin wkn cusip secid security instrument simbolo symbole тикер 股票代码 证券代码 代码 コード 銘柄コード 종목코드"),
        (Role.Ticker, 2, "name company asset 名称"),
        (Role.Price, 0, "adjclose adjustedclose adjusted closeadj closeadjusted adjcloseprice adjustedcloseprice adjustedclosingprice adjprice adjustedprice priceadjusted adjschluss adjschlusskurs bereinigterschlusskurs "
            + "schlusskursbereinigt cierreajustado cierreajus clotureajustee coursdeclotureajuste chiusuraaggiustata fechamentoajustado 复权收盘价 调整后收盘价 調整後終値 終値調整値 수정종가"),
        (Role.Price, 1, "close closing closeprice closingprice closelast pxlast prc dlyprc prccd schluss schlusskurs cierre preciodecierre cloture coursdecloture fermeture chiusura prezzodichiusura fechamento fecho "
            + "slot slotkoers slutkurs stangningskurs sluttkurs lukkekurs zamkniecie kurszamkniecia kapanis закрытие ценазакрытия 收盘价 收盘 收盤價 收盤 收市价 終値 종가"),
        (Role.Price, 2, "dlyclose price last lastprice lasttrade ltp settle settlement kurs zuletzt letzter letzterkurs ultimo ultima precio dernier cours prix prezzo preco cotacao laatste koers senaste ostatnio cena simdi fiyat terakhir цена 价格 現在値 현재가"),
        (Role.Volume, 0, "adjvolume adjustedvolume volumeadj volumeadjusted adjvol"),
        (Role.Volume, 1, "stuecke stucke stuck stueck stuckzahl stueckzahl umsatzinstuck umsatzstuck volumenstuck sharestraded sharevolume volumeshares noofshares numberofshares totaltradedquantity tottrdqty titres"),
        (Role.Volume, 2, "volume vol pxvolume dlyvol cshtrd totalvolume tradingvolume tradedvolume quantity volumen volumi volym volum wolumen wol hacim hac объем 成交量 交易量 成交股數 出来高 売買高 거래량"),
        (Role.Shares, 0, "shrout dlyshrout sharesoutstanding outstandingshares sharesout sharecount cshoc eqyshout shares 总股本"),
        (Role.PriceFactor, 0, "cfacpr dlycumfacpr"),
        (Role.ShareFactor, 0, "cfacshr dlycumfacshr"),
        (Role.Other, 0, "open high low bid ask mid vwap change chg return ret prev previous pre turnover value amount dividend dividends split splits cap marketcap ratio avg average mean ma sma ema log pct lag target "
            + "predicted dlyprcvol erster eroffnung hoch tief umsatz vortag apertura maximo minimo anterior ouverture otwarcie 开盘价 最高价 最低价 前收盘 成交金额 始値 高値 安値 시가 고가 저가 откр"),
    }.SelectMany(group => group.Words.Split(' ').Select(word => new Meaning(group.Role, group.Rank, Fold(word)))).DistinctBy(meaning => meaning.Key).ToDictionary(meaning => meaning.Key);

    private static readonly Dictionary<string, double> Units = new (string Words, double Factor)[]
    {
        ("in shares share units 股 株", 1), ("手", 100), ("000 000s 1000 1000s k thousand thousands tsd 千股 千株", 1e3), ("万股", 1e4), ("m mn mm mil mio million millions", 1e6), ("bn billion billions", 1e9),
    }.SelectMany(group => group.Words.Split(' ').Select(word => (word, group.Factor))).ToDictionary();

    private static readonly string[] Currencies = "usd eur gbp gbx chf jpy cny inr cad aud hkd sek nok dkk pln brl rub krw rs 元 円".Split(' ');

    /// <summary>Lower case without accents.</summary>
    public static string Fold(string text)
    {
        const string Accented = "àáâãäåąçćčèéêëęěìíîïıİłñńòóôõöøśşšğùúûüýźżžё";
        const string Plain = "aaaaaaaccceeeeeeiiiiiilnnoooooosssguuuuyzzzе";
        var folded = new StringBuilder(text.Length);
        foreach (var letter in text.ToLowerInvariant().Where(letter => letter is < '\u0300' or > '\u036F'))
        {
            folded.Append(Accented.IndexOf(letter) is >= 0 and var at ? Plain[at] : letter);
        }

        return folded.ToString();
    }

    /// <summary>A name reduced to what tells it from others.</summary>
    public static string Key(string name) => string.Concat(Fold(name).Where(char.IsLetterOrDigit));

    public static Meaning? Recognise(string name)
    {
        if (name.Length > 100)
        {
            return null;
        }

        var words = Word().Matches(Numbering().Replace(name, "")).ToList();
        var keys = words.ConvertAll(word => Fold(word.Value));
        if (name.Contains('%'))
        {
            return new Meaning(Role.Other, 0, "%");
        }

        // The longest run of words that is a name, at the end or at the start.
        for (var length = keys.Count; length > 0; length--)
        {
            foreach (var start in new[] { keys.Count - length, 0 })
            {
                if (Names.TryGetValue(string.Concat(keys.GetRange(start, length)), out var meaning) && (length == keys.Count || meaning.Role is not (Role.Ticker or Role.Time)))
                {
                    var rest = start > 0 ? words[..start] : words[length..];
                    return Qualified(meaning, rest, rest.Count == 0 ? "" : Numbering().Replace(name, "")[rest[0].Index..(rest[^1].Index + rest[^1].Length)], name);
                }
            }
        }

        return null;
    }

    private static Meaning Qualified(Meaning meaning, List<Match> rest, string qualifier, string name)
    {
        var keys = rest.ConvertAll(word => Fold(word.Value));
        var inMoney = (keys.Count > 0 && keys.All(key => key == "in" || Currencies.Contains(key)) && keys.Any(Currencies.Contains)) || name.IndexOfAny(['$', '€', '£', '¥']) >= 0;
        var bracketed = name.IndexOfAny(['(', '[', '（']) > 0 || keys is ["in", _, ..];
        // Tickers are written in capitals, and some, such as LOW and MA, are also words.
        var describesOther = rest.Any(word => Names.GetValueOrDefault(Fold(word.Value)) is { Role: Role.Other } && (word.Value.Any(char.IsLower) || !name.Any(char.IsLower)));
        return describesOther || (inMoney && meaning.Role == Role.Volume) ? meaning with { Role = Role.Other }
            : inMoney ? meaning
            : bracketed && keys.All(Units.ContainsKey) ? meaning with { Multiplier = keys.Aggregate(1.0, (factor, key) => factor * Units[key]) }
            : meaning with { Qualifier = qualifier };
    }

    [GeneratedRegex(@"[\p{L}\p{N}\p{M}]+")]
    private static partial Regex Word();

    /// <summary>As in "4. close".</summary>
    [GeneratedRegex(@"^\d+[a-z]?\. ")]
    private static partial Regex Numbering();
}
