using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>
/// Groups the columns of values by stock, and chooses each stock's price, volume, shares and factors.
/// </summary>
internal sealed class StockPicker(ColumnPicker picker, Header header, List<Column> columns, ReadOptions options)
{
    /// <param name="isLong">Whether a column tells the stocks apart, so that the headings do not.</param>
    public List<StockColumns> Stocks(bool isLong)
    {
        var prices = Prices();
        var priced = prices.Select(price => price.Stock).Where(stock => stock.Length > 0).ToHashSet();
        // Beside a plain "Close", a heading such as "Close Signal" is no second stock, unless it has a volume too.
        var plain = prices.FindAll(price => price.Stock.Length == 0);
        var namesStocks = columns.Exists(column => column.Role == Role.Volume && priced.Contains(column.Stock));
        var candidates = plain.Count > 0 && !namesStocks ? plain : prices;
        var groups = candidates.GroupBy(price => price.Stock).ToList();
        var byStock = columns.ToLookup(column => column.Stock);
        if (groups is [var only])
        {
            var unclaimed = columns.Where(column => column.Stock != only.Key && !priced.Contains(column.Stock));
            return [Stock(only, [.. byStock[only.Key], .. unclaimed], alone: true)];
        }

        // pandas ends the names that two merged tables share in _x and _y.
        var isMerged = groups.TrueForAll(group => group.Key is "x" or "y");
        var sharesVolume =
            options is { Ticker: null, SharesFile: null } && byStock[""].Any(column => column.Role == Role.Volume);
        if (isLong || (!namesStocks && (isMerged || sharesVolume)))
        {
            throw picker.SeveralPrices(candidates);
        }

        return groups.ConvertAll(group => Stock(group, [.. byStock[group.Key]], alone: false));
    }

    private List<Column> Prices()
    {
        if (options.PriceColumn is { } stated)
        {
            _ = picker.Named(columns, stated, "price-column") ?? throw picker.NoPrice(options.Ticker);
            return ColumnPicker.Matching(columns, stated);
        }

        var named = columns.FindAll(column => column.Role == Role.Price);
        return named.Count > 0 ? named : [UnnamedPrice()];
    }

    /// <summary>The column headed with the ticker asked for, or the only numbers that are no counts.</summary>
    private Column UnnamedPrice()
    {
        // A stock that lists late has no numbers in the first rows.
        if (columns.Find(column => column.Name.Equals(options.Ticker, StringComparison.OrdinalIgnoreCase)) is { } own)
        {
            return own with { Stock = own.Name };
        }

        var numeric = columns.FindAll(picker.HasNumbers);
        var others = numeric.FindAll(column => column.Role is not (Role.Volume or Role.Shares));
        return others is [{ Meaning: null or { Key: "value" } } only] ? only : throw picker.NoPrice(options.Ticker);
    }

    private StockColumns Stock(IGrouping<string, Column> prices, List<Column> own, bool alone)
    {
        bool Belongs(Column column) => column.Stock == prices.Key || column.Stock.Length == 0;
        Column? Best(Role role, string option) =>
            picker.Best(own.Where(column => column.Role == role && Belongs(column)), option);

        var price = picker.Best(prices, "price-column")!;
        var headed = Volume(own, price);
        var mayBeMoney = alone && options.VolumeColumn is null;
        var behind = mayBeMoney && headed is not null ? VolumeUnits.CountBehind(header, headed) : null;
        var volume = behind ?? headed ?? (mayBeMoney ? VolumeUnits.CountBesideMoney(header) : null);
        var shares = options.SharesColumn is { } stated
            ? picker.Named(own, stated, "shares-column")
            : Best(Role.Shares, "shares-column");
        var stock = new StockColumns(prices.Key, price, volume, shares == volume ? null : shares)
        {
            Currency = Currency(price, own),
            MarketValue = options.SharesColumn is null
                ? own.Find(column => column.Role == Role.MarketValue && Belongs(column) && picker.HasNumbers(column))
                : null,
            MoneyAsVolume = behind is null ? null : headed,
        };
        stock = ShareBasis.Settle(stock, own.FindAll(Belongs), picker, header);
        return VolumeUnits.Settle(stock, header, options.VolumeUnit, alone);
    }

    private Column? Currency(Column price, List<Column> own)
    {
        if (price.Currency.Length > 0)
        {
            return price;
        }

        var stated = own.Where(column => column.Role == Role.Currency).MinBy(column => column.Meaning!.Rank);
        var first = header.Sample.Select(price.TextIn).FirstOrDefault(cell => cell.Length > 0);
        if (stated is not null || Headings.Units.HasCurrency(first ?? ""))
        {
            return stated ?? price;
        }

        var headed = price.Meaning is { Qualifier: "" } ? Headings.Units.CurrencyOfHeading(price.Name) : "";
        return headed.Length > 0 ? price with { Currency = headed } : null;
    }

    private Column? Volume(List<Column> own, Column price)
    {
        if (options.VolumeColumn is { } stated)
        {
            return picker.Named(own, stated, "volume-column");
        }

        // Beside a raw price, an adjusted volume is the last resort.
        var volumes = own.FindAll(column => column.Role == Role.Volume);
        var raw = volumes.FindAll(column => !column.IsAdjusted);
        var prefersRaw = (!price.IsAdjusted || options.PrefersRawVolume) && raw.Count > 0;
        return picker.Best(prefersRaw ? raw : volumes, "volume-column");
    }
}
