using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Pipeline.Stages.Costings;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Measures;

internal sealed class MeasureSettings : AssumedSettings, IPanelSettings
{
    [Description("The first day under the new tax.")]
    public required DateOnly Date { get; init; }

    [
        MinLength(1),
        Description("The groups that it fell on, or without a group column the stocks. Others are controls.")
    ]
    public required string[] Taxed { get; init; }

    [Description("The panel's column that names each stock's group.")]
    public string? GroupColumn { get; init; }

    [Range(2, 24), Description("The window on each side of the date.")]
    public int Months { get; init; } = 6;

    [Description("The first trading day after the announcement, for the effect on the price.")]
    public DateOnly? News { get; init; }

    [Description("The dates of other changes of tax, for either side, which no false date's window may hold.")]
    public DateOnly[] OtherChanges { get; init; } = [];

    [Description("The new tax. Without it there is no prediction.")]
    public DesignChoice? Rate { get; init; }

    bool IPanelSettings.NeedsAverageStock => false;

    bool IPanelSettings.NeedsHistories => true;
}
