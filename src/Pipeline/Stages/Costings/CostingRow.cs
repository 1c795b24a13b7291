using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What one tax does to the market, a group or a stock. Amounts are in currency a year.</summary>
public sealed record CostingRow
{
    /// <summary>The group's or the stock's. For the whole market it is the design's, if that has one.</summary>
    public string? Name { get; init; }

    /// <summary>The fraction of the price that the buyer pays.</summary>
    public double BuyerRate { get; init; }

    /// <summary>The fraction of the price that the seller pays.</summary>
    public double SellerRate { get; init; }

    /// <summary>For the market: what intraday traders pay, if the design states that.</summary>
    public IntradayRates? Intraday { get; init; }

    /// <summary>For the market: the stocks that the design exempts, if any.</summary>
    public IReadOnlyList<string>? Exempt { get; init; }

    /// <summary>For the market: the design's threshold of market value, if it has one.</summary>
    public double? TaxedAbove { get; init; }

    /// <summary>The value traded today that would bear the tax.</summary>
    public double Base { get; init; }

    /// <summary>What the tax would bring in if nobody reacted.</summary>
    public double StaticRevenue { get; init; }

    /// <summary>What it brings in after they do.</summary>
    public double YearlyRevenue { get; init; }

    /// <summary>That less what today's law brings in. Null in a costing that release 1.2.0 stored.</summary>
    public double? RevenueChange { get; init; }

    /// <summary>What it would bring in at one elasticity on all volume, as revenue estimators assume.</summary>
    public double FormulaRevenue { get; init; }

    /// <summary>The loss that it adds to no tax, less its revenue.</summary>
    public double DeadweightLoss { get; init; }

    /// <summary>The change in the value traded, as a fraction of all of it.</summary>
    public double VolumeChange { get; init; }

    /// <summary>The absolute numerical errors of the revenue and of that change.</summary>
    public CostingErrors? ErrorEstimate { get; init; }

    /// <summary>The effect on the price if holders bear the tax, by market value or else by value traded.</summary>
    public PriceImpact? Capitalised { get; init; }

    /// <summary>The same in equilibrium.</summary>
    public PriceImpact? Equilibrium { get; init; }

    /// <summary>For several stocks: the share of their known market value that the capitalised effect covers.</summary>
    public double? CapitalisedCoverage { get; init; }

    /// <summary>The share of it that the effect in equilibrium covers.</summary>
    public double? EquilibriumCoverage { get; init; }

    /// <summary>For one stock: why a price effect is missing, if one is.</summary>
    public string? PriceNote { get; init; }

    /// <summary>For the market and a group: who pays, and who stops trading.</summary>
    public IReadOnlyList<TraderRow>? Traders { get; init; }

    /// <summary>For the market: what the record of past taxes allows.</summary>
    public CostingRange? Range { get; init; }

    /// <summary>For the market: its figures at half to twice the costs, and the elasticities.</summary>
    public IReadOnlyList<CostingScenario>? Scenarios { get; init; }

    /// <summary>For a proposal in a forecast: the share of its change of rates in force in the first years.</summary>
    public IReadOnlyList<double>? PhaseIn { get; init; }

    /// <summary>For a proposal in a forecast: each year.</summary>
    public IReadOnlyList<BudgetYear>? Years { get; init; }

    /// <summary>The sum of those years' net changes.</summary>
    public double? NetChange { get; init; }

    /// <summary>That sum at half to twice the elasticities.</summary>
    public Bounds? NetChangeRange { get; init; }

    /// <summary>For the market: each group's subtotal, if the stage has a column of groups.</summary>
    public IReadOnlyList<CostingRow>? Groups { get; init; }

    /// <summary>For the market: each stock, in the panel's order.</summary>
    public IReadOnlyList<CostingRow>? Stocks { get; init; }
}

/// <summary>The fractions of the price that are paid on an intraday trade.</summary>
public sealed record IntradayRates(double BuyerRate, double SellerRate);

/// <summary>What a tax does to one kind of trader.</summary>
/// <param name="Name">The kind's.</param>
/// <param name="YearlyRevenue">What they pay, in currency a year.</param>
/// <param name="VolumeChange">As a fraction of what they trade today.</param>
/// <param name="DeadweightLoss">In currency a year.</param>
public sealed record TraderRow(string Name, double YearlyRevenue, double VolumeChange, double DeadweightLoss);

/// <summary>One year of a forecast.</summary>
/// <param name="Start">Its first day.</param>
/// <param name="Revenue">What the proposal brings in.</param>
/// <param name="RevenueChange">That less what today's law would.</param>
/// <param name="Offset">What other taxes lose.</param>
/// <param name="NetChange">The change less the offset.</param>
public sealed record BudgetYear(DateOnly Start, double Revenue, double RevenueChange, double Offset, double NetChange);

/// <summary>The ends of a range.</summary>
public sealed record Bounds(double Low, double High);

/// <summary>A tax's effects at half to twice the elasticities, and at holding periods of 4 to 10 years.</summary>
/// <param name="YearlyRevenue">In currency a year.</param>
/// <param name="RevenueChange">Against today's under the same assumptions.</param>
/// <param name="VolumeChange">As a fraction of the value traded.</param>
/// <param name="PriceChange">The capitalised one, as a fraction of the price.</param>
public sealed record CostingRange(Bounds YearlyRevenue, Bounds RevenueChange, Bounds VolumeChange, Bounds PriceChange);

/// <summary>Absolute numerical errors.</summary>
/// <param name="YearlyRevenue">In currency a year.</param>
/// <param name="VolumeChange">As a fraction of the value traded.</param>
public sealed record CostingErrors(double YearlyRevenue, double VolumeChange);

/// <summary>The whole market under one tax and one set of assumptions.</summary>
public sealed record CostingScenario
{
    /// <summary>The multiple of every stock's cost.</summary>
    public double CostLevel { get; init; }

    /// <summary>The multiple of every kind's elasticity. Null in a costing that release 1.2.0 stored.</summary>
    public double? ElasticityMultiple { get; init; }

    /// <summary>The elasticity of all volume, if every kind has the same.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>In currency a year.</summary>
    public double YearlyRevenue { get; init; }

    /// <summary>That less what today's law brings in under the same assumptions.</summary>
    public double? RevenueChange { get; init; }

    /// <summary>As a fraction of all the value traded.</summary>
    public double VolumeChange { get; init; }

    /// <summary>The capitalised change in the price.</summary>
    public double? PriceChange { get; init; }
}
