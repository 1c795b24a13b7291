/// One agent's policy in use: its region, band, value and stationary form.
module AssetPricing.Tests.PolicyTests

open MathNet.Numerics.Distributions
open Xunit
open AssetPricing

let private signal horizon = EventTests.problem horizon (fun _ z -> 0.02 * z)

let private solve cost horizon =
    Individual.solveWithFadingNeeds 0.1 1e-3 cost (signal horizon) |> orFail

[<Theory>]
[<InlineData(0.1, 100.0, 8899.0, -287.0, 17978.0, 8083.0, 27643.0)>]
[<InlineData(0.1, System.Double.PositiveInfinity, 8899.0, -287.0, 17978.0, 8083.0, 27643.0)>]
[<InlineData(0.5, System.Double.PositiveInfinity, 10094.0, -4060.0, 18236.0, -78.0, 27680.0)>]
let ``the band matches a prototype's`` spread horizon atZero lowAtTwo highAtTwo lowAtFour highAtFour =
    let policy = solve (proportional spread) horizon

    for z, lowest, highest in [ 0.0, -atZero, atZero; 2.0, lowAtTwo, highAtTwo; 4.0, lowAtFour, highAtFour ] do
        let band = policy.Band(0.0, z) |> orFail
        near (3e-3 * (highest - lowest)) lowest band.Lowest
        near (3e-3 * (highest - lowest)) highest band.Highest

    // The frictionless position at z = 4 lies within the band.
    Assert.Equal(0.0, policy.TradingRate(0.0, 4.0, 22635.0) |> orFail)

[<Theory>]
[<InlineData(100.0)>]
[<InlineData(System.Double.PositiveInfinity)>]
let ``it is right four standard deviations out, refuses far beyond, and can be widened`` horizon =
    let scale = 1e-4
    let speed = 1.88 * sqrt (1e-6 / scale)
    let exact z position = 0.02 * z / (speed + 0.1) - speed * scale * position
    let policy = solve (power scale 2.0) horizon
    // Ten times the tolerance, relative to the largest Y.
    let promised = 1e-2 * exact 9.0 -51000.0

    for z, position in [ 9.0, 51000.0; 9.0, -51000.0; 0.0, 51000.0 ] do
        near promised (exact z position) (policy.MarginalCost(0.0, z, position) |> orFail)

    policy.MarginalCost(0.0, 15.0, 0.0) |> rejects "z = 15 lies outside"
    let wider = Individual.solveCovering 8.0 0.1 1e-3 (power scale 2.0) (signal horizon) |> orFail
    near promised (exact 15.0 0.0) (wider.MarginalCost(0.0, 15.0, 0.0) |> orFail)

[<Fact>]
let ``a market's solution is right beyond where the market goes, or refuses`` () =
    let market = Paper.quadratic 60.0 |> Market.withFadingNeeds 0.2
    let grid, exact = byGrid 1e-4 market |> orFail, byRiccati market |> orFail
    let z = 4.0 / sqrt 0.4
    let position = (Frictionless.positions market.Economy z).Head
    let cost (solved: Solution) = (solved.At(5.0, z, position) |> orFail).MarginalCosts[0]
    close 2e-3 (cost exact) (cost grid)
    grid.At(5.0, 2.0 * z, position) |> rejects "lies outside"

[<Fact>]
let ``the stationary value of a quadratic cost is the mean of Y² over twice the scale, at no position`` () =
    let value = (solve (power 1e-4 2.0) infinity).Value
    near value.Error.Value ((0.02 / 0.288) ** 2.0 * 5.0 / 2e-4) value.Value

[<Fact>]
let ``following a signal earns the policy's value under a spread`` () =
    let policy = solve (proportional 0.1) infinity
    let perDay, days = 10, 400
    let dt = 1.0 / float perDay

    let meanGain index =
        let path = BrownianPath(3L, index)
        let shock step = path.At(dt * float step) - path.At(dt * float (step - 1))

        let states =
            [| 1 .. perDay * days |] |> Array.scan (fun z step -> Need.advance 0.1 dt (shock step) z) 0.0

        let positions = policy.Follow(states, dt) |> orFail

        let earned =
            Array.map2 (fun z held -> dt * (0.02 * z * held - 0.5e-6 * (1.88 * held) ** 2.0)) states positions

        let paid =
            positions |> Array.pairwise |> Array.sumBy (fun (before, after) -> 0.1 * abs (after - before))

        (Array.sum earned - paid) / float days

    meanIs policy.Value.Value (Array.Parallel.init 24 meanGain)

[<Theory>]
[<InlineData(1e4)>]
[<InlineData(1e5)>]
let ``a call is hedged under a spread`` options =
    let delta time w = Normal.CDF(0.0, 1.0, w / sqrt (70.0 - time))

    let policy =
        { EventTests.problem 60.0 (fun _ _ -> 0.0) with
            EndowmentVolatility = fun time w -> -options * 1.88 * delta time w
        }
        |> Individual.solve 1e-3 (proportional 0.01)
        |> orFail

    // Whalley and Wilmott's half-width, which holds for a small spread.
    let gamma = options * Normal.PDF(0.0, 1.0, 0.0) / sqrt 70.0
    let band = policy.Band(0.0, 0.0) |> orFail
    close 0.03 (System.Math.Cbrt(1.5 * 0.01 * gamma * gamma / 3.5344e-6)) (0.5 * (band.Highest - band.Lowest))
    close 1e-3 (0.5 * options) (0.5 * (band.Highest + band.Lowest))

[<Fact>]
let ``a stationary policy needs a fading state and functions that ignore the time`` () =
    signal infinity |> Individual.solve 1e-3 (proportional 0.1) |> rejects "must fade"

    EventTests.problem infinity (fun time z -> z * time)
    |> Individual.solveWithFadingNeeds 0.1 1e-3 (proportional 0.1)
    |> rejects "may depend on the time"
