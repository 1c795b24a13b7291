namespace AssetPricing.Data;

/// <summary>Gathers the rows of one or more files, and makes one series of them.</summary>
internal sealed class Reading(string place, ReadOptions options)
{
    private readonly RowStore store = new();
    private readonly Ledger ledger = new();
    private readonly List<string> notes = [];
    private readonly List<(string Name, string Hash)> inputs = [];
    private readonly List<(string Key, string? Value)> used = [];
    private readonly SortedSet<string> passed = new(StringComparer.Ordinal);
    private bool hasVolume;

    public void Add(string path, string ownName) => Open(path, source =>
    {
        var layout = Layout.Of(source, options);
        var unnamed = layout.Ticker is null && layout.Stocks[0].Stock.Length == 0;
        var asked = ownName.Equals(options.Ticker, StringComparison.OrdinalIgnoreCase) && layout.Stocks.Count == 1;
        if (unnamed && options.Ticker is not null && !asked)
        {
            if (ownName.Length > 0)
            {
                return passed.Add(ownName);
            }

            notes.Add($"The file names no stocks, so all its rows are taken to be {Phrases.Quote(options.Ticker)}.");
        }

        var reader = new TableReader(layout, asked ? options with { Ticker = null } : options, store, ownName.Length > 0 ? ownName : options.Ticker ?? "");
        ledger.Absorb(reader.Read(notes));
        passed.UnionWith(reader.Passed);
        used.AddRange([("format", layout.Sheet.Form), ("dateColumn", layout.Date.Name), ("tickerColumn", layout.Ticker?.Name)]);
        foreach (var stock in layout.Stocks.Where(stock => !reader.Passed.Contains(stock.Stock)))
        {
            used.AddRange([("priceColumn", stock.Price.Name), ("volumeColumn", stock.Volume?.Name), ("sharesColumn", stock.Shares?.Name)]);
            used.AddRange([("adjustmentColumns", stock.PriceFactor?.Name), ("adjustmentColumns", stock.ShareFactor?.Name)]);
            hasVolume |= stock.Volume is not null;
        }

        return true;
    });

    public MarketSeries Finish()
    {
        var counts = options.SharesFile is { } file ? Open(file, source => new ShareCounts(source, options)) : null;
        var (days, stocks) = store.Extent();
        if (options.Ticker is not null && (stocks.Length > 1 || (store.Stocks.Count == 0 && passed.Count > 0)))
        {
            throw stocks.Length > 1
                ? new PriceFileException(place, $"{Phrases.Quote(options.Ticker)} names several stocks.", $"Pick one of {Phrases.Some(stocks.Select(stock => Phrases.Quote(store.Stocks[stock].Name)))}.")
                : new PriceFileException(place, $"It has no stock {Phrases.Quote(options.Ticker)}.", $"It has {Phrases.Some(passed.Select(name => Phrases.Quote(name)), 10)}.");
        }

        var daily = new DailyRows(ledger);
        var average = stocks.Length > 1 ? new AverageStock(days, hasVolume) : null;
        List<Row> single = [];
        foreach (var (stock, rows) in store.ByStock())
        {
            var (name, origin) = store.Stocks[stock];
            daily.Collapse(rows, name, origin);
            counts?.Apply(name, rows);
            average?.Add(name, rows);
            single = average is null ? [.. rows] : single;
            used.Add(("ticker", average is null && name.Length > 0 ? name : null));
        }

        return new MarketSeries(place, average?.Rows(place) ?? single, ledger, [.. notes, .. daily.Warnings, .. average?.Warnings ?? []])
        {
            Provenance = [.. used.Where(entry => entry.Value is not null).GroupBy(entry => entry.Key, entry => entry.Value!).Select(group => (group.Key, Phrases.Some(group.Distinct())))],
            Stocks = average?.Kept,
            Inputs = inputs,
        };
    }

    /// <summary>Reads a file, and turns whatever the system or a decoder throws into a message.</summary>
    private T Open<T>(string path, Func<Source, T> read)
    {
        try
        {
            using var source = new Source(path);
            inputs.Add((source.Name, source.Hash));
            return read(source);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new PriceFileException(path, "There is no such file.", "Check the path.");
        }
        catch (Exception error) when (error is not (PriceFileException or OutOfMemoryException))
        {
            throw new PriceFileException(path, $"It could not be read: {error.Message}", "Check that it is complete and that you may read it, or save it again as CSV.");
        }
    }
}
