using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>
/// What a costing assumes of the law, the stocks and the traders. A past change is predicted from the same.
/// </summary>
internal abstract class AssumedSettings
{
    [Description("Today's law, which each proposal replaces. By default calibration.existingTax.")]
    public DesignChoice? Existing { get; init; }

    [Description("The tax on intraday trades, where 0 spares them, for every design that states none.")]
    public TaxRates? Intraday { get; init; }

    [Description("Stocks that are not taxed, by every design that names none, today's law included.")]
    public string[] Exempt { get; init; } = [];

    [Range(0.0, double.MaxValue)]
    [Description("Only stocks of at least this market value are taxed. It is in pounds where prices are in pence.")]
    public double? TaxedAbove { get; init; }

    [Description("Each stock's cost for one side: estimate, one fraction of the price for all, or a column.")]
    public CostChoice Cost { get; init; } = CostChoice.Default;

    [Length(1, 20), Description("The kinds of trader. By default, investors and day traders.")]
    public TraderSettings[]? Traders { get; init; }

    [Range(0.0, 1.0), Description("The intraday kinds' share of the observed volume, beside any exempt share.")]
    public double? IntradayShare { get; init; }

    [Range(0.0, 100.0), Description("Multiplies every kind's elasticity.")]
    public double ElasticityMultiple { get; init; } = 1;
}

internal sealed class TraderSettings
{
    [Length(1, 100), Description("Names them in the results and the report.")]
    public required string Name { get; init; }

    [Range(0.0, 1.0, MinimumIsExclusive = true), Description("Their share of the volume without any tax.")]
    public required double Share { get; init; }

    [Range(0.0, 1.0), Description("What they pay on each side beyond the stock's cost, as a fraction of the price.")]
    public double AddedCost { get; init; }

    [Range(double.MinValue, 0.0), Description("Doubling their cost multiplies their volume by 2 to this power.")]
    public required double Elasticity { get; init; }

    [Description("Whether they close their positions within the day, and so pay a design's intraday rate.")]
    public bool Intraday { get; init; }

    public TraderKind Kind() => new(Name, Share, AddedCost, Elasticity, Intraday);
}
