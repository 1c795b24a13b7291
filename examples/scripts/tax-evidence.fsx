// Prints the tables of docs/tax-evidence.md. See docs/scripts.md to run it.
#r "nuget: AssetPricing.Core, 1.3.0"

open System.IO
open AssetPricing

let figures =
    {
        MeanPrice = 124.11
        MeanReturn = 0.072
        Volatility = 1.88
        Shares = 2.46e11
        Turnover = 1.84e9
    }

let impact = Cost.power 1.0 1.5 |> orFail

/// Each row of the record, as its cells by their headings.
let episodes =
    let lines =
        File.ReadAllLines(Path.Combine(__SOURCE_DIRECTORY__, "..", "tax-record.csv"))
        |> Array.filter (fun line -> not (line.StartsWith '#'))
        |> Array.map (fun line -> line.Split ',')

    lines[1..] |> Array.map (Array.zip lines[0] >> Map.ofArray)

/// What the default costing predicts for volume and for the price, as 100 times a logarithm.
let predict (episode: Map<string, string>) : Map<string, float> =
    let roundTrip (column: string) = Tax.onEachSide (float episode[column] / 200.0)

    let design (time: string) =
        TaxDesign.ofRates (roundTrip time) |> TaxDesign.withIntraday (roundTrip ("Intraday" + time))

    let stock =
        TradedStock.ofFigures "median" figures |> TradedStock.withShareCost (float episode["Cost"] / 1e4)

    let costed =
        Costing.create Targets.paper impact (Horizon.perpetual 0.03 250.0) [ stock ]
        |> Result.map (Costing.withLaw (design "Before"))
        |> Result.bind (Costing.ofDesign (design "After"))
        |> orFail

    let volume =
        if episode["Compared"] = "investors" then
            costed.Traders[0].VolumeChange
        else
            costed.VolumeChange.Value

    let points (change: float) = 100.0 * log (1.0 + change)
    Map [ "Volume", points volume; "Price", points costed.Capitalised.Value.PriceChange.Value ]

printfn "| episode | tax on a round trip, %% | intraday | volume | predicted | price | predicted |"
printfn "| --- | --- | --- | --- | --- | --- | --- |"

for episode in episodes do
    let change (prefix: string) =
        let before, after = float episode[prefix + "Before"], float episode[prefix + "After"]
        if before = after then $"{before}" else $"{before} to {after}"

    let effect (name: string) (format: string) =
        let measured = if episode[name] = "" then "" else $"""{episode[name]} ± {episode[name + "Error"]}"""
        $"{measured} | {((predict episode)[name]).ToString(format, System.Globalization.CultureInfo.InvariantCulture)}"

    let cells =
        [ episode["Episode"]; change ""; change "Intraday"; effect "Volume" "F1"; effect "Price" "F2" ]

    printfn $"""| {String.concat " | " cells} |"""

// A score is the sum of the squared misses over their standard errors.
for name in [ "Volume"; "Price" ] do
    let measured = episodes |> Array.filter (fun episode -> episode[name] <> "")

    let score (predicted: Map<string, string> -> float) =
        measured
        |> Array.sumBy (fun own -> ((float own[name] - predicted own) / float own[name + "Error"]) ** 2.0)

    let ofModel, ofNothing = score (fun own -> (predict own)[name]), score (fun _ -> 0.0)
    printfn $"{name}, {measured.Length} episodes: the model scores %.1f{ofModel}, and no effect at all %.1f{ofNothing}"

printfn "Volume that is left in %%, at an elasticity of -1 and a cost of 5 bp: one pair, then a kind of trader"
let targets = Targets.paper |> Targets.withElasticity -1.0
let pair = Market.calibrate (Targets.withShareCost 5e-4 targets) impact figures |> orFail

for rate in [ 2e-4; 5e-4; 0.001; 0.0025 ] do
    let ofPair = (pair |> Market.withTax (Tax.onEachSide rate) |> Market.longRun |> orFail).Turnover.Value
    let ofKind = { TraderKind.dayTraders with Elasticity = -1.0 } |> TraderKind.volumeLeft 5e-4 rate
    printfn $"  {rate}: %.0f{100.0 * ofPair / figures.Turnover}  %.0f{100.0 * ofKind}"

printfn "One pair's best rate in %%, at a cost of 0.25%%, by the share of the need that is mistaken"
let paper = Market.calibrate targets impact figures |> orFail

for share in [ 0.24; 0.3 ] do
    let best =
        (paper |> Market.withSpeculativeShare share |> Market.taxCurve 0.0 |> orFail).BestWelfare.Value

    printfn $"  {share}: %.2f{100.0 * best.Rate}"
