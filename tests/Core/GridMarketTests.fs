module AssetPricing.Tests.GridMarketTests

open System
open Xunit
open AssetPricing

let private roughly (market: Market) : Solution = byGrid 2e-3 market |> orFail

/// From a prototype. They lie within 3% of the long-run rates in LongRunTests.
[<Theory; InlineData(1e10, -2.631e8); InlineData(3e10, -2.064e9); InlineData(6e10, -6.544e9)>]
let ``with exogenous volatility and 25 days to go the trading rates are the reference ones``
    (state: float, rate: float)
    =
    let solved = onGrid (Paper.threeHalves 25.0 |> Market.withExogenousVolatility)
    close 1e-3 rate (solved.At(0.0, 0.0, 1.64e11 + state) |> orFail).TradingRates[0]

[<Theory; InlineData "three halves"; InlineData "spread and impact"; InlineData "crossover">]
let ``far from the horizon the trading rate is the long-run one`` (cost: string) =
    let solved = onGrid (marketNamed cost 250.0 |> Market.withExogenousVolatility)
    let longRun = permanentLongRun (Paper.economy 2.33e10) (costNamed cost) |> orFail

    for state in [ -6e10; 3e10; 5e10 ] do
        close 1e-3 (longRun.TradingRate state) (solved.At(0.0, 0.0, 1.64e11 + state) |> orFail).TradingRates[0]

[<Fact>]
let ``a power cost tends to the proportional one as its exponent tends to one`` () =
    let limit = (roughly (Paper.proportional 20.0)).Initial

    let distance (q: float) =
        let initial =
            (roughly (marketOver 20.0 (Paper.economy 2.57e10) (power (0.312 * 5e9 ** (1.0 - q)) q))).Initial

        abs (initial.PriceAdjustment / limit.PriceAdjustment - 1.0)
        + abs (initial.VolatilityAdjustment / limit.VolatilityAdjustment - 1.0)

    let distances = List.map distance [ 1.2; 1.05; 1.01 ]
    Assert.Equal<float list>(List.sortDescending distances, distances)
    Assert.InRange(distances[2], 0.0, 0.02)

[<Theory; InlineData "three halves"; InlineData "proportional"; InlineData "spread and impact">]
let ``equal risk aversions or no reason to trade give the frictionless price`` (cost: string) =
    let equal = { Paper.economy 0.0 with Agents = [ agent 1e-13 2e10; agent 1e-13 -2e10 ] }

    for economy in [ equal; Paper.economy 0.0; Paper.economyWith 2e10 1e10 ] do
        let solved = onGrid (marketOver 20.0 economy (costNamed cost))
        Assert.All([ solved.Initial.PriceAdjustment; solved.Initial.VolatilityAdjustment ], near 1e-12 0.0)

/// The frictionless position is sγ̄/γ¹ = 1.64e11.
[<Theory; InlineData "three halves"; InlineData "proportional">]
let ``with no reason to trade nobody does`` (cost: string) =
    let snapshots =
        (onGrid (marketOver 20.0 (Paper.economy 0.0) (costNamed cost))).Simulate(BrownianPath(1L, 0), 20)
        |> orFail

    Assert.All(snapshots, fun at -> close 1e-9 1.64e11 at.Positions[0])

[<Fact>]
let ``without endowments an initial imbalance unwinds as Riccati says`` () =
    let market = marketOver 20.0 (Paper.economy 0.0 |> startingAt 2e11) Paper.quadraticCost
    agrees (byRiccati market |> orFail) (onGrid market)

/// By scaling: the state goes with λ^(1/(q + 2)), and the adjustments with its square.
[<Fact>]
let ``the adjustments vanish with the cost, as its power 2/(q + 2)`` () =
    let initial (factor: float) =
        (roughly (marketOver 20.0 (Paper.economy 2.33e10) (power (factor * 5.22e-6) 1.5))).Initial

    let small, smaller = initial 1e-3, initial 1e-5
    near 0.01 (2.0 / 3.5) (Math.Log(small.VolatilityAdjustment / smaller.VolatilityAdjustment, 100.0))
    near 0.01 (2.0 / 3.5) (Math.Log(small.PriceAdjustment / smaller.PriceAdjustment, 100.0))

