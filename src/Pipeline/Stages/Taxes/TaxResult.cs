using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>The result of the stage <c>tax</c>: the market at each rate, with the agents held fixed.</summary>
public sealed record TaxResult
{
    /// <summary>The trading days over which the price and volatility are solved.</summary>
    public double Horizon { get; init; }

    /// <summary>The elasticity of the observed market's volume, on which the answer rests.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>The mean marginal cost of a share traded there, without tax, as a fraction of the price.</summary>
    public double? ShareCost { get; init; }

    /// <summary>κ, a day. At zero the elasticity is the model's own.</summary>
    public double NeedReversion { get; init; }

    /// <summary>The yearly dividend yield, on which the price effects rest.</summary>
    public double? DividendYield { get; init; }

    /// <summary>The years for which a holder keeps the stock, on which the capitalised effect rests.</summary>
    public double? HoldingPeriod { get; init; }

    /// <summary>
    /// How many times as risk averse as the first agent the second is, on which the equilibrium rests.
    /// </summary>
    public double? RiskAversionRatio { get; init; }

    /// <summary>The rate on each side that brings in most, if revenue has a peak.</summary>
    public double? RevenueMaximizingRate { get; init; }

    /// <summary>What that rate brings in, in currency a day.</summary>
    public double? MaximumRevenue { get; init; }

    /// <summary>The rate on each side that is best for welfare, if one is better than no tax.</summary>
    public double? OptimalRate { get; init; }

    /// <summary>What that rate gains against no tax, in currency a day.</summary>
    public double? MaximumNetWelfare { get; init; }

    /// <summary>The market without any tax.</summary>
    public TaxRow Untaxed { get; init; } = new();

    /// <summary>The market under the tax that it already bears, if there is one.</summary>
    public TaxRow? Existing { get; init; }

    /// <summary>The market at each rate that was asked for, in that order.</summary>
    public IReadOnlyList<TaxRow> Rows { get; init; } = [];
}

/// <summary>The market at one rate. What could not be solved is null.</summary>
public sealed record TaxRow
{
    // A stored run may have the one rate alone.
    private readonly double? buyerRate;
    private readonly double? sellerRate;

    /// <summary>The mean of the buyer's and the seller's rates.</summary>
    public double Rate { get; init; }

    /// <summary>The fraction of the price that the buyer pays.</summary>
    public double BuyerRate
    {
        get => buyerRate ?? Rate;
        init => buyerRate = value;
    }

    /// <summary>The fraction of the price that the seller pays.</summary>
    public double SellerRate
    {
        get => sellerRate ?? Rate;
        init => sellerRate = value;
    }

    /// <summary>Shares that the agents trade a day, in the long run. They all bear the tax.</summary>
    public double? Turnover { get; init; }

    /// <summary>The same with the exempt volume, if there is any. That is held fixed.</summary>
    public double? TotalTurnover { get; init; }

    /// <summary>In currency a day.</summary>
    public double? Revenue { get; init; }

    /// <summary>In currency a year.</summary>
    public double? YearlyRevenue { get; init; }

    /// <summary>What both agents truly lose, the tax included, in currency a day.</summary>
    public double? WelfareLoss { get; init; }

    /// <summary>The loss that the tax adds, less its revenue, in currency a day. Negative if it does good.</summary>
    public double? DeadweightLoss { get; init; }

    /// <summary>S₀ − S̄₀, in currency.</summary>
    public double? PriceAdjustment { get; init; }

    /// <summary>How much further the quoted price moves, in currency, because one side pays more.</summary>
    public double QuoteShift { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public double? VolatilityAdjustment { get; init; }

    /// <summary>The return that costs and tax add, as a fraction of the price a year.</summary>
    public double? LiquidityPremium { get; init; }

    /// <summary>The absolute errors of both adjustments.</summary>
    public Adjustments? ErrorEstimate { get; init; }

    /// <summary>The difference from the market under the existing tax, or else under none.</summary>
    public TaxChange? Change { get; init; }

    /// <summary>What that change does to a perpetual stock's price, if holders bear all the tax.</summary>
    public PriceImpact? Capitalised { get; init; }

    /// <summary>What it does to that price in equilibrium.</summary>
    public PriceImpact? Equilibrium { get; init; }

    /// <summary>Why a price effect is missing, if one is.</summary>
    public string? PriceNote { get; init; }

    /// <summary>
    /// Why the price over the horizon should not be quoted, if it is negative or adjusted by over half.
    /// </summary>
    public string? Warning { get; init; }
}

/// <summary>What it does to replace the existing tax, or no tax, by another.</summary>
public sealed record TaxChange
{
    /// <summary>In the agents' turnover, as a fraction of it. Null if trade would start from none.</summary>
    public double? Turnover { get; init; }

    /// <summary>The same with the exempt volume, if there is any.</summary>
    public double? TotalTurnover { get; init; }

    /// <summary>In currency a day.</summary>
    public double? Revenue { get; init; }

    /// <summary>In currency a year.</summary>
    public double? YearlyRevenue { get; init; }

    /// <summary>The added revenue less the added loss, in currency a day.</summary>
    public double? NetWelfare { get; init; }

    internal static TaxChange? Between(TaxRow before, TaxRow after) =>
        before.Turnover is null || after.Turnover is null
            ? null
            : new TaxChange
            {
                Turnover = Growth(before.Turnover, after.Turnover),
                TotalTurnover = Growth(before.TotalTurnover, after.TotalTurnover),
                Revenue = after.Revenue - before.Revenue,
                YearlyRevenue = after.YearlyRevenue - before.YearlyRevenue,
                NetWelfare = before.DeadweightLoss - after.DeadweightLoss,
            };

    private static double? Growth(double? before, double? after) =>
        before switch
        {
            > 0 => (after / before) - 1,
            0 when after == 0 => 0,
            _ => null,
        };
}
