module AssetPricing.Tests.CostingTests

open Xunit
open AssetPricing

let private forEver = Horizon.perpetual 0.03 250.0
let private figures = { Paper.market with MeanPrice = 124.11 }
let private elastic = Targets.paper |> Targets.withElasticity -1.0
let private threeHalves = power 1.0 1.5
let private onEachSide (rate: float) = TaxDesign.ofRates (Tax.onEachSide rate)
let private onBuyers (rate: float) = TaxDesign.ofRates (Tax.onBuyers rate)

let private stock (name: string) (cost: float) (own: MarketFigures) : TradedStock =
    TradedStock.ofFigures name own |> TradedStock.withShareCost cost

let private costing (targets: Targets) (stocks: TradedStock list) : Costing =
    Costing.create targets threeHalves forEver stocks |> orFail

let private costAll (design: TaxDesign) (costed: Costing) : TaxCosting[] =
    Costing.ofStocks Method.automatic [ design ] costed |> orFail |> Array.head

let private ofDesign (design: TaxDesign) (costed: Costing) : TaxCosting = Costing.ofDesign design costed |> orFail

/// One stock that trades a billion in the unit of time, at a cost of 10 basis points.
let private billion =
    costing Targets.paper [ stock "A" 0.001 { figures with MeanPrice = 100.0; Turnover = 1e7 } ]

[<Fact>]
let ``the default kinds give the prototype's revenue, deadweight loss and volume`` () =
    let gives (revenue: float, loss: float, volume: float) (found: TaxCosting) =
        near 0.5 revenue found.Revenue.Value
        near 0.5 loss found.DeadweightLoss
        near 5e-6 volume found.VolumeChange.Value

    billion |> ofDesign (onEachSide 0.001) |> gives (1198708.0, 303159.0, -0.40065)

    billion
    |> ofDesign (onEachSide 0.001 |> TaxDesign.withIntraday Tax.none)
    |> gives (845154.0, 70926.0, -0.07742)

    let law = TaxDesign.ofRates (Tax.onSellers 0.003)

    billion
    |> Costing.withLaw law
    |> Costing.withIntradayShare 0.1
    |> ofDesign (law |> TaxDesign.withIntraday (Tax.onSellers 0.0015))
    |> gives (2956120.0, 445590.0, 0.07075)

[<Fact>]
let ``abolishing a tax undoes introducing it, in volume and in both prices`` () =
    let design = onBuyers 0.005
    let introduced = (costAll design billion)[0]
    let left = 1.0 + introduced.VolumeChange.Value

    let taxed =
        costing Targets.paper [ stock "A" 0.001 { figures with MeanPrice = 100.0; Turnover = 1e7 * left } ]
        |> Costing.withLaw design

    let abolished = (costAll (onBuyers 0.0) taxed)[0]
    close 1e-12 1.0 (left * (1.0 + abolished.VolumeChange.Value))
    close 1e-12 introduced.Revenue.Value -abolished.RevenueChange
    close 1e-12 (1.0 / 30.0) abolished.Capitalised.Value.PriceChange.Value

    for read in [ (fun (own: TaxCosting) -> own.Capitalised); _.Equilibrium ] do
        let factor (own: TaxCosting) = 1.0 + (read own).Value.PriceChange.Value
        close 1e-9 1.0 (factor introduced * factor abolished)

[<Fact>]
let ``a higher tax lowers both prices by more`` () =
    let rows = Costing.ofStocks Method.automatic (List.map onBuyers [ 0.002; 0.01; 0.05 ]) billion |> orFail

    for lower, higher in rows |> Array.map Array.head |> Array.pairwise do
        Assert.True(higher.Capitalised.Value.PriceChange.Value < lower.Capitalised.Value.PriceChange.Value)
        Assert.True(higher.Equilibrium.Value.PriceChange.Value < lower.Equilibrium.Value.PriceChange.Value)

[<Theory; InlineData(0.0, -0.5); InlineData(0.3, -1.0); InlineData(0.6, -1.5); InlineData(0.2, 0.0)>]
let ``the deadweight loss is the formula's, with its integral taken numerically`` (mistaken: float, elasticity: float) =
    let kind = { TraderKind.investors with Elasticity = elasticity }
    let cost, rate = 0.0025, 0.004
    let left (tax: float) = (1.0 + tax / cost) ** elasticity
    let area = MathNet.Numerics.Integrate.GaussLegendre(left, 0.0, rate, 32)
    let loss = (1.0 - 2.0 * mistaken) * area + mistaken * ((cost + rate) * left rate - cost)
    near 1e-15 (2.0 * (loss - rate * left rate)) (TraderKind.deadweightLoss mistaken 0.001 rate kind)

