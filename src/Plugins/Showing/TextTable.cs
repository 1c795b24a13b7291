namespace AssetPricing.Plugins.Showing;

/// <summary>A table for readers.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="Columns">The headings, without one for the labels. A table of plain text has none.</param>
/// <param name="Rows">Each row's label, followed by its cells. A row of a label alone heads a section.</param>
public sealed record TextTable(string Title, IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>Builds a table with a column for each of some items. A row with no values is left out.</summary>
/// <param name="title">What it shows.</param>
/// <param name="columns">Each column's heading and item. Without an item its cells are blank.</param>
public sealed class TableBuilder<T>(string title, IReadOnlyList<(string Heading, T? Item)> columns)
    where T : class
{
    private readonly List<IReadOnlyList<string>> rows = [];
    private string indent = "";

    /// <summary>The market's, for the units of the quantities.</summary>
    internal string? Currency { get; init; }

    /// <summary>Adds a quantity's row.</summary>
    public TableBuilder<T> Row(Quantity quantity, Func<T, double?> value) =>
        Row(quantity.In(Currency).Heading(), item => quantity.In(Currency).Show(value(item)));

    /// <summary>Adds a row of text.</summary>
    public TableBuilder<T> Row(string label, Func<T, string?> cell) =>
        Row(label, columns.Select(column => column.Item is null ? null : cell(column.Item)));

    /// <summary>Adds a heading over the rows that follow.</summary>
    public TableBuilder<T> Section(string heading)
    {
        rows.Add([heading]);
        indent = "  ";
        return this;
    }

    /// <summary>The table so far.</summary>
    public TextTable Build() => new(title, [.. columns.Select(column => column.Heading)], [.. rows]);

    internal TableBuilder<T> Row(string label, IEnumerable<string?> cells)
    {
        string[] row = [indent + label, .. cells.Select(cell => cell ?? "")];
        if (row.Skip(1).Any(cell => cell.Length > 0))
        {
            rows.Add(row);
        }

        return this;
    }
}
