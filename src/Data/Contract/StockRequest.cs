namespace AssetPricing.Data;

/// <summary>What to keep of each stock of a file, beside the one series that stands for them all.</summary>
internal sealed record StockRequest
{
    /// <summary>Text columns, of which each stock's latest entry is kept.</summary>
    public IReadOnlyList<string> LabelColumns { get; init; } = [];

    /// <summary>Columns of costs, of which each stock's median is kept.</summary>
    public IReadOnlyList<string> CostColumns { get; init; } = [];

    /// <summary>The most rows in which quotes and bars are read, to measure spreads. A longer file gets none.</summary>
    public int MostSpreadRows { get; init; }

    /// <summary>Whether a panel must give an average stock, which takes share counts and uninterrupted data.</summary>
    public bool NeedsAverage { get; init; } = true;

    /// <summary>Whether a panel that cannot give one is read all the same.</summary>
    public bool MayLackAverage { get; init; }

    /// <summary>Whether the stocks that are left out of that average are used too.</summary>
    public bool CostsEachStock { get; init; }

    /// <summary>Whether the rows of the stocks in that average are kept.</summary>
    public bool KeepsRows { get; init; }

    /// <summary>Whether every stock keeps its history.</summary>
    public bool KeepsHistories { get; init; }

    /// <summary>Whether stocks may differ in currency, since no amounts are added up across them.</summary>
    public bool MayMixCurrencies { get; init; }
}