[<Theory; InlineData 1.5; InlineData 1.0>]
let ``the price in equilibrium is that of the investors' pair, calibrated directly`` (exponent: float) =
    let shape = SeededMarkets.Draws.shapeOf exponent
    let law, proposal = Tax.onBuyers 0.002, Tax.onEachSide 0.003
    let targets = Targets.paper |> Targets.withExistingTax law |> Targets.withExemptShare 0.3
    let costed = Costing.create targets shape forEver [ stock "A" 0.001 figures ] |> orFail

    let found =
        Costing.ofStock Method.automatic [ proposal ] costed.Stocks[0] costed |> orFail |> Array.head

    let untaxedTurnover = 0.7 * figures.Turnover / (1.4 ** -0.5 + 2.0 ** -1.5)

    let pair =
        { figures with Turnover = untaxedTurnover }
        |> Market.calibrate (Targets.paper |> Targets.withShareCost 0.0025 |> Targets.withElasticity -0.5) shape
        |> orFail

    let solve (rates: TaxRates) =
        pair |> Market.withTax rates |> Market.solve forEver |> orFail

    let direct = PriceEffect.inEquilibrium forEver (solve law) (solve proposal) |> orFail
    close 3e-3 direct.PriceChange.Value found.Equilibrium.Value.PriceChange.Value
    close 1e-3 pair.NeedReversion (Costing.marketOf costed.Stocks[0] costed |> orFail).NeedReversion

[<Fact>]
let ``a large panel's interpolated prices agree with each stock's own, within the estimate`` () =
    let random = System.Random 3
    let between (low: float) (high: float) = low * (high / low) ** random.NextDouble()

    let draw (index: int) =
        stock
            (string index)
            (between 3e-4 1e-3)
            { figures with Volatility = between 1.5 2.5; Turnover = between 1e9 3e9 }

    let costed = costing Targets.paper (List.init 200 draw) |> Costing.withLaw (onBuyers 0.002)
    let method = Method.withTolerance 3e-3 Method.automatic
    let panel = Costing.ofStocks method [ onBuyers 0.005 ] costed |> orFail |> Array.head

    for index in 0..20..199 do
        let alone = (Costing.ofStock method [ Tax.onBuyers 0.005 ] costed.Stocks[index] costed |> orFail)[0]
        let found = panel[index].Equilibrium.Value.PriceChange
        Assert.NotEqual(alone.Equilibrium.Value.PriceChange.Value, found.Value)
        near found.Error.Value alone.Equilibrium.Value.PriceChange.Value found.Value
        close 2e-3 alone.Equilibrium.Value.PriceChange.Value found.Value

[<Fact>]
let ``prices at many rates agree with each rate's own, within the estimate`` () =
    let costed = costing Targets.paper [ stock "A" 5e-4 figures ]
    let method = Method.withTolerance 3e-3 Method.automatic
    let rates = [| for points in 1..20 -> Tax.onEachSide (1e-4 * float points) |]

    let priceChanges (asked: TaxRates[]) =
        Costing.ofStock method asked costed.Stocks[0] costed
        |> orFail
        |> Array.map _.Equilibrium.Value.PriceChange

    let together, alone = priceChanges rates, rates |> Array.collect (Array.singleton >> priceChanges)
    Assert.NotEqual(alone[10].Value, together[10].Value)

    for own, found in Array.zip alone together do
        near found.Error.Value own.Value found.Value
        close 3e-3 own.Value found.Value

[<Fact>]
let ``a relief costs the revenue of its stocks, and a threshold spares the small ones`` () =
    let small = { figures with Shares = 1e9; Turnover = 2e6 }
    let law = onBuyers 0.005 |> TaxDesign.withIntraday Tax.none

    let costed =
        costing Targets.paper [ stock "large" 3e-4 figures; stock "small" 0.002 small ]
        |> Costing.withLaw law

    let today = costAll law costed
    let relief = costed |> ofDesign (TaxDesign.withExempt [ "large" ] law)

    close 1e-12 -today[0].Revenue.Value relief.RevenueChange
    close 1e-12 -today[1].Revenue.Value (costed |> ofDesign (TaxDesign.withThreshold 1e12 law)).RevenueChange
    Assert.Equal((0.0, 0.0), (relief.Traders[1].Revenue, relief.Traders[1].VolumeChange))
    Assert.True(relief.Traders[0].VolumeChange > 0.0)

