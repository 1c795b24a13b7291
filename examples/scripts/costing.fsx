// Costs a tax on three stocks, each at the cost that its own figures give. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.3.0"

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
    [ stock "large" 100.0 2e9 1e7; stock "middle" 40.0 1e8 6e5; stock "small" 8.0 2e7 3e4 ]
    |> TradedStock.estimateCosts 1.0
    |> orFail

// Today buyers pay 0.3%, but not on day trades. The proposal raises that, and exempts the small stock.
let today = TaxDesign.ofRates (Tax.onBuyers 0.003) |> TaxDesign.withIntraday Tax.none
let proposal = today |> TaxDesign.withRates (Tax.onBuyers 0.004) |> TaxDesign.withExempt [ "small" ]

let costing =
    Costing.create Targets.paper (Cost.power 1.0 1.5 |> orFail) (Horizon.perpetual 0.03 250.0) stocks
    |> orFail
    |> Costing.withLaw today

let byStock = Costing.ofStocks Method.automatic [ proposal ] costing |> orFail |> Array.head
Array.iter2 (printfn "%O\n  %O") stocks byStock

let total = TaxCosting.total byStock
printfn $"All: {total}"
printfn $"  capitalised: {total.Capitalised.Value}"
printfn $"  in equilibrium: {total.Equilibrium.Value}"

for kind in total.Traders do
    printfn $"  {kind.Name} pay %.0f{kind.Revenue} a day, and their volume changes by %.3f{kind.VolumeChange}"

for point in Costing.range proposal costing |> orFail do
    printfn $"At {point.ElasticityMultiple} times the elasticities, revenue changes by %.0f{point.RevenueChange} a day"
