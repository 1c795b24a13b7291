namespace AssetPricing.Data;

/// <summary>Which part of a price file to use, and what to assume where detection cannot tell.</summary>
public sealed record ReadOptions
{
    /// <summary>The first date to use.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last date to use.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The one stock of a panel to use.</summary>
    public string? Ticker { get; init; }

    /// <summary>The date column, by name or by number from 1.</summary>
    public string? DateColumn { get; init; }

    /// <summary>The price column, by name or number.</summary>
    public string? PriceColumn { get; init; }

    /// <summary>The column of shares traded, by name or number, or <c>none</c>.</summary>
    public string? VolumeColumn { get; init; }

    /// <summary>
    /// The shares in one unit of the volume column, such as 100 for lots. It replaces any unit that the file shows.
    /// </summary>
    public double? VolumeUnit { get; init; }

    /// <summary>The column that tells stocks apart, by name or number, or <c>none</c>.</summary>
    public string? TickerColumn { get; init; }

    /// <summary>The column of shares outstanding, by name or number, or <c>none</c>.</summary>
    public string? SharesColumn { get; init; }

    /// <summary>A table of tickers and shares outstanding, with or without dates.</summary>
    public string? SharesFile { get; init; }

    /// <summary>
    /// <c>dmy</c>, <c>mdy</c>, <c>ymd</c>, or a pattern such as <c>dd/MM/yyyy</c> or <c>%d/%m/%Y</c>.
    /// </summary>
    public string? DateFormat { get; init; }

    /// <summary>The text encoding, such as <c>windows-1250</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>The character between fields, or <c>tab</c>.</summary>
    public string? Separator { get; init; }

    /// <summary>The worksheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// <c>mend</c>, the default, takes clear splits, changes of unit and spikes out of the prices. <c>keep</c> takes
    /// every price as it is written.
    /// </summary>
    public string? Jumps { get; init; }

    internal bool MendsJumps =>
        Jumps?.ToLowerInvariant() switch
        {
            null or "mend" => true,
            "keep" => false,
            _ => throw new PriceFileException(
                Phrases.Option("jumps"),
                $"{Phrases.Quote(Jumps)} is no way to treat them.",
                "Give mend or keep."
            ),
        };

    /// <summary>The flags of the options that are given.</summary>
    internal IEnumerable<string> Flags =>
        from option in new (string Flag, object? Value)[]
        {
            ("ticker", Ticker),
            ("date-column", DateColumn),
            ("price-column", PriceColumn),
            ("volume-column", VolumeColumn),
            ("ticker-column", TickerColumn),
            ("shares-column", SharesColumn),
            ("shares-file", SharesFile),
            ("date-format", DateFormat),
            ("encoding", Encoding),
            ("decimal-mark", DecimalMark),
            ("separator", Separator),
            ("sheet", Sheet),
        }
        where option.Value is not null
        select option.Flag;

    /// <summary>Whether an adjusted volume has turned out to have gaps that the raw one lacks.</summary>
    internal bool PrefersRawVolume { get; init; }

    /// <summary>The trading days in a year, for figures that are for one day.</summary>
    internal double DaysPerYear { get; init; } = Calendar.TradingDays;

    /// <summary>Unless this is null, the stocks are also kept one by one.</summary>
    internal StockRequest? Stocks { get; init; }

    /// <summary>Whether the reading names each file's SHA-256.</summary>
    internal bool IsHashed { get; init; }
}
