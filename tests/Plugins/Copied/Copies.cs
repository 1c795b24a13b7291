using AssetPricing.Pipeline.Stages.Costings;
using AssetPricing.Pipeline.Stages.CrossSections;
using AssetPricing.Pipeline.Stages.FiniteHorizons;
using AssetPricing.Pipeline.Stages.LongRuns;
using AssetPricing.Pipeline.Stages.Measures;
using AssetPricing.Pipeline.Stages.Perpetuals;
using AssetPricing.Pipeline.Stages.Simulations;
using AssetPricing.Pipeline.Stages.Taxes;
using AssetPricing.Pipeline.Stages.Transitions;
using AssetPricing.Pipeline.Stages.Uncertainty;
using AssetPricing.Plugins;
using Microsoft.Extensions.DependencyInjection;

namespace CopiedPlugin;

/// <summary>Offers every built-in stage again, with "copied-" before its name.</summary>
public sealed class Copies : IPlugin
{
    public void Configure(IServiceCollection services) =>
        services
            .AddStage<LongRunStage, NoSettings, LongRunResult>("copied-long-run", "")
            .AddStage<SimulationStage, SimulationSettings, SimulationResult>("copied-simulate", "")
            .AddStage<FiniteHorizonStage, FiniteHorizonSettings, FiniteHorizonResult>("copied-finite-horizon", "")
            .AddStage<PerpetualStage, PerpetualSettings, PerpetualResult>("copied-perpetual", "")
            .AddStage<CrossSectionStage, CrossSectionSettings, CrossSectionResult>("copied-cross-section", "")
            .AddStage<MeasureStage, MeasureSettings, MeasureResult>("copied-measure", "")
            .AddStage<CostingStage, CostingSettings, CostingResult>("copied-costing", "")
            .AddStage<TransitionStage, TransitionSettings, TransitionResult>("copied-transition", "")
            .AddStage<TaxStage, TaxSettings, TaxResult>("copied-tax", "")
            .AddStage<UncertaintyStage, UncertaintySettings, UncertaintyResult>("copied-uncertainty", "");
}
