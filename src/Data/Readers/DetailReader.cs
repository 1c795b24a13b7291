using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>
/// Reads the details that are asked of each stock from one table: labels, other names, costs, quotes and bars.
/// </summary>
internal sealed class DetailReader(Layout layout, StockRequest request, RowStore store)
{
    /// <summary>What programs write for no value. NA is not among them, since it is also North America.</summary>
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing = new HashSet<string>(
        ["", ".", "#N/A", "N/A", "NaN", "null"],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly (string Name, Column Column)[] labels =
    [
        .. request.LabelColumns.Select(name => (name, Find(layout, name, "to group the stocks by"))),
        .. layout.Aliases.Select(alias => (alias.Name, alias)),
    ];

    private readonly (string Name, Column Column, double Unit)[] costs =
    [
        .. from name in request.CostColumns
        let column = Find(layout, name, "to take the costs from")
        select (name, column, Fractions.UnitOfHeading(column.Name)),
    ];

    /// <summary>By the index of each stock's price column.</summary>
    private readonly SpreadColumns?[] spreads = new SpreadColumns?[layout.Header.Columns.Count];
    private (int Number, StockDetails? Details) latest;

    /// <summary>By the number of each stock.</summary>
    public Dictionary<int, StockDetails> ByStock { get; } = [];

    /// <summary>Takes the details of a row that was kept, given its price as written and the decimal mark.</summary>
    [MethodImpl(Hot.Path)]
    public void Take(Table table, StockColumns stock, in Row row, double written, char mark)
    {
        var details = DetailsOf(row.Stock);
        foreach (var (name, column) in labels)
        {
            // An apostrophe in front is a spreadsheet's mark for text.
            var text = table[column.Index].TrimStart('\'');
            var (day, before) = details.Labels.GetValueOrDefault(name);
            if (row.Day >= day && !Missing.Contains(text))
            {
                details.Labels[name] = (row.Day, text.SequenceEqual(before) ? before : text.ToString());
            }
        }

        foreach (var (name, column, unit) in costs)
        {
            if (Cost(table[column.Index], mark, unit) is var cost && !double.IsNaN(cost))
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(details.Costs, name, out _) ??= []).Add((row.Day, cost));
            }
        }

        TakeSpread(table, stock, row, written, mark);
    }

    /// <summary>
    /// Takes a row's quotes and bar. A row without a price has a bar too, which keeps its neighbours apart.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public void TakeSpread(Table table, StockColumns stock, in Row row, double written, char mark)
    {
        if (request.MostSpreadRows <= 0 || store.Count > request.MostSpreadRows)
        {
            return;
        }

        double Cell(Column? column) => NumberText.Of(table[column!.Index]).With(mark);

        var columns = spreads[stock.Price.Index] ??= SpreadColumns.Of(layout.Header, stock);
        var sample = DetailsOf(row.Stock).Spread;
        if (columns.HasQuotes)
        {
            sample.AddQuote(row.Day, Cell(columns.Bid), Cell(columns.Ask));
        }

        if (columns.HasBars)
        {
            // A negative close is a vendor's flag for a day without trades.
            var close = (stock.RawClose is null ? written : Cell(stock.RawClose)) is > 0 and var quoted
                ? quoted
                : double.NaN;
            var (open, high, low) = ((float)Cell(columns.Open), (float)Cell(columns.High), (float)Cell(columns.Low));
            sample.Add(new Bar(row.Day, row.Second, open, high, low, (float)close, (float)(row.Price / close)));
        }
    }

    /// <summary>A fraction of the price. A unit in the cell comes before that of its heading.</summary>
    private static double Cost(ReadOnlySpan<char> cell, char mark, double headed)
    {
        var unit = Fractions.TakeUnit(ref cell) ?? headed;
        var number = NumberText.Of(cell);

        // Whole prices show no decimal mark, so the cell may have to.
        return unit * (double.IsNaN(number.With(mark)) ? number.Larger : number.With(mark));
    }

    private static Column Find(Layout layout, string name, string purpose)
    {
        if (layout.Stocks.Count > 1)
        {
            throw new PriceFileException(
                layout.Sheet.Name,
                $"Its stocks stand side by side, so a column {Phrases.Quote(name)} cannot say where each belongs.",
                "Give each stock its own rows, or for a cross-section list the members of each group instead."
            );
        }

        return ColumnPicker.Matching(layout.Header.Columns, name).FirstOrDefault()
            ?? throw new PriceFileException(
                layout.Sheet.Name,
                $"It has no column {Phrases.Quote(name)} {purpose}.",
                new ColumnPicker(layout.Sheet.Name, layout.Header).Available
            );
    }

    [MethodImpl(Hot.Inline)]
    private StockDetails DetailsOf(int number) =>
        latest.Number == number && latest.Details is { } known ? known : Find(number);

    private StockDetails Find(int number)
    {
        if (!ByStock.TryGetValue(number, out var details))
        {
            // Where each stock's rows stand together, the next has about as many as the last.
            details = new StockDetails { Spread = new(latest.Details?.Spread.Bars ?? 0) };
            ByStock[number] = details;
        }

        latest = (number, details);
        return details;
    }
}
