namespace AssetPricing.Data.Rows;

/// <summary>What happens to each stock on a few of its days. A later word on a day replaces the earlier.</summary>
internal sealed class StockEvents<T>
{
    private readonly Dictionary<int, SortedList<int, T>> byStock = [];

    public SortedList<int, T> Of(int stock) => byStock.GetValueOrDefault(stock) ?? [];

    public void Add(int stock, int day, T value) => byStock.Entry(stock)[day] = value;

    public void Absorb(StockEvents<T> other)
    {
        foreach (var (stock, days) in other.byStock)
        {
            foreach (var (day, value) in days)
            {
                Add(stock, day, value);
            }
        }
    }
}
