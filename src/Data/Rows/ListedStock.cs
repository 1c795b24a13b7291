namespace AssetPricing.Data.Rows;

/// <summary>A stock of a file, however few its days.</summary>
/// <param name="Trading">Its figures in the base year, and any spread that its rows show there.</param>
/// <param name="Labels">Its latest entry in each text column that was kept, by the column's name.</param>
/// <param name="Costs">Its median in each column of costs in which it has any.</param>
internal sealed record ListedStock(
    TradedStock Trading,
    IReadOnlyDictionary<string, string> Labels,
    IReadOnlyDictionary<string, double> Costs
)
{
    /// <summary>Its rows, if it is part of the average stock and they were asked for.</summary>
    public List<Row>? Rows { get; init; }

    /// <summary>Its history, if that was asked for.</summary>
    public StockPast? Past { get; init; }

    /// <summary>The price paid times the volume, for each of the whole file's days.</summary>
    public double TradedValue { get; init; }
}
