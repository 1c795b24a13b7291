/// What the seeded families of markets share. The tests check them, and the benchmarks time them.
[<AutoOpen>]
module AssetPricing.SeededMarkets.Draws

open System
open AssetPricing

/// The markets in each family.
[<Literal>]
let Count = 200

[<Literal>]
let DaysInYear = 250.0

/// A number between two others, uniform in its logarithm.
let logUniform (random: Random) (low: float) (high: float) : float = low * (high / low) ** random.NextDouble()

/// The four default costs take turns.
let exponentOf (number: int) : float = [| 2.0; 1.5; 1.125; 1.0 |][number % 4]

let shapeOf (exponent: float) : Cost =
    orFail (if exponent = 1.0 then Cost.proportional 1.0 else Cost.power 1.0 exponent)

/// A stock at a price of one, with a yearly Sharpe ratio, a daily volatility, and a yearly turnover of its shares.
let stock (sharpe: float) (volatility: float) (turnover: float) : MarketFigures =
    let shares = 1e9

    {
        MeanPrice = 1.0
        MeanReturn = sharpe * volatility / sqrt DaysInYear
        Volatility = volatility
        Shares = shares
        Turnover = shares * turnover / DaysInYear
    }
