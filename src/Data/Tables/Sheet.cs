namespace AssetPricing.Data.Tables;

/// <summary>
/// A table that can be opened again, with its first rows. Only text has a separator. Messages call it by its name, and
/// its form puts in words how it was decoded.
/// </summary>
internal sealed record Sheet(string Name, Func<Table> Open, List<string[]> Head, char? Separator, string Form)
{
    /// <summary>The time zone that the file states for all its rows, if any.</summary>
    public string? Zone { get; init; }

    /// <summary>What a message adds where the text's encoding was guessed.</summary>
    public string? EncodingHint { get; init; }

    /// <summary>Whether a workbook does not show it. Then it is read only if it is asked for.</summary>
    public bool IsHidden { get; init; }

    /// <summary>The tables in a file. This is where its format is chosen.</summary>
    public static List<Sheet> AllIn(Source source, ReadOptions options)
    {
        if (source.IsParquet)
        {
            return [ParquetTable.Sheet(source)];
        }

        var sheets = source.IsWorkbook ? WorkbookTable.Sheets(source, options) : [TextFile.Sheet(source, options)];
        return sheets.ConvertAll(sheet => NestedText.Unwrap(sheet, options));
    }
}
