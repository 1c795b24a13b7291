using AssetPricing.Data;
using AssetPricing.Data.Rows;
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

    /// <summary>An inspection leaves out the estimate of costs for a longer file, which it would slow down.</summary>
    private const int MostInspectedRows = 1_000_000;

    private readonly ExperimentPlan experiment;
    private readonly MarketSettings settings;
    private readonly PriceUnit unit;

    /// <summary>The stocks one by one, with their costs. Empty unless they are needed.</summary>
    private readonly List<ListedStock> stocks = [];
    private readonly StockCosts costs;

    /// <param name="isInspected">Whether it is only looked at, and then with an estimate of its costs.</param>
    public MarketData(ExperimentPlan experiment, CancellationToken cancellation, bool isInspected = false)
    {
        this.experiment = experiment;
        settings = experiment.Settings.Market
            ?? throw Error("market", "It is missing.", "Only an experiment with a market has one to inspect.");
        var request = Request(isInspected);
        if (settings.File is { } file)
        {
            Reading = PriceFile.ReadAll(file, ReadOptions with { Stocks = request, IsHashed = !isInspected });
        }
        else if (experiment.Source is { } source)
        {
            Reading = Fetch(source, cancellation);
        }

        Series = Reading?.Rows is null ? null : new MarketSeries(Reading);
        Rows = Series is null
            ? []
            : [.. Series.Dates.Select((date, i) => new PriceRow(date, Series.Prices[i], Series.Volumes[i]))];
        if (!isInspected && Reading?.Unsettled is { } doubt)
        {
            throw new InputError(Reading.Place, "The answer depends on something that it cannot settle.", doubt);
        }

        unit = new PriceUnit(experiment, Reading, Reading?.Ledger.Currencies.Stated);
        if (request is not null)
        {
            stocks = IsPanel ? Reading!.Panel!.Stocks : [PanelView.Lone(Reading?.Panel!.Stocks[0], settings)];
        }

        costs = new StockCosts(stocks, unit, experiment);
        Summary = Summarise(isInspected);
    }

    /// <summary>Null if the experiment states the market's figures.</summary>
    public Reading? Reading { get; }

    /// <summary>Null too for a panel whose average stock no stage needs.</summary>
    public MarketSeries? Series { get; }

    public IReadOnlyList<PriceRow> Rows { get; }

    public MarketSummary Summary { get; }

    /// <summary>The prices that were really paid, as multiples of the mean price.</summary>
    public PaidMultiples Paid =>
        new(Summary.TradedPrice / Summary.MeanPrice ?? 1, Summary.HeldPrice / Summary.MeanPrice ?? 1);

    private string GiveTurnover =>
        Reading is null
            ? "Give the mean shares traded a day."
            : "The file has no volume: name its column with --volume-column, or give --turnover in shares a day.";

    private ReadOptions ReadOptions =>
        settings.ToReadOptions() with
        {
            DaysPerYear = experiment.Calibration.DaysPerYear,
        };

    private bool IsPanel => Reading?.Stocks is not null;

    /// <summary>The figures to calibrate to, all present and inside the model.</summary>
    public MarketFigures Figures()
    {
        double Need(double? value, string key, string remedy) =>
            value ?? throw Error($"market.{key}", "It is missing.", remedy);

        var sampled = new MarketFigures(
            Need(Summary.MeanPrice, "meanPrice", "Give the mean price."),
            Need(
                Summary.MeanReturn ?? experiment.Calibration.ExpectedReturn,
                "meanReturn",
                $"Give the mean daily price change. {StateReturn}."
            ),
            Need(Summary.Volatility, "volatility", "Give the standard deviation of daily price changes."),
            Need(Summary.Shares, "shares", "Give the number of shares outstanding, as with --shares 8e9."),
            Need(Summary.Turnover, "turnover", GiveTurnover)
        );
        var options = experiment.Calibration;
        var figures = options.ExpectedReturn is { } yearly
            ? sampled.WithYearlyReturn(yearly, options.DaysPerYear)
            : sampled;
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
        if (experiment.PanelStages.Count == 0)
        {
            return null;
        }

        if (experiment.PanelStages.Exists(stage => !stage.NeedsAverageStock))
        {
            RequireOwnFigures();
        }

        return IsPanel
            ? PanelView.Of(Reading!, costs, experiment)
            : PanelView.OfOne(stocks[0], Reading?.Panel!.BaseYear, costs, Figures);
    }

    /// <summary>The rows as a clean price file.</summary>
    public byte[] AsCsv() =>
        Csv.Bytes(
            ["date", "price", "volume"],
            Rows.Select(row => new object?[] { $"{row.Date:O}", row.Price, row.Volume })
        );

    private InputError Error(string path, string cause, string remedy) =>
        experiment.Document.Error(path, cause, remedy);

    /// <summary>What the stages need of each stock. Null if the one series is enough.</summary>
    private StockRequest? Request(bool isInspected)
    {
        var stages = experiment.PanelStages;
        var inspectedRows = isInspected ? MostInspectedRows : 0;
        var keepsHistories = !isInspected && stages.Exists(stage => stage.NeedsHistories);
        var needsSpreads = keepsHistories || experiment.CostChoices.Contains(CostChoice.Estimate);
        return stages.Count == 0 && !isInspected
            ? null
            : new StockRequest
            {
                LabelColumns = [.. stages.Select(stage => stage.GroupColumn).OfType<string>().Distinct()],
                CostColumns = [.. stages.Select(stage => stage.Cost?.Column).OfType<string>().Distinct()],
                MostSpreadRows = needsSpreads ? int.MaxValue : inspectedRows,
                NeedsAverage = experiment.NeedsAverageStock,
                MayLackAverage = isInspected,
                CostsEachStock = isInspected || stages.Exists(stage => !stage.NeedsAverageStock),
                KeepsHistories = keepsHistories,
                MayMixCurrencies =
                    keepsHistories && !experiment.NeedsAverageStock && stages.TrueForAll(stage => stage.NeedsHistories),
                KeepsRows = !isInspected && stages.Exists(stage => stage.NeedsAverageStock),
            };
    }

    /// <summary>Stocks that are each a market of their own need a price and a volume, but no more.</summary>
    private void RequireOwnFigures()
    {
        if (IsPanel && (settings.Shares ?? settings.Turnover) is not null)
        {
            throw Error("market", PanelView.OneForAll, PanelView.GiveEachItsOwn);
        }

        if (IsPanel && (settings.TradedPrice ?? settings.HeldPrice) is not null)
        {
            throw Error(
                settings.TradedPrice is null ? "market.heldPrice" : "market.tradedPrice",
                "It states one price for the whole panel, and a costing takes each stock's own.",
                "Leave it out. To match the amounts to a known total, give --receipts."
            );
        }

        if (Reading is null && settings.MeanPrice is null)
        {
            throw Error("market.meanPrice", "It is missing.", "Give the mean price.");
        }

        if (stocks.TrueForAll(stock => stock.Trading.ValueTraded == 0))
        {
            throw Error("market.turnover", "Nothing is traded, so there is nothing to tax.", GiveTurnover);
        }
    }

    private MarketSummary Summarise(bool isInspected)
    {
        var turnover = settings.Turnover ?? Series?.Turnover;
        var shares = settings.Shares ?? Series?.Shares;
        var doubts = TurnoverCheck.Warnings(turnover, shares, experiment.Calibration.DaysPerYear, Series is not null);
        if (!isInspected && Series is not null && settings.Turnover is null && turnover > shares)
        {
            throw Error("market", doubts.First(), "If the turnover is real, state it with --turnover.");
        }

        var isUnknown = Reading is { Ledger.PaidPriceIsUnknown: true } && settings.TradedPrice is null;
        string[] ofPrice = isUnknown ? [OnlyAdjusted] : [];
        var choices = experiment.CostChoices;
        var days = Series?.Dates ?? Reading?.Panel?.Days.Select(DateOnly.FromDayNumber).ToArray();
        var paid = Series is null ? null : Reading!.Ledger.Paid;
        var canEstimate =
            unit.DollarRate is not null
            && Reading?.Panel?.HasSpreads != false
            && stocks.Exists(stock => stock.Trading is { HasVolatility: true, ValueTraded: > 0 });
        var isEstimated = isInspected ? canEstimate : choices.Contains(CostChoice.Estimate);
        return new MarketSummary
        {
            Rows = days?.Count,
            FirstDate = days?[0],
            LastDate = days?[^1],
            Reading = (Reading?.Provenance ?? []).ToDictionary(),
            Stocks = Reading?.Stocks,
            DroppedRows = Reading?.Ledger.Dropped,
            MeanPrice = Series?.MeanPrice ?? settings.MeanPrice,
            MeanReturn = Series?.MeanReturn ?? settings.MeanReturn,
            Volatility = Series?.Volatility ?? settings.Volatility,
            Turnover = turnover,
            Shares = shares,
            TradedPrice = settings.TradedPrice ?? paid?.Traded,
            HeldPrice = settings.HeldPrice ?? paid?.Held,
            Currency = unit.Code,
            CostEstimate = isEstimated ? CostEstimate.Of(costs.Under(CostChoice.Estimate)) : null,
            Warnings =
            [
                .. Series?.Warnings ?? Reading?.Warnings() ?? [],
                .. new[] { unit.Note }.OfType<string>(),
                .. doubts,
                .. ofPrice,
                .. isInspected && !canEstimate ? [] : choices.SelectMany(costs.Warnings).Distinct(),
            ],
        };
    }

    private Reading Fetch(Bound source, CancellationToken cancellation)
    {
        try
        {
            var rows = source
                .Call<IEnumerable<PriceRow>>(cancellation)
                .Select(row => (row.Date, row.Price, row.Volume));
            return PriceFile.FromRows($"data source '{source.Offer.Name}'", rows, ReadOptions);
        }
        catch (Exception error) when (error is not PriceFileException && !cancellation.IsCancellationRequested)
        {
            var cause = $"The plug-in's data source '{source.Offer.Name}' failed: {error.GetBaseException().Message}";
            throw Error("market.source", cause, "Check its settings.");
        }
    }
}
