module AssetPricing.Tests.PerpetualTests

open Xunit
open AssetPricing
open AssetPricing.SeededMarkets.FadingNeeds

let private forEver = Horizon.perpetual 0.03 250.0
let private solve (market: Market) : Solution = Market.solve forEver market |> orFail

let private paper (endowment: float) (reversion: float) (cost: Cost) =
    Market.create (Paper.economy endowment) cost |> Market.withFadingNeeds reversion

let private has (tolerance: float) (price: float, volatility: float) (solved: Solution) =
    close tolerance price solved.PriceAdjustment.Value
    close tolerance volatility solved.VolatilityAdjustment.Value

let private agree (expected: Solution) (actual: Solution) =
    for read in [ (fun (solved: Solution) -> solved.PriceAdjustment); _.VolatilityAdjustment ] do
        near (3.0 * (read actual).Error.Value + (read expected).Error.Value) (read expected).Value (read actual).Value

[<Fact>]
let ``the closed form gives a prototype's values, for permanent needs too`` () =
    paper 2.19e10 0.0 Paper.quadraticCost |> solve |> has 1e-8 (-21.17929754, 0.0327792566)
    paper 5e10 0.1 Paper.quadraticCost |> solve |> has 1e-8 (-21.44301778, 0.033183877)

[<Fact>]
let ``so does the grid`` () =
    paper 5e10 0.1 Paper.threeHalvesCost |> solve |> has 1.5e-4 (-21.416, 0.035872)
    paper 5e10 0.1 Paper.spreadAndImpactCost |> solve |> has 2e-4 (-24.877, 0.042874)

    let liquid =
        {
            Volatility = 0.435
            Shares = 7.1e9
            Price = 26.6
            Agents = [ agent 6.75e-11 1.9e8; agent 1.35e-10 -1.9e8 ]
        }

    Market.create liquid (power 1.23e-6 1.5)
    |> Market.withFadingNeeds 0.34
    |> Market.withTax (Tax.onEachSide 0.001)
    |> solve
    |> has 1e-3 (-14.05, 0.00673)

[<Theory; InlineData(1.0, true); InlineData(3.0, true); InlineData(0.3, false)>]
let ``the grid agrees with the closed form, for unequal costs, a total endowment and a start off target``
    (factor: float, isEndogenous: bool)
    =
    let market =
        Market.create (Paper.economyWith 5e10 -4.5e10 |> startingAt 1.7e11) Paper.quadraticCost
        |> Market.withFadingNeeds 0.05
        |> Market.withCostFactors [ factor; 1.0 ]
        |> if isEndogenous then id else Market.withExogenousVolatility

    agree (solve market) (market |> Market.solveBy Method.grid forEver |> orFail)

[<Theory; InlineData 0.0; InlineData 1.5>]
let ``where nobody trades, the volatility is the known limit`` (exponent: float) =
    let cost =
        if exponent = 0.0 then
            proportional 50.0
        else
            sumOf [ Paper.threeHalvesCost; proportional 50.0 ]

    let loading = 0.5 * (1.2465e-13 - 2.493e-13) * 4e10

    close
        1e-4
        (-loading * 1.88 / (0.5 + 0.03 / 250.0 + loading))
        (paper 4e10 0.5 cost |> solve).VolatilityAdjustment.Value

[<Theory; InlineData 1; InlineData 4; InlineData 14; InlineData 15>]
let ``as the yield goes to zero, the premium is the slope of a long finite horizon`` (number: int) =
    let market = marketOf (draw number)

    let price (days: float) =
        (market |> Market.solve (Horizon.days days) |> orFail).PriceAdjustment.Value

    let premium = (market |> Market.solve (Horizon.perpetual 1e-4 250.0) |> orFail).LiquidityPremium 250.0

    close
        (if market.TaxedCost.IsProportional then 3e-3 else 4e-4)
        ((price 1000.0 - price 3000.0) / 2000.0 * 250.0)
        premium.Value

let private elastic (targets: Targets) : Market =
    { Paper.market with MeanPrice = 124.11 }
    |> Market.calibrate (targets |> Targets.withElasticity -1.0) (power 1.0 1.5)
    |> orFail

let private effects (rate: float) (market: Market) : PriceEffect * PriceEffect =
    let tax = Tax.onEachSide rate

    Market.taxEffect tax market |> Result.bind (PriceEffect.capitalised forEver) |> orFail,
    PriceEffect.inEquilibrium forEver (solve market) (solve (Market.withTax tax market)) |> orFail

