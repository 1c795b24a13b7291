using AssetPricing.Data;
using AssetPricing.Pipeline.Experiments;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>Makes the axis of a table that has a run on each row, and a setting's path as each heading.</summary>
internal static class RowsAxis
{
    public static Axis Read(ExperimentDocument document, string file)
    {
        var table = SettingsTable.Read(file, Axis.MostRuns);
        var columns = Columns(table, document);
        var beside = document with { Folder = Path.GetDirectoryName(Path.GetFullPath(file))! };
        Choice ChoiceOf(string path, string cell, int row)
        {
            if (cell.Length == 0 || (SettingsTable.IsMissing(cell) && !IsName(path, cell)))
            {
                throw new InputError(
                    $"{table.Place}, row {row + 1} (line {table.Rows[row].Line}), column {Phrases.Quote(path)}",
                    cell.Length == 0 ? "The cell is empty." : $"The cell is {Phrases.Quote(cell)}, which is no value.",
                    "Fill it in, write null for the default, or drop the row."
                );
            }

            return Choice.Of(
                cell,
                ExperimentDocument.IsPathKey(path) ? beside.Locate(cell) : ExperimentText.Argument(cell)
            );
        }

        Choice[] RowOf((int Line, string[] Cells) row, int index) =>
            [.. columns.Select(column => ChoiceOf(column.Path, row.Cells[column.Place], index))];

        return new Axis([.. columns.Select(column => column.Path)], [.. table.Rows.Select(RowOf)]);
    }

    /// <summary>A label may be any word, a column may be "none", and NA is a ticker.</summary>
    private static bool IsName(string path, string cell) =>
        cell == "none" || (path is Axis.LabelPath or AxisValues.TickerPath && cell is not ("NaN" or "nan"));

    /// <summary>
    /// The label comes first. Without one, pandas' index takes its place, unless it only counts the rows.
    /// </summary>
    private static List<(int Place, string Path)> Columns(SettingsTable table, ExperimentDocument document)
    {
        static bool IsIndex(string heading) => heading is "" or "index" or "Unnamed: 0";

        var label = Array.FindIndex(table.Headings, name =>
            name.Equals(Axis.LabelPath, StringComparison.OrdinalIgnoreCase)
        );
        var index = Array.FindIndex(table.Headings, IsIndex);
        if (Array.FindLastIndex(table.Headings, heading => heading.Length == 0) is > 0 and var unnamed)
        {
            throw new InputError(
                $"{table.Place}, column {unnamed + 1}",
                "It has values but no heading.",
                "Head it with a setting's path. Put a value that has a comma in quotation marks."
            );
        }

        var settings = table.Headings.Index().Where(column => column.Index != label && column.Index != index).ToList();
        var twice = settings
            .GroupBy(column => Axis.Setting(document, column.Item))
            .FirstOrDefault(same => same.Count() > 1);
        if (twice is not null)
        {
            throw new InputError(
                $"{table.Place}, column {Phrases.Quote(twice.Last().Item)}",
                "The setting has two columns.",
                "Keep one."
            );
        }

        var hasNames = index >= 0 && !table.Rows.Index().All(row => row.Item.Cells[index] == $"{row.Index}");
        label = label < 0 && hasNames ? index : label;
        return label < 0 ? settings : [(label, Axis.LabelPath), .. settings];
    }
}
