using System.Runtime.CompilerServices;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>Streams the rows of one table into a store.</summary>
internal sealed class TableReader
{
    // A few totals and averages may stand under any table. More undated prices mean that the dates were misread.
    private const int FooterRows = 5;
    private const int DatedRowsPerUndated = 10;

    /// <summary>A spreadsheet's day counts have five digits, and yyyymmdd and Unix times more.</summary>
    private const double DayCountsEnd = 1e5;

    /// <summary>A wrong epoch puts at least one trading day in five on a weekend.</summary>
    private const int RowsPerWeekendRow = 10;

    /// <summary>The other stocks serve only for messages. This is more than any exchange has ever listed.</summary>
    private const int MostPassed = 100_000;

    private readonly ShapeChecks shape;
    private readonly Layout layout;
    private readonly ReadOptions options;
    private readonly RowStore store;
    private readonly string ownName;
    private readonly DateColumn dates;
    private readonly NumberColumn?[] numbers;
    private readonly List<StockColumns> wanted;
    private readonly Column[] otherDates;
    private readonly StockNames names;
    private readonly TradingDays days;
    private long dated;
    private long undated;
    private string? firstUndated;

    /// <summary>The own name is the stock's, where the table gives none.</summary>
    public TableReader(Layout layout, ReadOptions options, RowStore store, string ownName)
    {
        this.options = options;
        this.store = store;
        this.ownName = ownName;
        names = new StockNames(layout, options.Ticker);
        var sheet = layout.Sheet;
        var packed = layout.Header.Sample.Select(layout.Date.TextIn).Select(DatePattern.Packed).Distinct();
        var format = options.DateFormat ?? (packed.ToList() is [var only] ? only : null);
        dates = new DateColumn(sheet.Name, format, layout.Stocks[0].Price.Meaning?.Vendor?.DateOrder);
        var isLong = layout.Ticker is not null;
        wanted = layout.Stocks.FindAll(stock => isLong || stock.Stock.Length == 0 || names.IsWanted(stock.Stock));
        var used = wanted.SelectMany(stock => stock.All).ToList();
        Column[] ownDates = options.DateColumn is null ? [.. used.Select(layout.DateOf).Distinct()] : [];
        this.layout = layout with { Date = ownDates.FirstOrDefault(layout.Date) };
        otherDates = [.. ownDates.Skip(1)];
        shape = new ShapeChecks(this.layout, dates);
        days = new TradingDays(this.layout, dates);
        numbers = new NumberColumn?[layout.Header.Columns.Count];
        foreach (var column in used)
        {
            var stated = NumberColumn.Stated(options.DecimalMark);
            numbers[column.Index] = new NumberColumn(sheet.Name, sheet.Separator, column.Name, stated);
        }

        Values = new ValueReader(layout, numbers, options, store);
        Passed = [.. layout.Stocks.Except(wanted).Select(stock => stock.Stock)];
    }

    /// <summary>What the latest pass has found beside the rows.</summary>
    public ValueReader Values { get; private set; }

    /// <summary>The stocks that have rows in the window which were not asked for.</summary>
    public HashSet<string> Passed { get; }

    /// <summary>Those that have such rows outside it.</summary>
    public HashSet<string> PassedOutside { get; } = [];

    /// <summary>Reads the table, twice if its later rows overturn how its earlier ones were read.</summary>
    public void Read(List<string> warnings)
    {
        var start = store.Count;
        Pass();
        if (undated > Math.Max(FooterRows, dated / DatedRowsPerUndated))
        {
            throw new PriceFileException(
                layout.Sheet.Name,
                $"{Phrases.Rows(undated)} have a price but no readable date, the first being {firstUndated}.",
                $"Give {Phrases.Option("date-format")}, or correct them."
            );
        }

        WarnOfEpoch(warnings);
        var elsewhere = MarkOfFile();
        var again = dates.Settle() | days.Settle(warnings);
        warnings.AddRange(days.Warnings);
        foreach (var stock in wanted)
        {
            foreach (var column in stock.All)
            {
                var holdsCounts =
                    column == stock.Volume
                        ? stock is { VolumeUnit: 1, MayBeInLots: false }
                        : column == stock.Shares && column.Multiplier == 1;
                again |= numbers[column.Index]!.Settle(elsewhere, holdsCounts, warnings);
            }
        }

        if (again)
        {
            store.Truncate(start);
            Values = new ValueReader(layout, numbers, options, store);
            Pass();
        }
    }

