using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What a costing measures, and the words that its parts share.</summary>
internal static class CostingQuantities
{
    public static readonly Quantity ValueTraded = Yearly("valueTraded", "Value traded");
    public static readonly Quantity Base = Yearly("base", "Value traded today that is taxed");
    public static readonly Quantity Revenue = Yearly("yearlyRevenue", "Revenue");
    public static readonly Quantity RevenueChange = Yearly("revenueChange", "Change in revenue");
    public static readonly Quantity StaticRevenue = Yearly("staticRevenue", "Revenue if nobody reacts");
    public static readonly Quantity FormulaRevenue = Yearly("formulaRevenue", "Revenue by the estimators' formula");
    public static readonly Quantity DeadweightLoss = Yearly("deadweightLoss", "Deadweight loss");
    public static readonly Quantity NetChange = Quantity.Amount("netChange", "Net change", "currency");
    public static readonly Quantity MarketValue = Quantity.Amount("marketValue", "Market value", "currency");
    public static readonly Quantity VolumeChange = Quantity.Percent("volumeChange", "Change in volume");
    public static readonly Quantity MeanRate = Quantity.Percent("rate", "Mean rate of buyer and seller");
    public static readonly Quantity PeakRate = Quantity.Percent(
        "revenueMaximizingRate",
        "Rate on each side that brings in most"
    );
    public static readonly Quantity ShareCost = Quantity.Percent("shareCost", "Cost for one side");
    public static readonly Quantity CostPoints = new("shareCost", "Cost for one side", "basis points", Digits: 3);
    public static readonly Quantity CostLevel = new("costLevel", "Level of costs", Format: NumberFormat.Exact);
    public static readonly Quantity ElasticityMultiple = new(
        "elasticityMultiple",
        "Multiple of the elasticities",
        Format: NumberFormat.Exact
    );
    public static readonly Quantity HoldingPeriod = new("holdingPeriod", "Holding period", "years", NumberFormat.Exact);
    public static readonly Quantity FirstRevenue = Yearly("firstYearlyRevenue", "Revenue of the first proposal");
    public static readonly Quantity FirstVolumeChange = Quantity.Percent("firstVolumeChange", "Its change in volume");

    /// <summary>An amount in the unit of the prices, as people read it.</summary>
    public static string Money(double? amount, string? currency) =>
        Words.Money(Revenue.In(currency).Show(amount), Words.MainUnit(currency));

    public static double Mean(CostingRow row) => (row.BuyerRate + row.SellerRate) / 2;

    public static double? BasisPoints(double? fraction) => 1e4 * fraction;

    /// <summary>A response of volume, which is a multiple of the kinds' elasticities or one elasticity.</summary>
    public static string Responding(Quantity response, double? value) =>
        response == ElasticityMultiple ? $"elasticities × {Words.Exact(value)}"
        : value is null ? "permanent needs"
        : $"an elasticity of {Words.Exact(value)}";

    /// <summary>
    /// A quantity as a column of a file for people: its heading has the unit, and a share is in per cent.
    /// </summary>
    public static (string Heading, double Factor) ForPeople(Quantity quantity) =>
        quantity.Format == NumberFormat.Percent ? ($"{quantity.Label} (%)", 100) : (quantity.Heading(), quantity.Scale);

    private static Quantity Yearly(string key, string label) => Quantity.Amount(key, label, "currency a year");
}
