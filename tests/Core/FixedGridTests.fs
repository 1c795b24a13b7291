module AssetPricing.Tests.FixedGridTests

open System
open Xunit
open AssetPricing
open AssetPricing.SeededMarkets.FadingNeeds

/// A liquid stock with fast-fading needs, under a tax that is larger than its cost.
let private liquid (impact: Cost list) (horizon: float) : Market =
    let agents = [ agent 6.75e-11 1.9e8; agent 1.35e-10 -1.9e8 ]

    marketOver
        horizon
        { Volatility = 0.435; Shares = 7.1e9; Price = 26.6; Agents = agents }
        (sumOf (proportional 0.0266 :: impact))
    |> Market.withFadingNeeds 0.34

let private pairOf (market: Market) : Pair = Setting.Of market |> Result.map Pair.ofSetting |> orFail

let private onFixedGrid (tolerance: float) (market: Market) : GridSolution option =
    FixedGrid.Refinement.solve (FixedGrid.Region.ofPair (pairOf market)).Value tolerance (Effort.Full(Action ignore))
    |> Result.toOption

[<Theory>]
[<InlineData(1.5, 1.23e-6, 20.0, -0.0320485, 0.0067951); InlineData(1.5, 1.23e-6, 252.0, -0.42381, 0.006730)>]
[<InlineData(2.0, 1.25e-10, 20.0, -0.031666, 0.006673); InlineData(1.125, 1.27e-3, 20.0, -0.032362, 0.006941)>]
let ``a liquid stock under a tax has a prototype's values``
    (exponent: float, scale: float, horizon: float, price: float, volatility: float)
    =
    let solved = (liquid [ power scale exponent ] horizon |> onGrid).Initial
    close 1.5e-4 price solved.PriceAdjustment
    close 3e-4 volatility solved.VolatilityAdjustment

/// The other method is good to about this, unless a spread is too small for its cells. The moving grid covers those.
[<Literal>]
let private SplittingError = 4e-4

let private agreesWithSplitting (number: int) =
    let market = overDays (draw number) 20.0
    let price, volatility = Splitting.solve 40 20.0 market
    let solved = (byAutomatic market |> orFail).Initial
    close SplittingError price solved.PriceAdjustment
    close SplittingError volatility solved.VolatilityAdjustment

[<Theory; InlineData 9; InlineData 14>]
let ``a sample of the seeded markets agrees with an independent method`` (number: int) = agreesWithSplitting number

[<SlowTheory; InlineData 13; InlineData 20; Trait("Category", "Slow")>]
let ``two further seeded markets agree with an independent method`` (number: int) = agreesWithSplitting number

[<SlowTheory; InlineData 21; Trait("Category", "Slow")>]
let ``over ten years the price falls at the steady rate that an independent method gives`` (number: int) =
    let over = overDays (draw number)
    let settled = 10.0 / (over 1.0).NeedReversion
    let early, _ = Splitting.solve 32 20.0 (over settled)
    let late, volatility = Splitting.solve 32 20.0 (over (1.5 * settled))
    let solved = (byAutomatic (over 2520.0) |> orFail).Initial
    close SplittingError (early + (late - early) / (0.5 * settled) * (2520.0 - settled)) solved.PriceAdjustment
    close SplittingError volatility solved.VolatilityAdjustment

[<Theory; InlineData 0; InlineData 1; InlineData 2; InlineData 3; InlineData 4; InlineData 7; InlineData 11>]
let ``where both grids apply they agree, although only the moving one tracks a no-trade region's edges`` (number: int) =
    let over = overDays (draw number)
    let market = over (1.0 / (over 1.0).NeedReversion)
    let domain = MovingGrid.Domain.ofPair 1e-4 (pairOf market)

    let moving =
        (MovingGrid.Refinement.solve domain 1e-4 (Effort.Full(Action ignore)) |> Result.toOption).Value

    let still = (onFixedGrid (if market.TaxedCost.IsProportional then 1e-3 else 1e-4) market).Value

    for read in [ (fun (values: Values) -> values.Price); _.Adjustment ] do
        near (3.0 * (read moving.Errors + read still.Errors)) (read moving.Initial) (read still.Initial)

[<Theory; InlineData 3; InlineData 15; InlineData 23>]
let ``far from the horizon a proportional cost has the long run's marginal cost and no-trade region`` (number: int) =
    let market = overDays (draw number) 2520.0 |> Market.withExogenousVolatility
    let longRun = fadingLongRun market.NeedReversion market.Economy market.TaxedCost |> orFail
    let solved = byAutomatic market |> orFail
    let centre = (Frictionless.positions market.Economy 0.0).Head

    let isTrading (need: float) =
        if (longRun.At(need, centre) |> orFail).TradingRates[0] = 0.0 then -1.0 else 1.0

    let edge = (Roots.positiveRoot isTrading 1.0).Value
    let at (share: float) = solved.At(0.0, share * edge, centre) |> orFail
    close 3e-3 (longRun.At(0.3 * edge, centre) |> orFail).MarginalCosts[0] (at 0.3).MarginalCosts[0]
    Assert.Equal(0.0, (at 0.98).TradingRates[0])
    Assert.Equal(-infinity, (at 1.02).TradingRates[0])

[<Theory; InlineData 1; InlineData 3; InlineData 12; InlineData 19; InlineData 33>]
let ``paths over ten years stay within the region that was solved`` (number: int) =
    let solved = overDays (draw number) 2520.0 |> byAutomatic |> orFail

    for index in 0..2 do
        Assert.Equal(401, (solved.Simulate(BrownianPath(5L, index), 400) |> orFail).Length)

let private isHonest (market: Market) : unit =
    let solved = byAutomatic market |> orFail
    let tolerance = if market.TaxedCost.IsProportional then 1e-3 else 1e-4
    Assert.InRange(solved.PriceError, 0.0, tolerance * abs solved.Initial.PriceAdjustment)
    Assert.InRange(solved.VolatilityError, 0.0, tolerance * abs solved.Initial.VolatilityAdjustment)
    let reached = max (solved.PriceError / abs solved.Initial.PriceAdjustment) 1e-4

    // Over ten years under a proportional cost, the first answer can be nearly as good as any grid's.
    let finer =
        [ 0.1; 0.3; 0.5; 0.9 ]
        |> List.pick (fun share -> byGrid (share * reached) market |> Result.toOption)

    near (3.0 * solved.PriceError + finer.PriceError) finer.Initial.PriceAdjustment solved.Initial.PriceAdjustment

    near
        (3.0 * solved.VolatilityError + finer.VolatilityError)
        finer.Initial.VolatilityAdjustment
        solved.Initial.VolatilityAdjustment

[<Theory; InlineData 2; InlineData 19; InlineData 26; InlineData 31; InlineData 60; InlineData 82; InlineData 127>]
let ``the hardest seeded markets meet the tolerance, with an honest estimate`` (number: int) =
    isHonest (overDays (draw number) 252.0)

[<SlowTheory; ClassData(typeof<AllMarkets>); Trait("Category", "Slow")>]
let ``every seeded market meets the tolerance with an honest estimate, over ten years too`` (number: int) =
    let drawn = draw number
    List.iter (overDays drawn >> isHonest) [ drawn.Horizon; 2520.0 ]