    private static bool FallsOnWeekend(string cell) =>
        DateText.Of(cell, serials: true) is { Ymd: >= 0 } date
        && DateOnly.FromDayNumber(date.Ymd).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    /// <summary>
    /// SAS, Stata and R count days from other years than spreadsheets do, which moves trading days onto weekends.
    /// </summary>
    private void WarnOfEpoch(List<string> warnings)
    {
        var cells = layout.Header.Sample.ConvertAll(layout.Date.TextIn);
        var areDayCounts = NumberText.Of(cells[0]).WithPoint < DayCountsEnd;
        if (areDayCounts && cells.Count(FallsOnWeekend) > cells.Count / RowsPerWeekendRow)
        {
            warnings.Add(
                $"Dates such as {Phrases.Quote(cells[0])} were read as a spreadsheet's day counts, "
                    + "but many fall on weekends. "
                    + "If they come from SAS, Stata or R, the years are wrong: export them as text."
            );
        }
    }

    /// <summary>The decimal mark that the used columns prove or, failing that, the first rows of the others.</summary>
    private char? MarkOfFile()
    {
        var point = numbers.Any(column => column?.Proven == '.');
        var comma = numbers.Any(column => column?.Proven == ',');
        if (!point && !comma)
        {
            bool MayHoldNumbers(int column) => column != layout.Date.Index && column != layout.Ticker?.Index;
            foreach (var cell in layout.Header.Sample.SelectMany(row => row.Where((_, i) => MayHoldNumbers(i))))
            {
                var number = NumberText.Of(cell.TrimEnd('%'));
                point |= number.NeedsPoint;
                comma |= number.NeedsComma;
            }
        }

        var mark = point ? '.' : ',';
        return point == comma ? null : mark;
    }

    private void Pass()
    {
        using var table = layout.Sheet.Open();
        for (var skipped = 0; skipped < layout.Header.Rows && table.Next(); skipped++) { }

        var cache = new DateCache(dates);
        while (table.Next())
        {
            Take(table, cache);
        }
    }

    [MethodImpl(Hot.Path)]
    private void Take(Table table, DateCache cache)
    {
        var cell = table[layout.Date.Index];
        if (otherDates.Length > 0)
        {
            shape.CheckDates(table, otherDates);
        }

        ref readonly var parsed = ref cache.Parse(cell);
        ref readonly var date = ref Nullable.GetValueRefOrDefaultRef(in parsed);
        if (!parsed.HasValue || (!date.IsValid && !HasPrice(table)))
        {
            DropUndated(table);
            return;
        }

        dated++;
        var day = dates.Resolve(date, cell, table.Line);
        var name = layout.Ticker is null ? [] : names.Of(table);
        if (layout.Ticker is not null && (name.IsEmpty || options.Ticker is not null) && !Keeps(table, name, day))
        {
            return;
        }

        if (table.Width > numbers.Length)
        {
            shape.CheckWidth(table);
        }

        if (layout.RowKinds.Length > 0 && IsOtherKind(table, day))
        {
            return;
        }

        var second = layout.Time is null ? date.Second : Math.Max(0, ClockTime.Seconds(table[layout.Time.Index]));
        foreach (var stock in wanted)
        {
            var headingName = stock.Stock.Length > 0 ? stock.Stock : ownName;
            var number = store.Number(layout.Ticker is null ? headingName : name);
            var (ownDay, ownSecond) = (day, second);
            days.Localise(table, number, date.IsUtc, ref ownDay, ref ownSecond);
            Values.Take(table, stock, number, ownDay, ownSecond);
        }
    }

    /// <summary>Drops a row if a code marks it as no trading day of a stock.</summary>
    [MethodImpl(Hot.Path)]
    private bool IsOtherKind(Table table, int day)
    {
        foreach (var (column, codes) in layout.RowKinds)
        {
            if (codes.Marks(table[column]))
            {
                if (Values.IsInWindow(day))
                {
                    Drop(codes.Reason, day);
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a row of a long table belongs to the stock asked for.</summary>
    private bool Keeps(Table table, ReadOnlySpan<char> name, int day)
    {
        if (name.IsEmpty)
        {
            Drop("with no ticker", day);
            return false;
        }

        var kept = names.IsWanted(table, name);
        var passed = Values.IsInWindow(day) ? Passed : PassedOutside;
        if (!kept && passed.Count < MostPassed)
        {
            passed.GetAlternateLookup<ReadOnlySpan<char>>().Add(name);
        }

        return kept;
    }

    private void Drop(string reason, int day) => Values.Ledger.Drop(reason, day, Phrases.Iso);

    private bool HasPrice(Table table) => NumberText.Of(table[layout.Stocks[0].Price.Index]).IsNumber;

    private void DropUndated(Table table)
    {
        var cell = table[layout.Date.Index];
        var example = Phrases.OnLine(cell, table.Line);
        if (HasPrice(table))
        {
            undated++;
            firstUndated ??= example;
            var isTime = cell.Contains(':') && ClockTime.Seconds(cell) >= 0;
            var reason = isTime ? "with a time of day in place of a date" : "with a price but no date";
            Values.Ledger.Drop(reason, example, text => text);
        }
        else if (!cell.IsEmpty)
        {
            if (dated > 0)
            {
                shape.CheckHeadings(table);
            }

            Values.Ledger.Drop("of text", example, text => text);
        }
    }
}
