/// Two assets on the grid. The reference values come from a prototype: policy iteration on central differences,
/// extrapolated from 61² and 121² nodes.
module AssetPricing.Tests.TwoAssetsTests

open System
open Xunit
open AssetPricing
open AssetPricing.Tests.AssetFixtures

let private costs = [ power 5.22e-6 1.5; power 6e-6 1.5 ]

/// Asserts the promised 1e-4, and that the estimate is at least a third of the true error.
let private isHonest (turnovers: float seq) (loss: float) (solved: AssetsLongRun) =
    Assert.InRange(solved.RelativeError, 1e-7, 1e-4)
    let allowed = min 1e-4 (3.0 * solved.RelativeError)
    allClose allowed turnovers solved.Turnovers
    close allowed loss solved.WelfareLoss

[<Fact>]
let ``a tax on one asset moves trading into its substitute, as in the reference`` () =
    let outcome = SeveralAssets.tax [ 0.001; 0.0 ] (pair 0.8) costs |> orFail
    isHonest [ 2.059391e9; 1.094563e9 ] 2.311294e9 outcome.Untaxed
    isHonest [ 1.669949e9; 1.229785e9 ] 2.769316e9 outcome.Taxed
    let revenue = 2.0 * 0.124 * 1.669949e9
    close 1e-4 revenue outcome.Revenue
    close 3e-3 (2.769316e9 - 2.311294e9 - revenue) outcome.DeadweightLoss

[<Theory; InlineData -0.6; InlineData 0.0; InlineData 0.8; InlineData 0.97>]
let ``the grid finds the closed form of quadratic costs`` (correlation: float) =
    let exact = SeveralAssets.longRun (pair correlation) (SeveralAssets.ownImpact pairScales) |> orFail

    SeveralAssets.onGrid (Action ignore) 1e-4 (pair correlation) [ for scale in pairScales -> power scale 2.0 ]
    |> orFail
    |> isHonest exact.Turnovers exact.WelfareLoss

[<Theory>]
[<InlineData("spread and impact", "quadratic"); InlineData("two powers", "spread and crossover")>]
[<InlineData("function", "three halves")>]
let ``uncorrelated assets are each the one-asset market`` (first: string, second: string) =
    let named = [ costNamed first; costNamed second ]

    let singles =
        named |> List.mapi (fun index cost -> permanentLongRun (alone (pair 0.0) index) cost |> orFail)

    SeveralAssets.longRunUnder (pair 0.0) named
    |> orFail
    |> isHonest (singles |> List.map _.Turnover.Value) (singles |> List.sumBy _.WelfareLoss.Value)

[<Fact>]
let ``the order of the assets does not matter`` () =
    let economy = pair 0.8

    let swapped: AssetEconomy =
        {
            Assets = List.rev economy.Assets
            Covariance = Array2D.init 2 2 (fun row column -> economy.Covariance[1 - row, 1 - column])
            Agents = agentsWith [ 1e10; 1.2e10 ]
        }

    (SeveralAssets.tax [ 0.0; 0.001 ] swapped (List.rev costs) |> orFail).Taxed
    |> isHonest [ 1.229785e9; 1.669949e9 ] 2.769316e9

[<Fact>]
let ``the deadweight loss of a small tax is half the tax on the trades that it ends`` () =
    let outcome = SeveralAssets.tax [ 2e-5; 0.0 ] (pair 0.8) costs |> orFail
    let ended = outcome.Untaxed.Turnovers[0] - outcome.Taxed.Turnovers[0]
    close 0.02 (2e-5 * 124.0 * ended) outcome.DeadweightLoss

[<Fact>]
let ``what the grid does not cover names the way out`` () =
    let three, _ = drawn 1 3 2
    let notCovered = failsWith ErrorKind.NotApplicable
    notCovered "two assets and two agents" (SeveralAssets.longRunUnder three (List.replicate 3 costs.Head))
    notCovered "purely proportional" (SeveralAssets.longRunUnder (pair 0.8) [ proportional 0.3; costs.Head ])
    rejects "number of tax rates" (SeveralAssets.tax [ 0.001 ] (pair 0.8) costs)
    rejects "tax rate" (SeveralAssets.tax [ -0.001; 0.0 ] (pair 0.8) costs)
