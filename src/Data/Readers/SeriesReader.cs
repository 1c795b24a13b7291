using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>Gathers the rows of one or more files, and makes one series of them.</summary>
internal sealed class SeriesReader(string place, ReadOptions options)
{
    private readonly RowStore store = new();
    private readonly Ledger ledger = new();
    private readonly List<string> notes = [];
    private readonly ColumnNotes columnNotes = new();
    private readonly List<(string Name, string Hash)> inputs = [];
    private readonly Dictionary<string, HashSet<string>> used = [];
    private readonly HashSet<string> passed = [];
    private readonly Dictionary<int, StockDetails> details = [];
    private readonly HashSet<string> aliasColumns = [];
    private readonly StockUnits units = new();
    private readonly List<string> empty = [];
    private string? datedByName;
    private string? unsettled;
    private byte[]? piped;
    private bool hasVolume;
    private bool hasRawCounts;

    /// <summary>
    /// Reads a file of a folder. An empty one is passed over, and one without dates may take its name's.
    /// </summary>
    public void AddFromFolder(FolderFile file)
    {
        try
        {
            Add(file);
        }
        catch (PriceFileException failure) when (failure.Lack == Lack.Rows)
        {
            empty.Add(Phrases.Quote(Path.GetRelativePath(place, file.Path)));
        }
        catch (PriceFileException failure) when (failure.Lack == Lack.Dates && file.Dated is { } dated)
        {
            Add(dated);
            datedByName ??=
                $"The dates were taken from the files' names, as {dated.Columns[^1].Value} "
                + $"from {Phrases.Quote(Path.GetFileName(file.Path))}.";
        }
    }

    public void Add(FolderFile file) => Open(file.Path, source =>
        {
            var layout = Layout.Of(source, options, file.Columns);
            RefuseTooLong(source, layout);
            if (!TryAdd(layout, file.Stock, mayHaveGaps: false))
            {
                var withRawVolume = Layout.Of(source, options with { PrefersRawVolume = true }, file.Columns);
                TryAdd(withRawVolume, file.Stock, mayHaveGaps: true);
                columnNotes.Add(file.Stock, ["The adjusted volume is missing on some rows, so the raw one was used."]);
            }

            piped = file.Path == "-" && options.Stocks is not null ? source.Head(Array.MaxLength) : null;
        });

    public Reading Finish()
    {
        ShareCounts? counts = null;
        if (options.SharesFile is { } file)
        {
            Open(file, source => counts = SharesFile.Read(source, options, notes));
        }

        LeaveOutIndexes();
        var (days, stocks) = store.Extent();
        NoteFolder();
        CheckTicker(stocks);
        ledger.Currencies.Check(place, options.Stocks?.MayMixCurrencies == true);
        var (isPanel, request) = (stocks.Count > 1, options.Stocks);
        var finisher = new StockFinisher(ledger, units, options, isPanel) { CountsMayBeRaw = hasRawCounts };
        var daily = new DailyRows(ledger, store.Origin);
        var average = isPanel && request?.NeedsAverage != false ? new AverageStock([.. days], hasVolume) : null;
        var panel = new StockPanel([.. days], request is null ? [] : store.StocksOn(days), options);
        var issues = stocks.CountBy(stock => stock.Company).ToDictionary();
        List<Row> single = [];
        void Take(Stock stock, List<Row> rows)
        {
            daily.Collapse(rows, stock.Name);
            var mended = finisher.Mend(stock.Name, rows, () =>
                ApplyCounts(counts, stock, issues[stock.Company], rows, isPanel)
            );
            if (!isPanel)
            {
                Use("ticker", stock.Name.Length > 0 ? stock.Name : null);
                (single, panel) = ([.. rows], StockPanel.Of(rows, options));
            }

            var isAveraged = average?.Add(stock.Name, rows) != false;
            if (isAveraged || request?.CostsEachStock == true)
            {
                finisher.Check(panel.Used(rows), mended);
            }

            if (isAveraged)
            {
                ledger.Paid.Add(rows);
            }

            if (request is not null)
            {
                var own = details.Remove(rows[0].Stock, out var found) ? found : new StockDetails();
                var past = new StockPast(stock.Name, request.KeepsHistories ? [.. rows] : rows, own, mended.Breaks);
                var listed = past.During(panel.BaseYear, panel) with { Past = request.KeepsHistories ? past : null };
                panel.Stocks.Add(isAveraged && request.KeepsRows ? listed with { Rows = [.. rows] } : listed);
            }
        }

        store.ByStock(Take);
        average = average?.Kept == 0 && request?.MayLackAverage == true ? null : average;
        panel = panel with { AliasColumns = [.. aliasColumns], HasSpreads = store.Count <= request?.MostSpreadRows };
        List<string> warnings =
        [
            .. notes,
            .. columnNotes.Warnings(),
            .. finisher.Findings.Warnings,
            .. daily.Warnings,
            .. average?.Warnings ?? [],
        ];
        return new Reading(place, isPanel ? average?.Rows(place) : single, ledger, warnings)
        {
            Provenance = [.. used.Select(entry => (entry.Key, Phrases.Some(entry.Value)))],
            Stocks = isPanel ? average?.Kept ?? stocks.Count : null,
            Panel = request is null ? null : panel,
            Inputs = inputs,
            Piped = piped,
            Unsettled = unsettled ?? finisher.Findings.Unsettled,
            DaysPerRow = panel.DaysPerRow,
            PricesAreInHundredths = units.SomeInHundredths,
            HasMixedUnits = units.SomeInHundredths && units.SomeInOneUnit,
        };
    }

