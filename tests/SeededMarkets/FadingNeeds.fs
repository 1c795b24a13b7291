/// A seeded family of taxed markets with fading needs, at the costs and elasticities that are measured on real ones.
module AssetPricing.SeededMarkets.FadingNeeds

open System
open AssetPricing

type Drawn =
    {
        Exponent: float
        Figures: MarketFigures
        /// A fraction of the price, as both taxes are.
        Cost: float
        RiskAversionRatio: float
        Elasticity: float
        ExistingTax: float
        Tax: float
        Horizon: float
    }

/// Half the markets bear a tax already, and a fifth keep whatever tax they have.
let draw (number: int) : Drawn =
    let random = Random(2000 + 7919 * number)
    let sharpe = 0.05 + 1.45 * random.NextDouble()
    let turnover = logUniform random 0.3 12.0
    let cost = logUniform random 2e-4 1e-2
    let ratio = logUniform random 1.1 4.0
    let volatility = logUniform random 0.008 0.04
    let elasticity = -0.7 - 1.3 * random.NextDouble()
    let existing = if random.NextDouble() < 0.5 then 0.0 else logUniform random 5e-4 5e-3

    {
        Exponent = exponentOf number
        Figures = stock sharpe volatility turnover
        Cost = cost
        RiskAversionRatio = ratio
        Elasticity = elasticity
        ExistingTax = existing
        Tax = if random.NextDouble() < 0.2 then existing else logUniform random 1e-4 5e-3
        Horizon = [| 20.0; 252.0; logUniform random 1.0 252.0 |][number % 3]
    }

/// The calibrated market under its new tax.
let marketOf (drawn: Drawn) : Market =
    let targets =
        Targets.paper
        |> Targets.withShareCost drawn.Cost
        |> Targets.withRiskAversionRatio drawn.RiskAversionRatio
        |> Targets.withElasticity drawn.Elasticity
        |> Targets.withExistingTax (Tax.onEachSide drawn.ExistingTax)

    drawn.Figures
    |> Market.calibrate targets (shapeOf drawn.Exponent)
    |> orFail
    |> Market.withTax (Tax.onEachSide drawn.Tax)

/// The same over any number of days.
let overDays (drawn: Drawn) : float -> Market =
    let market = marketOf drawn
    fun days -> market.Over(Horizon.days days)