[<Theory; InlineData(100.0, 1.0, 1.0); InlineData(1.0, 1e-11, 1.0); InlineData(1e-6, 1e3, 0.004)>]
let ``a change of the units of money, shares and time changes nothing`` (money: float, shares: float, time: float) =
    let price = money / shares

    let economy =
        {
            Volatility = 1.88 * price / sqrt time
            Shares = 2.46e11 * shares
            Price = 124.8 * price
            Agents =
                [
                    agent (1.2465e-13 / money) (2.33e10 * money / time)
                    agent (2.493e-13 / money) (-2.33e10 * money / time)
                ]
        }

    let expected = (onGrid (Paper.threeHalves 20.0)).Initial

    let actual =
        (onGrid (marketOver (20.0 * time) economy (power (5.22e-6 * price / sqrt (shares / time)) 1.5))).Initial

    close 1e-6 (price * expected.PriceAdjustment) actual.PriceAdjustment
    close 1e-6 (price / sqrt time * expected.VolatilityAdjustment) actual.VolatilityAdjustment

[<Theory; InlineData "three halves"; InlineData "proportional">]
let ``swapping the agents changes nothing`` (cost: string) =
    let economy = Paper.economyWith 2.33e10 -1e10 |> startingAt 1.9e11

    let solve (agents: Agent list) =
        roughly (marketOver 20.0 { economy with Agents = agents } (costNamed cost))

    let one, other = solve economy.Agents, solve (List.rev economy.Agents)
    agrees one other
    close 1e-3 one.Initial.MarginalCosts[0] other.Initial.MarginalCosts[1]

/// From a prototype. The deep solver's tests reach the same values by another method.
[<Fact>]
let ``a quadratic dividend has the reference price, as a polynomial or as a function`` () =
    for state in
        [
            Market.withPolynomialDividend [ 0.0; 1.88; 0.01 ]
            Market.withDividend (fun w -> 1.88 * w + 0.01 * w * w)
        ] do
        let initial = (onGrid (state (Paper.threeHalves 20.0))).Initial
        near 6e-6 -1.253275 initial.Price
        near 6e-6 1.883595 initial.Volatility

/// From a prototype. The deep solver's tests reach the same values by another method.
[<Fact>]
let ``endowments that do not cancel have the reference price, as numbers or as functions`` () =
    let market (economy: Economy) =
        marketOver 20.0 (startingAt 1.9e11 economy) Paper.threeHalvesCost
        |> Market.withPolynomialDividend [ 0.0; 1.88 ]

    let functions =
        market (Paper.economy 0.0)
        |> Market.withEndowments [ (fun _ w -> 2.33e10 * w); (fun _ w -> -1e10 * w) ]

    for stated in [ market (Paper.economyWith 2.33e10 -1e10); functions ] do
        let initial = (onGrid stated).Initial
        near 4e-5 -1.36136 initial.Price
        near 6e-6 1.857417 initial.Volatility

[<Fact>]
let ``a constant endowment volatility only moves the positions`` () =
    let shifted =
        Paper.threeHalves 20.0
        |> Market.withEndowments [ (fun _ w -> 2.33e10 * (w + 1.0)); (fun _ w -> -2.33e10 * (w + 1.0)) ]

    let expected = (onGrid (Paper.threeHalves 20.0)).At(0.0, 1.0, 1.64e11 - 2.33e10 / 1.88) |> orFail
    let actual = (onGrid shifted).Initial
    close 1e-9 expected.Positions[0] actual.Positions[0]
    close 3e-4 expected.PriceAdjustment actual.PriceAdjustment
    close 3e-4 expected.VolatilityAdjustment actual.VolatilityAdjustment

let private opposite (endowment: float -> float -> float) : Market -> Market =
    Market.withEndowments [ endowment; fun time w -> -endowment time w ]

