using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace AssetPricing.Plugins;

/// <summary>
/// A setting that states a tax on a whole market. In an experiment it is a fraction of the price that each side pays,
/// or an object with these keys. What it leaves out is null, for the stage to fill in.
/// </summary>
public sealed record DesignChoice
{
    /// <summary>What readers know it by.</summary>
    [Length(1, 100), Description("Names it in the results and the report.")]
    public string? Name { get; init; }

    /// <summary>The fraction of the price that the buyer pays.</summary>
    [Range(0.0, 1.0, MaximumIsExclusive = true), Description("The fraction of the price that the buyer pays.")]
    public double? Buyer { get; init; }

    /// <summary>The fraction of the price that the seller pays.</summary>
    [Range(0.0, 1.0, MaximumIsExclusive = true), Description("The fraction of the price that the seller pays.")]
    public double? Seller { get; init; }

    /// <summary>What intraday traders pay instead.</summary>
    [Description("The tax on intraday trades, where 0 spares them. By default the stage's, or else the same tax.")]
    public TaxRates? Intraday { get; init; }

    /// <summary>The stocks that it does not tax.</summary>
    [Description("Stocks that it does not tax, in place of the stage's list.")]
    public string[]? Exempt { get; init; }

    /// <summary>Its threshold of market value, in the currency's main unit.</summary>
    [Range(0.0, double.MaxValue), Description("Its threshold of market value, in place of the stage's.")]
    public double? TaxedAbove { get; init; }

    /// <summary>The share of its change of rates that is in force in each of a forecast's first years.</summary>
    [Description("The share of its change of rates that is in force in each of a forecast's first years.")]
    public double[]? PhaseIn { get; init; }

    /// <summary>Both rates. A side that is left out pays nothing.</summary>
    public TaxRates Rates => new(Buyer ?? 0, Seller ?? 0);
}
