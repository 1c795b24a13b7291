// A cost given only by G. Its derivative, inverse and Legendre transform are found numerically.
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

/// Square-root price impact, which turns linear for orders beyond the usual turnover.
let blended (rate: float) = abs rate ** 1.5 * sqrt (1.0 + abs rate / figures.Turnover)

let market = figures |> Market.calibrate Targets.paper (Cost.ofFunction blended |> orFail) |> orFail
let longRun = Market.longRun market |> orFail
let month = market |> Market.solve (Horizon.days 20.0) |> orFail

printfn $"Marginal cost at the usual turnover: %.4f{market.UntaxedCost.Marginal figures.Turnover} a share"
printfn $"Turnover: {longRun.Turnover} shares a day"
printfn $"Price adjustment at 20 days: {month.PriceAdjustment}"

// A cost outside the paper's assumptions is refused, with the one that it breaks.
match Cost.ofFunction (fun rate -> abs rate ** 3.0) with
| Ok _ -> printfn "A cubic cost is accepted."
| Error error -> printfn $"A cubic cost is refused. {error}"
