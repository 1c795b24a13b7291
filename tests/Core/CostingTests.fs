module AssetPricing.Tests.CostingTests

open Xunit
open AssetPricing

let private forEver = Horizon.perpetual 0.03 250.0
let private figures = { Paper.market with MeanPrice = 124.11 }
let private elastic = Targets.paper |> Targets.withElasticity -1.0
let private threeHalves = power 1.0 1.5

let private stock (name: string) (cost: float) (own: MarketFigures) : TradedStock =
    TradedStock.ofFigures name own |> TradedStock.withShareCost cost

let private costing (targets: Targets) (stocks: TradedStock list) : Costing =
    Costing.create targets threeHalves forEver stocks |> orFail

let private costAll (rates: TaxRates) (costed: Costing) : TaxCosting[] =
    costed.Stocks
    |> Array.map (fun own -> Costing.ofStock Method.automatic [ rates ] own costed |> orFail |> Array.head)

[<Fact>]
let ``what is left of the volume is a prototype's curve`` () =
    let costed = costing elastic [ stock "A" 5e-4 figures ]

    for multiple, left in [ 0.4, 0.731; 1.0, 0.5; 2.0, 0.291; 3.0, 0.177; 4.0, 0.109; 5.0, 0.066 ] do
        near 6e-4 left (1.0 + (Costing.pointAt (5e-4 * multiple) costed |> orFail).VolumeChange)

[<Theory>]
[<InlineData(1.5, -1.0, 0.0025, 0.0, 0.001); InlineData(1.5, -1.0, 3e-4, 0.0025, 0.004)>]
[<InlineData(1.5, -1.5, 0.001, 0.001, 0.0); InlineData(1.0, -0.75, 5e-4, 2e-4, 0.002)>]
[<InlineData(2.0, -1.0, 0.002, 0.003, 0.001)>]
let ``one stock agrees with its market solved directly, within the estimate``
    (exponent: float, elasticity: float, cost: float, existing: float, rate: float)
    =
    let shape = SeededMarkets.Draws.shapeOf exponent

    let targets =
        Targets.paper
        |> Targets.withShareCost cost
        |> Targets.withElasticity elasticity
        |> Targets.withExistingTax (Tax.onBuyers (2.0 * existing))
        |> Targets.withExemptShare 0.3

    let tax = Tax.onEachSide rate

    let costed =
        Costing.create targets shape forEver [ stock "A" cost figures ]
        |> orFail
        |> costAll tax
        |> Array.head

    let market = Market.calibrate targets shape figures |> orFail
    let effect = Market.taxEffect tax market |> orFail
    let revenue = effect.After.Revenue
    let solve (solved: Market) = Market.solve forEver solved |> orFail

    let equilibrium =
        PriceEffect.inEquilibrium forEver (solve market) (solve (Market.withTax tax market)) |> orFail

    near (costed.Revenue.Error.Value + revenue.Error.Value) revenue.Value costed.Revenue.Value
    close 1e-3 revenue.Value costed.Revenue.Value
    close 2e-3 (effect.After.TotalTurnover.Value / figures.Turnover - 1.0) costed.VolumeChange.Value
    close 2e-3 (Market.taxEffect Tax.none (Market.withTax tax market) |> orFail).NetWelfare.Value costed.DeadweightLoss

    close
        3e-3
        (PriceEffect.capitalised forEver effect |> orFail).PriceChange.Value
        costed.Capitalised.Value.PriceChange.Value

    close 3e-3 equilibrium.PriceChange.Value costed.Equilibrium.Value.PriceChange.Value
    let taxed = 0.7 * figures.Turnover * figures.MeanPrice
    close 1e-12 (2.0 * rate * taxed) costed.StaticRevenue
    close 1e-12 (costed.StaticRevenue * ((cost + rate) / (cost + existing)) ** elasticity) costed.FormulaRevenue

[<Theory; InlineData 2e-4; InlineData 0.0013; InlineData 0.006>]
let ``so does a stock that is interpolated between the markets of others`` (cost: float) =
    let targets = elastic |> Targets.withShareCost cost |> Targets.withExistingTax (Tax.onEachSide 0.001)
    let costed = costing targets [ stock "A" 5e-4 figures; stock "B" cost { figures with Turnover = 1e9 } ]
    let market = Market.calibrate targets threeHalves { figures with Turnover = 1e9 } |> orFail
    let solve (solved: Market) = Market.solve forEver solved |> orFail
    let taxes = [ Tax.none; Tax.onEachSide 0.003 ]

    for tax, found in Seq.zip taxes (Costing.ofStock Method.automatic taxes costed.Stocks[1] costed |> orFail) do
        let change = (Market.taxEffect tax market |> orFail).After.Turnover.Value / 1e9 - 1.0

        let direct =
            PriceEffect.inEquilibrium forEver (solve market) (solve (Market.withTax tax market)) |> orFail

        let effect = found.Equilibrium.Value.PriceChange
        near found.VolumeChange.Error.Value change found.VolumeChange.Value
        near (effect.Error.Value + direct.PriceChange.Error.Value) direct.PriceChange.Value effect.Value
        close 2e-3 change found.VolumeChange.Value
        close 2e-3 direct.PriceChange.Value effect.Value

