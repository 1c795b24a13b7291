using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>The result of the stage <c>cross-section</c>: several assets, solved together.</summary>
public sealed record CrossSectionResult
{
    /// <summary>The trading days over which the prices and volatilities are solved.</summary>
    public double Horizon { get; init; }

    /// <summary>
    /// The mean marginal cost of a share traded, as a fraction of its price. Where the assets have their own, it is
    /// weighted by value traded.
    /// </summary>
    public double ShareCost { get; init; }

    /// <summary>γ of the first agent, per unit of currency.</summary>
    public double RiskAversion { get; init; }

    /// <summary>The trading days from which the covariances are estimated. Zero for stated figures.</summary>
    public int Days { get; init; }

    /// <summary>The number of the panel's stocks that are excluded, or in no group.</summary>
    public int OmittedStocks { get; init; }

    /// <summary>In the order of the groups, or else of the panel.</summary>
    public IReadOnlyList<AssetResult> Assets { get; init; } = [];

    /// <summary>The liquidity premia, weighted by market value. Null unless the cost is quadratic.</summary>
    public double? MeanPremium { get; init; }

    /// <summary>The lowest liquidity premium.</summary>
    public double? LowestPremium { get; init; }

    /// <summary>The highest liquidity premium.</summary>
    public double? HighestPremium { get; init; }

    /// <summary>What both agents lose in the long run, in currency a day.</summary>
    public double WelfareLoss { get; init; }

    /// <summary>The relative error of the turnovers and the loss, where they are solved on a grid.</summary>
    public double? ErrorEstimate { get; init; }

    /// <summary>The long run under the tax, if there is one.</summary>
    public TaxedAssets? Taxed { get; init; }
}

/// <summary>One asset, without any tax. Its adjustments and premia are null unless the cost is quadratic.</summary>
public sealed record AssetResult
{
    /// <summary>The stock's or the group's.</summary>
    public string Name { get; init; } = "";

    /// <summary>The number of stocks in it.</summary>
    public int Stocks { get; init; }

    /// <summary>The supply.</summary>
    public double Shares { get; init; }

    /// <summary>In currency.</summary>
    public double MeanPrice { get; init; }

    /// <summary>Without costs, in currency per √day.</summary>
    public double Volatility { get; init; }

    /// <summary>What the agents ask for its risk without costs, in currency a day.</summary>
    public double ExpectedReturn { get; init; }

    /// <summary>Shares traded a day, in the long run.</summary>
    public double Turnover { get; init; }

    /// <summary>How many times a year the supply changes hands.</summary>
    public double YearlyTurnover { get; init; }

    /// <summary>
    /// Its mean price times its turnover, as a multiple of the value that its stocks really trade. A tax's revenue is
    /// on that value.
    /// </summary>
    public double TradedValueRatio { get; init; }

    /// <summary>
    /// What one side pays for a share, as a fraction of the price, before any <see cref="CostMultiple"/>.
    /// </summary>
    public double? ShareCost { get; init; }

    /// <summary>Where that comes from, if the stage names costs and all its stocks' have one source.</summary>
    public CostSource? CostSource { get; init; }

    /// <summary>The factor on the cost's shape.</summary>
    public double CostScale { get; init; }

    /// <summary>1, or the factor by which its cost was raised to match its turnover. The scale includes it.</summary>
    public double CostMultiple { get; init; } = 1;

    /// <summary>The first agent's trading need, in shares per √day.</summary>
    public double Need { get; init; }

    /// <summary>S₀ − S̄₀, in currency.</summary>
    public double? PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public double? VolatilityAdjustment { get; init; }

    /// <summary>The return that trading costs add, as a fraction of the price a year.</summary>
    public double? LiquidityPremium { get; init; }

    /// <summary>
    /// The same from a run on this asset alone, at the same expected return. Null also if that is not positive.
    /// </summary>
    public double? PremiumAlone { get; init; }

    /// <summary>The absolute errors of both adjustments.</summary>
    public Adjustments? ErrorEstimate { get; init; }
}

/// <summary>The long run under a tax on some assets, with the agents held fixed.</summary>
public sealed record TaxedAssets
{
    /// <summary>In the order of the untaxed assets.</summary>
    public IReadOnlyList<TaxedAsset> Assets { get; init; } = [];

    /// <summary>In currency a day.</summary>
    public double Revenue { get; init; }

    /// <summary>In currency a year.</summary>
    public double YearlyRevenue { get; init; }

    /// <summary>What both agents lose, the tax included, in currency a day.</summary>
    public double WelfareLoss { get; init; }

    /// <summary>The loss that the tax adds, less its revenue, in currency a day.</summary>
    public double DeadweightLoss { get; init; }

    /// <summary>The relative error of the turnovers and the welfare loss, where they are solved on a grid.</summary>
    public double? ErrorEstimate { get; init; }
}

/// <summary>One asset under the tax, which may be on another.</summary>
/// <param name="Name">The stock's or the group's.</param>
/// <param name="BuyerRate">The fraction of its price that the buyer pays.</param>
/// <param name="SellerRate">The same for the seller.</param>
/// <param name="Turnover">Shares traded a day.</param>
/// <param name="TurnoverChange">As a fraction of the untaxed turnover.</param>
public sealed record TaxedAsset(
    string Name,
    double BuyerRate,
    double SellerRate,
    double Turnover,
    double TurnoverChange
)
{
    /// <summary>The mean of the two rates.</summary>
    public double Rate => (BuyerRate + SellerRate) / 2;
}
