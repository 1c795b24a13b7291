module AssetPricing.Tests.GridPathTests

open Xunit
open AssetPricing

let private roughly (market: Market) : Solution = byGrid 1e-3 market |> orFail

let private simulate (steps: int) (solved: Solution) (index: int) : Snapshot[] =
    solved.Simulate(BrownianPath(7L, index), steps) |> orFail

[<Theory;
  InlineData "three halves";
  InlineData "nine eighths";
  InlineData "spread and impact";
  InlineData "proportional">]
let ``simulated prices follow their return and volatility to the dividend`` (cost: string) =
    let solved = roughly (marketNamed cost 20.0 |> Market.withPolynomialDividend [ 100.0; 1.88 ])

    for index in 0..2 do
        // The sum of gains has a noise of its own, which at this many steps is about 0.005.
        let snapshots = simulate 6400 solved index
        let last = Array.last snapshots

        let gains =
            Array.pairwise snapshots
            |> Array.sumBy (fun (a, b) -> a.Return * (b.Time - a.Time) + a.Volatility * (b.Brownian - a.Brownian))

        near 1e-10 (100.0 + 1.88 * last.Brownian) last.Price
        near 0.015 last.Price (snapshots[0].Price + gains)
        Assert.All(snapshots, fun at -> close 1e-12 2.46e11 (Array.sum at.Positions))

[<Fact>]
let ``a simulated path is Riccati's for a quadratic cost`` () =
    let market = Paper.quadratic 20.0

    for expected, actual in Array.zip (simulate 40 (byRiccati market |> orFail) 0) (simulate 40 (onGrid market) 0) do
        close 1e-4 expected.Positions[0] actual.Positions[0]
        near 5e-5 expected.Price actual.Price

[<Theory>]
[<InlineData("three halves", 0.01); InlineData("three halves", 2520.0); InlineData("nine eighths", 252.0)>]
[<InlineData("spread and impact", 2520.0); InlineData("proportional", 0.01); InlineData("proportional", 2520.0)>]
let ``paths stay in the solved region, with few steps or many`` (cost: string, horizon: float) =
    let solved = byGrid 1e-2 (marketNamed cost horizon) |> orFail

    for steps in [ 1; 5; 100 ] do
        for index in 0..9 do
            Assert.All(
                simulate steps solved index,
                fun at -> Assert.True(System.Double.IsFinite(at.Price + at.TradingRates[0]))
            )

/// The band is that of the paper's Theorem 4.2, about the frictionless position sγ̄/γ¹ − βW/a.
[<Fact>]
let ``a proportional cost keeps the position within the long-run band, and trades only at its edge`` () =
    let halfWidth =
        (permanentLongRun (Paper.economy 2.57e10) Paper.proportionalCost |> orFail).NoTradeHalfWidth

    let snapshots = simulate 500 (roughly (Paper.proportional 250.0 |> Market.withExogenousVolatility)) 0

    let state (at: Snapshot) =
        abs (at.Positions[0] - 1.64e11 + 2.57e10 / 1.88 * at.Brownian)

    let trading, idle = snapshots[..400] |> Array.partition (fun at -> at.TradingRates[0] <> 0.0)
    Assert.NotEmpty trading
    Assert.All(trading, state >> close 0.01 halfWidth)
    Assert.All(idle, fun at -> Assert.InRange(state at, 0.0, 1.01 * halfWidth))

/// At the edge of the band of the paper's Theorem 4.2, the marginal cost is the spread.
[<Theory; InlineData 1.0; InlineData -1.0>]
let ``under a proportional cost a distant position jumps to the edge of the band`` (side: float) =
    let economy = Paper.economy 2.57e10 |> startingAt (1.64e11 + side * 1.5e11)
    let halfWidth = (permanentLongRun economy Paper.proportionalCost |> orFail).NoTradeHalfWidth

    let initial =
        (roughly (marketOver 100.0 economy Paper.proportionalCost |> Market.withExogenousVolatility)).Initial

    close 0.01 (side * halfWidth) (initial.Positions[0] - 1.64e11)
    close 1e-9 (-side * 0.312) initial.MarginalCosts[0]

/// ∫ (φμ − γ(σφ + βW)²/2 − G(φ̇)) dt along a path, by the trapezoidal rule.
let private goal (trader: Agent) (cost: Cost) (snapshots: Snapshot[]) (positions: float[]) : float =
    let flow (k: int) =
        let at = snapshots[k]

        positions[k] * at.Return
        - 0.5 * trader.RiskAversion * (at.Volatility * positions[k] + trader.Endowment * at.Brownian) ** 2.0

    let dt = snapshots[1].Time

    [| 1 .. positions.Length - 1 |]
    |> Array.sumBy (fun k -> dt * (0.5 * (flow (k - 1) + flow k) - cost.Value((positions[k] - positions[k - 1]) / dt)))

[<Theory; InlineData "three halves"; InlineData "spread and impact"; InlineData "proportional">]
let ``no perturbed strategy does better for either agent`` (cost: string) =
    let market = marketNamed cost 20.0
    let paths = Array.init 400 (simulate 60 (roughly market))

    let perturbations (size: float) : (Snapshot -> float -> float) list =
        [
            fun _ held -> size * held
            fun at _ -> size * 2e9 * at.Time
            fun at held -> size * held * (1.0 - at.Time / 20.0)
        ]

    for n, trader in List.indexed market.Economy.Agents do
        for perturb in perturbations 0.4 @ perturbations -0.4 do
            let gain (snapshots: Snapshot[]) =
                let held = snapshots |> Array.map (fun at -> at.Positions[n])
                let changed = Array.map2 (fun at position -> position + perturb at (position - held[0])) snapshots held
                goal trader market.TaxedCost snapshots changed - goal trader market.TaxedCost snapshots held

            Assert.InRange(Array.averageBy gain paths, -infinity, 0.0)
