using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

internal sealed class EconomySettings
{
    [Positive, Description("Of price changes, in currency per square root of a day.")]
    public required double Volatility { get; init; }

    [Positive, Description("The supply, in shares.")]
    public required double Shares { get; init; }

    [Positive, Description("The price at the start, to which relative figures refer.")]
    public required double Price { get; init; }

    [Range(0.0, double.MaxValue), Description("The rate at which trading needs fade, a day. At 0 they are permanent.")]
    public double NeedReversion { get; init; }

    [Length(2, EconomyModule.MaxAgents), Description("Each with a riskAversion and an endowment.")]
    public required AgentSettings[] Agents { get; init; }
}

internal sealed class AgentSettings
{
    [Positive, Description("Absolute risk aversion, per unit of currency.")]
    public required double RiskAversion { get; init; }

    [Description("The endowment's volatility is this times W.")]
    public double Endowment { get; init; }

    [Description("Shares held at the start. By default the frictionless position.")]
    public double? Position { get; init; }

    [Positive, Description("The agent pays this multiple of the cost, any tax included.")]
    public double CostFactor { get; init; } = 1;
}
