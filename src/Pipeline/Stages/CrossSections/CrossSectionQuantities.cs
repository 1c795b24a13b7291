using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>The quantities of several assets, and the table that a run stores of them.</summary>
internal static class CrossSectionQuantities
{
    public static readonly Quantity MeanPremium = Premium("meanPremium", "Mean premium of the assets");
    public static readonly Quantity LowestPremium = Premium("lowestPremium", "Lowest premium");
    public static readonly Quantity HighestPremium = Premium("highestPremium", "Highest premium");
    public static readonly Quantity PremiumAlone = Premium("premiumAlone", "Premium alone");
    public static readonly Quantity YearlyTurnover = new("yearlyTurnover", "Turnover", "times a year", Digits: 3);
    public static readonly Quantity JointLoss = Money("jointLoss", "Welfare loss in all assets", "a day");
    public static readonly Quantity Revenue = Money("assetsRevenue", "Revenue from the assets", "a day");
    public static readonly Quantity YearlyRevenue = Money("assetsYearlyRevenue", "Revenue from the assets", "a year");
    public static readonly Quantity DeadweightLoss = Money("assetsDeadweightLoss", "Deadweight loss", "a day");
    public static readonly Quantity FirstChange = Change("firstAssetChange", "Change in the first asset's turnover");
    public static readonly Quantity SecondChange = Change("secondAssetChange", "Change in the second asset's turnover");
    public static readonly Quantity AboveAlone = Change("aboveAlone", "Above alone");
    public static readonly Quantity RelativeError = new("relativeError", "  relative error estimate", Digits: 2);

    public static readonly Quantity RiskAversion = new(
        "assetsRiskAversion",
        "Risk aversion γ1",
        "per unit of currency"
    );

    /// <summary>Premia are solved to 1e-8, so a smaller gap between two is none.</summary>
    private const int SolvedDecimals = 8;

    private static readonly Quantity Shares = new("shares", "Shares");
    private static readonly Quantity MeanPrice = new("meanPrice", "Mean price", "currency");
    private static readonly Quantity ShareCost = new("shareCost", "Cost for one side", "", NumberFormat.Percent);
    private static readonly Quantity Need = new("need", "Trading need", "shares per √day");
    private static readonly Quantity TaxedTurnover = Quantities.Turnover with { Key = "taxedTurnover" };

    /// <summary>How far an asset's premium lies above the one that it has alone, as a fraction of that.</summary>
    public static double? AboveAloneOf(AssetResult asset) =>
        asset is { LiquidityPremium: { } together, PremiumAlone: { } alone and not 0 }
            ? Math.Round((together / alone) - 1, SolvedDecimals)
            : null;

    /// <summary>A change that is within the grid's error counts as none.</summary>
    public static double? TurnoverChangeOf(TaxedAssets? taxed, int asset) =>
        taxed?.Assets[asset].TurnoverChange is { } change && Math.Abs(change) < taxed.ErrorEstimate
            ? 0
            : taxed?.Assets[asset].TurnoverChange;

    public static string NameOfTax(TaxedAsset asset) => Words.Tax(asset.BuyerRate, asset.SellerRate);

    /// <summary>The cost that gives prices. Any other quadratic cost gives the same ones.</summary>
    public static CrossSectionResult? Priced(ShownStage<CrossSectionResult> stage) =>
        stage.Cases.Select(@case => @case.Result).FirstOrDefault(result => result?.MeanPremium is not null);

    public static List<AssetResult> Ranked(CrossSectionResult result) =>
        [.. result.Assets.OrderByDescending(asset => asset.LiquidityPremium)];

    public static ResultTable TableOf(CrossSectionResult result)
    {
        var taxed = result.Taxed?.Assets.ToDictionary(asset => asset.Name, asset => (double?)asset.Turnover);
        var table = ResultTable.Of(
            "assets",
            result.Assets,
            (Shares, asset => asset.Shares),
            (MeanPrice, asset => asset.MeanPrice),
            (Quantities.Volatility, asset => asset.Volatility),
            (Quantities.Return, asset => asset.ExpectedReturn),
            (Quantities.Turnover, asset => asset.Turnover),
            (Quantities.CostScale, asset => asset.CostScale),
            (Need, asset => asset.Need),
            (Quantities.PriceAdjustment, asset => asset.PriceAdjustment),
            (Quantities.VolatilityAdjustment, asset => asset.VolatilityAdjustment),
            (Quantities.LiquidityPremium, asset => asset.LiquidityPremium),
            (PremiumAlone, asset => asset.PremiumAlone),
            (TaxedTurnover, asset => taxed?[asset.Name]),
            (ShareCost, asset => asset.ShareCost)
        );
        return table with { RowNames = [.. result.Assets.Select(asset => asset.Name)] };
    }

    private static Quantity Premium(string key, string label) =>
        Quantities.LiquidityPremium with
        {
            Key = key,
            Label = label,
        };

    private static Quantity Money(string key, string label, string period) =>
        Quantity.Amount(key, label, $"currency {period}");

    private static Quantity Change(string key, string label) => Quantity.Percent(key, label);
}