[<Fact>]
let ``receipts scale every amount, and anchor today's revenue over the whole range`` () =
    let law = onBuyers 0.005 |> TaxDesign.withIntraday Tax.none
    let plain = Costing.withLaw law billion
    let anchored = Costing.withReceipts 5e6 plain
    let multiple = Costing.receiptsMultiple anchored |> orFail
    let proposal = TaxDesign.withRates (Tax.onBuyers 0.01) law

    close 1e-12 5e6 (ofDesign law anchored).Revenue.Value
    close 1e-12 (multiple * (ofDesign proposal plain).DeadweightLoss) (ofDesign proposal anchored).DeadweightLoss
    close 1e-12 (ofDesign proposal plain).VolumeChange.Value (ofDesign proposal anchored).VolumeChange.Value

    for point in Costing.range proposal anchored |> orFail do
        close 1e-12 5e6 (point.Revenue - point.RevenueChange)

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

    let parts = costAll (onBuyers 0.002) costed
    let total = TaxCosting.total parts
    let point = Costing.pointAt 0.001 costed |> orFail

    close 1e-12 (parts |> Array.sumBy _.Revenue.Value) total.Revenue.Value
    close 1e-12 point.Revenue total.Revenue.Value
    close 1e-12 point.VolumeChange total.VolumeChange.Value
    close 1e-12 point.PriceChange.Value total.Capitalised.Value.PriceChange.Value
    close 1e-12 total.Revenue.Value total.FormulaRevenue
    Assert.Equal((0.0, 0.0), (parts[3].Revenue.Value, parts[3].Equilibrium.Value.PriceChange.Value))
    Assert.All(parts[..2], fun own -> near 5e-6 -0.01316 own.Capitalised.Value.PriceChange.Value)
    Assert.Contains("mean return", parts[1].Failure.Value.Message)
    Assert.Contains("share count", parts[2].Failure.Value.Message)
    close 1e-12 1.0 total.CapitalisedCoverage
    close 1e-12 (247.0 / 248.0) total.EquilibriumCoverage
    close 1e-12 (246.0 / 247.0 * parts[0].Equilibrium.Value.PriceChange.Value) total.Equilibrium.Value.PriceChange.Value

[<Fact>]
let ``the peak is the higher of two humps, and moves with the costs`` () =
    let costed =
        [ stock "liquid" 2e-5 figures; stock "thin" 0.02 { figures with Turnover = 3e7 } ]
        |> costing (Targets.withElasticity -3.0 Targets.paper)

    // Alone, a stock's revenue peaks at its cost over −1 − E.
    let peak = (Costing.peak costed |> orFail).Value
    close 2e-3 0.01 peak.Rate
    close 1e-3 (2.0 * peak.Rate) (Costing.withCostLevel 2.0 costed |> Result.bind Costing.peak |> orFail).Value.Rate

[<Fact>]
let ``revenue that grows without bound has no peak, and one that levels off is highest at the highest rate`` () =
    Assert.True((Costing.peak billion |> orFail).IsNone)
    Assert.Equal(1.0, (billion |> Costing.withElasticity -1.0 |> Costing.peak |> orFail).Value.Rate)

[<Fact>]
let ``an elasticity that no pair has still gives revenue, and says why there is no price in equilibrium`` () =
    let found = (billion |> Costing.withElasticity -0.2 |> costAll (onEachSide 0.001))[0]

    close 1e-12 (2e6 * 2.0 ** -0.2) found.Revenue.Value
    Assert.Contains("Its range is from", found.Failure.Value.Message)

[<Fact>]
let ``bad input names its cause`` () =
    Costing.create elastic threeHalves forEver [ TradedStock.ofFigures "A" figures ]
    |> rejects "A has no cost"

    Costing.create elastic threeHalves forEver [] |> rejects "value traded"

    Costing.create elastic threeHalves (Horizon.days 20.0) [ stock "A" 0.001 figures ]
    |> rejects "perpetual"

    billion |> Costing.pointAt -0.1 |> rejects "tax rate"
    billion |> Costing.ofDesign (onBuyers 0.1 |> TaxDesign.withExempt [ "B" ]) |> rejects "named B"
    billion |> Costing.withReceipts 1.0 |> Costing.pointAt 0.1 |> rejects "brings in nothing"

    billion
    |> Costing.withElasticity 0.5
    |> Costing.pointAt 0.1
    |> rejects "elasticity of the investors"

    billion
    |> Costing.withTraders [ TraderKind.investors ]
    |> Costing.pointAt 0.1
    |> rejects "sum of the traders"

    billion
    |> Costing.withTraders [ { TraderKind.investors with Share = 1.0 } ]
    |> Costing.withIntradayShare 0.2
    |> Costing.pointAt 0.1
    |> rejects "intraday share"
