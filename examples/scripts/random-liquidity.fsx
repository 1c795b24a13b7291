// Solves a market whose trading cost moves at random, with the field solver. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Learning, 1.3.0"

open AssetPricing
open AssetPricing.Learning

let figures =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let calibrated = figures |> Market.calibrate Targets.paper (Cost.power 1.0 1.5 |> orFail) |> orFail

// The factor's reversion, volatility and correlation with W.
let market = calibrated |> Market.withFactor (Factor.liquidity 0.05 0.15 -0.5)

// A smaller network than the default, which takes a second or two.
let settings = FieldSettings(Units = 160, Samples = 2500, Rounds = 3)
let solved = market |> Market.solveBy (NetworkMethods.Field settings) (Horizon.days 20.0) |> orFail

printfn $"Price adjustment at 20 days: {solved.PriceAdjustment}"
