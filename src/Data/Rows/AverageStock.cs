using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>
/// The paper's average stock (Section 5.1), from the stocks that have a price, a share count and, where the panel
/// has volumes, a volume on every one of its days. Its price is Σ(cap·price)/Σcap; shares and volume are sums.
/// </summary>
internal sealed class AverageStock(int[] days, bool needsVolume)
{
    private readonly double[] weighted = new double[days.Length];
    private readonly double[] capital = new double[days.Length];
    private readonly double[] volume = new double[days.Length];
    private readonly double[] shares = new double[days.Length];
    private readonly List<string> interrupted = [];
    private readonly List<string> uncounted = [];
    private long leftOutRows;

    public int Kept { get; private set; }

    public IEnumerable<string> Warnings =>
        [
            .. Warning(interrupted, "are left out of the average stock because their data is interrupted"),
            .. Warning(uncounted, "are left out of the average stock because they have no share count"),
        ];

    private string Renamed =>
        leftOutRows == days.Length
            ? " No two share a date: if they are one stock that was renamed, give --ticker-column none."
            : "";

    /// <summary>False if the stock is left out.</summary>
    [MethodImpl(Hot.Path)]
    public bool Add(string name, List<Row> rows)
    {
        var complete = 0;
        while (complete < rows.Count && IsComplete(rows[complete], days[complete]))
        {
            complete++;
        }

        if (complete < days.Length)
        {
            LeaveOut(name, rows, days[complete]);
            return false;
        }

        Kept++;
        for (var i = 0; i < days.Length; i++)
        {
            var row = rows[i];
            var cap = row.Price * row.Shares;
            weighted[i] += cap * row.Price;
            capital[i] += cap;
            volume[i] += row.Volume;
            shares[i] += row.Shares;
        }

        return true;
    }

    [MethodImpl(Hot.Path)]
    public List<Row> Rows(string place)
    {
        if (Kept == 0)
        {
            throw interrupted.Count == 0 ? NoShareCounts(place) : AllInterrupted(place);
        }

        var rows = new List<Row>(days.Length);
        for (var i = 0; i < days.Length; i++)
        {
            rows.Add(new Row(Stock: 0, days[i], Second: 0, Line: 0, weighted[i] / capital[i], volume[i], shares[i]));
        }

        return rows;
    }

    [MethodImpl(Hot.Inline)]
    private bool IsComplete(Row row, int day) => row.Day == day && row.Shares > 0 && (!needsVolume || row.Volume >= 0);

    private PriceFileException NoShareCounts(string place) =>
        new(
            place,
            $"It is a panel of {uncounted.Count} stocks ({Phrases.Some(uncounted)}) without share counts.",
            $"Pick one stock with {Phrases.Option("ticker")}, or give counts for the average stock "
                + $"with {Phrases.Option("shares-column")} or {Phrases.Option("shares-file")}. "
                + $"To cost a tax without them, use asset-pricing tax.{Renamed}"
        );

    private PriceFileException AllInterrupted(string place) =>
        new(
            place,
            $"No stock has uninterrupted data from {Phrases.Iso(days[0])} to {Phrases.Iso(days[^1])}; "
                + $"missing are {Phrases.Some(interrupted)}.",
            $"Narrow the window with --from and --to, or pick one stock with {Phrases.Option("ticker")}.{Renamed}"
        );

    private void LeaveOut(string name, List<Row> rows, int day)
    {
        if (rows.Exists(row => row.Shares > 0))
        {
            interrupted.Add($"{Phrases.Quote(name)} on {Phrases.Iso(day)}");
        }
        else
        {
            uncounted.Add(Phrases.Quote(name));
        }

        leftOutRows += rows.Count;
    }

    private string[] Warning(List<string> stocks, string text)
    {
        var total = Kept + interrupted.Count + uncounted.Count;
        return stocks.Count == 0 ? [] : [$"{stocks.Count} of {total} stocks {text}: {Phrases.Some(stocks)}."];
    }
}
