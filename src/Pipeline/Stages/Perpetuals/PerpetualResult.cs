using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Perpetuals;

/// <summary>The result of the stage <c>perpetual</c>: a stock that pays dividends for ever.</summary>
public sealed record PerpetualResult
{
    /// <summary>The method that was used.</summary>
    public string Solver { get; init; } = "";

    /// <summary>The yearly discount rate less growth.</summary>
    public double DividendYield { get; init; }

    /// <summary>The changes on known days, if there are any.</summary>
    public IReadOnlyList<ChangeChoice>? Changes { get; init; }

    /// <summary>What the news of those changes does to the quoted price today, in currency.</summary>
    public double? NewsEffect { get; init; }

    /// <summary>Its absolute error.</summary>
    public double? NewsEffectError { get; init; }

    /// <summary>S₀, in currency.</summary>
    public double InitialPrice { get; init; }

    /// <summary>σ₀, in currency per √day.</summary>
    public double InitialVolatility { get; init; }

    /// <summary>S₀ − S̄₀, in currency. It is of first order in the liquidity premium.</summary>
    public double PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public double VolatilityAdjustment { get; init; }

    /// <summary>The return that trading costs add, as a fraction of the price a year.</summary>
    public double LiquidityPremium { get; init; }

    /// <summary>The absolute errors of both adjustments.</summary>
    public Adjustments ErrorEstimate { get; init; } = new(null, null);
}
