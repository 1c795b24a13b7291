// Calibrates a 3/2-power cost to the paper's average stock, and solves the market. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.3.0"

open AssetPricing

let figures =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let cost = Cost.power 1.0 1.5 |> orFail
let market = figures |> Market.calibrate Targets.paper cost |> orFail
let longRun = Market.longRun market |> orFail
let month = market |> Market.solve (Horizon.days 20.0) |> orFail

printfn $"{market}"
printfn $"Welfare loss: {longRun.WelfareLoss} a day"
printfn $"Price adjustment at 20 days: {month.PriceAdjustment}"
printfn $"Liquidity premium: %.3f{100.0 * (month.LiquidityPremium 250.0).Value}%% a year"
