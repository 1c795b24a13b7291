using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>The columns of one stock. A long table has one such set, and a wide table one for each stock.</summary>
internal sealed record StockColumns(string Stock, Column Price, Column? Volume, Column? Shares)
{
    /// <summary>The shares in one unit of the volume column.</summary>
    public double VolumeUnit { get; init; } = 1;

    /// <summary>The number of shares that a price is quoted for.</summary>
    public Column? QuoteUnit { get; init; }

    /// <summary>The cumulative factor that divides the price.</summary>
    public Column? PriceFactor { get; init; }

    /// <summary>The cumulative factor that multiplies the share count, and a volume that is not yet adjusted.</summary>
    public Column? ShareFactor { get; init; }

    /// <summary>Each day's split, where there is no cumulative factor.</summary>
    public Column? Split { get; init; }

    /// <summary>The raw close beside an adjusted price, or the reverse, where the two may show a split.</summary>
    public Column? OtherClose { get; init; }

    /// <summary>Beside an adjusted price: the close that was paid.</summary>
    public Column? RawClose { get; init; }

    /// <summary>Beside an adjusted volume: the shares that were traded at that close.</summary>
    public Column? RawVolume { get; init; }

    /// <summary>The money traded, where only that may show a split.</summary>
    public Column? Money { get; init; }

    /// <summary>A column that is headed as the volume, and was passed over because it holds money.</summary>
    public Column? MoneyAsVolume { get; init; }

    /// <summary>The column whose cells state the price's currency, which may be the price's own.</summary>
    public Column? Currency { get; init; }

    /// <summary>What was done to the columns, or is in doubt about them.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool PriceIsAdjusted { get; } = Price.Meaning is { Role: Role.Price, Rank: Meaning.AdjustedRank };

    public bool VolumeIsAdjusted { get; } = Volume?.Meaning is { Role: Role.Volume, Rank: Meaning.AdjustedRank };

    public bool MinusIsFlag { get; } = Price.Meaning?.Vendor?.FlagsPricesWithMinus ?? false;

    /// <summary>The columns whose numbers go into the result.</summary>
    public IEnumerable<Column> All =>
        new[] { Price, Volume, Shares, QuoteUnit, PriceFactor, ShareFactor, Split }.OfType<Column>();
}