    /// <summary>An index is no stock, and its volume is that of its members.</summary>
    private void LeaveOutIndexes()
    {
        var indexes = store.Stocks.FindAll(stock => stock.IsIndex);
        if (indexes.Count > 0 && indexes.Count < store.Stocks.Count)
        {
            store.Remove(indexes);
            var names = Phrases.Some(indexes.Select(index => Phrases.Quote(index.Name)));
            notes.Add($"An index is no stock, so these were left out: {names}. --ticker reads one alone.");
        }
    }

    /// <summary>Counting the lines of a text takes far less time and memory than finding that out row by row.</summary>
    private void RefuseTooLong(Source source, Layout layout)
    {
        var keepsAll = options is { Ticker: null, From: null, To: null };
        var isText = layout.Sheet.Separator is not null && !source.IsWorkbook;
        var most = (long)Limits.Rows + Limits.HeadRows;
        if (keepsAll && isText && source.Length > most && source.HasMoreThan(most, '\n'))
        {
            throw RowStore.TooManyRows(source.Name);
        }
    }

    private void NoteFolder()
    {
        if (empty.Count > 0 && inputs.Count == 0)
        {
            var cause = $"Nothing but empty files was found: {Phrases.Some(empty)}.";
            throw new PriceFileException(place, cause, "Download them again.");
        }

        var passedOver = $"These files are empty or have no rows, and were passed over: {Phrases.Some(empty)}.";
        notes.AddRange(new[] { empty.Count > 0 ? passedOver : null, datedByName }.OfType<string>());
    }

    /// <summary>
    /// Adds a table's rows. False if its adjusted volume has gaps that the raw one lacks, unless it may.
    /// </summary>
    private bool TryAdd(Layout layout, string ownName, bool mayHaveGaps)
    {
        var unnamed = layout.Ticker is null && layout.Stocks[0].Stock.Length == 0;
        var asked = StockNames.Matches(ownName, options.Ticker) && layout.Stocks.Count == 1;
        if (unnamed && options.Ticker is not null && !asked)
        {
            if (ownName.Length > 0)
            {
                passed.Add(ownName);
                return true;
            }

            notes.Add($"The file names no stocks, so all its rows are taken to be {Phrases.Quote(options.Ticker)}.");
        }

        var name = ownName.Length > 0 ? ownName : options.Ticker ?? "";
        var reader = new TableReader(layout, asked ? options with { Ticker = null } : options, store, name);
        var start = store.Count;
        store.Begin(layout.Sheet.Name);
        try
        {
            reader.Read(notes);
        }
        catch (PriceFileException failure)
        {
            throw failure.With(layout.Sheet.EncodingHint);
        }

        if (reader.Values.Ledger.AdjustedVolumeGaps > 0 && !mayHaveGaps && options.VolumeColumn is null)
        {
            store.Truncate(start);
            return false;
        }

        ledger.Absorb(reader.Values.Ledger);
        units.Absorb(reader.Values.Units);
        Describe(layout, reader, ownName);
        return true;
    }

