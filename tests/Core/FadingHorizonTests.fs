module AssetPricing.Tests.FadingHorizonTests

open Xunit
open AssetPricing

let private fading (reversion: float) (horizon: float) (endowment: float) (cost: Cost) : Market =
    marketOver horizon (Paper.economy endowment) cost |> Market.withFadingNeeds reversion

/// The paper's market calibrated to an elasticity of volume of −1 by a prototype, with a tax on a price of 124.11.
let private calibrated (exponent: float) (tax: float) (horizon: float) : Market =
    let endowment, cost, reversion =
        match exponent with
        | 2.0 -> 3.666e10, power 1.073e-10 2.0, 0.03219
        | 1.5 -> 3.821e10, power 5.065e-6 1.5, 0.03441
        | 1.125 -> 4.056e10, power 0.01811 1.125, 0.03737
        | _ -> 4.15e10, proportional 0.31, 0.038

    fading reversion horizon endowment (if tax = 0.0 then cost else sumOf [ cost; proportional (124.11 * tax) ])

[<Fact>]
let ``Riccati and the grid give a prototype's values`` () =
    let exact = (fading 0.1 20.0 5e10 Paper.quadraticCost |> byRiccati |> orFail).Initial
    near 1e-7 -0.0422235 exact.PriceAdjustment
    near 1e-7 0.0349337 exact.VolatilityAdjustment
    let solved = (fading 0.1 20.0 5e10 Paper.threeHalvesCost |> onGrid).Initial
    close 1e-4 -0.042725 solved.PriceAdjustment
    close 1e-4 0.037156 solved.VolatilityAdjustment

/// The long-run rate under the quadratic cost: −k(ψ + δzk/(k + κ)) with k = √(γσ²/λ) and δ = β/σ.
let private longRunRate (aversion: float) (reversion: float) (z: float) (deviation: float) : float =
    let k = sqrt (aversion * 1.88 * 1.88 / 1.08e-10)
    -k * (deviation + 5e10 / 1.88 * z * k / (k + reversion))

[<Fact>]
let ``far from the horizon three like agents trade at the long run's closed form`` () =
    let agents = [ agent 2e-13 5e10; agent 2e-13 -2e10; agent 2e-13 -3e10 ]
    let model = marketOver 1000.0 { Paper.economy 0.0 with Agents = agents } Paper.quadraticCost
    let solved = model |> Market.withFadingNeeds 0.1 |> byRiccati |> orFail
    let at = solved.At(1.0, 1.5, [ 8.2e10 + 1e10; 8.2e10 ], []) |> orFail
    close 1e-8 (longRunRate 2e-13 0.1 1.5 1e10) at.TradingRates[0]

let private oneAgent: TradingProblem =
    {
        Horizon = 250.0
        RiskAversion = 2e-13
        InitialPosition = 0.0
        ExpectedReturn = fun _ _ -> 0.0
        Volatility = fun _ _ -> 1.88
        EndowmentVolatility = fun _ z -> 5e10 * z
    }

[<Fact>]
let ``one agent who takes prices as given trades at the long run's closed form`` () =
    let policy = Individual.solveWithFadingNeeds 0.1 1e-4 Paper.quadraticCost oneAgent |> orFail
    close 1e-3 (longRunRate 2e-13 0.1 1.5 1e10) (policy.TradingRate(1.0, 1.5, 1e10) |> orFail)

    Individual.solveWithFadingNeeds -1.0 1e-4 Paper.quadraticCost oneAgent
    |> rejects "rate at which needs fade"

[<Fact>]
let ``that agent's path is the one of two like agents in equilibrium`` () =
    let path = BrownianPath(3L, 0)
    let policy = Individual.solveWithFadingNeeds 0.1 1e-4 Paper.quadraticCost oneAgent |> orFail
    let economy = { Paper.economy 0.0 with Agents = [ agent 2e-13 5e10; agent 2e-13 -5e10 ] }

    let market =
        marketOver 250.0 economy Paper.quadraticCost |> Market.withFadingNeeds 0.1 |> byRiccati |> orFail

    for snapshot, held in Array.zip (market.Simulate(path, 100) |> orFail) (policy.Simulate(path, 100) |> orFail) do
        near 1e8 (snapshot.Positions[0] - 1.23e11) held