[<Theory>]
[<InlineData(0.001, -0.033)>]
[<InlineData(0.0025, -0.075)>]
[<InlineData(0.005, -0.13)>]
[<InlineData(0.01, -0.208)>]
let ``a tax has a prototype's effects on the price`` (rate: float, inEquilibrium: float) =
    let one, other = elastic Targets.paper |> effects rate
    let yearlyTax = 2.0 * rate / 5.0
    near 1e-15 (-yearlyTax / (0.03 + yearlyTax)) one.PriceChange.Value
    near 1e-3 inEquilibrium other.PriceChange.Value

[<Fact>]
let ``like agents see no effect in equilibrium`` () =
    let _, inEquilibrium = elastic (Targets.paper |> Targets.withRiskAversionRatio 1.0) |> effects 0.002
    Assert.Equal((0.0, 0.0), (inEquilibrium.PriceChange.Value, inEquilibrium.VolatilityChange.Value.Value))

[<Fact>]
let ``abolishing a tax undoes adding it`` () =
    let untaxed = elastic Targets.paper

    let added, abolished =
        effects 0.002 untaxed, effects 0.0 (untaxed |> Market.withTax (Tax.onEachSide 0.002))

    for read in [ fst; snd ] do
        let (before: PriceEffect), (after: PriceEffect) = read added, read abolished
        close 1e-12 -before.CostOfCapital.Value after.CostOfCapital.Value
        close 1e-12 1.0 ((1.0 + before.PriceChange.Value) * (1.0 + after.PriceChange.Value))

[<Fact>]
let ``two steps of a tax move the price as one does`` () =
    let untaxed = elastic Targets.paper

    let first, second =
        effects 0.001 untaxed, effects 0.004 (untaxed |> Market.withTax (Tax.onEachSide 0.001))

    for read in [ fst; snd ] do
        let factor (both: PriceEffect * PriceEffect) = 1.0 + (read both).PriceChange.Value
        close 1e-12 (factor (effects 0.004 untaxed)) (factor first * factor second)

[<Theory; InlineData 0; InlineData 3; InlineData 9>]
let ``it is the same at all times, and a path takes a step a day`` (number: int) =
    let solved = solve (marketOf (draw number))
    let path = solved.Simulate(BrownianPath(4L, 1), 300) |> orFail
    Assert.Equal(300.0, (Array.last path).Time)
    let later = solved.At(1e6, 0.0, solved.Initial.Positions[0]) |> orFail
    close 1e-9 solved.PriceAdjustment.Value later.PriceAdjustment

[<Fact>]
let ``what has no perpetual equilibrium says why`` () =
    match Market.solve forEver (paper 2.33e10 0.0 Paper.threeHalvesCost) with
    | Error error when error.Kind = ErrorKind.NotApplicable -> Assert.Contains("--elasticity", error.Remedy)
    | _ -> Assert.Fail "Expected a refusal."

    Market.create (Paper.economyWith 1e10 -5e10) Paper.quadraticCost
    |> Market.solve forEver
    |> failsWith ErrorKind.NoEquilibrium "total endowment"

    paper 2.19e10 0.0 Paper.quadraticCost
    |> Market.solve (Horizon.perpetual 0.0 250.0)
    |> rejects "dividend yield is 0"

[<Fact>]
let ``without a need to trade, costs leave the price as it is`` () =
    Assert.Equal(0.0, (paper 0.0 0.1 Paper.threeHalvesCost |> solve).PriceAdjustment.Value)

let private isHonest (number: int) =
    let market = marketOf (draw number)

    let within (tolerance: float) =
        market |> Market.solveBy (Method.withTolerance tolerance Method.grid) forEver

    let usual = if market.TaxedCost.IsProportional then 1e-3 else 1e-4
    let finer = [ 0.1; 0.3; 0.5 ] |> List.pick (fun share -> within (share * usual) |> Result.toOption)
    agree finer (solve market)
    agree finer (within 3e-3 |> orFail)

[<Theory; InlineData 2; InlineData 7; InlineData 19; InlineData 26; InlineData 33; InlineData 60; InlineData 82>]
[<InlineData 11; InlineData 31; InlineData 99>]
let ``a sample of the seeded markets has an honest estimate`` (number: int) = isHonest number

[<SlowTheory; ClassData(typeof<AllMarkets>); Trait("Category", "Slow")>]
let ``every seeded market has an honest estimate`` (number: int) = isHonest number
