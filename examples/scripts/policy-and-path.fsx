// Reads a solution's trading policy, and follows it along one path. See docs/scripts.md to run it.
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

// The second agent is a retail trader, who pays three times what the first, a dealer, does.
let targets = Targets.paper |> Targets.withElasticity -1.0 |> Targets.withCostRatio 3.0
let market = figures |> Market.calibrate targets cost |> orFail
let month = market |> Market.solve (Horizon.days 20.0) |> orFail

printfn "The dealer's purchases a day, on day 5, by their need:"

for need in [ -4.0; -2.0; 0.0; 2.0; 4.0 ] do
    let at = month.At(5.0, need, month.Initial.Positions[0]) |> orFail
    printfn $"  %4.1f{need}: %10.3g{at.TradingRates[0]}"

printfn "Day, price and the dealer's shares along one path:"

for day in month.Simulate(BrownianPath(1L, 0), 10) |> orFail do
    printfn $"  %4.1f{day.Time}: %7.2f{day.Price} %10.4g{day.Positions[0]}"
