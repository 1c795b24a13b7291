using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>Chooses the columns that put a stock's price, volume and share count on one basis.</summary>
internal static class ShareBasis
{
    /// <summary>A factor that is stated on more rows than one in ten, and than two, is a cumulative one.</summary>
    private const int RowsPerSplit = 10;
    private const int MostSplitsInFewRows = 2;

    /// <summary>Completes a stock's price, volume and share count from its own columns.</summary>
    public static StockColumns Settle(StockColumns stock, List<Column> own, ColumnPicker picker, Header header)
    {
        IEnumerable<Column> Filled(Role role) => own.Where(column => column.Role == role && picker.HasNumbers(column));

        Column? Raw(Role role) =>
            Filled(role).Where(column => !column.IsAdjusted).MinBy(column => column.Meaning!.Rank);

        // Beside an adjusted volume, a raw close gives the value traded only with the raw volume.
        var rawVolume = stock.VolumeIsAdjusted ? Raw(Role.Volume) : null;
        if (stock.PriceIsAdjusted && (rawVolume is not null || !stock.VolumeIsAdjusted))
        {
            stock = stock with { RawClose = Raw(Role.Price), RawVolume = rawVolume };
        }

        stock = WithCountsOnBasis(stock, Filled(Role.Price), header);
        if (Filled(Role.AppliedFactor).FirstOrDefault() is { } applied)
        {
            var note =
                $"{applied.Meaning!.Vendor!.Name} multiplies prices by {Phrases.Quote(applied.Name)} "
                + "and divides volume by it. "
                + "Each stock's latest factor was undone, which gives currency and shares on the latest basis.";
            return stock with { AppliedFactor = applied, Notes = [.. stock.Notes, note] };
        }

        var forPrices = picker.Best(Filled(Role.PriceFactor), "price-column");
        var forShares = picker.Best(Filled(Role.ShareFactor), "shares-column");
        // What is adjusted already is not adjusted again.
        stock = stock with { QuoteUnit = stock.PriceIsAdjusted ? null : Filled(Role.QuoteUnit).FirstOrDefault() };
        if ((forPrices ?? forShares) is { } factor)
        {
            var isLone = (forPrices is null || forShares is null) && factor.Meaning!.Vendor?.HasOneFactor != true;
            return stock with
            {
                PriceFactor = stock.PriceIsAdjusted ? null : factor,
                ShareFactor = forShares ?? factor,
                Notes = isLone ? [.. stock.Notes, .. LoneFactorNote(stock, factor)] : stock.Notes,
            };
        }

        if (stock.PriceIsAdjusted && (stock.Volume is null || stock.VolumeIsAdjusted) && stock.Shares is null)
        {
            return stock;
        }

        // Beside an adjusted price, only a vendor's word shows that the volume is as traded.
        var split = own.Where(column => StatesSplits(header, column)).MinBy(column => column.Meaning!.Vendor is null);
        if (split?.Meaning!.Vendor is not null)
        {
            // Such a column is empty on most rows.
            return stock with { Split = split, ShareSplit = own.Find(column => column.Role == Role.ShareSplit) };
        }

        bool IsOtherClose(Column column) =>
            column.Stock == stock.Price.Stock
            && column.Index != stock.Price.Index
            && column.IsAdjusted != stock.PriceIsAdjusted;

        var isSettled = stock.PriceIsAdjusted ? stock.VolumeIsAdjusted : split is not null;
        var other = Filled(Role.Price).Where(IsOtherClose).MinBy(column => column.Meaning!.Rank);
        return stock with { Split = stock.PriceIsAdjusted ? null : split, OtherClose = isSettled ? null : other };
    }

    private static double Number(string[] row, Column column) =>
        column.NumberIn(row) is var (point, comma) && double.IsNaN(point) ? comma : point;

    /// <summary>A count that does not follow splits is put on the price's basis by the raw close.</summary>
    private static StockColumns WithCountsOnBasis(StockColumns stock, IEnumerable<Column> prices, Header header)
    {
        if (stock is not { PriceIsAdjusted: true, Shares: { Meaning.Vendor: { CountsAreRaw: true } vendor } shares })
        {
            return stock;
        }

        var finding =
            $"{vendor.Name} adjusts the price for a split, but not the share count {Phrases.Quote(shares.Name)}.";
        if (prices.FirstOrDefault(price => !price.IsAdjusted) is not { } raw)
        {
            var note = $"{finding} If there was one since the first row, add the unadjusted price to the file.";
            return stock with { Notes = [.. stock.Notes, note] };
        }

        var differs = header.Sample.Exists(row => Number(row, raw) > 0 && Number(row, raw) != Number(row, stock.Price));
        string[] notes = differs
            ? [$"{finding} So that was multiplied by the unadjusted price over the adjusted one."]
            : [];
        return stock with { CloseOfCounts = raw, Notes = [.. stock.Notes, .. notes] };
    }

    /// <summary>Such a column may be empty until the first split.</summary>
    private static bool StatesSplits(Header header, Column column)
    {
        if (column.Meaning is not ({ Role: Role.Split } or { Key: "split" or "splits", Qualifier: "" }))
        {
            return false;
        }

        var stated = header.Sample.Count(row => SplitTerms.Of(column.TextIn(row), '.') is > 0 and not 1);
        return column.Meaning.Vendor is not null
            || stated <= Math.Max(MostSplitsInFewRows, header.Sample.Count / RowsPerSplit);
    }

    private static IEnumerable<string> LoneFactorNote(StockColumns stock, Column factor)
    {
        var isForPrices = factor.Meaning!.Role == Role.PriceFactor;
        var isBorrowed = isForPrices ? (stock.Volume ?? stock.Shares) is not null : !stock.PriceIsAdjusted;
        if (isBorrowed)
        {
            var missing = factor.Meaning.Vendor!.Names.First(names =>
                names.Role == (isForPrices ? Role.ShareFactor : Role.PriceFactor)
            );
            yield return $"Column {Phrases.Quote(factor.Name)} adjusts prices, volume and shares alike, because there "
                + $"is no {missing.Keys.ToUpperInvariant().Replace(" ", " or ")}. "
                + "The two factors differ after a spin-off or a rights issue.";
        }
    }
}
