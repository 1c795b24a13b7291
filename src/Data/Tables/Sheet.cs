namespace AssetPricing.Data.Tables;

/// <summary>A table that can be opened again, with its first rows.</summary>
/// <param name="Name">Where it is, for messages.</param>
/// <param name="Open">Starts at the first row.</param>
/// <param name="Head">The first rows.</param>
/// <param name="Separator">The character between fields, if it is text.</param>
/// <param name="Form">How it was decoded, in words.</param>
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
