using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Headings;

/// <summary>The table of vendors. Another one takes an entry here and a row in docs/price-files.md.</summary>
internal static class Vendors
{
    private const int Adjusted = Meaning.AdjustedRank;

    /// <summary>Its headings join a stock and a datatype, and these names are those of the datatypes.</summary>
    public static Vendor Datastream { get; } =
        new("Datastream")
        {
            LayoutNames =
            [
                new(Role.Price, Adjusted, "p"),
                new(Role.Price, 1, "up unadjustedprice"),
                new(Role.Volume, Adjusted, "vo turnoverbyvolume"),
                new(Role.Volume, 2, "uvo unadjustedvolume"),
                new(Role.Shares, 0, "nosh numberofshares", Multiplier: 1e3),
            ],
            VolumeUnit = 1e3,
            CountsAreRaw = true,
        };

    /// <summary>Where two layouts give a heading a meaning, the earlier one holds.</summary>
    public static Vendor[] All { get; } =
    [
        new("CRSP")
        {
            Names =
            [
                new(Role.Date, 0, "dlycaldt caldt"),
                new(Role.Ticker, 0, "permno lpermno"),
                new(Role.Ticker, 1, "ncusip hdrcusip cusip9 hdrcusip9 tsymbol tradingsymbol"),
                new(Role.Price, 1, "prc dlyprc"),
                new(Role.Price, 2, "dlyclose"),
                new(Role.Volume, 2, "dlyvol"),
                new(Role.Shares, 0, "shrout dlyshrout", Multiplier: 1e3),
                new(Role.PriceFactor, 0, "cfacpr dlycumfacpr"),
                new(Role.ShareFactor, 0, "cfacshr dlycumfacshr"),
                new(Role.Split, 0, "dlyfacprc"),
                new(Role.RowKind, 0, "dlydelflg dlyprcflg"),
                new(Role.Money, 0, "dlyprcvol"),
                new(Role.MarketValue, 0, "dlycap", Multiplier: 1e3),
            ],
            DateOrder = DateOrder.Mdy,
            FlagsPricesWithMinus = true,
            VolumeUnit = 1,
            Dropped = new("with a delisting payment in place of a trade", ["Y", "DA", "DP"]),
        },
        new("CRSP")
        {
            Names = [new(Role.Split, 0, "facpr disfacpr"), new(Role.ShareSplit, 0, "facshr disfacshr")],
            CountsAddedShares = true,
        },
        // Its vol_adj has only the correction for Nasdaq's dealers, and does not follow splits.
        new("tidyfinance")
        {
            Layouts = ["permno voladj", "prcadj voladj"],
            LayoutNames = [new(Role.Volume, 1, "voladj")],
            VolumeUnit = 1,
        },
        new("Qlib") { Layouts = ["$close $factor"], LayoutNames = [new(Role.AppliedFactor, 0, "$factor")] },
        new("NSE")
        {
            Names =
            [
                new(Role.Date, 0, "chtimestamp"),
                new(Role.Ticker, 1, "chsymbol"),
                new(Role.Price, 1, "chclosingprice"),
                new(Role.Price, 2, "chlasttradedprice"),
                new(Role.Volume, 1, "chtottradedqty"),
                new(Role.Money, 0, "chtottradedval"),
                new(Role.RowKind, 0, "series chseries sctysrs"),
            ],
            Dropped = new(
                "of a series that is not the ordinary shares",
                ["EQ", "BE", "BZ", "SM", "ST", "SZ"],
                AllBut: true
            ),
        },
        new("Compustat")
        {
            Names =
            [
                new(Role.Date, 0, "datadate"),
                new(Role.Ticker, 0, "gvkey"),
                new(Role.Issue, 0, "iid"),
                new(Role.Price, 1, "prccd"),
                new(Role.Volume, 2, "cshtrd"),
                new(Role.Shares, 0, "cshoc"),
                new(Role.PriceFactor, 0, "ajexdi"),
                new(Role.QuoteUnit, 0, "qunit"),
                new(Role.Currency, 0, "curcdd"),
            ],
            VolumeUnit = 1,
            HasOneFactor = true,
        },
        new("CSMAR")
        {
            Names =
            [
                new(Role.Date, 0, "trddt"),
                new(Role.Ticker, 0, "stkcd"),
                new(Role.Price, Adjusted, "adjprcwd"),
                new(Role.Price, 1, "clsprc"),
                new(Role.Volume, 1, "dnshrtrd"),
                new(Role.Money, 0, "dnvaltrd"),
            ],
            VolumeUnit = 1,
        },
        new("B3")
        {
            Names =
            [
                new(Role.Date, 0, "datapregao datpre dtpregao"),
                new(Role.Ticker, 1, "codneg codisi"),
                new(Role.Price, 1, "preult"),
                new(Role.Volume, 1, "quatot"),
                new(Role.Money, 0, "voltot"),
                new(Role.QuoteUnit, 0, "fatcot"),
                new(Role.Currency, 0, "modref"),
            ],
            VolumeUnit = 1,
        },
        new("Tushare")
        {
            Layouts = ["tscode vol amount", "tradedate preclose vol amount"],
            LayoutNames = [new(Role.Volume, 2, "vol"), new(Role.Money, 0, "amount", Multiplier: 1e3)],
            VolumeUnit = 100,
            TickerSuffixes = [".SH", ".SZ", ".BJ"],
        },
        new("Tushare")
        {
            Layouts = ["tscode vol"],
            LayoutNames =
            [
                new(Role.Volume, 2, "vol"),
                new(Role.Shares, 0, "totalshare", Multiplier: 1e4),
                new(Role.MarketValue, 0, "totalmv", Multiplier: 1e4),
            ],
            VolumeUnit = 100,
            UnitVaries = true,
        },
        new("East Money")
        {
            Layouts = ["成交量 成交额 振幅 换手率"],
            LayoutNames = [new(Role.Volume, 2, "成交量")],
            VolumeUnit = 100,
            UnitVaries = true,
        },
        new("Baostock")
        {
            Layouts = ["adjustflag volume amount"],
            LayoutNames = [new(Role.Volume, 2, "volume")],
            VolumeUnit = 1,
            TickerPrefixes = ["sh.", "sz.", "bj."],
        },
        new("J-Quants")
        {
            Layouts = ["c vo", "adjc", "code turnovervalue adjustmentfactor"],
            LayoutNames =
            [
                new(Role.Price, Adjusted, "adjc"),
                new(Role.Price, 1, "c"),
                new(Role.Volume, Adjusted, "adjvo"),
                new(Role.Volume, 2, "vo"),
                new(Role.Money, 0, "va"),
                new(Role.Split, 0, "adjfactor adjustmentfactor"),
            ],
            VolumeUnit = 1,
            InvertsSplits = true,
        },
        new("Polygon, Alpaca and Finnhub")
        {
            Layouts = ["o h l c", "t c v"],
            LayoutNames =
            [
                new(Role.Date, 1, "t d"),
                new(Role.Price, 1, "c"),
                new(Role.Volume, 2, "v"),
                new(Role.Other, 0, "o h l vw n"),
            ],
        },
        new("Alpha Vantage") { Names = [new(Role.Split, 0, "splitcoefficient")] },
        new("Tiingo")
        {
            Layouts = ["splitfactor divcash", "splitfactor adjvolume"],
            LayoutNames = [new(Role.Split, 0, "splitfactor")],
        },
        new("Quandl") { Layouts = ["splitratio exdividend"], LayoutNames = [new(Role.Split, 0, "splitratio")] },
        new("Bloomberg")
        {
            Names =
            [
                new(Role.Price, 1, "pxlast"),
                new(Role.Volume, 2, "pxvolume"),
                new(Role.Shares, 0, "eqyshout", Multiplier: 1e6),
                new(Role.Currency, 0, "crncy"),
            ],
        },
        new("Korea Exchange") { Layouts = ["marcap stocks"], LayoutNames = [new(Role.Shares, 0, "stocks")] },
        new("Stooq") { TickerSuffixes = [".US"] },
        new("Investing.com")
        {
            TickerSuffixes = [" Historical Data", " Stock Price History", " ETF Stock Price History"],
        },
        Datastream,
    ];
}
