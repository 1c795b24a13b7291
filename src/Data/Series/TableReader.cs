namespace AssetPricing.Data;

/// <summary>Streams the rows of one table into a store.</summary>
internal sealed class TableReader
{
    private readonly Layout layout;
    private readonly ReadOptions options;
    private readonly RowStore store;
    private readonly string ownName;
    private readonly DateColumn dates;
    private readonly NumberColumn?[] numbers;
    private readonly List<StockColumns> wanted;
    private Ledger ledger = new();
    private long dated;
    private (long Count, string First) undated;

    /// <param name="layout">The table.</param>
    /// <param name="options">The window and the stock to keep.</param>
    /// <param name="store">Where the rows go.</param>
    /// <param name="ownName">The stock's name, where the table gives none.</param>
    public TableReader(Layout layout, ReadOptions options, RowStore store, string ownName)
    {
        (this.layout, this.options, this.store, this.ownName) = (layout, options, store, ownName);
        dates = new DateColumn(layout.Sheet.Name, options.DateFormat, layout.Stocks[0].IsCrsp ? DateOrder.Mdy : null);
        wanted = layout.Stocks.FindAll(stock => layout.Ticker is not null || stock.Stock.Length == 0 || IsWanted(stock.Stock));
        numbers = new NumberColumn?[layout.Header.Columns.Count];
        foreach (var column in wanted.SelectMany(stock => new[] { stock.Price, stock.Volume, stock.Shares, stock.PriceFactor, stock.ShareFactor }).OfType<Column>())
        {
            numbers[column.Index] = new NumberColumn(layout.Sheet, column.Name, NumberColumn.Stated(options.DecimalMark));
        }

        Passed = [.. layout.Stocks.Except(wanted).Select(stock => stock.Stock)];
    }

    /// <summary>Some of the stocks that were not the one asked for.</summary>
    public HashSet<string> Passed { get; }

    /// <summary>Reads the table, twice if its later rows overturn how its earlier ones were read.</summary>
    public Ledger Read(List<string> warnings)
    {
        var start = store.Count;
        Pass();
        if (undated.Count > Math.Max(5, dated / 10))
        {
            throw new PriceFileException(layout.Sheet.Name, $"{Phrases.Rows(undated.Count)} have a price but no readable date, the first being {undated.First}.", $"Give {Phrases.Option("date-format")}, or correct them.");
        }

        var elsewhere = MarkOfFile();
        var again = dates.Settle();
        foreach (var stock in wanted)
        {
            foreach (var column in new[] { stock.Price, stock.Volume, stock.Shares, stock.PriceFactor, stock.ShareFactor }.OfType<Column>())
            {
                again |= numbers[column.Index]!.Settle(elsewhere, column == stock.Volume || column == stock.Shares, warnings);
            }
        }

        if (again)
        {
            store.Truncate(start);
            ledger = new Ledger();
            Pass();
        }

        return ledger;
    }

    private bool IsWanted(ReadOnlySpan<char> name) =>
        options.Ticker is not { } ticker || name.Equals(ticker, StringComparison.OrdinalIgnoreCase)
        || (name.EndsWith(".US", StringComparison.OrdinalIgnoreCase) && name[..^3].Equals(ticker, StringComparison.OrdinalIgnoreCase));

    /// <summary>The decimal mark that the used columns prove or, failing that, the first rows of the others.</summary>
    private char? MarkOfFile()
    {
        var proven = numbers.Select(column => column?.Proven).OfType<char>().ToHashSet();
        if (proven.Count == 0)
        {
            var cells = layout.Header.Sample.SelectMany(row => row.Where((_, i) => i != layout.Date.Index && i != layout.Ticker?.Index)).Select(cell => NumberText.Of(cell.TrimEnd('%')));
            proven = [.. cells.Where(cell => double.IsNaN(cell.WithPoint) != double.IsNaN(cell.WithComma)).Select(cell => double.IsNaN(cell.WithPoint) ? ',' : '.')];
        }

        return proven.Count == 1 ? proven.First() : null;
    }

