// Calibrates a 3/2-power cost to the paper's average stock, and solves the market. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.2.0"

open AssetPricing

let market =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let fit =
    Cost.power 1.0 1.5 |> Result.bind (Calibration.matchingScale Calibration.defaults market) |> orFail

let longRun = LongRun.solve fit.Economy fit.Cost |> orFail
let month = Model.create 20.0 fit.Economy fit.Cost |> FiniteHorizon.solve |> orFail

printfn $"Welfare loss: %.3g{longRun.WelfareLoss} a day"
printfn $"Price adjustment at 20 days: %.4f{month.Initial.PriceAdjustment} ± %.1g{month.PriceError}"
printfn $"Liquidity premium: %.3f{100.0 * month.LiquidityPremium 250.0}%% a year"
