using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>
/// Repeats the calibration and the headline results on resampled prices, and under other assumptions.
/// </summary>
internal sealed class UncertaintyStage : IStage<UncertaintySettings, UncertaintyResult>
{
    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<UncertaintyResult>(Quantities.LiquidityPremium, result =>
                result.Intervals!.LiquidityPremium.Estimate
            ),
            Headline.Of<UncertaintyResult>(Quantities.PriceAdjustment, result =>
                result.Intervals!.PriceAdjustment.Estimate
            ),
            Headline.Of<UncertaintyResult>(Quantities.VolatilityAdjustment, result =>
                result.Intervals!.VolatilityAdjustment.Estimate
            ),
            Headline.Of<UncertaintyResult>(Quantities.Turnover, result => result.Intervals!.Turnover.Estimate),
            Headline.Of<UncertaintyResult>(Quantities.WelfareLoss, result => result.Intervals!.WelfareLoss.Estimate),
        ];

    public StageResult<UncertaintyResult> Run(UncertaintySettings settings, StageContext context) =>
        context.Calibration is { } calibration
            ? new Repetitions(settings, context, calibration).Run()
            : new(null)
            {
                Status = StageStatus.NotApplicable,
                Message = "There is no calibration to repeat. Give a market in place of the economy.",
            };

    public Presentation Show(ShownStage<UncertaintyResult> stage) => UncertaintyPresentation.Of(stage);

    public bool TakesLong(UncertaintySettings settings, StageContext uncalibrated) => true;
}
