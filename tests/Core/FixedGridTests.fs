module AssetPricing.Tests.FixedGridTests

open System
open Xunit
open AssetPricing
open AssetPricing.SeededMarkets.FadingNeeds

/// A liquid stock with fast-fading needs, under a tax that is larger than its cost.
let private liquid (impact: Cost list) (horizon: float) : Model =
    let agents = [ agent 6.75e-11 1.9e8; agent 1.35e-10 -1.9e8 ]

    Model.create
        horizon
        { Volatility = 0.435; Shares = 7.1e9; Price = 26.6; Agents = agents }
        (sumOf (proportional 0.0266 :: impact))
    |> Model.withFadingNeeds 0.34

let private pairOf (model: Model) : Pair = Setting.Of model |> Result.map Pair.ofSetting |> orFail

let private onFixedGrid (tolerance: float) (model: Model) : GridSolution option =
    FixedGrid.Refinement.solve (FixedGrid.Region.ofPair (pairOf model)).Value tolerance (Action ignore)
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
    let model = modelOf (draw number) 20.0
    let price, volatility = Splitting.solve 40 20.0 model
    let solved = (FiniteHorizon.solve model |> orFail).Initial
    close SplittingError price solved.PriceAdjustment
    close SplittingError volatility solved.VolatilityAdjustment

[<Theory; InlineData 9; InlineData 14>]
let ``a sample of the seeded markets agrees with an independent method`` (number: int) = agreesWithSplitting number

[<SlowTheory; InlineData 13; InlineData 20; Trait("Category", "Slow")>]
let ``so does a larger one`` (number: int) = agreesWithSplitting number

[<SlowTheory; InlineData 21; Trait("Category", "Slow")>]
let ``so does it over ten years, by when the price falls at a steady rate`` (number: int) =
    let over = modelOf (draw number)
    let settled = 10.0 / (over 1.0).NeedReversion
    let early, _ = Splitting.solve 32 20.0 (over settled)
    let late, volatility = Splitting.solve 32 20.0 (over (1.5 * settled))
    let solved = (FiniteHorizon.solve (over 2520.0) |> orFail).Initial
    close SplittingError (early + (late - early) / (0.5 * settled) * (2520.0 - settled)) solved.PriceAdjustment
    close SplittingError volatility solved.VolatilityAdjustment

[<Theory; InlineData 0; InlineData 1; InlineData 2; InlineData 3; InlineData 4; InlineData 7; InlineData 11>]
let ``where both grids apply they agree, although only the moving one tracks a no-trade region's edges`` (number: int) =
    let over = modelOf (draw number)
    let model = over (1.0 / (over 1.0).NeedReversion)
    let domain = MovingGrid.Domain.ofPair 1e-4 (pairOf model)

    let moving =
        (MovingGrid.Refinement.solve domain 1e-4 (Effort.Full(Action ignore)) |> Result.toOption).Value

    let still = (onFixedGrid (if model.Cost.IsProportional then 1e-3 else 1e-4) model).Value

    for read in [ (fun (values: Values) -> values.Price); _.Adjustment ] do
        near (3.0 * (read moving.Errors + read still.Errors)) (read moving.Initial) (read still.Initial)

[<Theory; InlineData 3; InlineData 15; InlineData 23>]
let ``far from the horizon a proportional cost has the long run's marginal cost and no-trade region`` (number: int) =
    let model = modelOf (draw number) 2520.0 |> Model.withExogenousVolatility
    let longRun = LongRun.solveFading model.NeedReversion model.Economy model.Cost |> orFail
    let solved = FiniteHorizon.solve model |> orFail
    let centre = (Frictionless.positions model.Economy 0.0).Head

    let isTrading (need: float) =
        if longRun.TradingRateAt(need, longRun.Noise * need) = 0.0 then -1.0 else 1.0

    let edge = (Roots.positiveRoot isTrading 1.0).Value
    let at (share: float) = solved.At(0.0, share * edge, centre) |> orFail
    close 3e-3 (longRun.MarginalCostAt(0.3 * edge, longRun.Noise * 0.3 * edge)) (at 0.3).MarginalCosts[0]
    Assert.Equal(0.0, (at 0.98).TradingRates[0])
    Assert.Equal(-infinity, (at 1.02).TradingRates[0])

[<Theory; InlineData 1; InlineData 3; InlineData 12; InlineData 19; InlineData 33>]
let ``paths over ten years stay within the region that was solved`` (number: int) =
    let solved = modelOf (draw number) 2520.0 |> FiniteHorizon.solve |> orFail

    for index in 0..2 do
        Assert.Equal(401, (solved.Simulate(BrownianPath(5L, index), 400) |> orFail).Length)

let private isHonest (model: Model) : unit =
    let solved = FiniteHorizon.solve model |> orFail
    let tolerance = if model.Cost.IsProportional then 1e-3 else 1e-4
    Assert.InRange(solved.PriceError, 0.0, tolerance * abs solved.Initial.PriceAdjustment)
    Assert.InRange(solved.VolatilityError, 0.0, tolerance * abs solved.Initial.VolatilityAdjustment)
    let reached = max (solved.PriceError / abs solved.Initial.PriceAdjustment) 1e-4

    // Over ten years under a proportional cost, the first answer can be nearly as good as any grid's.
    let finer =
        [ 0.1; 0.3; 0.5; 0.9 ]
        |> List.pick (fun share -> Grid.solve (share * reached) model |> Result.toOption)

    near (3.0 * solved.PriceError + finer.PriceError) finer.Initial.PriceAdjustment solved.Initial.PriceAdjustment

    near
        (3.0 * solved.VolatilityError + finer.VolatilityError)
        finer.Initial.VolatilityAdjustment
        solved.Initial.VolatilityAdjustment

[<Theory; InlineData 2; InlineData 19; InlineData 26; InlineData 31; InlineData 60; InlineData 82; InlineData 127>]
let ``the hardest seeded markets meet the tolerance, with an honest estimate`` (number: int) =
    isHonest (modelOf (draw number) 252.0)

[<SlowTheory; ClassData(typeof<AllMarkets>); Trait("Category", "Slow")>]
let ``every seeded market meets the tolerance with an honest estimate, over ten years too`` (number: int) =
    let drawn = draw number
    List.iter (modelOf drawn >> isHonest) [ drawn.Horizon; 2520.0 ]
