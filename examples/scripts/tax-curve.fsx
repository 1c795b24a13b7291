// Calibrates needs that fade to an elasticity of volume, and taxes the market. See docs/scripts.md to run it.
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

let observed = { ObservedCalibration.defaults with VolumeElasticity = Some -1.0 }

let fit =
    Cost.power 1.0 1.5
    |> Result.bind (ObservedCalibration.matchingScale observed Calibration.defaults market)
    |> orFail

let untaxed = LongRun.solveFading fit.NeedReversion fit.Economy fit.Cost |> orFail
let taxed = Tax.apply 0.001 untaxed |> orFail

let month =
    Model.create 20.0 fit.Economy taxed.LongRun.Cost
    |> Model.withFadingNeeds fit.NeedReversion
    |> FiniteHorizon.solve
    |> orFail

printfn $"Needs halve in %.0f{log 2.0 / fit.NeedReversion} days."
printfn $"A tax of 0.1%% leaves %.1f{100.0 * taxed.LongRun.Turnover / untaxed.Turnover}%% of the turnover."
printfn $"The liquidity premium is then %.3f{100.0 * month.LiquidityPremium 250.0}%% a year."

let speculativeShare = 0.3
let curve = TaxCurve.solve speculativeShare 0.0 untaxed |> orFail

for name, peak in [ "Revenue", curve.MostRevenue; "Welfare", curve.BestWelfare ] do
    match peak with
    | Some point -> printfn $"{name} peaks at %.3f{100.0 * point.Rate}%% a side."
    | None -> printfn $"{name} has no peak."
