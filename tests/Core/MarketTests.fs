module AssetPricing.Tests.MarketTests

open System
open Xunit
open AssetPricing

let private threeHalves = power 1.0 1.5
let private month = Horizon.days 20.0

let private observed =
    Targets.paper
    |> Targets.withElasticity -1.0
    |> Targets.withExistingTax (Tax.onBuyers 0.002)
    |> Targets.withExemptShare 0.2

let private calibrated = lazy (Paper.market |> Market.calibrate observed threeHalves |> orFail)
let private paper (cost: Cost) : Market = Market.create (Paper.economy 2.19e10) cost

[<Fact>]
let ``a calibrated market keeps its fading, its tax and its exemption`` () =
    let longRun = Market.longRun calibrated.Value |> orFail
    close 1e-4 1.84e9 longRun.TotalTurnover.Value
    close 1e-4 (0.002 * 124.8 * 0.8 * 1.84e9) longRun.Revenue.Value
    near 1e-3 -1.0 (Market.volumeElasticity calibrated.Value |> orFail)

[<Fact>]
let ``under another tax the exempt volume stays as it was`` () =
    let effect = calibrated.Value |> Market.taxEffect Tax.none |> orFail
    close 1e-4 (0.2 * 1.84e9) (effect.After.TotalTurnover.Value - effect.After.Turnover.Value)
    close 1e-12 -effect.Before.Revenue.Value effect.RevenueChange.Value
    Assert.True(effect.NetWelfare.Value > 0.0)

[<Fact>]
let ``the quoted price is below the equally shared one by half of what the buyer pays more`` () =
    let under (tax: TaxRates) =
        paper Paper.threeHalvesCost |> Market.withTax tax |> Market.solve month |> orFail

    let onBuyers, onSellers = under (Tax.onBuyers 0.002), under (Tax.onSellers 0.002)
    Assert.Equal(onBuyers.Initial.Price, onSellers.Initial.Price)
    near 1e-12 (onBuyers.Initial.Price - 0.1248) onBuyers.QuotedPrice.Value.Value
    near 1e-12 (onBuyers.Initial.Price + 0.1248) onSellers.QuotedPrice.Value.Value
    Assert.Contains("quoted price", string onBuyers)

[<Fact>]
let ``a repeated calibration matches its new figures`` () =
    let figures = { Paper.market with Turnover = 5e8; Volatility = 3.0 }
    let again = calibrated.Value |> Market.recalibrate observed figures |> orFail
    close 1e-4 5e8 (Market.longRun again |> orFail).TotalTurnover.Value
    paper threeHalves |> Market.recalibrate observed figures |> rejects "no calibration"

[<Fact>]
let ``every value prints a summary`` () =
    let market = calibrated.Value
    Assert.Contains("needs fade at", $"%A{market}")
    Assert.Contains("elasticity -1", $"%A{observed}")
    Assert.Matches(@"^Long run: turnover 1\.47\d*E\+09 ± ", $"%A{Market.longRun market |> orFail}")
    Assert.Matches(@"by grid: .* price adjustment -0\.\d+ ± ", $"%A{Market.solve month market |> orFail}")

[<Fact>]
let ``a long run's path has the form of any other, and agrees with its points`` () =
    let longRun = Market.longRun calibrated.Value |> orFail
    let path = longRun.Simulate(BrownianPath(3L, 0), 30) |> orFail
    Assert.Equal(31, path.Length)

    for day in path do
        let at = longRun.At(day.Factors[0], day.Positions[0]) |> orFail
        near 1e-6 at.MarginalCosts[0] day.MarginalCosts[0]
        close 1e-12 2.46e11 (Array.sum day.Positions)

[<Fact>]
let ``where trading has ceased, a point is an error and not an exception`` () =
    let ceased = calibrated.Value |> Market.withTax (Tax.onEachSide 0.3) |> Market.longRun |> orFail
    ceased.At(0.0, 1.64e11) |> failsWith ErrorKind.NotApplicable "ceased"

[<Fact>]
let ``bad changes are refused by whatever solves the market`` () =
    let market = paper Paper.quadraticCost

    market
    |> Market.withTax (Tax.onSellers -0.1)
    |> Market.longRun
    |> rejects "seller's tax rate is -0.1"

    market
    |> Market.withCostFactors [ 1.0 ]
    |> Market.solve month
    |> rejects "number of cost factors is 1"

    market
    |> Market.withCostFactors [ 1.0; 0.0 ]
    |> Market.longRun
    |> rejects "cost factor of agent 2 is 0"

    market |> Market.withExemptShare 1.0 |> Market.solve month |> rejects "exempt share is 1"
    market |> Market.solve (Horizon.days nan) |> rejects "horizon is NaN"

[<Fact>]
let ``a refusal names the method that does cover the market, or else what to change`` () =
    let remedy (outcome: Result<'T, ModelError>) =
        match outcome with
        | Error error when error.Kind = ErrorKind.NotApplicable -> error.Remedy
        | _ -> failwith "Expected a refusal."

    let three =
        Market.create
            { Paper.economy 0.0 with
                Agents = List.map (agent 2e-13) [ 2e10; -1e10; -1e10 ]
            }
            Paper.threeHalvesCost

    Assert.Equal("Use the field solver.", remedy (Market.solve month three))
    Assert.Contains("Use a power cost", remedy (three |> Market.withTax (Tax.onEachSide 0.001) |> Market.solve month))
    Assert.Equal("Use the grid solver.", remedy (paper threeHalves |> Market.solveBy Method.riccati month))

    Assert.Contains(
        "finite horizon",
        remedy (paper threeHalves |> Market.withFactor (Factor.liquidity 0.1 0.1 0.0) |> Market.longRun)
    )

[<Fact>]
let ``a method of one's own is refused, evaluated and simulated as a built-in one is`` () =
    let copy (market: Market) (horizon: Horizon) =
        let exact = Market.solve horizon market |> orFail

        Solution.ofPolicy
            "copy"
            (0.0, 0.0)
            market
            horizon
            (Func<_, _, _, _>(fun time need (positions: float[]) ->
                let at = exact.At(time, need, positions[0]) |> orFail
                PolicyValue(at.MarginalCosts, at.PriceAdjustment, at.VolatilityAdjustment)))

    let own = Method.create "copy" [] (Func<_, _, _> copy)

    let finalPosition (method: Method) =
        let solved = paper Paper.quadraticCost |> Market.solveBy method month |> orFail
        (solved.Simulate(BrownianPath(2L, 0), 20) |> orFail |> Array.last).Positions[0]

    close 1e-10 (finalPosition Method.riccati) (finalPosition own)

    paper threeHalves
    |> Market.solveBy own month
    |> failsWith ErrorKind.NotApplicable "The copy solver does not cover"