[<Fact>]
let ``mistaken beliefs and a sum of costs give the market's own welfare`` () =
    let recipe =
        {
            Shape = Some(sumOf [ proportional 0.1; threeHalves.Times 3e-6 ])
            Terms = [||]
            Scale = None
            IsMatched = true
        }

    let tax = Tax.onEachSide 0.001

    let costed =
        Costing.ofRecipe (System.Action ignore) 0.3 elastic recipe forEver [ stock "A" 0.0025 figures ]
        |> orFail

    let market = Market.calibrateRecipe elastic recipe figures |> orFail |> Market.withSpeculativeShare 0.3
    close 3e-3 -(Market.taxEffect tax market |> orFail).NetWelfare.Value (costAll tax costed).[0].DeadweightLoss

[<Fact>]
let ``the total is the sum, with price effects by market value over the stocks that have them`` () =
    let small = { figures with Shares = 1e9; Turnover = 2e6 }

    let costed =
        costing
            elastic
            [
                stock "liquid" 3e-4 figures
                stock "falling" 0.01 { small with MeanReturn = -0.01 }
                stock "uncounted" 0.002 { small with Shares = nan }
                stock "exempt" 0.002 small |> TradedStock.exempt
            ]

    let parts = costAll (Tax.onBuyers 0.002) costed
    let total = TaxCosting.total parts
    let point = Costing.pointAt 0.001 costed |> orFail

    close 1e-12 (parts |> Array.sumBy _.Revenue.Value) total.Revenue.Value
    close 1e-12 point.Revenue total.Revenue.Value
    close 1e-12 point.VolumeChange total.VolumeChange.Value
    close 1e-12 point.PriceChange.Value total.Capitalised.Value.PriceChange.Value
    Assert.Equal((0.0, 0.0), (parts[3].Revenue.Value, parts[3].Equilibrium.Value.PriceChange.Value))
    Assert.True(parts[1].Revenue.Value > 0.0 && parts[1].Capitalised.IsSome && parts[2].Revenue.Value > 0.0)
    Assert.Contains("mean return", parts[1].Failure.Value.Message)
    Assert.Contains("share count", parts[2].Failure.Value.Message)
    close 1e-12 1.0 total.CapitalisedCoverage
    close 1e-12 (247.0 / 248.0) total.EquilibriumCoverage
    close 1e-12 (246.0 / 247.0 * parts[0].Equilibrium.Value.PriceChange.Value) total.Equilibrium.Value.PriceChange.Value

[<Fact>]
let ``the peak is the higher of two humps, and moves with the costs`` () =
    let costed =
        costing elastic [ stock "liquid" 2e-4 figures; stock "thin" 0.02 { figures with Turnover = 3e7 } ]

    let peak = (Costing.peak costed |> orFail).Value

    let own =
        (Market.calibrate elastic threeHalves figures |> Result.bind (Market.taxCurve 0.0) |> orFail).MostRevenue

    close 2e-3 (own.Value.Rate * 0.02 / 0.0025) peak.Rate
    close 1e-3 (2.0 * peak.Rate) (Costing.withCostLevel 2.0 costed |> Result.bind Costing.peak |> orFail).Value.Rate

[<Fact>]
let ``permanent needs have no peak and no price in equilibrium, and their own elasticity in the formula`` () =
    let costed = costing Targets.paper [ stock "A" 0.001 figures ]
    let doubled = (costAll (Tax.onEachSide 0.001) costed)[0]

    Assert.True((Costing.peak costed |> orFail).IsNone)
    close 1e-9 doubled.Revenue.Value doubled.FormulaRevenue
    Assert.Contains("--elasticity", doubled.Failure.Value.Remedy)

[<Fact>]
let ``a tax that ends trade brings in nothing, within its estimate`` () =
    let ended = (costing elastic [ stock "A" 2e-4 figures ] |> costAll (Tax.onEachSide 0.02))[0]

    near 1e-6 -1.0 ended.VolumeChange.Value
    Assert.InRange(ended.Revenue.Value, 0.0, ended.Revenue.Error.Value)

[<Fact>]
let ``bad input names its cause`` () =
    Costing.create elastic threeHalves forEver [ TradedStock.ofFigures "A" figures ]
    |> rejects "A has no cost"

    Costing.create elastic threeHalves forEver [] |> rejects "value traded"

    Costing.create elastic threeHalves (Horizon.days 20.0) [ stock "A" 0.001 figures ]
    |> rejects "perpetual"

    costing elastic [ stock "A" 0.001 figures ] |> Costing.pointAt -0.1 |> rejects "tax rate"
