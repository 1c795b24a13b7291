module AssetPricing.Tests.CalibrationTests

open System
open Xunit
open AssetPricing

let private solve (calibrated: Market) : LongRunSolution = Market.longRun calibrated |> orFail
let private matched (market: MarketFigures) (cost: Cost) = Market.calibrate Targets.paper cost market

let private keeping (targets: Targets) (market: MarketFigures) (cost: Cost) =
    Market.calibrate (Targets.withStatedScale targets) cost market

/// The paper's Section 5 prints these to two or three digits. The rest follow by scaling from the reference constants
/// in LongRunTests and, for q = 1, from the closed form of Theorem 4.2.
[<Theory>]
[<InlineData(1.0, 0.312, 2.576798e10)>]
[<InlineData(1.125, 1.860499e-2, 2.502082e10)>]
[<InlineData(1.5, 5.214344e-6, 2.334402e10)>]
[<InlineData(2.0, 1.079486e-10, 2.191947e10)>]
let ``the paper's market gives the reference scales and endowments`` (q: float, scale: float, endowment: float) =
    let calibrated = matched Paper.market (if q = 1.0 then proportional 1.0 else power 1.0 q) |> orFail
    // Half a unit in the seventh digit.
    close 5e-7 scale (scaleOf calibrated)
    List.iter2 (near 5e3) [ endowment; -endowment ] (calibrated.Economy.Agents |> List.map _.Endowment)
    List.iter2 (close 1e-13) [ 1.2465e-13; 2.493e-13 ] (calibrated.Economy.Agents |> List.map _.RiskAversion)

/// The state's deviation is the proportional cost's, in closed form: √(λ·turnover/(γσ²)) at λ = 0.312.
[<Theory; ClassData(typeof<AllCosts>)>]
let ``every cost can be scaled to match return, turnover and the state's variance`` (name: string) =
    let calibrated = matched Paper.market (costNamed name) |> orFail
    let solved = solve calibrated
    close 1e-13 Paper.market.MeanReturn solved.FrictionlessReturn
    close 1e-8 1.84e9 solved.Turnover.Value
    near 5e3 2.947383e10 solved.ImbalanceStd.Value
    close 1e-13 ((scaleOf calibrated) * (costNamed name).Value 1e9) (calibrated.UntaxedCost.Value 1e9)

[<Theory; ClassData(typeof<AllCosts>)>]
let ``every cost can be kept as it is while endowments match turnover`` (name: string) =
    let targets = Targets.paper |> Targets.withRiskAversionRatio 0.2
    let calibrated = keeping targets Paper.market (costNamed name) |> orFail
    close 1e-8 1.84e9 (solve calibrated).Turnover.Value
    close 1e-13 Paper.market.MeanReturn (solve calibrated).FrictionlessReturn
    Assert.Equal((costNamed name).Value 1e9, calibrated.UntaxedCost.Value 1e9)

[<Fact>]
let ``markets and costs whose scales span many decades calibrate`` () =
    let random = Random 1
    let between = logUniform random

    for case in 0..59 do
        let price = between 1e-2 1e5
        let shares = between 1.0 1e12

        let market =
            {
                MeanPrice = price
                MeanReturn = price * between 1e-5 1e-2
                Volatility = price * between 1e-3 0.1
                Shares = shares
                Turnover = shares * between 1e-5 1.0
            }

        let size () = price * between 1e-8 1.0
        let exponent () = 1.0 + between 0.01 1.0

        let term () =
            let q = exponent () in power (size () / market.Turnover ** (q - 1.0)) q

        let bent () =
            crossover (size () / market.Turnover) (exponent ()) (market.Turnover * between 1e-5 1e5)

        let spread () = proportional (size ())
        let parts = [ [ term ]; [ bent ]; [ term; term ]; [ spread; term ]; [ spread; bent ] ]
        let cost = sumOf [ for part in parts[case % 5] -> part () ]
        let calibrate = if case % 2 = 0 then matched else keeping Targets.paper
        close 1e-8 market.Turnover (calibrate market cost |> orFail |> solve).Turnover.Value

[<Fact>]
let ``a market without turnover has no endowments`` () =
    for calibrate in [ matched; keeping Targets.paper ] do
        let calibrated = calibrate { Paper.market with Turnover = 0.0 } Paper.threeHalvesCost |> orFail

        Assert.All(calibrated.Economy.Agents, fun each -> Assert.Equal(0.0, each.Endowment))

[<Fact>]
let ``invalid markets and settings are rejected with the offending value`` () =
    let cost = Paper.quadraticCost
    matched { Paper.market with MeanReturn = -0.01 } cost |> rejects "mean return is -0.01"
    matched { Paper.market with Turnover = nan } cost |> rejects "turnover is NaN"
    matched { Paper.market with Volatility = 0.0 } cost |> rejects "volatility is 0"

    keeping (Targets.withRiskAversionRatio 0.0 Targets.paper) Paper.market cost |> rejects "ratio is 0"

    keeping (Targets.withShareCost -0.5 Targets.paper) Paper.market cost |> rejects "cost is -0.5"
