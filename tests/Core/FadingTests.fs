/// The long run when trading needs fade.
module AssetPricing.Tests.FadingTests

open System
open Xunit
open AssetPricing
open AssetPricing.Fading

let private economy = Paper.economy 5e10
let private solve (reversion: float) (cost: Cost) = fadingLongRun reversion economy cost |> orFail

let private trueLoss (share: float) (solved: LongRunSolution) =
    solved.Market
    |> Market.withSpeculativeShare share
    |> Market.longRun
    |> Result.map _.WelfareLoss.Value

let private speculative = trueLoss 0.3 >> orFail

// From a prototype's policy iteration on a Markov chain in the need and the position, at κ = 0.1.
[<Theory>]
[<InlineData("three halves", 1.0219e9, 1.9713e9, 1.04906e9, 1e-4)>]
[<InlineData("spread and impact", 5.2050e8, 2.1551e9, 1.13470e9, 1e-4)>]
[<InlineData("proportional", 7.51e8, 2.109e9, 1.195e9, 1e-3)>]
let ``the reference values are met`` (name: string, turnover: float, loss: float, mistaken: float, tolerance: float) =
    let solved = solve 0.1 (costNamed name)
    close tolerance turnover solved.Turnover.Value
    close tolerance loss solved.WelfareLoss.Value
    close tolerance mistaken (speculative solved)
    Assert.InRange(solved.Turnover.Error.Value, 1.0, tolerance * turnover)
    Assert.InRange(solved.WelfareLoss.Error.Value, 1.0, tolerance * loss)

[<Theory; InlineData 1e-6; InlineData 0.01; InlineData 0.1; InlineData 1.0; InlineData 30.0>]
let ``the quadratic cost has its closed form, within the estimate`` (reversion: float) =
    let solved = solve reversion Paper.quadraticCost
    let penalty, noise = LongRun.coefficients economy
    let speed = sqrt (penalty / 1.08e-10)
    let followed = speed / (speed + reversion)
    let turnover = speed * speed * abs noise / sqrt (Math.PI * (speed + reversion) ** 3.0)
    near (3.0 * solved.Turnover.Error.Value) turnover solved.Turnover.Value
    // The position has the variance θ³, and the covariance θ², of the target's; the rate's variance is k²θ²(1 − θ).
    let ofTarget = penalty * noise * noise / (2.0 * reversion)
    near (3.0 * solved.WelfareLoss.Error.Value) (ofTarget * (1.0 - followed * followed)) solved.WelfareLoss.Value

    for need, state in [ 0.0, 0.3; 0.5, -1.0; -1.5, 0.7 ] do
        let z = need / sqrt (2.0 * reversion)
        let position = followed * followed * -noise * z + state * followed ** 1.5 * solved.ImbalanceStd.Value
        let rate = -speed * (position + followed * noise * z)
        near (2e-3 * turnover) rate (solved.Steady.TradingRate z (position + noise * z))

[<Theory; ClassData(typeof<AllCosts>)>]
let ``slowly fading needs join the permanent ones`` (name: string) =
    let permanent = solve 0.0 (costNamed name)

    let change (reversion: float) =
        let solved = solve reversion (costNamed name)
        close (0.2 * reversion / 1e-3 + 2e-3) (permanent.MarginalCost 2e10) (solved.MarginalCost 2e10)
        solved.Turnover.Value / permanent.Turnover.Value - 1.0

    Assert.False permanent.IsOnGrid
    close 0.1 (0.25 * change 1e-3) (change 2.5e-4)
    near 1e-4 0.0 (change 1e-7)
    Assert.Equal(0.0, change 1e-14)

[<Theory; ClassData(typeof<AllCosts>)>]
let ``the loss grows with the tax on a share at twice the turnover`` (name: string) =
    let at (tax: float) = solve 0.05 (sumOf [ costNamed name; proportional tax ])
    let low, middle, high = at 0.05, at 0.15, at 0.25
    let meanTurnover = (low.Turnover.Value + 4.0 * middle.Turnover.Value + high.Turnover.Value) / 6.0
    close 5e-4 (2.0 * 0.2 * meanTurnover) (high.WelfareLoss.Value - low.WelfareLoss.Value)

[<Fact>]
let ``a cost that is nearly proportional nears the bands, which are found another way`` () =
    let bands = solve 0.1 Paper.proportionalCost

    let withImpact (scale: float) =
        (solve 0.1 (sumOf [ Paper.proportionalCost; power scale 2.0 ])).Turnover.Value
    // An edge becomes an Airy layer, so turnover changes with the impact to the powers 2/3 and 1. Both cancel here.
    close 1e-3 bands.Turnover.Value ((32.0 * withImpact 2e-14 - 12.0 * withImpact 1.6e-13 + withImpact 1.28e-12) / 21.0)

