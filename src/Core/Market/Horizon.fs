namespace AssetPricing

/// How long the stock lives. Build one with the Horizon module.
[<Sealed>]
type Horizon internal (days: float, dividendYield: float option) =
    /// The trading days until the dividend is paid. For a perpetual stock, the days over which discounting takes a
    /// payment down by a factor of e.
    member _.Days: float = days

    /// The yearly dividend yield of a perpetual stock. None for a finite horizon.
    member _.DividendYield: float option = dividendYield

    /// The days of a finite horizon are checked with the rest of its model.
    member internal _.Check() : Result<unit, ModelError> =
        match dividendYield with
        | Some yearly ->
            positive "dividend yield" yearly
            |> Result.bind (fun () -> positive "number of days in a year" (days * yearly))
        | None -> Ok()

    /// Such as "20 days".
    override _.ToString() : string =
        match dividendYield with
        | Some yearly -> "for ever at a dividend yield of " + show yearly
        | None -> show days + " days"

/// Builds horizons, which a solver checks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Horizon =
    /// The stock pays one dividend, after so many trading days.
    let days (count: float) : Horizon = Horizon(count, None)

    /// The stock pays dividends for ever. Its yearly yield, such as 0.03, is the discount rate less growth.
    let perpetual (dividendYield: float) (daysPerYear: float) : Horizon =
        Horizon(daysPerYear / dividendYield, Some dividendYield)
