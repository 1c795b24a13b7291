using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>
/// Finds what the columns of a table without headings hold. The high and the low enclose the open and the close,
/// which gives an exchange's bars away.
/// </summary>
internal sealed class Headless(List<string[]> sample, int width)
{
    private const int BarColumns = 4;

    /// <summary>Fewer rows fit an order by chance.</summary>
    private const int FewestBars = 3;

    /// <summary>Real files have a few bars whose close is outside their range.</summary>
    private const int BarsPerMisfit = 20;

    /// <summary>An adjusted close keeps its ratio to the close within this on most days, and no volume does.</summary>
    private const double SteadyRatio = 0.002;

    /// <summary>An open is near the last close. If the reverse is this much nearer, they are exchanged.</summary>
    private const double ExchangedFactor = 2;

    /// <summary>The usual order, then Coinbase's, then Bitfinex's and KuCoin's.</summary>
    private static readonly Bar[] Orders =
    [
        new(Open: 0, High: 1, Low: 2, Close: 3),
        new(Open: 2, High: 1, Low: 0, Close: 3),
        new(Open: 0, High: 2, Low: 3, Close: 1),
    ];

    private readonly Dictionary<int, string> names = [];

    /// <summary>The columns, which keep their numbers as names.</summary>
    public List<Column> Columns(ReadOptions options)
    {
        var date = DateColumn(options);
        if (date >= 0 && options.DateColumn is null)
        {
            names[date] = "date";
        }

        if (date >= 0 && options.PriceColumn is null)
        {
            NameBars(date);
        }

        Meaning? MeaningOf(int i) => names.TryGetValue(i, out var name) ? ColumnNames.Find(name) : null;
        return [.. Enumerable.Range(0, width).Select(i => new Column(i, $"{i + 1}", MeaningOf(i), ""))];
    }

    /// <summary>The first dates that are spelled out, or Unix times if no other numbers come before them.</summary>
    private int DateColumn(ReadOptions options)
    {
        var dates = new DateColumn("", options.DateFormat);
        var searched = Enumerable.Range(0, Math.Min(width, DataRows.DateSearchWidth)).ToList();
        var spelled = searched.FindIndex(i => Mostly(i, cell => dates.IsDate(cell, serials: false)));
        var numbers = searched.FindIndex(i => Mostly(i, IsNumber));
        var isUnix = numbers >= 0 && Mostly(numbers, UnixTimes.IsOne);
        return isUnix && (spelled < 0 || spelled > numbers + BarColumns) ? numbers : spelled;
    }

    private static bool IsNumber(string cell) => NumberText.Of(cell).IsNumber;

    private bool Mostly(int column, Func<string, bool> holds) =>
        2 * sample.Count(row => holds(Header.Cell(row, column))) > sample.Count;

    private void NameBars(int date)
    {
        var hasTime = Mostly(date + 1, cell => cell.Contains(':') && ClockTime.Seconds(cell) >= 0);
        var first = date + (hasTime ? 2 : 1);
        var rows = Numbers(date, first);
        if (rows.Count < FewestBars || Array.FindAll(Orders, order => Fits(order, rows)) is not [var bar])
        {
            return;
        }

        // Kraken puts the average price before the volume.
        var hasAverage = rows.TrueForAll(row => bar.Encloses(row, BarColumns) || row[BarColumns] == 0);
        var volume = hasAverage && rows.Exists(row => row[BarColumns] > 0) ? BarColumns + 1 : BarColumns;
        if (IsExchanged(bar, rows) || FollowsClose(bar, rows, volume))
        {
            return;
        }

        names[first + bar.Open] = "open";
        names[first + bar.High] = "high";
        names[first + bar.Low] = "low";
        names[first + bar.Close] = "close";
        if (Mostly(first + volume, IsNumber))
        {
            names[first + volume] = "volume";
        }

        if (hasTime)
        {
            names[date + 1] = "time";
        }

        if (date > 0 && Mostly(0, cell => cell.Any(char.IsLetter)))
        {
            names[0] = "ticker";
        }
    }

    /// <summary>The four prices and the two columns after them, with the earliest row first.</summary>
    private List<double[]> Numbers(int date, int first)
    {
        var cells = sample.ConvertAll(row =>
            Enumerable.Range(first, BarColumns + 2).Select(i => NumberText.Of(Header.Cell(row, i))).ToArray()
        );
        var hasCommas = cells.Exists(row => row.Any(cell => cell.NeedsComma));
        var rows = cells.ConvertAll(row => Array.ConvertAll(row, cell => cell.With(hasCommas ? ',' : '.')));
        rows.RemoveAll(row => !row.Take(BarColumns).All(price => price > 0));
        (int, int) When(string[] row) =>
            DateText.Of(Header.Cell(row, date), serials: true) is { } time
                ? (Math.Max(time.Ymd, Math.Max(time.Mdy, time.Dmy)), time.Second)
                : default;
        if (When(sample[0]).CompareTo(When(sample[^1])) > 0)
        {
            rows.Reverse();
        }

        return rows;
    }

    private static bool Fits(Bar bar, List<double[]> rows) =>
        rows.Count(row => !bar.Encloses(row, bar.Open) || !bar.Encloses(row, bar.Close)) <= rows.Count / BarsPerMisfit;

    private static bool IsExchanged(Bar bar, List<double[]> rows)
    {
        double Gaps(int earlier, int later) =>
            rows.Zip(rows.Skip(1), (one, next) => Math.Abs(next[later] - one[earlier])).Sum();
        return Gaps(bar.Close, bar.Open) > ExchangedFactor * Gaps(bar.Open, bar.Close);
    }

    /// <summary>Whether a column is another price, such as an adjusted close, which the user may prefer.</summary>
    private static bool FollowsClose(Bar bar, List<double[]> rows, int column)
    {
        var ratios = rows.ConvertAll(row => row[column] / row[bar.Close]);
        var steady = ratios.Zip(ratios.Skip(1), (one, next) => Math.Abs((next / one) - 1) < SteadyRatio);
        return 2 * steady.Count(isSteady => isSteady) > rows.Count;
    }

    /// <summary>The place of each price among the four.</summary>
    private sealed record Bar(int Open, int High, int Low, int Close)
    {
        public bool Encloses(double[] row, int column) => row[Low] <= row[column] && row[column] <= row[High];
    }
}
