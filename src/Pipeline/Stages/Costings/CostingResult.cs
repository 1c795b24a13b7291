using AssetPricing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The result of the stage <c>costing</c>: a tax on a whole market, stock by stock.</summary>
public sealed record CostingResult
{
    /// <summary>The unit of all amounts, if it is known.</summary>
    public string? Currency { get; init; }

    /// <summary>The period that stands for today. Null if the experiment states the market's figures.</summary>
    public CostingPeriod? BaseYear { get; init; }

    /// <summary>In currency a year. Each trade counts once.</summary>
    public double ValueTraded { get; init; }

    /// <summary>Of the stocks that have a share count. Null if none has.</summary>
    public double? MarketValue { get; init; }

    /// <summary>What one side pays without tax, as a fraction of the price, weighted by value traded.</summary>
    public double ShareCost { get; init; }

    /// <summary>The factor by which all amounts were scaled to match the stated receipts.</summary>
    public double ReceiptsMultiple { get; init; } = 1;

    /// <summary>
    /// The kinds of trader. Null in a costing that release 1.2.0 stored, which had one pair of agents.
    /// </summary>
    public IReadOnlyList<AssumedTrader>? Traders { get; init; }

    /// <summary>The factor that their elasticities include.</summary>
    public double ElasticityMultiple { get; init; } = 1;

    /// <summary>The one elasticity of all volume, before that factor, if one is stated.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>The share of each taxed stock's volume that pays no tax.</summary>
    public double ExemptShare { get; init; }

    /// <summary>The yearly dividend yield, on which the price effects rest.</summary>
    public double DividendYield { get; init; }

    /// <summary>The years for which a holder keeps a stock, on which the capitalised effect rests.</summary>
    public double? HoldingPeriod { get; init; }

    /// <summary>How many times as risk averse as the first agent the second is.</summary>
    public double RiskAversionRatio { get; init; }

    /// <summary>The mean rate of the two sides that brings in most, if revenue has a peak.</summary>
    public double? RevenueMaximizingRate { get; init; }

    /// <summary>What that rate brings in, in currency a year.</summary>
    public double? MaximumYearlyRevenue { get; init; }

    /// <summary>What a forecast assumes, if there is one.</summary>
    public AssumedForecast? Forecast { get; init; }

    /// <summary>What could not be solved of the curve and of the other assumptions, and why.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The market under the tax that it already bears, if there is one.</summary>
    public CostingRow? Existing { get; init; }

    /// <summary>The market under each proposal, in the order asked for.</summary>
    public IReadOnlyList<CostingRow> Rows { get; init; } = [];

    /// <summary>Every stock, in the panel's order.</summary>
    public IReadOnlyList<CostedStock> Stocks { get; init; } = [];
}

/// <summary>The first and the last day of a base year.</summary>
public sealed record CostingPeriod(DateOnly From, DateOnly To);

/// <summary>The years of a budget.</summary>
/// <param name="Start">The first day of the first.</param>
/// <param name="Years">Their number.</param>
/// <param name="Growth">The yearly growth of the value traded.</param>
/// <param name="Offset">The share of a change in revenue that other taxes lose.</param>
public sealed record AssumedForecast(DateOnly Start, int Years, double Growth, double Offset);

/// <summary>What a costing assumes of one kind of trader.</summary>
/// <param name="Name">The kind's.</param>
/// <param name="Share">Their share of the volume without any tax.</param>
/// <param name="AddedCost">What they pay on each side beyond the stock's cost, as a fraction of the price.</param>
/// <param name="Elasticity">With any multiple.</param>
/// <param name="Intraday">Whether they pay a design's intraday rate.</param>
/// <param name="ShareToday">Their share of the value traded today.</param>
public sealed record AssumedTrader(
    string Name,
    double Share,
    double AddedCost,
    double Elasticity,
    bool Intraday,
    double ShareToday
);

/// <summary>One stock as it is today.</summary>
public sealed record CostedStock
{
    /// <summary>Its identifier in the panel.</summary>
    public string Name { get; init; } = "";

    /// <summary>Its group, if the stage has a column for that.</summary>
    public string? Group { get; init; }

    /// <summary>The share of the base year's days on which it has a price.</summary>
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

    /// <summary>False if today's law, or without one the stage, exempts it or has a higher threshold.</summary>
    public bool IsTaxed { get; init; }
}
