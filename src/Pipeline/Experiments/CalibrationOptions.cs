using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Experiments;

internal sealed class CalibrationOptions
{
    [Range(0.0, 1.0, MinimumIsExclusive = true)]
    [Description("The cost of trading a share, as a fraction of the mean price.")]
    public double ProportionalCost { get; init; } = TargetsModule.paper.ShareCost;

    [Range(1e-6, 1e6), Description("How many times as risk averse as the first agent the second is.")]
    public double RiskAversionRatio { get; init; } = TargetsModule.paper.RiskAversionRatio;

    [Range(1e-6, 1e6), Description("How many times as much as the first agent the second pays to trade.")]
    public double CostRatio { get; init; } = 1;

    [Positive, Description("Trading days in a year.")]
    public double DaysPerYear { get; init; } = 250;

    [Positive, Description("A yearly return relative to the mean price, such as 0.07, in place of the sample's mean.")]
    public double? ExpectedReturn { get; init; }

    [Range(0.0, 1.0, MinimumIsExclusive = true)]
    [Description(
        "The yearly dividend yield, which is the discount rate less growth. A tax's price effects rest on it."
    )]
    public double DividendYield { get; init; } = 0.03;

    [Positive, Description("The years for which a holder keeps a stock. A tax's capitalised price effect rests on it.")]
    public double HoldingPeriod { get; init; } = HorizonModule.UsualHoldingPeriod;

    [Range(double.MinValue, 0.0)]
    [Description("Doubling the cost of a share multiplies volume by 2 to this power, so -1 halves it.")]
    public double? VolumeElasticity { get; init; }

    [Description("The tax that the observed volume already bears: a fraction of the price on each side, or by side.")]
    public TaxRates ExistingTax { get; init; } = Tax.none;

    [Range(0.0, 1.0, MaximumIsExclusive = true)]
    [Description("The share of the observed volume that pays no tax, such as market makers'.")]
    public double ExemptShare { get; init; }

    [Range(0.0, 1.0)]
    [Description("The share of each trading need that is a mistaken belief. It changes welfare alone.")]
    public double SpeculativeShare { get; init; }

    public Horizon Perpetuity() =>
        HorizonModule.withHoldingPeriod(HoldingPeriod, HorizonModule.perpetual(DividendYield, DaysPerYear));

    public Targets Targets() =>
        new(
            new TargetValues(
                ProportionalCost,
                RiskAversionRatio,
                CostRatio,
                OptionModule.OfNullable(VolumeElasticity),
                ExistingTax,
                ExemptShare,
                ExpectedReturn is { } yearly ? OptionModule.OfObj(Tuple.Create(yearly, DaysPerYear)) : null,
                keepsScale: false
            )
        );
}
