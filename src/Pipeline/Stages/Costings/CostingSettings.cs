using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

internal sealed class CostingSettings : IPanelSettings
{
    [Length(1, 100)]
    [Description("Fractions of the price on each side (0.001 is 0.1%), or by side. Each replaces any existing tax.")]
    public required TaxRates[] Rates { get; init; }

    [Description("Each stock's cost for one side: estimate, one fraction of the price for all, or a column.")]
    public CostChoice Cost { get; init; } = CostChoice.Estimate;

    [Description("Stocks that are not taxed, by an existing tax either.")]
    public string[] Exempt { get; init; } = [];

    [Range(0.0, double.MaxValue), Description("Only stocks of at least this market value are taxed.")]
    public double? TaxedAbove { get; init; }

    [Description("The panel's column that names each stock's group, for subtotals.")]
    public string? GroupColumn { get; init; }

    [Tolerance, Description("The relative error of each price in equilibrium. For a panel it is 3e-3 by default.")]
    public double? Tolerance { get; init; }

    bool IPanelSettings.NeedsAverageStock => false;
}
