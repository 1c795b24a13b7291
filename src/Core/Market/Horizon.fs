namespace AssetPricing

/// How long the stock lives. Build one with the Horizon module.
[<Sealed>]
type Horizon internal (days: float, dividendYield: float option, holdingPeriod: float) =
    /// The trading days until the dividend is paid. For a perpetual stock, the days over which discounting takes a
    /// payment down by a factor of e.
    member _.Days: float = days

    /// The yearly dividend yield of a perpetual stock. None for a finite horizon.
    member _.DividendYield: float option = dividendYield

    /// The years for which a holder keeps a perpetual stock, on average. A capitalised price effect rests on it.
    member _.HoldingPeriod: float = holdingPeriod

    /// The days of a finite horizon are checked with the rest of its market.
    member internal _.Check() : Result<unit, ModelError> =
        match dividendYield with
        | Some yearly ->
            all
                [
                    positive "dividend yield" yearly
                    positive "number of days in a year" (days * yearly)
                    positive "holding period" holdingPeriod
                ]
        | None -> Ok()

    /// Such as "20 days".
    override _.ToString() : string =
        match dividendYield with
        | Some yearly -> "for ever at a dividend yield of " + show yearly
        | None -> show days + " days"

/// Builds horizons, which a solver checks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Horizon =
    /// The holding period, in years, that fits the prices on the news of past taxes. They allow about 4 to 10.
    [<Literal>]
    let internal UsualHoldingPeriod = 5.0

    [<Literal>]
    let internal MostDays = 100000.0

    /// The stock pays one dividend, after so many trading days.
    let days (count: float) : Horizon = Horizon(count, None, UsualHoldingPeriod)

    /// The stock pays dividends for ever. Its yearly yield, such as 0.03, is the discount rate less growth.
    let perpetual (dividendYield: float) (daysPerYear: float) : Horizon =
        Horizon(daysPerYear / dividendYield, Some dividendYield, UsualHoldingPeriod)

    /// Holders keep the stock for so many years on average, in place of five.
    let withHoldingPeriod (years: float) (horizon: Horizon) : Horizon =
        Horizon(horizon.Days, horizon.DividendYield, years)