[<Theory>]
[<InlineData(1e-6, 252.0); InlineData(1e-3, 2520.0); InlineData(0.01, 252.0); InlineData(0.1, 2520.0)>]
[<InlineData(0.1, 20.0); InlineData(2.0, 20.0); InlineData(2.0, 2520.0)>]
let ``the grid agrees with Riccati, for unbalanced endowments and a start off target``
    (reversion: float)
    (days: float)
    =
    let economy = Paper.economyWith 5e10 -4.5e10 |> startingAt 1.8e11
    let model = marketOver days economy Paper.quadraticCost |> Market.withFadingNeeds reversion
    agrees (byRiccati model |> orFail) (onGrid model)

[<Fact>]
let ``over ten years the slightest fading moves the grid's price as it moves Riccati's`` () =
    let model = marketOver 2520.0 (Paper.economyWith 5e10 -4.5e10 |> startingAt 1.8e11) Paper.quadraticCost

    let effect (solve: Market -> Solution) =
        (solve (Market.withFadingNeeds 1e-6 model)).Initial.PriceAdjustment
        - (solve model).Initial.PriceAdjustment

    close 0.01 (effect (byRiccati >> orFail)) (effect onGrid)

[<Theory; InlineData 2.0; InlineData 1.5; InlineData 1.125; InlineData 1.0>]
let ``calibrated markets under taxes have an honest estimate`` (exponent: float) =
    for tax in [ 0.001; 0.005; 0.02 ] do
        let model = calibrated exponent tax 20.0
        agrees (byGrid 2e-5 model |> orFail) (onGrid model)

[<Theory; InlineData(1.0, 20.0); InlineData(2.0, 252.0)>]
let ``where needs fade before anybody trades, the volatility is that without trade`` (reversion: float) (days: float) =
    let solved = fading reversion days 4e10 Paper.proportionalCost |> onGrid
    // Without trade Y = −γσβz/κ far from the horizon, so u = c(a + u) with c = (γ² − γ¹)β/2κ.
    let c = 0.5 * (2.493e-13 - 1.2465e-13) * 4e10 / reversion
    near (3.0 * solved.VolatilityError) (1.88 * c / (1.0 - c)) solved.Initial.VolatilityAdjustment

    for snapshot in solved.Simulate(BrownianPath(1L, 0), 50) |> orFail do
        close 1e-9 1.64e11 snapshot.Positions[0]

[<Theory; InlineData "quadratic"; InlineData "proportional"; InlineData "spread and impact">]
let ``needs that hardly fade are as permanent ones`` (name: string) =
    let model = marketNamed name 20.0
    agrees (onGrid model) (model |> Market.withFadingNeeds 1e-7 |> onGrid)

[<Theory; InlineData 2.0; InlineData 1.0>]
let ``a path shows W and the need, and its price ends at the dividend`` (exponent: float) =
    let model = calibrated exponent 0.0 20.0
    let solved = byAutomatic model |> orFail
    let path = BrownianPath(7L, 2)
    let snapshots = solved.Simulate(path, 40) |> orFail
    Assert.Equal<float[]>([| 0.0 |], snapshots[0].Factors)

    for before, after in Array.pairwise snapshots do
        let z = Need.advance model.NeedReversion 0.5 (after.Brownian - before.Brownian) before.Factors[0]
        Assert.Equal(path.At after.Time, after.Brownian)
        Assert.Equal<float[]>([| z |], after.Factors)
        let point = solved.At(after.Time, z, after.Positions[0]) |> orFail
        near 1e-9 after.Price (point.Price + 1.88 * (after.Brownian - z))

    // The dividend is bT + aW, where b starts the frictionless price at the economy's.
    near 1e-9 (124.8 + 20.0 * Paper.market.MeanReturn + 1.88 * path.At 20.0) (Array.last snapshots).Price
