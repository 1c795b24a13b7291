using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Taxes;

internal sealed class TaxSettings
{
    [Length(1, 1000)]
    [Description("Fractions of the price on each side (0.001 is 0.1%), or by side. Each replaces any existing tax.")]
    public required TaxRates[] Rates { get; init; }

    [Horizon, Description("Trading days over which the price and volatility are solved.")]
    public double Horizon { get; init; } = 20;

    [Tolerance, Description("The relative error to reach in both adjustments.")]
    public double? Tolerance { get; init; }
}

/// <summary>What a transaction tax does, with the agents held fixed.</summary>
internal sealed class TaxStage : IStage<TaxSettings, TaxResult>
{
    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<TaxResult>(Quantities.LiquidityPremium, result => result.Untaxed.LiquidityPremium),
            Headline.Of<TaxResult>(Quantities.PriceAdjustment, result => result.Untaxed.PriceAdjustment),
            Headline.Of<TaxResult>(Quantities.VolatilityAdjustment, result => result.Untaxed.VolatilityAdjustment),
            Headline.Of<TaxResult>(Quantities.Turnover, result => result.Untaxed.Turnover),
            Headline.Of<TaxResult>(Quantities.WelfareLoss, result => result.Untaxed.WelfareLoss),
            Headline.Of<TaxResult>(TaxQuantities.FirstTurnoverChange, result => result.Rows[0].Change!.Turnover),
            Headline.Of<TaxResult>(TaxQuantities.FirstRevenue, result => result.Rows[0].Revenue),
            Headline.Of<TaxResult>(TaxQuantities.RevenueMaximizingRate, result => result.RevenueMaximizingRate),
            Headline.Of<TaxResult>(TaxQuantities.OptimalRate, result => result.OptimalRate),
            Headline.Of<TaxResult>(Quantities.CapitalisedPriceChange, result =>
                result.Rows[0].Capitalised!.PriceChange
            ),
            Headline.Of<TaxResult>(Quantities.EquilibriumPriceChange, result =>
                result.Rows[0].Equilibrium!.PriceChange
            ),
        ];

    public StageResult<TaxResult> Run(TaxSettings settings, StageContext context) =>
        new TaxStudy(settings, context).Run();

    public Presentation Show(ShownStage<TaxResult> stage) => TaxPresentation.Of(stage);
}
