using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>What the tax stage measures, and how it names a tax.</summary>
internal static class TaxQuantities
{
    public static readonly Quantity Rate = new(
        "rate",
        "Tax on each purchase and sale",
        "of the price",
        NumberFormat.Percent
    );
    public static readonly Quantity BuyerRate = Quantity.Percent("buyerRate", "Tax on buyers");
    public static readonly Quantity SellerRate = Quantity.Percent("sellerRate", "Tax on sellers");
    public static readonly Quantity RevenueMaximizingRate = Quantity.Percent(
        "revenueMaximizingRate",
        "Rate on each side that brings in most"
    );
    public static readonly Quantity OptimalRate = Quantity.Percent(
        "optimalRate",
        "Rate on each side that is best for welfare"
    );
    public static readonly Quantity ShareCost = Quantity.Percent("shareCost", "Cost of a share");
    public static readonly Quantity Revenue = Daily("revenue", "Revenue");
    public static readonly Quantity YearlyRevenue = Quantity.Amount("yearlyRevenue", "  a year", "");
    public static readonly Quantity RevenueChange = Daily("revenueChange", "Change in revenue");
    public static readonly Quantity DeadweightLoss = Daily("deadweightLoss", "Deadweight loss");
    public static readonly Quantity NetWelfare = Daily("netWelfare", "Net welfare");
    public static readonly Quantity WelfareChange = Daily("welfareChange", "Change in net welfare");
    public static readonly Quantity QuoteShift = new("quoteShift", "Shift of the quoted price", "currency");
    public static readonly Quantity PremiumChange = new(
        "premiumChange",
        "Change in the premium",
        "percentage points",
        Digits: 2
    );
    public static readonly Quantity CostOfCapital = new(
        "costOfCapital",
        "  in the cost of capital",
        "basis points",
        Digits: 3
    );
    public static readonly Quantity FirstRevenue = Revenue with { Label = "Revenue at the first rate" };
    public static readonly Quantity FirstTurnoverChange = Quantities.TurnoverChange with
    {
        Label = "Change in turnover at the first rate",
    };

    /// <summary>The change in the cost of capital, in basis points.</summary>
    public static double? BasisPoints(PriceImpact? impact) => 1e4 * impact?.CostOfCapital;

    /// <summary>A row's tax, and who pays it.</summary>
    public static string Name(TaxRow row) => Words.Tax(row.BuyerRate, row.SellerRate);

    private static Quantity Daily(string key, string label) => Quantity.Amount(key, label, "currency a day");
}
