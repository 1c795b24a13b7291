using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>The columns of one stock that show its bid–ask spread. Any may be missing.</summary>
internal sealed record SpreadColumns(Column? Open, Column? High, Column? Low, Column? Bid, Column? Ask)
{
    private static readonly string[] Opens = Keys(
        "open o openprice opening openingprice pxopen openprc dlyopen prcod po opnprc opnpric preabe erster eroffnung "
            + "apertura ouverture abertura otwarcie откр 开盘价 开盘 始値 시가"
    );

    private static readonly string[] Highs = Keys(
        "high h highprice highest pxhigh askhi dlyhigh prchd ph hiprc hghpric premax hoch maximo maxima plushaut "
            + "najwyzszy макс 最高价 最高 高値 고가"
    );

    private static readonly string[] Lows = Keys(
        "low l lowprice lowest pxlow bidlo dlylow prcld pl loprc lwpric premin tief minimo minima plusbas najnizszy "
            + "мин 最低价 最低 安値 저가"
    );

    private static readonly string[] Bids = Keys("bid bidprice bestbid closingbid pxbid dlybid pb preofc geld");

    private static readonly string[] Asks = Keys("ask askprice bestask closingask offer pxask dlyask pa preofv brief");

    public bool HasBars => Open is not null && High is not null && Low is not null;

    public bool HasQuotes => Bid is not null && Ask is not null;

    public static SpreadColumns Of(Header header, StockColumns stock)
    {
        // Words beside a name must be the stock's, as in "Open_AAPL", and not as in "Open Interest".
        string? NameOf(Column column) =>
            column switch
            {
                _ when !header.Named => column.Meaning?.Key,
                { Stock: "" } => Vocabulary.Key(column.Name),
                _ when column.Stock == stock.Price.Stock => column.Meaning?.Key ?? Vocabulary.Key(column.Name),
                _ => null,
            };

        var own = header.Columns.Where(column => column.Stock.Length == 0 || column.Stock == stock.Price.Stock);
        var named = own.Select(column => (Column: column, Name: NameOf(column))).ToList();
        Column? Find(string[] keys) => named.Find(entry => keys.Contains(entry.Name)).Column;
        return new(Find(Opens), Find(Highs), Find(Lows), Find(Bids), Find(Asks));
    }

    private static string[] Keys(string names) => Letters.Fold(names).Split(' ');
}