    /// <summary>Keeps what a table has shown beside its rows.</summary>
    private void Describe(Layout layout, TableReader reader, string ownName)
    {
        KeepDetails(layout, reader);
        passed.UnionWith(reader.Passed.Concat(reader.PassedOutside));
        if (layout.Ticker is not null && store.Stocks is [var found] && reader.Passed.Contains(found.Name))
        {
            notes.Add(
                $"Only the rows that carry {Phrases.Quote(options.Ticker!)} were used, and that security has others, "
                    + $"as after a change of ticker. For all of them, give --ticker {Phrases.Brief(found.Name)}."
            );
        }

        if (layout.Stocks is [var only])
        {
            var doubts = CrossChecks.Doubts(layout.Sheet, layout.Header, only, options).ToList();
            unsettled ??= doubts.FirstOrDefault();
            columnNotes.Add(ownName, [.. doubts, .. CrossChecks.Warnings(layout.Header, only, options)]);
        }

        if (layout.Sheet.EncodingHint is { } hint && layout.Stocks.Exists(stock => stock.Volume is null))
        {
            columnNotes.Add(ownName, [hint]);
        }

        Use("format", layout.Sheet.Form);
        Use("dateColumn", layout.Date.Name);
        Use("tickerColumn", layout.Ticker?.Name);
        var kept = layout.Stocks.FindAll(stock => layout.Ticker is not null || !reader.Passed.Contains(stock.Stock));
        columnNotes.Add(ownName, kept.SelectMany(stock => stock.Notes));
        foreach (var stock in kept)
        {
            Use("priceColumn", stock.Price.Name);
            Use("volumeColumn", stock.Volume?.Name);
            Use("sharesColumn", stock.Shares?.Name);
            Use("marketValueColumn", stock.MarketValue?.Name);
            Array.ForEach([.. stock.Factors, stock.QuoteUnit], factor => Use("adjustmentColumns", factor?.Name));
            ledger.PriceIsAdjusted |= stock.PriceIsAdjusted;
            hasRawCounts |= stock is { Shares: not null, ShareFactor: null };
            hasVolume |= stock.Volume is not null;
        }
    }

    private void KeepDetails(Layout layout, TableReader reader)
    {
        aliasColumns.UnionWith(layout.Aliases.Select(alias => alias.Name));
        foreach (var (stock, own) in reader.Values.Details?.ByStock ?? [])
        {
            if (!details.TryAdd(stock, own))
            {
                details[stock].Absorb(own);
            }
        }
    }

    /// <summary>A ticker that is asked for must name exactly one stock.</summary>
    private void CheckTicker(List<Stock> stocks)
    {
        if (options.Ticker is not { } ticker)
        {
            return;
        }

        if (stocks.Count > 1)
        {
            var names = Phrases.Some(stocks.Select(stock => Phrases.Quote(stock.Name)));
            var cause = $"{Phrases.Quote(ticker)} names several stocks.";
            throw new PriceFileException(place, cause, $"Pick one of {names}.");
        }

        if (store.Stocks.Count == 0 && passed.Count > 0)
        {
            var names = Phrases.Some(passed.Order(StringComparer.Ordinal).Select(name => Phrases.Quote(name)), 10);
            throw new PriceFileException(place, $"It has no stock {Phrases.Quote(ticker)}.", $"It has {names}.");
        }
    }

    /// <summary>
    /// Gives a stock its counts from the shares file. A company's count is that of its only security, and a lone stock
    /// may go by its file's name.
    /// </summary>
    private bool ApplyCounts(ShareCounts? counts, Stock stock, int issues, List<Row> rows, bool isPanel)
    {
        if (counts is null)
        {
            return false;
        }

        string[] names = [stock.Name, issues == 1 ? stock.Company : stock.Name, StockNames.Bare(stock.Name)];
        var name = Array.Find(names, counts.Has) ?? stock.Name;
        var found = counts.Apply(name, rows) || (!isPanel && counts.Apply(PriceFolder.StockName(place), rows));
        if (!found && !isPanel)
        {
            var whom = name.Length > 0 ? Phrases.Quote(name) : "this stock: name it with --ticker";
            notes.Add($"{options.SharesFile} has no share count for {whom}.");
        }

        return found;
    }

    private void Use(string key, string? value)
    {
        if (value is not null)
        {
            used.Entry(key).Add(value);
        }
    }

    private void Open(string path, Action<Source> read)
    {
        (string, string) Read(Source source)
        {
            read(source);
            return (source.Name, source.Hash);
        }

        inputs.Add(Source.Read(path, Read, options.IsHashed));
    }
}
