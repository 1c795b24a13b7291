namespace AssetPricing

open System

/// The period of a price file that a costing takes for today.
[<Sealed>]
type BaseYear internal (days: int[]) =
    /// Its full dates, as day numbers in order.
    member internal _.Days: int[] = days

    member internal _.Contains(day: int) : bool = day >= days[0] && day <= days[days.Length - 1]

    /// Its first date.
    member _.From: DateOnly = DateOnly.FromDayNumber days[0]

    /// Its last date.
    member _.To: DateOnly = DateOnly.FromDayNumber(Array.last days)

    /// Both dates.
    override this.ToString() : string = $"{this.From:O} to {this.To:O}"

/// Lengths of time from dates, so that it does not matter how often a file has a row. Dates are day numbers in order.
[<RequireQualifiedAccess>]
module internal Calendar =
    [<Literal>]
    let DaysInYear = 365.25

    /// Daily volatilities and values in the literature are for so many trading days a year.
    [<Literal>]
    let TradingDays = 250.0

    /// The years that some dates stand for. Each lasts for the mean step between them, and a lone one a trading day.
    let years (days: int[]) : float =
        let count = float days.Length

        if days.Length < 2 then
            1.0 / TradingDays
        else
            float (Array.last days - days[0]) * count / (count - 1.0) / DaysInYear

    /// The full dates in the twelve months up to the last full one, or all of them if the user has chosen the start. A
    /// date is full if at least half as many stocks have a row on it as on the fullest.
    let baseYear (hasStatedStart: bool) (days: int[]) (stocksOnDay: int[]) : BaseYear =
        let most = Array.max stocksOnDay

        let full =
            Array.zip days stocksOnDay |> Array.filter (fun (_, stocks) -> 2 * stocks >= most) |> Array.map fst

        let last = DateOnly.FromDayNumber(Array.last full)
        let yearBefore = if last.Year > 1 then last.AddYears(-1).DayNumber else -1
        BaseYear(full |> Array.filter (fun day -> hasStatedStart || day > yearBefore))
