// A cost given only by G. Its derivative, inverse and Legendre transform are found numerically.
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

/// Square-root price impact, which turns linear for orders beyond the usual turnover.
let blended (rate: float) = abs rate ** 1.5 * sqrt (1.0 + abs rate / market.Turnover)

let fit =
    Cost.ofFunction blended
    |> Result.bind (Calibration.matchingScale Calibration.defaults market)
    |> orFail

let longRun = LongRun.solve fit.Economy fit.Cost |> orFail
let month = Model.create 20.0 fit.Economy fit.Cost |> FiniteHorizon.solve |> orFail

printfn $"Marginal cost at the usual turnover: %.4f{fit.Cost.Marginal market.Turnover} a share"
printfn $"Turnover: %.4g{longRun.Turnover} shares a day"
printfn $"Price adjustment at 20 days: %.4f{month.Initial.PriceAdjustment}"

// A cost outside the paper's assumptions is refused, with the one that it breaks.
match Cost.ofFunction (fun rate -> abs rate ** 3.0) with
| Ok _ -> printfn "A cubic cost is accepted."
| Error error -> printfn $"A cubic cost is refused. {error}"
