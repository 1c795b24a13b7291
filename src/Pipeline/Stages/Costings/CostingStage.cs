using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What a tax on a whole market brings in and does, with each stock as a market of its own.</summary>
internal sealed class CostingStage : IStage<CostingSettings, CostingResult>
{
    public bool Leads => true;

    /// <summary>
    /// A few proposals or groups keep their columns in a sweep's summary, and a panel does not flood it.
    /// </summary>
    public int? MostSummarisedItems => 5;

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<CostingResult>(FirstRevenue, result => result.Rows[0].YearlyRevenue),
            Headline.Of<CostingResult>(RevenueChange, result => result.Rows[0].RevenueChange),
            Headline.Of<CostingResult>(FirstVolumeChange, result => result.Rows[0].VolumeChange),
            Headline.Of<CostingResult>(Quantities.CapitalisedPriceChange, result =>
                result.Rows[0].Capitalised!.PriceChange
            ),
            Headline.Of<CostingResult>(Quantities.EquilibriumPriceChange, result =>
                result.Rows[0].Equilibrium!.PriceChange
            ),
            Headline.Of<CostingResult>(PeakRate, result => result.RevenueMaximizingRate),
            Headline.Of<CostingResult>(ShareCost, result => result.ShareCost),
        ];

    public void Check(CostingSettings settings, StageContext context)
    {
        if (context.Stocks is not null)
        {
            StudyOf(settings, context);
        }
    }

    public StageResult<CostingResult> Run(CostingSettings settings, StageContext context) =>
        context.Stocks is null
            ? new(null)
            {
                Status = StageStatus.NotApplicable,
                Message = "There are no stocks to tax. Give a market in place of the economy.",
            }
            : StudyOf(settings, context).Run();

    public Presentation Show(ShownStage<CostingResult> stage) => CostingPresentation.Of(stage);

    private static CostingStudy StudyOf(CostingSettings settings, StageContext context) =>
        context.Once(() => new CostingStudy(settings, context));
}
