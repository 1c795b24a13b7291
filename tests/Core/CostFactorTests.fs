module AssetPricing.Tests.CostFactorTests

open Xunit
open AssetPricing

let private month = Horizon.days 20.0

let private paying (factors: float list) (endowment: float) (cost: Cost) =
    Market.create (Paper.economy endowment) cost |> Market.withCostFactors factors

let private has (tolerance: float) (price: float, volatility: float) (outcome: Result<Solution, ModelError>) =
    let solved = orFail outcome
    close tolerance price solved.PriceAdjustment.Value
    close tolerance volatility solved.VolatilityAdjustment.Value

[<Theory; InlineData(1.5, 0.5, -0.07568388, 0.07597803); InlineData(0.5, 1.5, 0.014654, -0.01499207)>]
let ``Riccati and the grid give a prototype's values`` (first: float, second: float, price: float, volatility: float) =
    let market = paying [ first; second ] 2.19e10 Paper.quadraticCost
    market |> Market.solveBy Method.riccati month |> has 1e-6 (price, volatility)
    market |> Market.solveBy Method.grid month |> has 1e-4 (price, volatility)
    close 2e-3 price (SeededMarkets.ExactEuler.solve 4000 (market.Over 20.0) |> orFail).PriceAdjustment

[<Fact>]
let ``the grid gives a prototype's values under a power cost`` () =
    paying [ 1.5; 0.5 ] 2.33e10 Paper.threeHalvesCost
    |> Market.solve month
    |> has 1e-4 (-0.081756, 0.086743)

[<Fact>]
let ``Riccati gives a prototype's values for three agents`` () =
    let agents = [ agent 1.5e-13 2.4e10; agent 3e-13 -0.8e10; agent 6e-13 -1.6e10 ]

    let market =
        Market.create { Paper.economy 0.0 with Agents = agents } Paper.quadraticCost
        |> Market.withCostFactors [ 1.0; 2.0; 0.5 ]

    market |> Market.solve month |> has 1e-6 (-0.07869864, 0.0641463)
    let at = (Market.solve month market |> orFail).At(3.0, 1.0, [ 1.5e11; 6e10 ], []) |> orFail
    near (1e-12 * Array.sumBy abs at.TradingRates) 0.0 (Array.sum at.TradingRates)

[<Fact>]
let ``costs in proportion to the risk aversions leave the price frictionless`` () =
    let market = paying [ 0.7; 1.4 ] 2.33e10 Paper.threeHalvesCost
    let solved = Market.solve month market |> orFail
    Assert.Equal((0.0, 0.0), (solved.PriceAdjustment.Value, solved.VolatilityAdjustment.Value))
    Assert.Equal(0.0, (Market.longRun market |> orFail).ReturnStd.Value)

[<Theory; InlineData 0.0; InlineData 0.05>]
let ``two agents trade as under the mean of their costs, and a tax brings in the sum of their factors``
    (reversion: float)
    =
    let longRun (rate: float) (market: Market) =
        market
        |> Market.withFadingNeeds reversion
        |> Market.withTax (Tax.onEachSide rate)
        |> Market.longRun
        |> orFail

    let unequal = paying [ 3.0; 1.0 ] 4e10 Paper.threeHalvesCost |> longRun 0.001
    let mean = paying [ 1.0; 1.0 ] 4e10 (Paper.threeHalvesCost.Times 2.0) |> longRun 0.002
    close 1e-9 mean.Turnover.Value unequal.Turnover.Value
    close 1e-9 mean.WelfareLoss.Value unequal.WelfareLoss.Value
    close 1e-9 (4.0 * 0.001 * 124.8 * unequal.Turnover.Value) unequal.Revenue.Value
    let at = unequal.At(2.0, 1.64e11) |> orFail
    close 1e-12 (-3.0 * at.MarginalCosts[1]) at.MarginalCosts[0]
    close 1e-9 (mean.At(2.0, 1.64e11) |> orFail).TradingRates[0] at.TradingRates[0]

[<Fact>]
let ``a cost ratio leaves the calibrated turnover as it is`` () =
    let market =
        Paper.market
        |> Market.calibrate (Targets.paper |> Targets.withCostRatio 3.0) (power 1.0 1.5)
        |> orFail

    Assert.Equal<float[]>([| 0.5; 1.5 |], market.CostFactors)
    close 1e-8 1.84e9 (Market.longRun market |> orFail).Turnover.Value

    market
    |> Market.withTax (Tax.onBuyers 0.002)
    |> Market.quoteShift
    |> failsWith ErrorKind.NotApplicable "one-sided"
