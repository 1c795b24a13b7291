using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The stocks under one shape of cost. Making it finds any bad input, and solves nothing.</summary>
internal sealed class CostingStudy
{
    /// <summary>The group of a stock whose cell is empty.</summary>
    private const string NoGroup = "(none)";

    /// <summary>The assumptions move a panel's prices by far more than this.</summary>
    private const double PanelTolerance = 3e-3;

    /// <summary>The share of the time that the prices in equilibrium take, roughly.</summary>
    private const double PricesShare = 0.8;

    /// <summary>The memory that one stock under one proposal takes, in the results and in all their files.</summary>
    private const double BytesPerResult = 12e3;

    private readonly CostingSettings settings;
    private readonly StageContext context;
    private readonly List<TradedStock> stocks;
    private readonly List<string?> groups;
    private readonly Designs designs;
    private readonly Costing costing;
    private readonly Sensitivity sensitivity;
    private readonly double receiptsMultiple;
    private readonly Forecast? forecast;

    public CostingStudy(CostingSettings settings, StageContext context)
    {
        this.settings = settings;
        this.context = context;
        var listed = context.Stocks!.Listed;
        RefuseTooLarge(listed.Count, settings.Rates.Length);
        stocks = [.. listed.Select(stock => context.Stocks.Trading(stock, settings.Cost))];
        groups =
        [
            .. listed.Select(stock =>
                settings.GroupColumn is { } column ? stock.Labels.GetValueOrDefault(column, NoGroup) : null
            ),
        ];
        var calibrated = context.CalibrateStocks(stocks);
        designs = new Designs(settings, settings.Rates, context, calibrated);
        costing = CostingAssumptions.Apply(settings, context, designs, calibrated);
        receiptsMultiple = CostingModule.receiptsMultiple(costing).OrFail();
        sensitivity = new Sensitivity(costing, context);
        forecast = settings.Forecast is { } years ? CostingForecast.Of(years, context) : null;
    }

    public StageResult<CostingResult> Run()
    {
        var method = (settings.Tolerance ?? (stocks.Count > 1 ? PanelTolerance : null)) is { } tolerance
            ? MethodModule.withTolerance(tolerance, MethodModule.automatic)
            : MethodModule.automatic;
        TaxDesign[] all = [designs.Today, .. designs.Proposals];
        var byDesign = CostingModule.ofStocks(method, all, costing).OrFail();
        context.ReportProgress(PricesShare);
        string?[] names = [settings.Existing?.Name, .. settings.Rates.Select(design => design.Name)];
        var rows = context.Map(Enumerable.Range(0, all.Length), i => MarketRow(names[i], all[i], byDesign[i]));

        var traced = designs.Proposals.FirstOrDefault(Designs.Taxes) ?? designs.Today;
        var peak = CostingModule.peakOf(traced, costing).OrFail()?.Value is { Rate: < 1 } found ? found : null;
        var result = Assumed(TaxCostingModule.total(byDesign[0])) with
        {
            RevenueMaximizingRate = peak?.Rate,
            MaximumYearlyRevenue = peak?.Revenue * context.DaysPerYear,
            Existing = Designs.Taxes(designs.Today) ? rows[0] : null,
            Forecast = forecast is null ? null : new(forecast.Start, forecast.Years, forecast.Growth, forecast.Offset),
            Rows = [.. rows.Skip(1).Select(WithYears)],
        };
        var curves = sensitivity.Table(traced, [.. all.Select(design => design.Rates.Mean)], peak?.Rate);
        return new(result) { Tables = { SummaryTable.Stored(result), StockTable.Stored(result), curves } };
    }

    private static void RefuseTooLarge(int stocks, int proposals)
    {
        var memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        var fitting = Math.Max(1, (long)(memory / (BytesPerResult * stocks)));
        if (proposals > fitting)
        {
            throw new SettingError(
                "rates",
                $"The results of {stocks} stocks under {proposals} proposals do not fit in "
                    + $"{Words.Exact(memory >> 20)} MB of memory.",
                $"Give at most {fitting} at a time. The table of curves has the whole market at many more rates."
            );
        }
    }

    private static PriceImpact? Impact(PriceEffect? effect) => effect is null ? null : PriceImpact.Of(effect);

    private CostingRow WithYears(CostingRow row, int index) =>
        forecast is null
            ? row
            : CostingForecast.Add(row, forecast, settings.Rates[index].PhaseIn, designs.Proposals[index], costing);

    private double Yearly(double daily) => daily * context.DaysPerYear;

