namespace AssetPricing.Data.Rows;

/// <summary>What one stock's rows state beside its prices, volumes and share counts.</summary>
internal sealed class StockDetails
{
    /// <summary>Its latest entry in each text column, by the column's name.</summary>
    public Dictionary<string, (int Day, string Text)> Labels { get; } = [];

    /// <summary>The sum and the number of its entries in each column of costs.</summary>
    public Dictionary<string, (double Sum, int Count)> Costs { get; } = [];

    public SpreadSample Spread { get; } = new();

    public void Absorb(StockDetails other)
    {
        foreach (var (column, entry) in other.Labels)
        {
            if (entry.Day >= Labels.GetValueOrDefault(column).Day)
            {
                Labels[column] = entry;
            }
        }

        foreach (var (column, (sum, count)) in other.Costs)
        {
            var before = Costs.GetValueOrDefault(column);
            Costs[column] = (before.Sum + sum, before.Count + count);
        }

        Spread.Absorb(other.Spread);
    }
}
