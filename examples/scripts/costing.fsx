// Costs a tax on three stocks, each at the cost that its own figures give. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.2.0"

open AssetPricing

let stock (name: string) (price: float) (shares: float) (turnover: float) =
    TradedStock.ofFigures
        name
        {
            MeanPrice = price
            MeanReturn = 3e-4 * price
            Volatility = 0.015 * price
            Shares = shares
            Turnover = turnover
        }

let stocks =
    [
        stock "large" 100.0 2e9 1e7
        stock "middle" 40.0 1e8 6e5
        stock "small" 8.0 2e7 3e4 |> TradedStock.exempt
    ]
    |> TradedStock.estimateCosts 1.0
    |> orFail

let targets = Targets.paper |> Targets.withElasticity -1.0

let costing =
    Costing.create targets (Cost.power 1.0 1.5 |> orFail) (Horizon.perpetual 0.03 250.0) stocks
    |> orFail

let byStock =
    stocks
    |> Array.collect (fun own -> Costing.ofStock Method.automatic [ Tax.onBuyers 0.002 ] own costing |> orFail)

Array.iter2 (printfn "%O\n  %O") stocks byStock
printfn $"All: {TaxCosting.total byStock}"
printfn $"Peak: {(Costing.peak costing |> orFail).Value}"
