using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

internal sealed class CostingSettings : AssumedSettings, IPanelSettings
{
    [Length(1, 100)]
    [Description("The proposals: fractions of the price on each side (0.001 is 0.1%), or whole designs.")]
    public required DesignChoice[] Rates { get; init; }

    [Positive, Description("What today's tax brings in a year. All amounts of money are scaled to match it.")]
    public double? Receipts { get; init; }

    [Description("The panel's column that names each stock's group, for subtotals.")]
    public string? GroupColumn { get; init; }

    [Description("The years of a budget, for each of which the change in revenue is given.")]
    public ForecastSettings? Forecast { get; init; }

    [Tolerance, Description("The relative error of each price in equilibrium. For a panel it is 3e-3 by default.")]
    public double? Tolerance { get; init; }

    bool IPanelSettings.NeedsAverageStock => false;
}

internal sealed class ForecastSettings
{
    [Description("The first day of the first year. By default the day after the base year.")]
    public DateOnly? Start { get; init; }

    [Range(1, 30), Description("The number of years.")]
    public int Years { get; init; } = 5;

    [Range(-0.5, 0.5), Description("The yearly growth of the value traded, from the middle of the base year.")]
    public double Growth { get; init; }

    [Range(0.0, 1.0), Description("The share of a change in revenue that other taxes lose.")]
    public double Offset { get; init; }
}