let private generalised (name: string) : Market -> Market =
    match name with
    | "smoothed call" -> Market.withDividend (fun w -> 6.0 * log (1.0 + exp (-abs w / 3.0)) + 2.0 * max w 0.0)
    | "bounded dividend" -> Market.withDividend (fun w -> 15.0 * tanh (w / 8.0))
    | "bounded endowment" -> opposite (fun _ w -> 1e11 * tanh (w / 4.0))
    | "growing endowment" -> opposite (fun time w -> 2e9 * time * w)
    | "seasonal endowment" -> opposite (fun time _ -> 5e10 * sin (time / 4.0))
    | _ -> opposite (fun _ w -> 3e9 * w * w)

[<Theory>]
[<InlineData "smoothed call"; InlineData "bounded dividend"; InlineData "bounded endowment">]
[<InlineData "growing endowment"; InlineData "seasonal endowment"; InlineData "even endowment">]
let ``in a general market the price has the stated volatility and return, and ends at the dividend`` (name: string) =
    let solved = byGrid 5e-3 (generalised name (Paper.threeHalves 20.0)) |> orFail
    let snapshots = solved.Simulate(BrownianPath(5L, 0), 40) |> orFail
    let at = snapshots[16]

    let adjustment (dt: float) (dw: float) =
        (solved.At(at.Time + dt, at.Brownian + dw, at.Positions[0] + dt * at.TradingRates[0]) |> orFail).PriceAdjustment

    let drift =
        (adjustment 0.2 0.0 - adjustment -0.2 0.0) / 0.4
        + (adjustment 0.0 0.3 + adjustment 0.0 -0.3 - 2.0 * at.PriceAdjustment) / 0.18

    near 1e-3 at.VolatilityAdjustment ((adjustment 0.0 0.1 - adjustment 0.0 -0.1) / 0.2)
    near 3e-4 (at.Return - (Setting.Of solved.Market |> orFail).FrictionlessReturn(at.Time, at.Brownian)) drift
    Assert.Equal(0.0, snapshots[40].PriceAdjustment)

[<Fact>]
let ``a market with no equilibrium says so`` () =
    byGrid 1e-4 (Paper.threeHalves 20.0 |> Market.withPolynomialDividend [ 0.0; 1.88; -1.0 ])
    |> failsWith ErrorKind.NoEquilibrium "No equilibrium"

    byGrid 1e-4 (Paper.threeHalves 20.0 |> Market.withDividend (fun w -> w * w * w))
    |> failsWith ErrorKind.NoEquilibrium "No equilibrium"

[<Fact>]
let ``the grid never denies an equilibrium that Riccati finds`` () =
    let economy = { Paper.economy 0.0 with Agents = [ agent 1e-12 2e11; agent 2e-11 -2e11 ] }
    let market = marketOver 500.0 economy Paper.quadraticCost
    let exact = byRiccati market |> orFail

    match byGrid 1e-2 market with
    | Ok solved -> agrees exact solved
    | Error error -> Assert.Equal(ErrorKind.NotConverged, error.Kind)

[<Fact>]
let ``the automatic choice is Riccati where it applies and the grid elsewhere`` () =
    Assert.Equal("riccati", (byAutomatic (Paper.quadratic 20.0) |> orFail).Method)
    Assert.Equal("grid", (byAutomatic (Paper.threeHalves 20.0) |> orFail).Method)

[<Fact>]
let ``invalid and uncovered requests are refused`` () =
    let market = Paper.threeHalves 20.0
    byGrid 0.0 market |> rejects "tolerance is 0"
    byGrid nan market |> rejects "tolerance is NaN"
    byGrid 1e-4 tenAgents |> failsWith ErrorKind.NotApplicable "two agents"
    byGrid 1e-4 (market |> Market.withDividend (fun _ -> failwith "no data")) |> rejects "no data"
    byGrid 1e-4 (market |> opposite (fun _ w -> 2e10 * sqrt w)) |> rejects "finite"
    (onGrid market).At(1.0, 0.0, 1e15) |> rejects "outside the region"

[<Fact>]
let ``a checkpoint can stop the solver`` () =
    let stop = Action(fun () -> raise (OperationCanceledException()))

    Assert.Throws<OperationCanceledException>(fun () ->
        Grid.solve (Effort.Full stop) None (Paper.threeHalves 20.0) |> ignore)
    |> ignore
