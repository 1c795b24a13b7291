module AssetPricing.Tests.RiccatiTests

open Xunit
open AssetPricing

let private solve (market: Market) : Solution = byRiccati market |> orFail
let private penalty = 1.86975e-13 * 1.88 * 1.88

/// From a prototype's integration of the Riccati equations. The grid, an independent method, meets the same values in
/// GridAccuracyTests. The paper's Section 7 gives about 0.3% a year and 1.6% of the volatility at 20 days.
[<Theory>]
[<InlineData(20.0, -0.0297870754, 0.0301896957)>]
[<InlineData(252.0, -0.618644947, 0.0328039778)>]
[<InlineData(2520.0, -6.38718733, 0.0328039778)>]
let ``the paper's market has the reference adjustments`` (horizon: float, price: float, volatility: float) =
    let solved = solve (Paper.quadratic horizon)
    close 1e-8 price solved.Initial.PriceAdjustment
    close 1e-8 volatility solved.Initial.VolatilityAdjustment
    close 1e-8 (124.8 + price) solved.Initial.Price
    close 1e-8 (-price / horizon * 250.0 / 124.8) (solved.LiquidityPremium 250.0).Value
    Assert.InRange(solved.PriceError, 0.0, 1e-8 * abs price)

/// From a prototype's integration of the Riccati equations. The field solver's tests reach them by another method.
[<Fact>]
let ``ten agents have the reference price, volatility and return`` () =
    let initial = (solve tenAgents).Initial
    near 2e-8 0.36115563 initial.Price
    near 2e-8 1.24543427 initial.Volatility
    near 2e-8 0.21579970 initial.Return

/// The closed form of linear-quadratic tracking: the rate is −k·tanh(k(T − t))·x, with k = √(γσ²/λ).
[<Theory; InlineData 0.0; InlineData 13.7; InlineData 25.0>]
let ``with exogenous volatility the trading speed is a hyperbolic tangent`` (time: float) =
    let solved = solve (Paper.quadratic 25.0 |> Market.withExogenousVolatility)
    let speed = sqrt (penalty / 1.08e-10)
    let at = solved.At(time, 2.0, 1.64e11 - 2.0 * 2.19e10 / 1.88 + 3e10) |> orFail
    close 1e-8 (-speed * tanh (speed * (25.0 - time)) * 3e10) at.TradingRates[0]
    close 1e-8 (Paper.market.MeanReturn - penalty / 3.0 * 3e10) at.Return
    Assert.Equal(1.88, at.Volatility)

[<Fact>]
let ``equal risk aversions or no reason to trade give the frictionless price`` () =
    let equal = { Paper.economy 0.0 with Agents = [ agent 1e-13 2e10; agent 1e-13 -2e10 ] }

    for economy in [ equal; Paper.economy 0.0; Paper.economyWith 2e10 1e10 ] do
        let initial = (solve (marketOver 20.0 economy Paper.quadraticCost)).Initial
        Assert.All([ initial.PriceAdjustment; initial.VolatilityAdjustment ], near 0.0 0.0)

[<Fact>]
let ``the price has the stated volatility and drifts at the stated return`` () =
    let solved = solve (marketOver 20.0 (Paper.economyWith 3e10 -1e10) Paper.quadraticCost)
    let price (time: float) (w: float) (position: float) = (solved.At(time, w, position) |> orFail).Price
    let at = solved.At(8.0, 1.5, 1.9e11) |> orFail
    let moved (dt: float) = price (8.0 + dt) 1.5 (1.9e11 + dt * at.TradingRates[0])
    close 1e-9 at.Volatility (price 8.0 2.0 1.9e11 - price 8.0 1.0 1.9e11)
    close 1e-6 at.Return ((moved 1e-3 - moved -1e-3) / 2e-3)

[<Fact>]
let ``a simulated path clears the market and ends at the dividend`` () =
    let path = BrownianPath(3L, 0)
    let snapshots = (solve tenAgents).Simulate(path, 50) |> orFail
    Assert.Equal(51, snapshots.Length)
    Assert.All(snapshots, fun at -> near 1e-12 1.0 (Array.sum at.Positions))
    Assert.All(snapshots, fun at -> near 1e-10 0.0 (Array.sum at.TradingRates))
    near 1e-12 (0.4 + path.At 0.2) snapshots[50].Price
    Assert.All(snapshots[50].MarginalCosts, near 0.0 0.0)

[<Fact>]
let ``far from the horizon a simulated path follows the long-run one`` () =
    let economy = Paper.economy 2.19e10 |> startingAt 2e11
    let path = BrownianPath(3L, 0)
    let longRun = pathOf (permanentLongRun economy Paper.quadraticCost |> orFail) 64 path |> orFail
    let market = marketOver 256.0 economy Paper.quadraticCost |> Market.withExogenousVolatility
    let snapshots = (solve market).Simulate(path, 1024) |> orFail

    for day in 0..64 do
        near (1e-4 * 3.6e10) longRun.FirstPosition[day] snapshots[4 * day].Positions[0]

/// From a prototype's exact backward recursion. The authors' code trains to the same values.
[<Fact>]
let ``the Euler system with 40 steps has the reference adjustments`` () =
    let exact = SeededMarkets.ExactEuler.solve 40 (Paper.quadratic 20.0) |> orFail
    close 1e-8 -0.0292045198 exact.PriceAdjustment
    close 1e-8 0.0299833420 exact.VolatilityAdjustment

let private eulerOrder (read: Snapshot -> float) (market: Market) : float =
    let limit = read (solve market).Initial

    let error (steps: int) =
        read (SeededMarkets.ExactEuler.solve steps market |> orFail) - limit

    System.Math.Log2(error 400 / error 800)

[<Fact>]
let ``the Euler system converges to the Riccati solution at first order`` () =
    near 0.01 1.0 (eulerOrder _.PriceAdjustment (Paper.quadratic 20.0))
    near 0.01 1.0 (eulerOrder _.VolatilityAdjustment (Paper.quadratic 20.0))

[<Fact>]
let ``with exogenous volatility the Euler system's first-order errors cancel`` () =
    let market = marketOver 20.0 (Paper.economyWith 3e10 -1e10 |> startingAt 1.9e11) Paper.quadraticCost
    near 0.01 2.0 (eulerOrder _.PriceAdjustment (Market.withExogenousVolatility market))

[<Fact>]
let ``invalid and uncovered models are refused`` () =
    byRiccati (Paper.quadratic -0.5) |> rejects "horizon is -0.5"
    byRiccati (Paper.threeHalves 20.0) |> failsWith ErrorKind.NotApplicable "quadratic cost"
    SeededMarkets.ExactEuler.solve 0 (Paper.quadratic 20.0) |> rejects "number of steps is 0"
    SeededMarkets.ExactEuler.solve 40 tenAgents |> failsWith ErrorKind.NotApplicable "two agents"

    SeededMarkets.ExactEuler.solve 40 (Paper.threeHalves 20.0)
    |> failsWith ErrorKind.NotApplicable "quadratic cost"

[<Fact>]
let ``invalid points and step counts are refused`` () =
    let solved = solve (Paper.quadratic 20.0)
    solved.At(20.5, 0.0, 1e11) |> rejects "time is 20.5"
    solved.At(1.0, nan, 1e11) |> rejects "W is NaN"
    solved.At(1.0, 0.0, [ 1e11; 1e11 ], []) |> rejects "number of positions"
    solved.Simulate(BrownianPath(1L, 0), 0) |> rejects "number of steps is 0"
