using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>The assets under one cost. Making it groups and calibrates them, and so finds any bad input.</summary>
internal sealed class CrossSectionStudy
{
    private readonly CrossSectionSettings settings;
    private readonly StageContext context;
    private readonly IReadOnlyList<StockGroup> groups;
    private readonly TaxRates[]? rates;
    private readonly double[] shareCosts;
    private readonly AssetMarket market;

    public CrossSectionStudy(CrossSectionSettings settings, StageContext context)
    {
        this.settings = settings;
        this.context = context;
        groups = Grouping.Assets(settings, context.Stocks!);
        rates = Grouping.Rates(settings, groups);
        shareCosts = [.. groups.Select(group => ShareCostOf(group.Members))];
        market = context.CalibrateAssets(context.Stocks!.Figures(groups), shareCosts);
    }

    private double Tolerance => settings.Tolerance ?? AssetMarket.DefaultTolerance;

    /// <summary>Where the prices or the tax cannot be solved, the result keeps what came before them.</summary>
    public StageResult<CrossSectionResult> Run()
    {
        var result = InTheLongRun();
        ModelFailure? failure = null;
        try
        {
            result = WithPrices(result);
            context.ReportProgress(0.5);
            result = result with { Taxed = rates is null ? null : Taxed(rates, result.Assets) };
        }
        catch (ModelFailure error)
        {
            failure = error;
        }

        return new(result)
        {
            Status = failure?.Status ?? StageStatus.Ok,
            Message = failure is null ? null : $"{failure.Message} What was solved before that is kept.",
            Tables = { CrossSectionQuantities.TableOf(result) },
        };
    }

    private static double? ErrorOf(AssetsLongRun solved) => solved.RelativeError > 0 ? solved.RelativeError : null;

    private IEnumerable<TradedStock> Trading(IEnumerable<PanelStock> stocks, CostChoice cost) =>
        stocks.Select(stock => context.Stocks!.Trading(stock, cost));

    private double ShareCostOf(IEnumerable<PanelStock> stocks) =>
        settings.Cost is { Fraction: null } own
            ? TradedStockModule.meanShareCost(Trading(stocks, own))
            : settings.Cost?.Fraction ?? context.Calibration!.Settings.ShareCost;

    /// <summary>Null unless the stage names costs, and the stocks' have one source.</summary>
    private CostSource? SourceOf(IEnumerable<PanelStock> stocks) =>
        settings.Cost is { } cost
        && Trading(stocks, cost).Select(stock => stock.CostSource?.Value).Distinct().ToList() is [var only]
            ? only
            : null;

    private CrossSectionResult InTheLongRun()
    {
        var solved = market.LongRun();
        var economy = market.Calibrated.Economy;
        var turnovers = solved.Turnovers;
        var factors = market.Calibrated.ScaleFactors;
        var multiples = market.Calibrated.CostMultiples;
        AssetResult Describe(MarketFigures own, int asset) =>
            new()
            {
                Name = groups[asset].Name,
                Stocks = groups[asset].Members.Count,
                Shares = own.Shares,
                MeanPrice = own.MeanPrice,
                Volatility = own.Volatility,
                ExpectedReturn = own.MeanReturn,
                Turnover = turnovers[asset],
                YearlyTurnover = turnovers[asset] * context.DaysPerYear / own.Shares,
                TradedValueRatio = own.MeanPrice * own.Turnover / groups[asset].Members.Sum(stock => stock.TradedValue),
                CostScale = context.CostScale * factors[asset],
                ShareCost = shareCosts[asset],
                CostSource = SourceOf(groups[asset].Members),
                CostMultiple = multiples[asset],
                Need = economy.Agents[0].Needs[asset],
            };

        return new CrossSectionResult
        {
            Horizon = settings.Horizon,
            ShareCost = ShareCostOf(groups.SelectMany(group => group.Members)),
            RiskAversion = economy.Agents[0].RiskAversion,
            Days = context.Prices.Count,
            OmittedStocks = context.Stocks!.All.Count - groups.Sum(group => group.Members.Count),
            Assets = [.. market.Calibrated.Alone.Select(Describe)],
            WelfareLoss = solved.WelfareLoss,
            ErrorEstimate = ErrorOf(solved),
        };
    }

    private CrossSectionResult WithPrices(CrossSectionResult result)
    {
        if (market.FiniteHorizon(settings.Horizon, Tolerance) is not { } solved)
        {
            return result;
        }

        var premia = solved.LiquidityPremia(context.DaysPerYear);
        var alone = context.Map(market.Calibrated.Alone.Zip(shareCosts), asset =>
            PremiumAlone(asset.First, asset.Second)
        );
        AssetResult Priced(AssetResult asset, int index) =>
            asset with
            {
                PriceAdjustment = solved.PriceAdjustments[index],
                VolatilityAdjustment = solved.VolatilityAdjustments[index],
                LiquidityPremium = premia[index],
                PremiumAlone = alone[index],
                ErrorEstimate = new Adjustments(solved.PriceErrors[index], solved.VolatilityErrors[index]),
            };

        var values = result.Assets.Select(asset => asset.Shares * asset.MeanPrice).ToList();
        return result with
        {
            Assets = [.. result.Assets.Select(Priced)],
            MeanPremium = values.Zip(premia, (value, premium) => value * premium).Sum() / values.Sum(),
            LowestPremium = premia.Min(),
            HighestPremium = premia.Max(),
        };
    }

    /// <summary>Null where the asset alone has no equilibrium, as when its expected return is negative.</summary>
    private double? PremiumAlone(MarketFigures figures, double shareCost)
    {
        AssetMarket Alone() => context.CalibrateAssets(Panel.ofOne("the asset", figures), [shareCost]);

        var (solved, _) = ModelResults.Attempt(() => Alone().FiniteHorizon(settings.Horizon, Tolerance));
        return solved?.LiquidityPremia(context.DaysPerYear)[0];
    }

    private TaxedAssets Taxed(TaxRates[] taxes, IReadOnlyList<AssetResult> assets)
    {
        var outcome = market.Tax(taxes.Select(tax => tax.Mean));
        var before = outcome.Untaxed.Turnovers;
        TaxedAsset Describe(double turnover, int asset) =>
            new(groups[asset].Name, taxes[asset].Buyer, taxes[asset].Seller, turnover, (turnover / before[asset]) - 1);

        // The model charges each asset's mean price. Its revenue and the added loss are put on the value really traded.
        var charged = outcome
            .Taxed.Turnovers.Select((turnover, k) => taxes[k].Mean * assets[k].MeanPrice * turnover)
            .ToList();
        var real = charged.Zip(assets, (amount, asset) => amount / asset.TradedValueRatio).Sum();
        var multiple = real > 0 ? real / charged.Sum() : 1;
        var (revenue, deadweightLoss) = (multiple * outcome.Revenue, multiple * outcome.DeadweightLoss);
        return new TaxedAssets
        {
            Assets = [.. outcome.Taxed.Turnovers.Select(Describe)],
            Revenue = revenue,
            YearlyRevenue = revenue * context.DaysPerYear,
            WelfareLoss = outcome.Untaxed.WelfareLoss + revenue + deadweightLoss,
            DeadweightLoss = deadweightLoss,
            ErrorEstimate = ErrorOf(outcome.Taxed),
        };
    }
}
