namespace AssetPricing.Data.Headings;

/// <summary>What a column holds.</summary>
internal enum Role
{
    Date,
    Time,

    /// <summary>The exchange's time zone.</summary>
    Zone,
    Ticker,
    Price,
    Volume,
    Shares,
    PriceFactor,
    ShareFactor,

    /// <summary>The terms of a split, on its day alone.</summary>
    Split,

    /// <summary>What that day's event does to the number of shares, where that differs from the price's.</summary>
    ShareSplit,

    /// <summary>The number of shares that a price is quoted for.</summary>
    QuoteUnit,

    /// <summary>What tells a company's securities apart.</summary>
    Issue,
    Currency,

    /// <summary>A code that tells trades in a stock from other rows, such as delisting payments and bonds.</summary>
    RowKind,

    /// <summary>The factor by which the vendor has multiplied the price, and divided the volume.</summary>
    AppliedFactor,

    /// <summary>The price times the share count, which it checks.</summary>
    MarketValue,

    /// <summary>The money traded. It only checks the volume.</summary>
    Money,

    /// <summary>A column that marks a header but is not used, such as the opening price.</summary>
    Other,
}

/// <summary>A recognised column name.</summary>
/// <param name="Role">What it holds.</param>
/// <param name="Rank">Lower is preferred. Zero is an adjusted price or volume.</param>
/// <param name="Key">The name that was matched.</param>
/// <param name="Qualifier">The words around it, which may be a ticker.</param>
/// <param name="Multiplier">The unit that the name states.</param>
internal sealed record Meaning(Role Role, int Rank, string Key, string Qualifier = "", double Multiplier = 1)
{
    /// <summary>The rank of an adjusted price or volume, which is preferred to all others.</summary>
    public const int AdjustedRank = 0;

    /// <summary>The vendor whose name this is, and whose conventions hold for the column.</summary>
    public Vendor? Vendor { get; init; }
}
