using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>The result of the stage <c>uncertainty</c>. Without a price file it has no intervals.</summary>
public sealed record UncertaintyResult
{
    /// <summary>The trading days over which the price and volatility are solved.</summary>
    public double Horizon { get; init; }

    /// <summary>The headline numbers at each ratio of risk aversions.</summary>
    public IReadOnlyList<RatioOutcome> Ratios { get; init; } = [];

    /// <summary>The tax on each side, on top of any existing one, whose effect each list gives.</summary>
    public double? AddedTax { get; init; }

    /// <summary>The results at each assumed cost of a share.</summary>
    public IReadOnlyList<AssumptionOutcome> ProportionalCosts { get; init; } = [];

    /// <summary>The results at the experiment's own elasticity of volume, and then at each other one.</summary>
    public IReadOnlyList<AssumptionOutcome> Elasticities { get; init; } = [];

    /// <summary>The number of block resamples.</summary>
    public int? Resamples { get; init; }

    /// <summary>The consecutive days in a block.</summary>
    public int? BlockLength { get; init; }

    /// <summary>The share of resamples that an interval covers.</summary>
    public double? Level { get; init; }

    /// <summary>How many resamples had no positive mean return.</summary>
    public int? NonPositiveResamples { get; init; }

    /// <summary>How many could not be solved.</summary>
    public int? UnsolvedResamples { get; init; }

    /// <summary>The bootstrap interval of each headline number.</summary>
    public Outcomes<Interval>? Intervals { get; init; }
}

/// <summary>A bootstrap interval.</summary>
/// <param name="Estimate">The value on the sample itself.</param>
public sealed record Interval(double Estimate, double Low, double High);

/// <summary>The headline numbers of a calibrated and solved market, or something about each of them.</summary>
public record Outcomes<T>
{
    /// <summary>In currency a day.</summary>
    public required T MeanReturn { get; init; }

    /// <summary>In currency per √day.</summary>
    public required T Volatility { get; init; }

    /// <summary>The first agent's, per unit of currency.</summary>
    public required T RiskAversion { get; init; }

    /// <summary>The first agent's β.</summary>
    public required T Endowment { get; init; }

    /// <summary>The factor on the cost's shape.</summary>
    public required T CostScale { get; init; }

    /// <summary>Shares traded a day.</summary>
    public required T Turnover { get; init; }

    /// <summary>The standard deviation of the expected return, in currency a day.</summary>
    public required T ReturnStd { get; init; }

    /// <summary>In currency a day.</summary>
    public required T WelfareLoss { get; init; }

    /// <summary>S₀ − S̄₀, in currency.</summary>
    public required T PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public required T VolatilityAdjustment { get; init; }

    /// <summary>As a fraction of the price a year.</summary>
    public required T LiquidityPremium { get; init; }
}

/// <summary>The headline numbers at one ratio of risk aversions.</summary>
public sealed record RatioOutcome : Outcomes<double>
{
    /// <summary>How many times as risk averse as the first agent the second is.</summary>
    public double RiskAversionRatio { get; init; }

    /// <summary>
    /// What the added tax does to a perpetual stock's price in equilibrium. It takes needs that fade.
    /// </summary>
    public PriceImpact? Equilibrium { get; init; }
}

/// <summary>The market, calibrated anew to a cost and an elasticity. What could not be solved is null.</summary>
public sealed record AssumptionOutcome
{
    /// <summary>The assumed cost of a share, as a fraction of the price.</summary>
    public double ProportionalCost { get; init; }

    /// <summary>The stated elasticity of volume. Null for the model's own.</summary>
    public double? VolumeElasticity { get; init; }

    /// <summary>The model's own elasticity of volume, where none is stated.</summary>
    public double? OwnElasticity { get; init; }

    /// <summary>How it ended. An elasticity that the cost cannot reach is not applicable.</summary>
    public StageStatus Status { get; init; }

    /// <summary>The cause and a remedy, unless the status is Ok.</summary>
    public string? Message { get; init; }

    /// <summary>In currency a day.</summary>
    public double? WelfareLoss { get; init; }

    /// <summary>What the added tax does to the agents' turnover, as a fraction of it.</summary>
    public double? TurnoverChange { get; init; }

    /// <summary>What it adds to the revenue, in currency a day.</summary>
    public double? RevenueChange { get; init; }

    /// <summary>That less the loss that it adds, in currency a day.</summary>
    public double? NetWelfareChange { get; init; }

    /// <summary>What it does to a perpetual stock's price, if holders bear all of it.</summary>
    public PriceImpact? Capitalised { get; init; }

    /// <summary>What it does to that price in equilibrium. It takes needs that fade.</summary>
    public PriceImpact? Equilibrium { get; init; }

    /// <summary>S₀ − S̄₀ without the added tax, in currency.</summary>
    public double? PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀ without it, in currency per √day.</summary>
    public double? VolatilityAdjustment { get; init; }

    /// <summary>Without it, as a fraction of the price a year.</summary>
    public double? LiquidityPremium { get; init; }
}
