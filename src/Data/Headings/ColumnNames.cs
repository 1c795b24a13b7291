namespace AssetPricing.Data.Headings;

/// <summary>Column names in the main languages, in lower case and without accents, spaces or punctuation.</summary>
internal static class ColumnNames
{
    /// <summary>Short names that mean something else beside other words, as KL does in a Malaysian ticker.</summary>
    private static readonly string[] Abbreviations = ["kl", "qtd", "qtde", "qty"];

    private static readonly Synonyms[] Common =
    [
        new(
            Role.Date,
            Rank: 0,
            "date dates tradedate tradingdate dtyyyymmdd pricedate exchangedate datum handelstag "
                + "fecha data dato paivamaara tarih transactiondate tanggal ngay traddt дата ημερομηνια 日期 "
                + "交易日期 日付 日付け 年月日 날짜 일자"
        ),
        new(
            Role.Date,
            Rank: 1,
            "datetime timestamp day tradingday tag jour seance dia index period gmttime localtime opentime "
                + "windowstart unix 时间"
        ),
        new(Role.Time, Rank: 0, "time zeit uhrzeit heure hora ora czas время"),
        new(Role.Zone, Rank: 0, "exchangetimezonename exchangetimezone timezonename tz"),
        // Yahoo's offset is that of the day of the download, and its timezone an abbreviation of the same.
        new(Role.Zone, Rank: 1, "gmtoffset"),
        new(Role.Zone, Rank: 2, "timezone"),
        new(
            Role.Ticker,
            Rank: 1,
            "ticker tickers sccode symbol symbols tic tickersymbol stock stockid stockcode code tscode ric isin wkn "
                + "cusip secid security instrument simbolo symbole tckrsymb тикер 股票代码 证券代码 代码 コード "
                + "銘柄コード 종목코드 sedol figi mack mãck codigo"
        ),
        new(Role.Ticker, Rank: 2, "name company asset 名称"),
        new(
            Role.Price,
            Rank: Meaning.AdjustedRank,
            "adjclose adjustedclose adjusted closeadj closeadjusted adjcloseprice adjustedcloseprice "
                + "adjustedclosingprice adjprice adjustedprice priceadjusted splitadjustedclose splitadjustedprice "
                + "dividendadjustedclose adjustmentclose adjschluss adjschlusskurs bereinigterschlusskurs "
                + "schlusskursbereinigt cierreajustado cierreajus clotureajustee coursdeclotureajuste "
                + "chiusuraaggiustata chiusuraaggiust fechamentoajustado closefixed 复权收盘价 前复权收盘价 后复权收盘价 "
                + "调整后收盘价 經調整收市價 調整後終値 終値調整値 수정종가 giáđiềuchỉnh giadieuchinh"
        ),
        new(
            Role.Price,
            Rank: 1,
            "close closing closeprice closingprice closelast clspric schluss schlusskurs "
                + "cierre preciodecierre cloture coursdecloture fermeture chiusura prezzodichiusura fechamento fecho "
                + "slot slotkoers slutkurs stangningskurs sluttkurs lukkekurs zamkniecie kurszamkniecia kapanis "
                + "закрытие ценазакрытия 收盘价 收盘 收盤價 收盤 收市价 收市價 收市 終値 종가 officialclose closep "
                + "clot đóngcửa giáđóngcửa dongcua giadongcua penutupan ราคาปิด"
        ),
        new(
            Role.Price,
            Rank: 2,
            "price stockprice shareprice last lastprice lasttrade latest trdprc1 ltp settle settlement "
                + "kurs zuletzt letzter letzterkurs ultimo ultima precio dernier cours prix prezzo preco cotacao "
                + "laatste koers senaste ostatnio cena simdi fiyat terakhir viim цена 价格 現在値 현재가 lầncuối lancuoi"
        ),
        new(
            Role.Volume,
            Rank: Meaning.AdjustedRank,
            "adjvolume adjustedvolume volumeadj volumeadjusted adjvol adjustmentvolume"
        ),
        new(
            Role.Volume,
            Rank: 1,
            "stuecke stucke stuck stueck stuckzahl stueckzahl umsatzinstuck umsatzstuck volumenstuck sharestraded "
                + "sharevolume volumeshares volumenominal ttltrdqnty noofshares numberofshares "
                + "totaltradedquantity tottrdqty noofshrs ttltradgvol titres"
        ),
        new(
            Role.Volume,
            Rank: 2,
            "volume cvol acvoluns totalvolume tradingvolume tradedvolume tradevolume "
                + "dailyvolume realvolume quantity quantidade volumen volumi volym volum wolumen wol hacim hac объем "
                + "成交量 交易量 成交股數 出来高 売買高 거래량 khốilượng khoiluong kl qtd qtde qty"
        ),
        new(Role.Volume, Rank: 2, "总手", Multiplier: 100),
        new(Role.Volume, Rank: 3, "vol"),
        new(
            Role.Shares,
            Rank: 0,
            "sharesoutstanding outstandingshares sharesout sharecount shares sharesissued issuedshares listedshares "
                + "总股本 상장주식수 発行済株式数 上場株式数"
        ),
        new(
            Role.MarketValue,
            Rank: 0,
            "marketcap mktcap marcap mcap marketcapitalization marketcapitalisation marketvalue marktkapitalisierung "
                + "总市值 時価総額 시가총액"
        ),
        new(Role.Split, Rank: 1, "splitfactor splitratio"),
        new(Role.Currency, Rank: 1, "pricecurrency quotecurrency tradingcurrency"),
        new(
            Role.Currency,
            Rank: 2,
            "currency currencycode ccy cur curr wahrung waehrung devise divisa moneda moeda valuta waluta валюта "
                + "币种 货币 通貨"
        ),
        new(
            Role.Money,
            Rank: 1,
            "turnover value amount turnovervalue tradedvalue valuetraded financeiro umsatz 成交金额 成交额 成交金額 "
                + "売買代金 거래대금 money tottrdval netturnov nilai giatri giátrị"
        ),
        new(
            Role.Other,
            Rank: 0,
            "open high low bid ask mid vwap change chg return ret prev previous pre "
                + "dividend dividends split splits cap ratio avg average mean ma sma ema log pct lag target "
                + "predicted dollar opening highest lowest buy sell tick factor erster eroffnung "
                + "hoch tief vortag apertura maximo minimo anterior ouverture otwarcie 开盘价 最高价 最低价 "
                + "前收盘 均价 始値 高値 安値 시가 고가 저가 откр"
        ),
    ];

    /// <summary>Of two meanings of a name the earlier holds, and so a vendor's.</summary>
    private static readonly Dictionary<string, Meaning> Meanings = Vendors
        .All.SelectMany(vendor => vendor.Names.SelectMany(names => names.Meanings(vendor)))
        .Concat(Common.SelectMany(names => names.Meanings(vendor: null)))
        .DistinctBy(meaning => meaning.Key)
        .ToDictionary(meaning => meaning.Key);

    public static Meaning? Find(string key) => Meanings.GetValueOrDefault(key);

    /// <summary>Whether a name counts only as a whole heading.</summary>
    public static bool MustStandAlone(Meaning meaning) =>
        meaning.Role is Role.Ticker or Role.Issue or Role.Time or Role.Zone
        || meaning.Role is Role.Split or Role.QuoteUnit or Role.Currency or Role.RowKind
        || Abbreviations.Contains(meaning.Key);
}
