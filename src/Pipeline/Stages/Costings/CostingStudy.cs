using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The stocks under one shape of cost. Making it finds any bad input, and solves nothing.</summary>
internal sealed class CostingStudy
{
    /// <summary>The group of a stock whose cell is empty.</summary>
    private const string NoGroup = "(none)";

    /// <summary>A panel takes two prices for each stock, and its assumptions move them by far more than this.</summary>
    private const double PanelTolerance = 3e-3;

    /// <summary>The share of the time that the other assumptions take, roughly.</summary>
    private const double AssumptionsShare = 0.25;

    private readonly CostingSettings settings;
    private readonly StageContext context;
    private readonly List<TradedStock> stocks;
    private readonly List<string?> groups;
    private readonly Costing costing;

    public CostingStudy(CostingSettings settings, StageContext context)
    {
        this.settings = settings;
        this.context = context;
        stocks = TaxScope.Of(settings, context.Stocks!);
        groups =
        [
            .. context.Stocks!.Listed.Select(stock =>
                settings.GroupColumn is { } column ? stock.Labels.GetValueOrDefault(column, NoGroup) : null
            ),
        ];
        costing = context.CalibrateStocks(stocks);
    }

    public StageResult<CostingResult> Run()
    {
        var targets = costing.Targets;
        var assumptions = new Assumptions(costing, settings.Rates, context, AssumptionsShare);
        TaxRates[] taxes = [targets.ExistingTax, .. settings.Rates];
        var byStock = CostEachStock(taxes);
        CostingRow RowAt(int place) => MarketRow(taxes[place], [.. byStock.Select(stock => stock[place])]);

        var values = stocks.Select(stock => stock.MarketValue?.Value).Where(value => value is not null).ToList();
        var result = new CostingResult
        {
            Currency = context.Currency,
            ValueTraded = Yearly(stocks.Sum(stock => stock.ValueTraded)),
            MarketValue = values.Count > 0 ? values.Sum() : null,
            ShareCost = TradedStockModule.meanShareCost(stocks),
            VolumeElasticity = targets.Elasticity?.Value,
            ExemptShare = targets.ExemptShare,
            DividendYield = context.Perpetuity.DividendYield.Value,
            RiskAversionRatio = targets.RiskAversionRatio,
            RevenueMaximizingRate = assumptions.Peak?.Rate,
            MaximumYearlyRevenue = assumptions.Peak?.Revenue * context.DaysPerYear,
            Notes = assumptions.Notes,
            Existing = targets.ExistingTax.Mean > 0 ? RowAt(0) : null,
            Rows = [.. settings.Rates.Select((tax, i) => RowAt(i + 1) with { Scenarios = assumptions.Range(tax) })],
            Stocks = [.. stocks.Zip(groups, Describe)],
        };
        return new(result) { Tables = { SummaryTable.Stored(result), StockTable.Stored(result), assumptions.Table() } };
    }

    private static PriceImpact? Impact(PriceEffect? effect) => effect is null ? null : PriceImpact.Of(effect);

    private double Yearly(double daily) => daily * context.DaysPerYear;

    private IReadOnlyList<TaxCosting[]> CostEachStock(TaxRates[] taxes)
    {
        var method = (settings.Tolerance ?? (stocks.Count > 1 ? PanelTolerance : null)) is { } tolerance
            ? MethodModule.withTolerance(tolerance, MethodModule.automatic)
            : MethodModule.automatic;
        var done = 0;
        return context.Map(stocks, stock =>
        {
            var costed = CostingModule.ofStock(method, taxes, stock, costing).OrFail();
            var share = (double)Interlocked.Increment(ref done) / stocks.Count;
            context.ReportProgress(AssumptionsShare + ((1 - AssumptionsShare) * share));
            return costed;
        });
    }

    private CostedStock Describe(TradedStock stock, string? group) =>
        new()
        {
            Name = stock.Name,
            Group = group,
            Presence = stock.Presence,
            ValueTraded = Yearly(stock.ValueTraded),
            MarketValue = stock.MarketValue?.Value,
            ShareCost = stock.ShareCost?.Value,
            CostSource = stock.CostSource?.Value,
            BorrowsVolatility =
                !stock.HasVolatility && stock.CostSource?.Value is not (null or CostSource.Stated) ? true : null,
            IsTaxed = stock.IsTaxed,
        };

    private CostingRow MarketRow(TaxRates tax, List<TaxCosting> byStock)
    {
        CostingRow OfStock(TradedStock stock, TaxCosting costed) =>
            Row(stock.IsTaxed ? tax : Tax.none, costed) with
            {
                Name = stock.Name,
                PriceNote = costed.Failure?.Value.ToString(),
            };

        var subtotals = byStock
            .Zip(groups)
            .GroupBy(stock => stock.Second, stock => stock.First, StringComparer.OrdinalIgnoreCase)
            .Select(group => Total(tax, group) with { Name = group.Key });
        return Total(tax, byStock) with
        {
            Groups = settings.GroupColumn is null ? null : [.. subtotals],
            Stocks = [.. stocks.Zip(byStock, OfStock)],
        };
    }

    private CostingRow Total(TaxRates tax, IEnumerable<TaxCosting> parts)
    {
        var total = TaxCostingModule.total(parts);
        return Row(tax, total) with
        {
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
            FormulaRevenue = Yearly(costed.FormulaRevenue),
            DeadweightLoss = Yearly(costed.DeadweightLoss),
            VolumeChange = costed.VolumeChange.Value,
            ErrorEstimate = new(Yearly(costed.Revenue.Error.Value), costed.VolumeChange.Error.Value),
            Capitalised = Impact(costed.Capitalised?.Value),
            Equilibrium = Impact(costed.Equilibrium?.Value),
        };
}
