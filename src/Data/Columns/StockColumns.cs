using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>The money traded, with the price and the volume whose product it should be.</summary>
internal sealed record MoneyColumns(Column Money, Column Price, Column Volume)
{
    public double Scale { get; } = MoneyRatio.Scale(Money);
}

/// <summary>The columns of one stock. A long table has one such set, and a wide table one for each stock.</summary>
internal sealed record StockColumns(string Stock, Column Price, Column? Volume, Column? Shares)
{
    /// <summary>The shares in one unit of the volume column, unless a stock's money shows another.</summary>
    public double VolumeUnit { get; init; } = 1;

    /// <summary>Whether the first rows suggest lots, which need not be whole.</summary>
    public bool MayBeInLots { get; init; }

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

    /// <summary>What that day's split does to the shares, where the vendor states that apart.</summary>
    public Column? ShareSplit { get; init; }

    /// <summary>The factor by which the vendor has multiplied the price and divided the volume.</summary>
    public Column? AppliedFactor { get; init; }

    /// <summary>The raw close, where the share count is on its basis and not on the price's.</summary>
    public Column? CloseOfCounts { get; init; }

    public MoneyColumns? Money { get; init; }

    /// <summary>The market value, which checks the share count or stands in for it.</summary>
    public Column? MarketValue
    {
        get;
        init => (field, ValueScale) = (value, value is null ? 1 : MoneyRatio.Scale(value));
    }

    /// <summary>The single units of money in one of the market value's.</summary>
    public double ValueScale { get; private init; }

    /// <summary>A column that is headed as the volume, and was passed over because it holds money.</summary>
    public Column? MoneyAsVolume { get; init; }

    /// <summary>The column whose cells state the price's currency, which may be the price's own.</summary>
    public Column? Currency { get; init; }

    /// <summary>What was done to the columns, or may be wrong with them.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool PriceIsAdjusted { get; } = Price.Meaning is { Role: Role.Price, Rank: Meaning.AdjustedRank };

    public bool VolumeIsAdjusted { get; } = Volume?.Meaning is { Role: Role.Volume, Rank: Meaning.AdjustedRank };

    public bool MinusIsFlag { get; } = Price.Meaning?.Vendor?.FlagsPricesWithMinus ?? false;

    /// <summary>Whether some column tells of a split more surely than the money does.</summary>
    public bool ShowsSplits => (ShareFactor ?? Split ?? OtherClose ?? QuoteUnit) is not null || VolumeIsAdjusted;

    /// <summary>The columns that adjust for splits. Any may be missing.</summary>
    public Column?[] Factors => [PriceFactor, ShareFactor, Split, ShareSplit, AppliedFactor];

    /// <summary>The columns whose numbers go into the result.</summary>
    public IEnumerable<Column> All => new[] { Price, Volume, Shares, QuoteUnit }.Concat(Factors).OfType<Column>();
}
