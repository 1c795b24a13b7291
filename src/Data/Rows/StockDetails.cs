namespace AssetPricing.Data.Rows;

/// <summary>What one stock's rows state beside its prices, volumes and share counts.</summary>
internal sealed class StockDetails
{
    /// <summary>Its latest entry in each text column, by the column's name.</summary>
    public Dictionary<string, (int Day, string Text)> Labels { get; } = [];

    /// <summary>Its entries in each column of costs.</summary>
    public Dictionary<string, DatedValues> Costs { get; } = [];

    public SpreadSample Spread { get; init; } = new(expectedBars: 0);

    public void Absorb(StockDetails other)
    {
        foreach (var (column, entry) in other.Labels)
        {
            if (entry.Day >= Labels.GetValueOrDefault(column).Day)
            {
                Labels[column] = entry;
            }
        }

        foreach (var (column, costs) in other.Costs)
        {
            Costs.Entry(column).AddRange(costs);
        }

        Spread.Absorb(other.Spread);
    }
}