    private void Pass()
    {
        using var table = layout.Sheet.Open();
        for (var skipped = 0; skipped < layout.Header.Rows && table.Next(); skipped++)
        {
        }

        var (from, to) = (options.From?.DayNumber ?? 0, options.To?.DayNumber ?? int.MaxValue);
        while (table.Next())
        {
            var cell = table[layout.Date.Index];
            if (dates.Parse(cell, serials: true) is not { } date || (!date.IsValid && !HasPrice(table)))
            {
                DropUndated(table);
                continue;
            }

            dated++;
            var day = dates.Resolve(date, cell, table.Line);
            var name = layout.Ticker is null ? [] : table[layout.Ticker.Index].TrimStart('\'');
            if (layout.Ticker is not null && !IsWanted(name) && !(layout.Alias is not null && IsWanted(table[layout.Alias.Index])))
            {
                _ = Passed.Count < 1000 && Passed.GetAlternateLookup<ReadOnlySpan<char>>().Add(name);
                continue;
            }

            CheckWidth(table);
            var second = layout.Time is null ? date.Second : Math.Max(0, DateText.TimeOfDay(table[layout.Time.Index]));
            foreach (var stock in wanted)
            {
                var row = Values(table, stock, store.Stock(layout.Ticker is not null ? name : stock.Stock.Length > 0 ? stock.Stock : ownName, layout.Sheet.Name), day, second);
                if (day < from || day > to)
                {
                    ledger.Outside = (ledger.Outside.Count + 1, Math.Min(ledger.Outside.First, day), Math.Max(ledger.Outside.Last, day));
                }
                else if (row.Price > 0)
                {
                    store.Add(row);
                }
                else
                {
                    ledger.Drop(double.IsNaN(row.Price) ? "with no price" : row.Price == 0 ? "with a price of 0" : "with a negative price", day, Phrases.Iso);
                }
            }
        }
    }

    private Row Values(Table table, StockColumns columns, int stock, int day, int second)
    {
        double Value(Column? column, double otherwise) =>
            column is null ? otherwise : numbers[column.Index]!.Read(table[column.Index], table.Line) * (column.Meaning?.Multiplier ?? 1);

        var (price, volume, shares) = (Value(columns.Price, 0), Value(columns.Volume, double.NaN), Value(columns.Shares, double.NaN));
        var (priceFactor, shareFactor) = (Value(columns.PriceFactor, 1), Value(columns.ShareFactor, 1));
        // CRSP marks a bid-ask average with a minus sign, and counts shares in thousands.
        price = columns.IsCrsp ? Math.Abs(price) : price;
        shares *= columns.Shares?.Meaning?.Key is "shrout" or "dlyshrout" ? 1000 : 1;
        return new Row(
            stock, day, second, table.Line, priceFactor > 0 ? price / priceFactor : double.NaN, volume >= 0 && shareFactor > 0 ? volume * shareFactor : double.NaN, shares * shareFactor);
    }

    private bool HasPrice(Table table) => NumberText.Of(table[layout.Stocks[0].Price.Index]).IsNumber;

    private void DropUndated(Table table)
    {
        var cell = table[layout.Date.Index];
        var example = $"{Phrases.Quote(cell)} on line {table.Line}";
        if (HasPrice(table))
        {
            var isTime = cell.Contains(':') && DateText.TimeOfDay(cell) >= 0;
            undated = (undated.Count + 1, undated.First ?? example);
            ledger.Drop(isTime ? "with a time of day in place of a date" : "with a price but no date", example, text => text);
        }
        else if (!cell.IsEmpty)
        {
            ledger.Drop("of text", example, text => text);
        }
    }

    /// <summary>A number beyond the last heading means that a separator inside a value has shifted the row.</summary>
    private void CheckWidth(Table table)
    {
        for (var i = layout.Header.Columns.Count; i < table.Width; i++)
        {
            if (NumberText.Of(table[i]).IsNumber)
            {
                throw new PriceFileException(
                    $"{layout.Sheet.Name}, line {table.Line}",
                    $"The row has {table.Width} fields under {layout.Header.Columns.Count} headings, so its values may have shifted.",
                    "Put quotation marks around values that contain the separator, or give every column a heading.");
            }
        }
    }
}
