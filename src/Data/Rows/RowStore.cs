using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AssetPricing.Data.Rows;

/// <summary>One stock at one time. A value that the file does not state is NaN.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Row(
    int Stock,
    int Day,
    int Second,
    int Line,
    double Price,
    double Volume,
    double Shares
)
{
    /// <summary>
    /// Where the price is adjusted and the file also has the raw close: that close on the volume's split basis, as a
    /// multiple of the price. Single precision keeps a panel's rows small.
    /// </summary>
    public float PaidMultiple { get; init; } = float.NaN;

    /// <summary>The price that was paid, as far as the file tells.</summary>
    public double Paid => float.IsNaN(PaidMultiple) ? Price : Price * PaidMultiple;
}

/// <summary>A stock of a file.</summary>
internal sealed record Stock(string Name)
{
    /// <summary>Stands between a company and its issue in the name of a security, as in 001690:01.</summary>
    public const char IssueMark = ':';

    /// <summary>Whether it is named as Yahoo, Stooq, Reuters, Bloomberg and others name an index.</summary>
    public bool IsIndex =>
        Name is ['^' or '.' or '$', _, ..]
        || Name.EndsWith(" Index", StringComparison.Ordinal)
        || Name.EndsWith(".INDX", StringComparison.OrdinalIgnoreCase);

    public string Company => Name.Split(IssueMark)[0];
}

/// <summary>The rows of all stocks, in blocks that are never copied as they grow.</summary>
internal sealed class RowStore
{
    /// <summary>A block of 4,096 rows is large enough that the garbage collector never moves it.</summary>
    private const int BlockBits = 12;
    private readonly List<Row[]> blocks = [];
    private readonly Dictionary<string, int> numbers = new(StringComparer.OrdinalIgnoreCase);
    private int latest = -1;

    /// <summary>The tables in order, each with the lines before it. A row's line is counted through them all.</summary>
    private readonly List<(string Place, int LinesBefore)> tables = [];

    public int Count { get; private set; }

    public List<Stock> Stocks { get; } = [];

    private ref Row this[int index]
    {
        [MethodImpl(Hot.Inline)]
        get => ref blocks[index >> BlockBits][index & ((1 << BlockBits) - 1)];
    }

    public int LinesBefore { get; private set; }

    private string Place => tables[^1].Place;

    public static PriceFileException TooManyRows(string place) =>
        TooMany(place, $"{Limits.Rows} rows, the limit with {Limits.Show(Limits.Memory)} of memory");

    /// <summary>Starts on the rows of another table.</summary>
    public void Begin(string place)
    {
        LinesBefore = Count > 0 ? this[Count - 1].Line : 0;
        tables.Add((place, LinesBefore));
    }

    /// <summary>The table that a row came from, and its line there.</summary>
    public (string Place, int Line) Origin(int line)
    {
        var table = tables[Math.Max(0, tables.FindLastIndex(one => one.LinesBefore < line))];
        return (table.Place, line - table.LinesBefore);
    }

    /// <summary>A row's stock is nearly always that of the row above, or the next one.</summary>
    [MethodImpl(Hot.Inline)]
    public int Number(ReadOnlySpan<char> name)
    {
        if (latest >= 0 && name.SequenceEqual(Stocks[latest].Name))
        {
            return latest;
        }

        var isNext = latest + 1 < Stocks.Count && name.SequenceEqual(Stocks[latest + 1].Name);
        latest = isNext ? latest + 1 : Find(name);
        return latest;
    }

    [MethodImpl(Hot.Inline)]
    public void Add(in Row row)
    {
        if (Count >> BlockBits == blocks.Count)
        {
            Grow();
        }

        this[Count++] = row;
    }

    /// <summary>Forgets the rows after the first few, before a table is read again.</summary>
    public void Truncate(int count) => Count = count;

    /// <summary>Forgets all the rows of some stocks.</summary>
    public void Remove(List<Stock> stocks)
    {
        var removed = stocks.Select(stock => numbers[stock.Name]).ToHashSet();
        var kept = 0;
        for (var i = 0; i < Count; i++)
        {
            if (!removed.Contains(this[i].Stock))
            {
                this[kept++] = this[i];
            }
        }

        Count = kept;
    }

    /// <summary>Visits each stock that has rows, with them in the order of the file. The list is reused.</summary>
    [MethodImpl(Hot.Path)]
    public void ByStock(Action<Stock, List<Row>> visit)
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

        var order = new int[Count];
        var next = (int[])starts.Clone();
        var rows = new List<Row>();
        for (var i = 0; i < Count; i++)
        {
            order[next[this[i].Stock]++] = i;
        }

        for (var stock = 0; stock < Stocks.Count; stock++)
        {
            CollectionsMarshal.SetCount(rows, starts[stock + 1] - starts[stock]);
            var own = CollectionsMarshal.AsSpan(rows);
            for (var i = 0; i < own.Length; i++)
            {
                own[i] = this[order[starts[stock] + i]];
            }

            if (rows.Count > 0)
            {
                visit(Stocks[stock], rows);
            }
        }
    }

    /// <summary>The days on which any stock has a price, in order, and the stocks that have any.</summary>
    [MethodImpl(Hot.Path)]
    public (List<int> Days, List<Stock> Stocks) Extent()
    {
        var seenDays = new bool[DateOnly.MaxValue.DayNumber + 1];
        var seenStocks = new bool[Stocks.Count];
        var days = new List<int>();
        var stocks = new List<Stock>();
        for (var i = 0; i < Count; i++)
        {
            ref var row = ref this[i];
            if (!seenDays[row.Day])
            {
                days.Add(row.Day);
            }

            if (!seenStocks[row.Stock])
            {
                stocks.Add(Stocks[row.Stock]);
            }

            seenDays[row.Day] = true;
            seenStocks[row.Stock] = true;
        }

        days.Sort();
        return (days, stocks);
    }

    /// <summary>The number of stocks that have a row on each of the days from <see cref="Extent"/>.</summary>
    public int[] StocksOn(List<int> days)
    {
        var first = days.FirstOrDefault();
        var byDay = new (int Count, int? Latest)[days.LastOrDefault() - first + 1];
        ByStock(
            [MethodImpl(Hot.Path)]
            (_, rows) =>
            {
                foreach (var row in CollectionsMarshal.AsSpan(rows))
                {
                    ref var day = ref byDay[row.Day - first];
                    day = (day.Latest == row.Stock ? day.Count : day.Count + 1, row.Stock);
                }
            }
        );
        return [.. days.Select(day => byDay[day - first].Count)];
    }

    private int Find(ReadOnlySpan<char> name)
    {
        if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number))
        {
            number = Stocks.Count < Limits.Stocks ? Stocks.Count : throw TooMany(Place, $"{Limits.Stocks} stocks");
            Stocks.Add(new Stock(name.ToString()));
            numbers[Stocks[number].Name] = number;
        }

        return number;
    }

    private void Grow()
    {
        if (Count >= Limits.Rows)
        {
            throw TooManyRows(Place);
        }

        blocks.Add(GC.AllocateUninitializedArray<Row>(1 << BlockBits));
    }

    private static PriceFileException TooMany(string place, string limit) =>
        new(place, $"It has more than {limit}.", "Narrow it with --ticker, --from and --to.");
}
