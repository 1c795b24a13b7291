using AssetPricing.Plugins.Showing;

namespace AssetPricing.Plugins;

/// <summary>Numbers in columns, written as a CSV file in the run folder.</summary>
/// <param name="Name">Tells it from the stage's other tables.</param>
/// <param name="Columns">The headings.</param>
/// <param name="Rows">The values. One that is not finite leaves its cell empty.</param>
public sealed record ResultTable(string Name, IReadOnlyList<string> Columns, IReadOnlyList<double[]> Rows)
{
    /// <summary>The heading of the column that numbers the paths, in a table that holds several.</summary>
    public const string PathColumn = "path";

    /// <summary>A name for each row, which its file has in a first column, <c>rowName</c>.</summary>
    public IReadOnlyList<string>? RowNames { get; init; }

    /// <summary>Columns of text, which its file has before the numbers.</summary>
    public IReadOnlyList<TextColumn> TextColumns { get; init; } = [];

    /// <summary>A table with a row for each item, and a column for each quantity.</summary>
    public static ResultTable Of<T>(
        string name,
        IEnumerable<T> items,
        params (Quantity Quantity, Func<T, double?> Value)[] columns
    )
    {
        double[] Row(T item) => Array.ConvertAll(columns, column => column.Value(item) ?? double.NaN);
        return new ResultTable(name, Array.ConvertAll(columns, column => column.Quantity.Key), [.. items.Select(Row)]);
    }

    /// <summary>Two quantities' columns, on the first path if there are several. Empty if either is missing.</summary>
    public IEnumerable<(double X, double Y)> Points(Quantity x, Quantity y)
    {
        var names = Columns.ToList();
        var across = names.IndexOf(x.Key);
        var up = names.IndexOf(y.Key);
        var path = names.IndexOf(PathColumn);
        if (across < 0 || up < 0)
        {
            return [];
        }

        return Rows.TakeWhile(row => path < 0 || row[path] == 0).Select(row => (row[across], row[up]));
    }
}
