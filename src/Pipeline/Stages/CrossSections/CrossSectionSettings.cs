using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.CrossSections;

internal sealed class CrossSectionSettings : IPanelSettings, IValidatableObject
{
    /// <summary>Stands for every stock that no group lists.</summary>
    public const string Rest = "*";

    [Horizon, Description("Trading days over which the prices and volatilities are solved.")]
    public double Horizon { get; init; } = 20;

    [Range(1e-12, 1e-3), Description("The relative error of the prices and volatilities. By default 1e-6.")]
    public double? Tolerance { get; init; }

    [Description("Each asset's stocks, with * for the rest. By default each stock is an asset.")]
    public IReadOnlyDictionary<string, string[]>? Groups { get; init; }

    [Description("The panel's column that names each stock's group, in place of groups.")]
    public string? GroupColumn { get; init; }

    [Description(
        "Each stock's cost for one side: estimate, a fraction of the price, or a column. By default the calibration's."
    )]
    public CostChoice? Cost { get; init; }

    [Description("Stocks to leave out.")]
    public string[] Exclude { get; init; } = [];

    [Description("A tax for some assets: a fraction of the price on each side (0.001 is 0.1%), or by side.")]
    public IReadOnlyDictionary<string, TaxRates>? Tax { get; init; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Groups is not null && GroupColumn is not null)
        {
            yield return new("It has both groups and a groupColumn. Give one of them.");
        }

        if (Groups is { Count: 0 })
        {
            yield return new("Its groups are empty. Give one or more, or leave the key out to take each stock.");
        }
    }
}
