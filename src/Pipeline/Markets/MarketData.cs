using AssetPricing.Data;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Results;
using AssetPricing.Plugins;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Markets;

/// <summary>An experiment's market: the rows that were read, if any, and the figures that follow.</summary>
internal sealed class MarketData
{
    private const string StateReturn =
        "State a yearly one, as with --expected-return 0.07 (calibration.expectedReturn)";

    private const string OnlyAdjusted =
        "The price is adjusted, and the file does not tell which price was paid for its volume. If it is adjusted for "
        + "dividends, a tax's revenue comes out too low: add the unadjusted close, or state market.tradedPrice.";

    private readonly ExperimentPlan experiment;
    private readonly MarketSettings settings;

    public MarketData(ExperimentPlan experiment, CancellationToken cancellation)
    {
        this.experiment = experiment;
        settings = experiment.Settings.Market
            ?? throw Error("market", "It is missing.", "Only an experiment with a market has one to inspect.");
        if (settings.File is { } file)
        {
            Series = PriceFile.Read(file, settings.ToReadOptions() with { KeptLabels = experiment.KeptLabels });
        }
        else if (experiment.Source is { } source)
        {
            Series = Fetch(source, cancellation);
        }

        Rows = Series is null
            ? []
            : [.. Series.Dates.Select((date, i) => new PriceRow(date, Series.Prices[i], Series.Volumes[i]))];
        Summary = Summarise();
    }

    public MarketSeries? Series { get; }

    public IReadOnlyList<PriceRow> Rows { get; }

    public MarketSummary Summary { get; }

    /// <summary>The prices that were really paid, as multiples of the mean price.</summary>
    public PaidMultiples Paid =>
        new(Summary.TradedPrice / Summary.MeanPrice ?? 1, Summary.HeldPrice / Summary.MeanPrice ?? 1);

    /// <summary>The figures with any stated expected return in place of the sample's.</summary>
    public static MarketFigures Adjusted(MarketFigures figures, CalibrationOptions options) =>
        options.ExpectedReturn is { } yearly
            ? Calibration.withYearlyReturn(yearly, options.DaysPerYear, figures)
            : figures;

    /// <summary>The figures to calibrate to, all present and inside the model.</summary>
    public MarketFigures Figures()
    {
        double Need(double? value, string key, string remedy) =>
            value ?? throw Error($"market.{key}", "It is missing.", remedy);

        var giveTurnover = Series is null
            ? "Give the mean shares traded a day."
            : "The file has no volume: name its column with --volume-column, or give --turnover in shares a day.";
        var sampled = new MarketFigures(
            Need(Summary.MeanPrice, "meanPrice", "Give the mean price."),
            Need(
                Summary.MeanReturn ?? experiment.Calibration.ExpectedReturn,
                "meanReturn",
                $"Give the mean daily price change. {StateReturn}."
            ),
            Need(Summary.Volatility, "volatility", "Give the standard deviation of daily price changes."),
            Need(Summary.Shares, "shares", "Give the number of shares outstanding, as with --shares 8e9."),
            Need(Summary.Turnover, "turnover", giveTurnover)
        );
        var figures = Adjusted(sampled, experiment.Calibration);
        if (figures.Volatility <= 0)
        {
            throw Error(
                "market.volatility",
                "The price changes by the same amount every day, so its volatility is 0.",
                "Check the price column."
            );
        }

        if (figures.MeanReturn <= 0)
        {
            throw Error(
                "market.meanReturn",
                $"The mean return is {Validation.show(figures.MeanReturn)} a day, "
                    + "and risk-averse agents hold an asset only for a positive one.",
                $"{StateReturn}{(Series is null ? "" : ", or take another window with --from and --to")}."
            );
        }

        return figures;
    }

    /// <summary>Its stocks one by one, if a stage needs them.</summary>
    public MarketStocks? Stocks()
    {
        if (Series?.Panel is { } panel)
        {
            return PanelView.Of(panel, experiment);
        }

        var ticker = Summary.Reading.GetValueOrDefault("ticker");
        return experiment.KeptLabels is null ? null : PanelView.OfOne(ticker, Figures(), Paid);
    }

    /// <summary>The rows as a clean price file.</summary>
    public byte[] AsCsv() =>
        Csv.Bytes(
            ["date", "price", "volume"],
            Rows.Select(row => new object?[] { $"{row.Date:O}", row.Price, row.Volume })
        );

    private InputError Error(string path, string cause, string remedy) =>
        experiment.Document.Error(path, cause, remedy);

    private MarketSummary Summarise()
    {
        var turnover = settings.Turnover ?? Series?.Turnover;
        var shares = settings.Shares ?? Series?.Shares;
        var doubts = TurnoverCheck.Warnings(turnover, shares, experiment.Calibration.DaysPerYear, Series is not null);
        var isUnknown = Series is { PaidPriceIsUnknown: true } && settings.TradedPrice is null;
        string[] ofPrice = isUnknown ? [OnlyAdjusted] : [];
        return new MarketSummary
        {
            Rows = Series is null ? null : Rows.Count,
            FirstDate = Series?.Dates[0],
            LastDate = Series?.Dates[^1],
            Reading = (Series?.Provenance ?? []).ToDictionary(),
            Stocks = Series?.Stocks,
            DroppedRows = Series?.DroppedRows,
            MeanPrice = Series?.MeanPrice ?? settings.MeanPrice,
            MeanReturn = Series?.MeanReturn ?? settings.MeanReturn,
            Volatility = Series?.Volatility ?? settings.Volatility,
            Turnover = turnover,
            Shares = shares,
            TradedPrice = settings.TradedPrice ?? Series?.Paid.Traded,
            HeldPrice = settings.HeldPrice ?? Series?.Paid.Held,
            Warnings = [.. Series?.Warnings ?? [], .. doubts, .. ofPrice],
        };
    }

    private MarketSeries Fetch(Bound source, CancellationToken cancellation)
    {
        try
        {
            var rows = source
                .Call<IEnumerable<PriceRow>>(cancellation)
                .Select(row => (row.Date, row.Price, row.Volume));
            return PriceFile.FromRows($"data source '{source.Offer.Name}'", rows, settings.ToReadOptions());
        }
        catch (Exception error) when (error is not PriceFileException && !cancellation.IsCancellationRequested)
        {
            var cause = $"The plug-in's data source '{source.Offer.Name}' failed: {error.GetBaseException().Message}";
            throw Error("market.source", cause, "Check its settings.");
        }
    }
}
