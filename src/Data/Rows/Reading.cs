namespace AssetPricing.Data.Rows;

/// <summary>All that was read from a file, a folder or a data source, and how.</summary>
/// <param name="Place">What messages call it.</param>
/// <param name="Rows">The stock, or the average stock. Null for a panel of which none was asked for.</param>
/// <param name="Ledger">What was left out.</param>
/// <param name="Notes">The readers' other warnings.</param>
internal sealed record Reading(string Place, List<Row>? Rows, Ledger Ledger, IEnumerable<string> Notes)
{
    /// <summary>The columns that were used, and how the file was decoded.</summary>
    public IReadOnlyList<(string Key, string Value)> Provenance { get; init; } = [];

    /// <summary>For a panel: the number of stocks in the average stock, or without one, of all.</summary>
    public int? Stocks { get; init; }

    /// <summary>The stocks one by one, if they were asked for.</summary>
    public StockPanel? Panel { get; init; }

    /// <summary>Every file that was read, with its SHA-256.</summary>
    public IReadOnlyList<(string Name, string Hash)> Inputs { get; init; } = [];

    /// <summary>The unpacked bytes of standard input, if stocks were asked of it one by one.</summary>
    public byte[]? Piped { get; init; }

    /// <summary>What was dropped, and what would distort a calibration.</summary>
    public IReadOnlyList<string> Warnings() => [.. Ledger.Warnings, .. Notes.Distinct()];

    /// <summary>The warning of what the file cannot settle, if an answer would depend on it.</summary>
    public string? Unsettled { get; init; }

    /// <summary>The trading days that each of <see cref="Rows"/> stands for.</summary>
    public double DaysPerRow { get; init; } = 1;

    /// <summary>Whether the money traded shows that the prices are in hundredths of its currency.</summary>
    public bool PricesAreInHundredths { get; init; }

    /// <summary>Whether it shows that for some stocks, and the opposite for others.</summary>
    public bool HasMixedUnits { get; init; }
}
