// Writes simulated-market.csv beside this script: a year of thirty stocks that are as unlike and as ragged as real
// ones. The benchmarks compile it too, for panels of any size.
#if COMPILED
module SimulatedMarket
#endif

open System
open System.IO

type private Stock =
    {
        Ticker: string
        Sector: string
        MarketValue: float
        FirstPrice: float
        /// Its exposure to the market's move.
        Beta: float
        /// The daily volatility of its own moves.
        OwnVolatility: float
        /// How many times a year its shares change hands.
        Turns: float
        /// Between bid and ask, as a fraction of the price.
        Spread: float
    }

/// A day's bar comes from so many trades.
[<Literal>]
let private TradesADay = 12

/// One stock in so many lists late, one leaves early, and one is suspended for a while.
[<Literal>]
let private RaggedEvery = 15

let private sectors = [| "Finance"; "Industry"; "Consumer"; "Technology" |]

let private normal (random: Random) : float =
    sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (Math.Tau * random.NextDouble())

/// Market values run from 100 million to 200 billion. Smaller stocks move more, trade less and have wider spreads.
let private draw (random: Random) (number: int) : Stock =
    let size = random.NextDouble()

    {
        Ticker = $"S%03d{number + 1}"
        Sector = sectors[random.Next sectors.Length]
        MarketValue = 1e8 * 2000.0 ** size
        FirstPrice = 40.0 * exp (0.8 * normal random)
        Beta = 0.4 + 1.2 * random.NextDouble()
        OwnVolatility = (0.022 - 0.013 * size) * exp (0.2 * normal random)
        Turns = (0.3 + 0.9 * size) * exp (0.4 * normal random)
        Spread = 0.025 * 0.01 ** sqrt size
    }

let private isListed (number: int) (days: int) (day: int) : bool =
    match number % RaggedEvery with
    | 4 -> day >= days / 3
    | 9 -> day < 3 * days / 4
    | 14 -> day < days / 2 || day >= days / 2 + days / 20
    | _ -> true

/// The lines of a price file with so many stocks and weekdays.
let lines (count: int) (days: int) : string seq =
    let random = Random 5
    let market = Array.init days (fun _ -> 0.0003 + 0.009 * normal random)

    let dates =
        Seq.initInfinite (DateOnly(2019, 1, 1).AddDays)
        |> Seq.filter (fun day -> day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday)
        |> Seq.map _.ToString("O")
        |> Seq.take days
        |> Seq.toArray

    let rowsOf (number: int) =
        let stock = draw random number
        let shares = round (stock.MarketValue / stock.FirstPrice)

        let row (value: float) (day: int) =
            let move () =
                stock.Beta * market[day] / float TradesADay
                + stock.OwnVolatility * normal random / sqrt (float TradesADay)

            let values =
                Array.init TradesADay (fun _ -> move ()) |> Array.scan (fun sum next -> sum * exp next) value

            let trades =
                values[1..] |> Array.map (fun mid -> mid * (1.0 + (float (random.Next 2) - 0.5) * stock.Spread))

            let volume = round (shares * stock.Turns / 250.0 * exp (0.4 * normal random))
            let bar = [ trades[0]; Array.max trades; Array.min trades; Array.last trades ]
            let prices = bar |> List.map _.ToString("G5", Globalization.CultureInfo.InvariantCulture)
            let cells = [ dates[day]; stock.Ticker; stock.Sector; yield! prices; string volume; string shares ]
            String.Join(",", cells), Array.last values

        let rows, _ = Array.mapFold row stock.FirstPrice [| 0 .. days - 1 |]
        rows |> Seq.indexed |> Seq.filter (fst >> isListed number days) |> Seq.map snd

    seq {
        "SIMULATED prices and volumes of no real stocks"
        "Date,Ticker,Sector,Open,High,Low,Close,Volume,Shares"
        yield! Seq.collect rowsOf (seq { 0 .. count - 1 })
    }

#if INTERACTIVE
File.WriteAllText(Path.Combine(__SOURCE_DIRECTORY__, "simulated-market.csv"), String.concat "\n" (lines 30 250) + "\n")
#endif
