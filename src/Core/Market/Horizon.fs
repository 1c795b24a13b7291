namespace AssetPricing

/// How long the stock lives. Build one with the Horizon module.
[<Sealed>]
type Horizon internal (days: float) =
    /// The trading days until the dividend is paid.
    member _.Days: float = days

    /// Such as "20 days".
    override _.ToString() : string = show days + " days"

/// Builds horizons, which a solver checks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Horizon =
    /// The stock pays one dividend, after so many trading days.
    let days (count: float) : Horizon = Horizon count
