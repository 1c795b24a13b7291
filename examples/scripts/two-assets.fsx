// Two stocks that move alike: their premia, and where trading goes when one is taxed. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.3.0"

open AssetPricing

let economy: AssetEconomy =
    {
        Assets =
            [
                { Name = "taxed"; Shares = 2.46e11; Price = 124.0 }
                { Name = "substitute"; Shares = 1e11; Price = 80.0 }
            ]
        // Volatilities of 1.88 and 1.2, with a correlation of 0.8.
        Covariance = array2D [ [ 3.5344; 1.8048 ]; [ 1.8048; 1.44 ] ]
        Agents =
            [
                { RiskAversion = 1.2465e-13; Needs = [ 1.2e10; 1e10 ] }
                { RiskAversion = 2.493e-13; Needs = [ -1.2e10; -1e10 ] }
            ]
    }

// Off the diagonal, trading one stock moves the price of the other.
let impact = array2D [ [ 1.08e-10; 3e-11 ]; [ 3e-11; 1.5e-10 ] ]
let month = SeveralAssets.finiteHorizon 20.0 economy impact |> orFail

for asset, premium in Seq.zip economy.Assets (month.LiquidityPremia 250.0) do
    printfn $"Liquidity premium of {asset.Name}: %.3f{100.0 * premium}%% a year"

let costs = [ for scale in [ 5.22e-6; 6e-6 ] -> Cost.power scale 1.5 |> orFail ]
let tax = SeveralAssets.tax [ 0.001; 0.0 ] economy costs |> orFail

for asset, before, after in Seq.zip3 economy.Assets tax.Untaxed.Turnovers tax.Taxed.Turnovers do
    printfn $"Turnover of {asset.Name} under the tax: %+.1f{100.0 * (after / before - 1.0)}%%"
