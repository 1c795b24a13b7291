using AssetPricing.Data.Rows;

namespace AssetPricing.Data;

/// <summary>
/// One stock, or the average stock of a panel: a row for each trading day, and the figures to calibrate to.
/// </summary>
public sealed class MarketSeries
{
    /// <summary>A sample standard deviation needs two price differences.</summary>
    private const int FewestRows = 3;
    private readonly MarketFigures figures;

    internal MarketSeries(Reading reading)
    {
        var (place, rows) = (reading.Place, reading.Rows!);
        if (rows.Count < FewestRows)
        {
            throw TooShort(place, rows.Count, reading.Ledger);
        }

        var prices = rows.Select(row => row.Price).ToArray();
        var volumes = rows.Select(row => row.Volume).ToArray();
        Dates = Array.AsReadOnly(rows.Select(row => DateOnly.FromDayNumber(row.Day)).ToArray());
        Prices = prices.AsReadOnly();
        Volumes = Array.ConvertAll(volumes, volume => double.IsNaN(volume) ? (double?)null : volume).AsReadOnly();
        Shares = rows.Average(row => row.Shares > 0 ? row.Shares : (double?)null);
        var sample = new Sample(prices, volumes, reading.DaysPerRow);
        figures = sample.Figures(Shares ?? double.NaN);
        var pricesOverflow = !double.IsFinite(figures.MeanPrice + figures.Volatility);
        if (pricesOverflow || double.IsInfinity(figures.Turnover + (Shares ?? 0)))
        {
            var cause = "Its prices or share counts are too large to compute with.";
            throw new PriceFileException(place, cause, "Check their units.");
        }

        Reading = reading;
        Warnings = reading.Warnings();
    }

    /// <summary>The trading days, in order.</summary>
    public IReadOnlyList<DateOnly> Dates { get; }

    /// <summary>Each day's price: the adjusted close, where the file has one.</summary>
    public IReadOnlyList<double> Prices { get; }

    /// <summary>Each row's shares traded, where the file states them.</summary>
    public IReadOnlyList<double?> Volumes { get; }

    /// <summary>The mean price.</summary>
    public double MeanPrice => figures.MeanPrice;

    /// <summary>The mean daily price difference. Weekly and monthly rows are put on a daily basis.</summary>
    public double MeanReturn => figures.MeanReturn;

    /// <summary>Their sample standard deviation.</summary>
    public double Volatility => figures.Volatility;

    /// <summary>The mean daily volume over the rows that state one.</summary>
    public double? Turnover => double.IsNaN(figures.Turnover) ? null : figures.Turnover;

    /// <summary>The mean number of shares outstanding, where the file states it.</summary>
    public double? Shares { get; }

    /// <summary>What was dropped, and what would distort a calibration.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>How it was come by.</summary>
    internal Reading Reading { get; }

    private static PriceFileException TooShort(string place, int rows, Ledger ledger)
    {
        var outside = ledger.Outside;
        var within = outside.Count > 0 ? " within the dates asked for" : "";
        var cause =
            $"It has {Phrases.Rows(rows)} with a date and a positive price{within}, "
            + $"and a volatility needs at least {FewestRows}.";
        var remedy =
            outside.Count > 0
                ? "Widen --from and --to: "
                    + $"its other rows run from {Phrases.Iso(outside.FirstDay)} to {Phrases.Iso(outside.LastDay)}."
                : $"Give a longer file, or check {Phrases.Option("price-column")}.";
        return new PriceFileException(place, string.Join(' ', ledger.Warnings.Prepend(cause)), remedy);
    }
}
