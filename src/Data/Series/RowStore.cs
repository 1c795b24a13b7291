using System.Runtime.InteropServices;

namespace AssetPricing.Data;

/// <summary>One stock at one time. A value that the file does not state is NaN.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Row(int Stock, int Day, int Second, int Line, double Price, double Volume, double Shares);

/// <summary>The rows of all stocks, in blocks that are never copied as they grow.</summary>
internal sealed class RowStore
{
    private const int BlockBits = 12;
    private readonly List<Row[]> blocks = [];
    private readonly Dictionary<string, int> numbers = new(StringComparer.OrdinalIgnoreCase);
    private int latest = -1;

    public int Count { get; private set; }

    /// <summary>Each stock's name, and the table that it came from.</summary>
    public List<(string Name, string Place)> Stocks { get; } = [];

    private ref Row this[int index] => ref blocks[index >> BlockBits][index & ((1 << BlockBits) - 1)];

    public int Stock(ReadOnlySpan<char> name, string place)
    {
        if (latest < 0 || !name.SequenceEqual(Stocks[latest].Name))
        {
            if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out latest))
            {
                Stocks.Add((name.ToString(), place));
                latest = numbers[Stocks[^1].Name] = Stocks.Count <= Limits.Stocks ? Stocks.Count - 1 : throw TooMany(place, $"{Limits.Stocks} stocks");
            }
        }

        return latest;
    }

    public void Add(in Row row)
    {
        if (Count >> BlockBits == blocks.Count)
        {
            blocks.Add(Count < Limits.Rows ? GC.AllocateUninitializedArray<Row>(1 << BlockBits) : throw TooMany(Stocks[row.Stock].Place, $"{Limits.Rows} rows"));
        }

        this[Count++] = row;
    }

    /// <summary>Forgets the rows after the first few, before a table is read again.</summary>
    public void Truncate(int count) => Count = count;

    /// <summary>Each stock that has rows, with them in the order of the file. The list is reused.</summary>
    public IEnumerable<(int Stock, List<Row> Rows)> ByStock()
    {
        var starts = new int[Stocks.Count + 1];
        for (var i = 0; i < Count; i++)
        {
            starts[this[i].Stock + 1]++;
        }

        for (var stock = 0; stock < Stocks.Count; stock++)
        {
            starts[stock + 1] += starts[stock];
        }

        var (order, next, rows) = (new int[Count], starts.ToArray(), new List<Row>());
        for (var i = 0; i < Count; i++)
        {
            order[next[this[i].Stock]++] = i;
        }

        for (var stock = 0; stock < Stocks.Count; stock++)
        {
            rows.Clear();
            for (var i = starts[stock]; i < starts[stock + 1]; i++)
            {
                rows.Add(this[order[i]]);
            }

            if (rows.Count > 0)
            {
                yield return (stock, rows);
            }
        }
    }

    /// <summary>The days on which any stock has a price, in order, and the stocks that have any.</summary>
    public (int[] Days, int[] Stocks) Extent()
    {
        var (days, stocks) = (new bool[DateOnly.MaxValue.DayNumber + 1], new bool[Stocks.Count]);
        var found = new List<int>();
        for (var i = 0; i < Count; i++)
        {
            if (!days[this[i].Day])
            {
                found.Add(this[i].Day);
            }

            (days[this[i].Day], stocks[this[i].Stock]) = (true, true);
        }

        return ([.. found.Order()], [.. Enumerable.Range(0, stocks.Length).Where(stock => stocks[stock])]);
    }

    private static PriceFileException TooMany(string place, string limit) => new(place, $"It has more than {limit}.", "Narrow it with --ticker, --from and --to.");
}
