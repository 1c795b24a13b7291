using AssetPricing.Pipeline.Costs;
using AssetPricing.Pipeline.Solvers;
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

namespace AssetPricing.Pipeline;

/// <summary>What the pipeline offers by itself, through the same contract as any plug-in.</summary>
internal sealed class BuiltIns : IPlugin
{
    public void Configure(IServiceCollection services) =>
        services
            .AddCost<BuiltInCosts, NoSettings>("proportional", "scale * |v|: a bid-ask spread or a fee on each share")
            .AddCost<BuiltInCosts, PowerSettings>("power", "scale * |v|^exponent / exponent: price impact")
            .AddCost<BuiltInCosts, CrossoverSettings>(
                "crossover",
                "quadratic for small orders, a power above the threshold"
            )
            .AddDividend<PolynomialDividend, PolynomialSettings>("polynomial", "a polynomial in W at the horizon")
            .AddStage<LongRunStage, NoSettings, LongRunResult>(
                "long-run",
                "turnover, welfare loss and return variation, far from any horizon"
            )
            .AddStage<SimulationStage, SimulationSettings, SimulationResult>(
                "simulate",
                "paths of the long-run equilibrium"
            )
            .AddStage<FiniteHorizonStage, FiniteHorizonSettings, FiniteHorizonResult>(
                "finite-horizon",
                "price, volatility and liquidity premium over a horizon"
            )
            .AddStage<PerpetualStage, PerpetualSettings, PerpetualResult>(
                "perpetual",
                "price, volatility and liquidity premium of a stock that pays dividends for ever"
            )
            .AddStage<TaxStage, TaxSettings, TaxResult>(
                "tax",
                "what a transaction tax does, with the agents held fixed"
            )
            .AddStage<TransitionStage, TransitionSettings, TransitionResult>(
                "transition",
                "turnover and revenue day by day, from the news of a change to the new long run"
            )
            .AddStage<MeasureStage, MeasureSettings, MeasureResult>(
                "measure",
                "what a past change of tax did to a panel's stocks, beside what a costing predicts"
            )
            .AddStage<CostingStage, CostingSettings, CostingResult>(
                "costing",
                "what a tax on a whole market brings in and does, stock by stock, from each stock's own data"
            )
            .AddStage<UncertaintyStage, UncertaintySettings, UncertaintyResult>(
                "uncertainty",
                "bootstrap intervals, and results across risk-aversion ratios, assumed costs and elasticities"
            )
            .AddStage<CrossSectionStage, CrossSectionSettings, CrossSectionResult>(
                "cross-section",
                "each stock's liquidity premium in a panel, and where taxed trading goes"
            )
            .AddSolver<AutoSolver, FieldNetworkSolver.Settings>(
                "auto",
                "riccati where it applies, then grid, then field"
            )
            .AddSolver<RiccatiSolver, NoSettings>("riccati", "exact, for a quadratic cost and a linear dividend")
            .AddSolver<GridSolver, NoSettings>("grid", "finite differences, for two agents")
            .AddSolver<DeepNetworkSolver, DeepNetworkSolver.Settings>(
                "deep",
                "the paper's networks, for two agents and short horizons"
            )
            .AddSolver<FieldNetworkSolver, FieldNetworkSolver.Settings>(
                "field",
                "a network fitted to the equations, for many agents and random factors"
            );
}
