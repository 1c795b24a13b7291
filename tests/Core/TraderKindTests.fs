/// Holds the kinds of trader to the paper's pairs, and the default ones to the record of past taxes.
module AssetPricing.Tests.TraderKindTests

open System
open System.IO
open Xunit
open AssetPricing

/// The turnover of one pair under a proportional cost of 2 to some power, over its usual gain from a trade.
let private turnovers: Lazy<Map<int, float>> =
    let economy = Paper.economyWith 2e10 -2e10

    let at (power: int) =
        let market =
            Market.create economy (proportional (0.1 * 2.0 ** float power)) |> Market.withFadingNeeds 0.02

        power, (Market.longRun market |> orFail).Turnover.Value

    lazy (Map(Array.Parallel.map at [| -14 .. 4 |]))

[<Theory; InlineData -0.5; InlineData -1.5>]
let ``pairs whose gains are a factor of two apart lose volume as a kind of trader does`` (elasticity: float) =
    let lowest, highest = Map.minKeyValue turnovers.Value, Map.maxKeyValue turnovers.Value

    // Far below the gain a pair trades as under permanent needs, with an elasticity of −1/3. Far above, it has stopped.
    let turnover (power: int) =
        if power > fst highest then 0.0
        elif power < fst lowest then snd lowest * 2.0 ** (float (fst lowest - power) / 3.0)
        else turnovers.Value[power]

    // So many pairs are solved that the cost can double five times.
    let total (doublings: int) =
        [ -10 .. 60 ]
        |> List.sumBy (fun gain -> 2.0 ** (elasticity * float gain) * turnover (doublings - gain))

    let kind = { TraderKind.dayTraders with Elasticity = elasticity }

    for doublings in 1..5 do
        close 6e-3 (TraderKind.volumeLeft 1.0 (2.0 ** float doublings - 1.0) kind) (total doublings / total 0)

/// Each episode's measured effect, its standard error, and what the default costing predicts, as 100 times logarithms.
let private record (effect: string) : (float * float * float)[] =
    let lines =
        File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "tax-record.csv"))
        |> Array.filter (fun line -> not (line.StartsWith '#'))
        |> Array.map (fun line -> line.Split ',')

    let compare (episode: Map<string, string>) =
        let tax (column: string) = Tax.onEachSide (float episode[column] / 200.0)

        let design (time: string) =
            TaxDesign.ofRates (tax time) |> TaxDesign.withIntraday (tax ("Intraday" + time))

        let stock =
            TradedStock.ofFigures "A" Paper.market |> TradedStock.withShareCost (float episode["Cost"] / 1e4)

        let costed =
            Costing.create Targets.paper (power 1.0 1.5) (Horizon.perpetual 0.03 250.0) [ stock ]
            |> Result.bind (Costing.withLaw (design "Before") >> Costing.ofDesign (design "After"))
            |> orFail

        let change =
            match effect, episode["Compared"] with
            | "Price", _ -> costed.Capitalised.Value.PriceChange.Value
            | _, "investors" -> costed.Traders[0].VolumeChange
            | _ -> costed.VolumeChange.Value

        float episode[effect], float episode[effect + "Error"], 100.0 * log (1.0 + change)

    lines[1..]
    |> Array.map (Array.zip lines[0] >> Map.ofArray)
    |> Array.filter (fun episode -> episode[effect] <> "")
    |> Array.map compare

[<Theory; InlineData("Volume", 15, 22.6, 1); InlineData("Price", 14, 17.8, 1)>]
let ``the defaults score on the record as the prototype's do`` (effect: string, episodes: int, score: float, far: int) =
    let misses =
        record effect |> Array.map (fun (measured, error, predicted) -> (measured - predicted) / error)

    Assert.Equal(episodes, misses.Length)
    near 0.15 score (misses |> Array.sumBy (fun miss -> miss * miss))
    Assert.Equal(far, misses |> Array.filter (fun miss -> abs miss > 2.0) |> Array.length)
