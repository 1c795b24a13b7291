// Calibrates needs that fade to an elasticity of volume, and taxes the market. See docs/scripts.md to run it.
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
let market = figures |> Market.calibrate (Targets.paper |> Targets.withElasticity -1.0) cost |> orFail
let tax = Tax.onEachSide 0.001
let effect = market |> Market.taxEffect tax |> orFail
let month = market |> Market.withTax tax |> Market.solve (Horizon.days 20.0) |> orFail

printfn $"Needs halve in %.0f{log 2.0 / market.NeedReversion} days."
printfn $"A tax of 0.1%% leaves %.1f{100.0 * effect.After.Turnover.Value / figures.Turnover}%% of the turnover."
printfn $"The liquidity premium is then %.3f{100.0 * (month.LiquidityPremium 250.0).Value}%% a year."

let curve = market |> Market.withSpeculativeShare 0.3 |> Market.taxCurve 0.0 |> orFail

for name, peak in [ "Revenue", curve.MostRevenue; "Welfare", curve.BestWelfare ] do
    match peak with
    | Some point -> printfn $"{name} peaks at %.3f{100.0 * point.Rate}%% a side."
    | None -> printfn $"{name} has no peak."
