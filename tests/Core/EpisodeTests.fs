module AssetPricing.Tests.EpisodeTests

open System
open Xunit
open MathNet.Numerics.Distributions
open AssetPricing

let private date = DateOnly(2015, 1, 1)

/// Five stocks a side, on every second day. A slow shock is common to each side.
let private simulate seed (years: int) effect : Episode =
    let random = Random seed
    let noise size = Normal.Sample(random, 0.0, size)
    let days = [| date.AddYears(-years).DayNumber .. 2 .. date.AddYears(years).DayNumber |]

    let side name effect =
        let shocks = days |> Array.scan (fun shock _ -> 0.9 * shock + noise 0.05) 0.0

        let row index day : StockDay =
            let change = if day >= date.DayNumber then effect else 0.0

            {
                Date = DateOnly.FromDayNumber day
                Price = exp (noise 0.01)
                Volume = exp (10.0 + shocks[index] + change + noise 0.1)
                HighOverLow = nan
            }

        Array.init 5 (fun stock ->
            {
                StockHistory.Name = $"{name}{stock}"
                StockHistory.Rows = Array.mapi row days
            })

    {
        Date = date
        Months = 6
        OtherChanges = [||]
        Taxed = side "T" effect
        Controls = side "C" 0.0
    }

[<Fact>]
let ``the interval covers the truth about as often as it says, and the clustered one does not`` () =
    let found = Array.init 200 (fun seed -> simulate seed 6 -0.2 |> Episode.volume |> orFail)

    let coverage (error: MeasuredEffect -> float) =
        found |> Array.averageBy (fun own -> if abs (own.Effect + 0.2) < 2.0 * error own then 1.0 else 0.0)

    Assert.InRange(coverage _.StandardError.Value, 0.88, 0.99)
    Assert.InRange(coverage _.ClusteredError, 0.0, 0.5)

[<Fact>]
let ``on a balanced panel it is the difference in differences of the means`` () =
    let episode = simulate 1 1 -0.2

    let change (stocks: StockHistory[]) =
        let mean (first: DateOnly) =
            stocks
            |> Array.collect _.Rows
            |> Array.filter (fun day -> day.Date >= first && day.Date < first.AddMonths 6)
            |> Array.averageBy (fun day -> log day.Volume)

        mean date - mean (date.AddMonths -6)

    Assert.Equal(change episode.Taxed - change episode.Controls, (Episode.volume episode |> orFail).Effect, 9)

[<Fact>]
let ``a short history gives no error, and says how many months it lacks`` () =
    let episode = simulate 2 1 -0.2
    let found = Episode.volume episode |> orFail
    Assert.Equal(2, found.Placebos.Length)
    Assert.Equal(None, found.StandardError)
    Assert.Equal(Some 4, Episode.monthsNeeded episode)

[<Fact>]
let ``groups that part before the date are said to drift`` () =
    let episode = simulate 3 6 0.0

    let rising (stock: StockHistory) : StockHistory =
        let lift (day: StockDay) : StockDay =
            if day.Date >= date.AddMonths -3 && day.Date < date then
                { day with Volume = 3.0 * day.Volume }
            else
                day

        { stock with Rows = Array.map lift stock.Rows }

    Assert.True((Episode.volume { episode with Taxed = Array.map rising episode.Taxed } |> orFail).WasDrifting)
