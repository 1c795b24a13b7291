// Writes simulated-prices.csv beside this script: ten years of a geometric Brownian motion, with lognormal volumes.
open System
open System.IO

let random = Random 1

let normal () =
    sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (Math.Tau * random.NextDouble())

let weekdays =
    Seq.initInfinite (DateOnly(2010, 1, 4).AddDays)
    |> Seq.filter (fun day -> day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday)
    |> Seq.takeWhile (fun day -> day.Year < 2020)

let row (price: float) (day: DateOnly) =
    let volume = 7e6 * exp (0.3 * normal ())
    $"""{day.ToString "O"},%.2f{price},%.0f{volume}""", price * exp (0.0005 + 0.014 * normal ())

let rows, _ = Seq.mapFold row 40.0 weekdays

let heading =
    [ "SIMULATED prices and volumes of no real stock. Use with --shares 1e9"; "Date,Close,Volume" ]

let text = Seq.append heading rows |> String.concat "\n"
File.WriteAllText(Path.Combine(__SOURCE_DIRECTORY__, "simulated-prices.csv"), text + "\n")
