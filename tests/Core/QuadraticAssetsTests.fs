/// Any number of assets under quadratic costs. The pair's reference values come from a prototype in SciPy.
module AssetPricing.Tests.QuadraticAssetsTests

open Xunit
open AssetPricing
open AssetPricing.Tests.AssetFixtures

let private solve (horizon: float) (economy: AssetEconomy) (impact: float[,]) =
    SeveralAssets.longRun economy impact |> orFail, SeveralAssets.finiteHorizon horizon economy impact |> orFail

let private ownImpact = SeveralAssets.ownImpact pairScales

[<Fact>]
let ``a correlated pair has the reference values`` () =
    let longRun, month = solve 20.0 (pair 0.8) ownImpact
    // The turnovers are given to seven digits.
    allClose 5e-7 [ 2.143149e9; 1.229609e9 ] longRun.Turnovers
    close 3e-7 2.270882e9 longRun.WelfareLoss
    allClose 3e-7 [ -0.04886713; -0.02902768 ] month.PriceAdjustments
    allClose 3e-7 [ 0.03868198; 0.02278094 ] month.VolatilityAdjustments
    Assert.All(month.PriceErrors, fun error -> Assert.InRange(error, 1e-14, 1e-8 * 0.029))

/// The exact values of the one-asset Riccati equations, from a prototype.
[<Theory>]
[<InlineData(20.0, -0.0297870754, 0.0301896957)>]
[<InlineData(2520.0, -6.38718733, 0.0328039778)>]
let ``one asset gives the paper's market`` (horizon: float, price: float, volatility: float) =
    let economy: AssetEconomy =
        {
            Assets = [ (pair 0.0).Assets.Head ]
            Covariance = array2D [ [ 1.88 * 1.88 ] ]
            Agents = agentsWith [ 2.19e10 / 1.88 ]
        }

    let _, solved = solve horizon economy (SeveralAssets.ownImpact [ 1.08e-10 ])
    close 1e-8 price solved.PriceAdjustments[0]
    close 1e-8 volatility solved.VolatilityAdjustments[0]

[<Theory; InlineData 2; InlineData 4>]
let ``uncorrelated assets are each the one-asset market, for any number of agents`` (agents: int) =
    let correlated, crossed = drawn agents 3 agents
    let diagonal = Array2D.mapi (fun row column entry -> if row = column then entry else 0.0)
    let economy = { correlated with Covariance = diagonal correlated.Covariance }
    let longRun, month = solve 30.0 economy (diagonal crossed)

    for index in 0..2 do
        let cost = power crossed[index, index] 2.0
        let single = marketOver 30.0 (alone economy index) cost |> byRiccati |> orFail
        close 1e-8 single.Initial.PriceAdjustment month.PriceAdjustments[index]
        close 1e-8 single.Initial.VolatilityAdjustment month.VolatilityAdjustments[index]

        if agents = 2 then
            close 1e-7 (permanentLongRun (alone economy index) cost |> orFail).Turnover.Value longRun.Turnovers[index]

[<Theory; InlineData 1; InlineData 2; InlineData 3>]
let ``reordering the assets and the agents reorders the results`` (seed: int) =
    let economy, impact = drawn seed 5 3

    let flip (matrix: float[,]) =
        Array2D.init 5 5 (fun row column -> matrix[4 - row, 4 - column])

    let flipped: AssetEconomy =
        {
            Assets = List.rev economy.Assets
            Covariance = flip economy.Covariance
            Agents = [ for one in List.rev economy.Agents -> { one with Needs = List.rev one.Needs } ]
        }

    let longRun, month = solve 20.0 economy impact
    let otherRun, otherMonth = solve 20.0 flipped (flip impact)
    close 1e-10 longRun.WelfareLoss otherRun.WelfareLoss
    allClose 1e-10 (Array.rev longRun.Turnovers) otherRun.Turnovers
    allClose 1e-8 (Array.rev month.PriceAdjustments) otherMonth.PriceAdjustments
    allClose 1e-8 (Array.rev month.VolatilityAdjustments) otherMonth.VolatilityAdjustments

[<Theory; InlineData 1e-4; InlineData 1000.0>]
let ``a split of one asset's shares changes only its units`` (split: float) =
    let economy, impact = drawn 7 4 3
    let factors = [ 1.0; split; 1.0; 1.0 ]
    let perShare = Array2D.mapi (fun row column entry -> entry / factors[row] / factors[column])

    let splitAsset (factor: float) (asset: Asset) =
        { asset with Shares = asset.Shares * factor; Price = asset.Price / factor }

    let afterwards: AssetEconomy =
        {
            Assets = List.map2 splitAsset factors economy.Assets
            Covariance = perShare economy.Covariance
            Agents = [ for one in economy.Agents -> { one with Needs = List.map2 (*) factors one.Needs } ]
        }

    let longRun, month = solve 20.0 economy impact
    let otherRun, otherMonth = solve 20.0 afterwards (perShare impact)
    close 1e-10 longRun.WelfareLoss otherRun.WelfareLoss
    allClose 1e-10 (Seq.map2 (*) longRun.Turnovers factors) otherRun.Turnovers
    allClose 1e-8 (month.LiquidityPremia 250.0) (otherMonth.LiquidityPremia 250.0)
    allClose 1e-8 (Seq.map2 (/) month.VolatilityAdjustments factors) otherMonth.VolatilityAdjustments

[<Fact>]
let ``equal risk aversions leave the frictionless prices`` () =
    let unlike, impact = drawn 5 4 3

    let economy =
        { unlike with
            Agents = [ for one in unlike.Agents -> { one with RiskAversion = 2e-13 } ]
        }

    let longRun, month = solve 60.0 economy impact
    Assert.True(longRun.WelfareLoss > 0.0)
    Assert.All(Array.append month.PriceAdjustments month.VolatilityAdjustments, near 1e-14 0.0)

[<Fact>]
let ``a market outside the model is refused with the cause`` () =
    let longRun (economy: AssetEconomy) = SeveralAssets.longRun economy ownImpact
    rejects "first and second move as one" (longRun (pair 1.0))
    rejects "no variance of its own" (longRun (pair 1.5))
    rejects "sum of the needs in first" (longRun { pair 0.5 with Agents = List.replicate 2 (pair 0.5).Agents.Head })
    rejects "cross-impact on second" (SeveralAssets.longRun (pair 0.5) (array2D [ [ 1.0; 2.0 ]; [ 2.0; 1.0 ] ]))
    rejects "size of the price impact" (SeveralAssets.longRun (pair 0.5) (SeveralAssets.ownImpact [ 1.0 ]))
    rejects "horizon" (SeveralAssets.finiteHorizon nan (pair 0.5) ownImpact)