[<Fact>]
let ``the estimate covers the error in seeded markets`` () =
    let random = Random 13

    for _ in 1..12 do
        let exponent = [| 1.125; 1.5; 1.75; 2.0 |][random.Next 4]
        let spread = if random.Next 3 = 0 then 0.0 else logUniform random 0.01 1.5
        let cost = (power (logUniform random 0.03 1.0) exponent).Plus spread
        let usual, fine = (Refinement.solve 1e-4 cost).Value, (Refinement.solve 1.5e-5 cost).Value
        Assert.InRange(usual.Error, 0.0, 1e-4)
        Assert.InRange(Averages.distance cost fine.Averages usual.Averages, 0.0, 3.0 * usual.Error)

[<Theory; InlineData "three halves"; InlineData "spread and impact"; InlineData "proportional">]
let ``the density has the mass one, and the state's variance`` (name: string) =
    let solved = solve 0.1 (costNamed name)
    let step = solved.ImbalanceStd.Value / 100.0
    let states = Array.init 1201 (fun i -> float (i - 600) * step)
    close 3e-3 1.0 (states |> Array.sumBy (fun x -> step * solved.Density x))
    close 6e-3 (solved.ImbalanceStd.Value ** 2.0) (states |> Array.sumBy (fun x -> step * x * x * solved.Density x))

[<Theory; InlineData "spread and impact"; InlineData "proportional">]
let ``nobody trades within the half-width while there is no need`` (name: string) =
    let solved = solve 0.1 (costNamed name)
    Assert.Equal(0.0, solved.TradingRate(0.99 * solved.NoTradeHalfWidth))
    Assert.True(solved.TradingRate(1.01 * solved.NoTradeHalfWidth) < 0.0)
    Assert.True(solved.TradingRate(-50.0 * solved.NoTradeHalfWidth) > 0.0)

[<Theory>]
[<InlineData "quadratic"; InlineData "nine eighths"; InlineData "spread and impact"; InlineData "proportional">]
let ``simulated paths have the solved turnover and variance`` (name: string) =
    let solved = solve 0.1 (if name = "nine eighths" then Paper.nineEighthsCost else costNamed name)
    let paths = Array.init 24 (fun index -> pathOf solved 2000 (BrownianPath(5L, index)) |> orFail)
    meanIs solved.Turnover.Value (paths |> Array.map (fun path -> Array.average path.Volume[50..]))

    meanIs
        (solved.ImbalanceStd.Value ** 2.0)
        (paths |> Array.map (fun path -> path.State[50..] |> Array.averageBy (fun x -> x * x)))

    let moves =
        paths[0].FirstPosition |> Array.pairwise |> Array.map (fun (before, after) -> abs (after - before))

    Assert.True(Array.forall2 (fun move volume -> move <= volume + 1.0) moves paths[0].Volume[1..])

[<Fact>]
let ``a large spread ends all trade, within the stated bound`` () =
    let solved = solve 0.1 (sumOf [ Paper.threeHalvesCost; proportional 12.0 ])
    let penalty, noise = LongRun.coefficients economy
    Assert.Equal(0.0, solved.Turnover.Value)
    close 1e-12 (penalty * noise * noise / 0.2) solved.WelfareLoss.Value
    failsWith ErrorKind.NotApplicable "ceased" (pathOf solved 10 (BrownianPath(1L, 0)))
    Assert.Throws<InvalidOperationException>(fun () -> solved.TradingRate 0.0 |> ignore) |> ignore

    Assert.InRange(
        (Bands.solve (proportional FadingLongRun.CeasingSpread)).Value.Averages.Turnover,
        0.0,
        FadingLongRun.CeasedTurnover
    )

[<Fact>]
let ``bad input is named`` () =
    rejects "need reversion" (fadingLongRun -0.1 economy Paper.quadraticCost)
    rejects "need reversion" (fadingLongRun nan economy Paper.quadraticCost)
    rejects "speculative share" (trueLoss 1.5 (solve 0.1 Paper.quadraticCost))
    rejects "needs that fade" (trueLoss 0.3 (solve 0.0 Paper.quadraticCost))

[<Fact>]
let ``agents with no reason to trade lose nothing`` () =
    let solved = fadingLongRun 0.1 (Paper.economy 0.0) Paper.threeHalvesCost |> orFail
    Assert.Equal((0.0, 0.0), (solved.Turnover.Value, speculative solved))
    failsWith ErrorKind.NotApplicable "nobody trades" (Market.volumeElasticity solved.Market)
