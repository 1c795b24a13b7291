// Runs an experiment on a price file, and prints its typed results. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Pipeline, 1.3.0"

open System.IO
open Microsoft.Extensions.DependencyInjection
open AssetPricing.Pipeline
open AssetPricing.Pipeline.Experiments
open AssetPricing.Pipeline.Runs
open AssetPricing.Pipeline.Stages.FiniteHorizons
open AssetPricing.Pipeline.Stages.LongRuns

let services = ServiceCollection().AddAssetPricing().BuildServiceProvider()
let runner = services.GetRequiredService<ExperimentRunner>()
let prices = Path.Combine(__SOURCE_DIRECTORY__, "..", "simulated-prices.csv")

let experiment =
    Experiment
        .ForPrices(prices, shares = 1e9)
        .WithCosts({| ``type`` = "power"; exponent = 1.5 |}, {| ``type`` = "power"; exponent = 2.0 |})
        .With("costs.0.name", "impact")
        .With("costs.1.name", "quadratic")
        .With("stages.finite-horizon.horizon", 60)

let results = runner.RunAsync(experiment).GetAwaiter().GetResult()

for cost in results.Cases do
    let longRun = cost.Get<LongRunResult>()
    let quarter = cost.Get<FiniteHorizonResult>()
    printfn $"{cost.Name}: welfare loss %.0f{longRun.WelfareLoss} a day"
    printfn $"{cost.Name}: liquidity premium %.3f{100.0 * quarter.LiquidityPremium.Value}%% a year"

for finding in results.Findings do
    printfn $"{finding}"
