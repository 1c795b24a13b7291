using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.CrossSections.CrossSectionQuantities;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>A panel's stocks, or groups of them, as assets that are priced and traded together.</summary>
internal sealed class CrossSectionStage : IStage<CrossSectionSettings, CrossSectionResult>
{
    public bool Leads => true;

    /// <summary>A taxed pair keeps its columns in a sweep's summary, and a whole panel does not flood it.</summary>
    public int? MostSummarisedItems => 2;

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<CrossSectionResult>(MeanPremium, result => result.MeanPremium),
            Headline.Of<CrossSectionResult>(HighestPremium, result => result.HighestPremium),
            Headline.Of<CrossSectionResult>(JointLoss, result => result.WelfareLoss),
            Headline.Of<CrossSectionResult>(Revenue, result => result.Taxed!.Revenue),
            Headline.Of<CrossSectionResult>(FirstChange, result => result.Taxed!.Assets[0].TurnoverChange),
            Headline.Of<CrossSectionResult>(SecondChange, result => result.Taxed!.Assets[1].TurnoverChange),
        ];

    public void Check(CrossSectionSettings settings, StageContext context)
    {
        if (WhyNotApplicable(context) is null)
        {
            StudyOf(settings, context);
        }
    }

    public StageResult<CrossSectionResult> Run(CrossSectionSettings settings, StageContext context) =>
        WhyNotApplicable(context) is { } reason
            ? new(null) { Status = StageStatus.NotApplicable, Message = reason }
            : StudyOf(settings, context).Run();

    public Presentation Show(ShownStage<CrossSectionResult> stage) =>
        new()
        {
            Title = stage.Title("The cross-section"),
            ComesFirst = true,
            Findings = [.. CrossSectionFindings.Of(stage)],
            Tables = [.. CrossSectionTables.Of(stage)],
            Figures = [.. CrossSectionFigures.Of(stage)],
        };

    private static CrossSectionStudy StudyOf(CrossSectionSettings settings, StageContext context) =>
        context.Once(() => new CrossSectionStudy(settings, context));

    private static string? WhyNotApplicable(StageContext context) =>
        context switch
        {
            { Stocks: null } => "There are no stocks to calibrate to. Give a panel in place of the economy.",
            { Calibration.VolumeElasticity: not null } =>
                "Several assets are solved for permanent needs. Run it without an elasticity of volume.",
            { ExistingTax.Mean: > 0 } or { ExemptShare: > 0 } =>
                "Several assets are calibrated to a market without tax. Run it with no existing tax or exempt share.",
            _ when context.Market.CostFactors.Distinct().Count() > 1 =>
                "Several assets are solved for agents who pay the same cost. Run it without a cost ratio.",
            _ => null,
        };
}