    /// <summary>The market today, and all that is assumed of it.</summary>
    private CostingResult Assumed(TaxCosting today)
    {
        var described = stocks.Zip(groups, Describe).ToList();
        var valueTraded = described.Sum(stock => stock.ValueTraded);
        AssumedTrader Trader(TraderKind kind, TraderCosting own) =>
            new(
                kind.Name,
                kind.Share,
                kind.AddedCost,
                kind.Elasticity,
                kind.IsIntraday,
                Yearly(own.ValueTraded) / valueTraded
            );

        return new CostingResult
        {
            Currency = context.Currency,
            BaseYear = context.Stocks!.BaseYear is { } period ? new(period.From, period.To) : null,
            ValueTraded = valueTraded,
            MarketValue = described.Exists(stock => stock.MarketValue is not null)
                ? described.Sum(stock => stock.MarketValue)
                : null,
            ShareCost = TradedStockModule.meanShareCost(stocks),
            ReceiptsMultiple = receiptsMultiple,
            Traders = [.. costing.Traders.Zip(today.Traders, Trader)],
            ElasticityMultiple = settings.ElasticityMultiple,
            VolumeElasticity = settings.Traders is null ? costing.Targets.Elasticity?.Value : null,
            ExemptShare = costing.Targets.ExemptShare,
            DividendYield = context.Perpetuity.DividendYield.Value,
            HoldingPeriod = context.Perpetuity.HoldingPeriod,
            RiskAversionRatio = costing.Targets.RiskAversionRatio,
            Stocks = described,
        };
    }

    private CostedStock Describe(TradedStock stock, string? group) =>
        new()
        {
            Name = stock.Name,
            Group = group,
            Presence = stock.Presence,
            ValueTraded = receiptsMultiple * Yearly(stock.ValueTraded),
            MarketValue = receiptsMultiple * stock.MarketValue?.Value,
            ShareCost = stock.ShareCost?.Value,
            CostSource = stock.CostSource?.Value,
            BorrowsVolatility =
                !stock.HasVolatility && stock.CostSource?.Value is not (null or CostSource.Stated) ? true : null,
            IsTaxed = TaxDesignModule.covers(stock, designs.Today),
        };

    private CostingRow MarketRow(string? name, TaxDesign design, TaxCosting[] byStock)
    {
        CostingRow OfStock(TradedStock stock, TaxCosting costed) =>
            Row(TaxDesignModule.covers(stock, design) ? design.Rates : Tax.none, costed) with
            {
                Name = stock.Name,
                PriceNote = costed.Failure?.Value.ToString(),
            };

        var subtotals = byStock
            .Zip(groups)
            .GroupBy(stock => stock.Second, stock => stock.First, StringComparer.OrdinalIgnoreCase)
            .Select(group => Total(design.Rates, group) with { Name = group.Key });
        var scenarios = sensitivity.Scenarios(design);
        return Total(design.Rates, byStock) with
        {
            Name = name,
            Intraday = design.Intraday?.Value is { } own ? new(own.Buyer, own.Seller) : null,
            Exempt = design.Exempt.IsEmpty ? null : [.. design.Exempt],
            TaxedAbove = design.TaxedAbove > 0 ? design.TaxedAbove : null,
            Range = sensitivity.Range(design, scenarios),
            Scenarios = scenarios,
            Groups = settings.GroupColumn is null ? null : [.. subtotals],
            Stocks = [.. stocks.Zip(byStock, OfStock)],
        };
    }

    private CostingRow Total(TaxRates tax, IEnumerable<TaxCosting> parts)
    {
        var total = TaxCostingModule.total(parts);
        TraderRow OfKind(TraderCosting kind) =>
            new(kind.Name, Yearly(kind.Revenue), kind.VolumeChange, Yearly(kind.DeadweightLoss));

        return Row(tax, total) with
        {
            Traders = [.. total.Traders.Select(OfKind)],
            CapitalisedCoverage = total.CapitalisedCoverage,
            EquilibriumCoverage = total.EquilibriumCoverage,
        };
    }

    private CostingRow Row(TaxRates tax, TaxCosting costed) =>
        new()
        {
            BuyerRate = tax.Buyer,
            SellerRate = tax.Seller,
            Base = Yearly(costed.Base),
            StaticRevenue = Yearly(costed.StaticRevenue),
            YearlyRevenue = Yearly(costed.Revenue.Value),
            RevenueChange = Yearly(costed.RevenueChange),
            FormulaRevenue = Yearly(costed.FormulaRevenue),
            DeadweightLoss = Yearly(costed.DeadweightLoss),
            VolumeChange = costed.VolumeChange.Value,
            ErrorEstimate = new(Yearly(costed.Revenue.Error.Value), costed.VolumeChange.Error.Value),
            Capitalised = Impact(costed.Capitalised?.Value),
            Equilibrium = Impact(costed.Equilibrium?.Value),
        };
}
