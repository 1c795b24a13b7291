using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Measures;

/// <summary>What a past change of tax did to a panel's stocks, beside what a costing predicts.</summary>
internal sealed class MeasureStage : IStage<MeasureSettings, MeasureResult>
{
    public bool Leads => true;

    public IEnumerable<Headline> Headlines =>
        [Headline.Of<MeasureResult>(new("volumeEffect", "Effect on log volume"), result => result.Volume.Effect)];

    public void Check(MeasureSettings settings, StageContext context) => Measure(settings, context);

    public StageResult<MeasureResult> Run(MeasureSettings settings, StageContext context) =>
        new(Measure(settings, context));

    public Presentation Show(ShownStage<MeasureResult> stage) => MeasurePresentation.Of(stage);

    private static MeasureResult Measure(MeasureSettings settings, StageContext context) =>
        context.Once(() => new MeasureStudy(settings, context).Run());
}
