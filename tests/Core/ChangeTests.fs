/// Taxes and costs that change on known days. Reference values come from a prototype.
module AssetPricing.Tests.ChangeTests

open Xunit
open AssetPricing

/// 0.124 a share on each side.
let paperTax = Tax.onEachSide (0.124 / Paper.market.MeanPrice)

let private solve changes (market: Market) =
    market |> Market.withChanges changes |> Market.solve market.Values.Horizon |> orFail

let private agree (expected: Solution) (actual: Solution) =
    near (expected.PriceError + actual.PriceError) expected.PriceAdjustment.Value actual.PriceAdjustment.Value

    near
        (expected.VolatilityError + actual.VolatilityError)
        expected.VolatilityAdjustment.Value
        actual.VolatilityAdjustment.Value

let private forEver (market: Market) = market.Over(Horizon.perpetual 0.03 250.0)

let private marketNamed name =
    match name with
    | "quadratic" -> Paper.quadratic 20.0
    | "three halves" -> Paper.threeHalves 20.0
    | "proportional" -> Paper.proportional 20.0
    | "fading" -> Paper.threeHalves 40.0 |> Market.withFadingNeeds 0.1
    | "perpetual" -> Paper.threeHalves 1.0 |> Market.withFadingNeeds 0.05 |> forEver
    | _ -> Paper.quadratic 1.0 |> forEver

[<Fact>]
let ``Riccati matches the reference for a cost that doubles`` () =
    let solved = Paper.quadratic 20.0 |> solve [ Change.costMultiple 10.0 2.0 ]
    Assert.Equal("riccati", solved.Method)
    near 1e-7 -0.0310538 solved.PriceAdjustment.Value
    near 1e-7 0.0307051 solved.VolatilityAdjustment.Value

[<Theory>]
[<InlineData(true, -0.033653, 0.034965)>]
[<InlineData(false, -0.035055, 0.042498)>]
let ``the grid matches the reference for a tax that starts or ends`` starts price volatility =
    let changes =
        if starts then
            [ Change.tax 10.0 paperTax ]
        else
            [ Change.tax 0.0 paperTax; Change.tax 10.0 Tax.none ]

    let solved = Paper.threeHalves 20.0 |> solve changes
    close 1e-4 price solved.PriceAdjustment.Value
    close 1e-4 volatility solved.VolatilityAdjustment.Value

[<Theory>]
[<InlineData(0.0, false)>]
[<InlineData(0.2, false)>]
[<InlineData(0.05, true)>]
let ``both grids and the perpetual stock agree with Riccati within their estimates`` reversion isPerpetual =
    let finite =
        Paper.quadratic 30.0 |> Market.withFadingNeeds reversion |> Market.withCostFactors [ 1.0; 1.5 ]

    let market =
        (if isPerpetual then forEver finite else finite)
        |> Market.withChanges [ Change.costMultiple 12.5 0.5; Change.costMultiple 3.0 3.0 ]

    let by method =
        Market.solveBy method market.Values.Horizon market |> orFail

    let exact, grid = by Method.riccati, by Method.grid
    agree exact grid

    for time in [ 2.9; 3.0; 14.0 ] do
        let rate (solved: Solution) = (solved.At(time, 1.0, 1.6e11) |> orFail).TradingRates[0]
        close 2e-3 (rate exact) (rate grid)

[<Theory>]
[<InlineData("quadratic")>]
[<InlineData("three halves")>]
[<InlineData("proportional")>]
[<InlineData("fading")>]
[<InlineData("perpetual")>]
[<InlineData("perpetual formula")>]
let ``a change on day 0 is a constant cost, and a tiny one changes next to nothing`` name =
    let market = marketNamed name
    let doubled = market |> Market.withCost (Cost.scale 2.0 market.UntaxedCost |> orFail)
    agree (solve [] doubled) (solve [ Change.costMultiple 0.0 2.0 ] market)
    agree (solve [] market) (solve [ Change.costMultiple 7.0 (1.0 + 1e-12) ] market)

[<Fact>]
let ``a change at or after the horizon changes nothing`` () =
    let market = Paper.quadratic 20.0
    let late = market |> solve [ Change.tax 20.0 paperTax; Change.costMultiple 25.0 3.0 ]
    Assert.Equal((solve [] market).PriceAdjustment.Value, late.PriceAdjustment.Value)

[<Fact>]
let ``the news of a later tax lowers today's price, by less than a tax at once does`` () =
    let price changes =
        (marketNamed "perpetual" |> solve changes).PriceAdjustment.Value

    Assert.InRange(price [ Change.tax 250.0 paperTax ], price [ Change.tax 0.0 paperTax ] + 0.05, price [] - 1.0)

[<Fact>]
let ``a block is traded on the eve of a rise in a proportional cost`` () =
    let solved = Paper.proportional 20.0 |> solve [ Change.costMultiple 10.0 3.0 ]
    let cost time position = (solved.At(time, 0.0, position) |> orFail).MarginalCosts[0]
    let position = 1.64e11 + 7e10
    Assert.InRange(cost 10.0 position, -0.93, -0.33)
    Assert.Equal(-0.312, cost 9.999 position)

[<Fact>]
let ``a change that makes no sense is refused`` () =
    let attempt change =
        Paper.quadratic 5.0 |> Market.withChanges [ change ] |> byAutomatic

    attempt (Change.costMultiple -1.0 2.0) |> rejects "day of a change"
    attempt (Change.costMultiple 1.0 0.0) |> rejects "cost multiple"
    attempt (Change.tax 1.0 (Tax.onBuyers 2.0)) |> rejects "buyer's tax rate"
