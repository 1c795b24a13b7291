using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The result of the stage <c>costing</c>: a tax on a whole market, stock by stock.</summary>
public sealed record CostingResult
{
    /// <summary>The unit of all amounts, if it is known.</summary>
    public string? Currency { get; init; }

    /// <summary>In currency a year. Each trade counts once.</summary>
    public double ValueTraded { get; init; }

    /// <summary>Of the stocks that have a share count. Null if none has.</summary>
    public double? MarketValue { get; init; }

    /// <summary>What one side pays without tax, as a fraction of the price, weighted by value traded.</summary>
    public double ShareCost { get; init; }

    /// <summary>The stated elasticity of volume. Null for permanent needs.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>The share of each taxed stock's volume that pays no tax.</summary>
    public double ExemptShare { get; init; }

    /// <summary>The yearly dividend yield, on which the price effects rest.</summary>
    public double DividendYield { get; init; }

    /// <summary>How many times as risk averse as the first agent the second is.</summary>
    public double RiskAversionRatio { get; init; }

    /// <summary>The mean rate of the two sides that brings in most, if revenue has a peak.</summary>
    public double? RevenueMaximizingRate { get; init; }

    /// <summary>What that rate brings in, in currency a year.</summary>
    public double? MaximumYearlyRevenue { get; init; }

    /// <summary>What could not be solved of the curve and of the other assumptions, and why.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The market under the tax that it already bears, if there is one.</summary>
    public CostingRow? Existing { get; init; }

    /// <summary>The market under each proposal, in the order asked for.</summary>
    public IReadOnlyList<CostingRow> Rows { get; init; } = [];

    /// <summary>Every stock, in the panel's order.</summary>
    public IReadOnlyList<CostedStock> Stocks { get; init; } = [];
}

/// <summary>One stock as it is today.</summary>
public sealed record CostedStock
{
    /// <summary>Its identifier in the panel.</summary>
    public string Name { get; init; } = "";

    /// <summary>Its group, if the stage has a column for that.</summary>
    public string? Group { get; init; }

    /// <summary>The share of the panel's days on which it has a price. Both its values count for those alone.</summary>
    public double Presence { get; init; }

    /// <summary>In currency a year.</summary>
    public double ValueTraded { get; init; }

    /// <summary>Null without a share count.</summary>
    public double? MarketValue { get; init; }

    /// <summary>What one side pays without tax, as a fraction of the price. Null if it is never traded.</summary>
    public double? ShareCost { get; init; }

    /// <summary>Where that comes from.</summary>
    public CostSource? CostSource { get; init; }

    /// <summary>True if its prices show no volatility, so that its estimate takes the other stocks' median.</summary>
    public bool? BorrowsVolatility { get; init; }

    /// <summary>False if it is exempt, or below the threshold.</summary>
    public bool IsTaxed { get; init; }
}

/// <summary>What one tax does to the market, a group or a stock. Amounts are in currency a year.</summary>
public sealed record CostingRow
{
    /// <summary>The group's or the stock's. Null for the whole market.</summary>
    public string? Name { get; init; }

    /// <summary>The fraction of the price that the buyer pays.</summary>
    public double BuyerRate { get; init; }

    /// <summary>The fraction of the price that the seller pays.</summary>
    public double SellerRate { get; init; }

    /// <summary>The value traded today that would bear the tax.</summary>
    public double Base { get; init; }

    /// <summary>What the tax would bring in if nobody reacted.</summary>
    public double StaticRevenue { get; init; }

    /// <summary>What it brings in after they do.</summary>
    public double YearlyRevenue { get; init; }

    /// <summary>What it would bring in at a constant elasticity, as revenue estimators assume.</summary>
    public double FormulaRevenue { get; init; }

    /// <summary>The loss that it adds to no tax, less its revenue.</summary>
    public double DeadweightLoss { get; init; }

    /// <summary>The change in the value traded, as a fraction of all of it.</summary>
    public double VolumeChange { get; init; }

    /// <summary>The absolute numerical errors of the revenue and of that change.</summary>
    public CostingErrors? ErrorEstimate { get; init; }

    /// <summary>The effect on the price if holders bear all the tax, weighted by market value.</summary>
    public PriceImpact? Capitalised { get; init; }

    /// <summary>The same in equilibrium.</summary>
    public PriceImpact? Equilibrium { get; init; }

    /// <summary>For several stocks: the share of their known market value that the capitalised effect covers.</summary>
    public double? CapitalisedCoverage { get; init; }

    /// <summary>The share of it that the effect in equilibrium covers.</summary>
    public double? EquilibriumCoverage { get; init; }

    /// <summary>For one stock: why a price effect is missing, if one is.</summary>
    public string? PriceNote { get; init; }

    /// <summary>For the market: its figures at half to twice the costs, and at other elasticities.</summary>
    public IReadOnlyList<CostingScenario>? Scenarios { get; init; }

    /// <summary>For the market: each group's subtotal, if the stage has a column of groups.</summary>
    public IReadOnlyList<CostingRow>? Groups { get; init; }

    /// <summary>For the market: each stock, in the panel's order.</summary>
    public IReadOnlyList<CostingRow>? Stocks { get; init; }
}

/// <summary>Absolute numerical errors.</summary>
/// <param name="YearlyRevenue">In currency a year.</param>
/// <param name="VolumeChange">As a fraction of the value traded.</param>
public sealed record CostingErrors(double YearlyRevenue, double VolumeChange);

/// <summary>The whole market under one tax and one set of assumptions.</summary>
public sealed record CostingScenario
{
    /// <summary>The multiple of every stock's cost.</summary>
    public double CostLevel { get; init; }

    /// <summary>Null for permanent needs.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>In currency a year.</summary>
    public double YearlyRevenue { get; init; }

    /// <summary>As a fraction of all the value traded.</summary>
    public double VolumeChange { get; init; }

    /// <summary>The capitalised change in the price. Null without share counts.</summary>
    public double? PriceChange { get; init; }
}
