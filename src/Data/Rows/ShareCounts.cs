namespace AssetPricing.Data.Rows;

/// <summary>Shares outstanding: one count for each stock, or counts that hold from their dates on.</summary>
internal sealed class ShareCounts
{
    private readonly Dictionary<string, SortedList<int, double>> counts = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Writes the stock's counts into its daily rows. Before its first date, the first count holds. False if it has
    /// none.
    /// </summary>
    public bool Apply(string stock, List<Row> rows)
    {
        var only = counts.Count == 1 && (stock.Length == 0 || counts.ContainsKey("")) ? counts.Values.First() : null;
        if ((counts.GetValueOrDefault(stock) ?? only) is not { } history)
        {
            return false;
        }

        for (int i = 0, at = 0; i < rows.Count; i++)
        {
            while (at + 1 < history.Count && history.Keys[at + 1] <= rows[i].Day)
            {
                at++;
            }

            rows[i] = rows[i] with { Shares = history.Values[at] };
        }

        return true;
    }

    public bool Has(string stock) => counts.ContainsKey(stock);

    /// <summary>False if the stock has another count for that day, which it keeps.</summary>
    public bool TryAdd(string stock, int day, double count)
    {
        var history = counts.Entry(stock);
        return history.TryAdd(day, count) || history[day] == count;
    }
}
