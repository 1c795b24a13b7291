/// A seeded family of calibrated markets with permanent needs, which spans what real stocks show.
module AssetPricing.SeededMarkets.PermanentNeeds

open System
open AssetPricing

type Drawn =
    {
        Exponent: float
        /// Yearly.
        Sharpe: float
        /// Times the shares, a year.
        Turnover: float
        /// A fraction of the price.
        Cost: float
        RiskAversionRatio: float
        Horizon: float
        /// A fraction of the price, per √day.
        Volatility: float
    }

/// A fifth of the markets have the longest horizon.
let draw (number: int) : Drawn =
    let random = Random(1000 + 7919 * number)

    {
        Exponent = exponentOf number
        Sharpe = 0.05 + 2.15 * random.NextDouble()
        Turnover = logUniform random 0.3 12.0
        Cost = logUniform random 2e-4 1e-2
        RiskAversionRatio = logUniform random 1.1 10.0
        Horizon = if number % 5 = 0 then 2520.0 else logUniform random 1.0 2520.0
        Volatility = logUniform random 0.008 0.04
    }

let marketOf (drawn: Drawn) : Market =
    let targets =
        Targets.paper
        |> Targets.withRiskAversionRatio drawn.RiskAversionRatio
        |> Targets.withShareCost drawn.Cost

    let figures = stock drawn.Sharpe drawn.Volatility drawn.Turnover
    (Market.calibrate targets (shapeOf drawn.Exponent) figures |> orFail).Over drawn.Horizon
