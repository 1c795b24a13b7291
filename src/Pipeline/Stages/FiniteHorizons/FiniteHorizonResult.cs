using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.FiniteHorizons;

/// <summary>How the volatility comes about.</summary>
public enum VolatilityMode
{
    /// <summary>It is part of the equilibrium.</summary>
    Endogenous,

    /// <summary>It is given.</summary>
    Exogenous,
}

/// <summary>A random factor f, with df = −reversion·f dt + volatility dB.</summary>
public sealed record RandomFactor
{
    /// <summary>How fast f returns to zero, per day.</summary>
    [Range(0.0, 1e6), Description("How fast f returns to zero, per day.")]
    public required double Reversion { get; init; }

    /// <summary>Per √day.</summary>
    [Range(0.0, 1e3), Description("The volatility of f, per square root of a day.")]
    public required double Volatility { get; init; }

    /// <summary>Of B with W.</summary>
    [Range(-1.0, 1.0), Description("The correlation of its noise with W.")]
    public double Correlation { get; init; }

    /// <summary>f at the start.</summary>
    [Range(-20.0, 20.0), Description("f at the start.")]
    public double Initial { get; init; }
}

/// <summary>The result of the stage <c>finite-horizon</c>. Its numbers are null unless the stage succeeded.</summary>
public sealed record FiniteHorizonResult
{
    /// <summary>The method that was used.</summary>
    public string Solver { get; init; } = "";

    /// <summary>In trading days.</summary>
    public double Horizon { get; init; }

    /// <summary>How the volatility comes about.</summary>
    public VolatilityMode Volatility { get; init; }

    /// <summary>The dividend, if the experiment states one.</summary>
    public JsonObject? Dividend { get; init; }

    /// <summary>Random liquidity, if there is any.</summary>
    public RandomFactor? LiquidityFactor { get; init; }

    /// <summary>Random volatility, if there is any.</summary>
    public RandomFactor? VolatilityFactor { get; init; }

    /// <summary>The changes on known days, if there are any.</summary>
    public IReadOnlyList<ChangeChoice>? Changes { get; init; }

    /// <summary>S₀, in currency.</summary>
    public double? InitialPrice { get; init; }

    /// <summary>σ₀, in currency per √day.</summary>
    public double? InitialVolatility { get; init; }

    /// <summary>μ₀, in currency a day.</summary>
    public double? InitialReturn { get; init; }

    /// <summary>S₀ − S̄₀, in currency.</summary>
    public double? PriceAdjustment { get; init; }

    /// <summary>σ₀ − σ̄₀, in currency per √day.</summary>
    public double? VolatilityAdjustment { get; init; }

    /// <summary>The return that trading costs add, as a fraction of the price a year.</summary>
    public double? LiquidityPremium { get; init; }

    /// <summary>The absolute errors of both adjustments, if the method estimates them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public Adjustments? ErrorEstimate { get; init; }

    /// <summary>Why the price should not be quoted, if it is negative or adjusted by more than half.</summary>
    public string? Warning { get; init; }

    /// <summary>A trained network's loss on fresh samples.</summary>
    public double? Loss { get; init; }

    /// <summary>The iterations that training took.</summary>
    public double? Iterations { get; init; }

    /// <summary>Whatever else the solver reports, if anything. Each value is a <see cref="JsonNode"/>.</summary>
    // The serialiser writes invalid JSON for extension data that is a JsonObject.
    [JsonExtensionData]
    public IDictionary<string, object?>? Details { get; init; }
}
