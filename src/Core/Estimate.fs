namespace AssetPricing

open System.Globalization

/// A computed value with its numerical error.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type Estimate internal (value: float, error: float option) =
    /// The value.
    member _.Value: float = value

    /// An estimate of its absolute error. None if the method makes none.
    member _.Error: float option = error

    /// The value, wherever C# takes a number.
    static member op_Implicit(estimate: Estimate) : float = estimate.Value

    member internal _.Times(factor: float) : Estimate =
        Estimate(factor * value + 0.0, error |> Option.map ((*) (abs factor)))

    member internal _.Summary: string =
        match error with
        | Some size -> show value + " ± " + size.ToString("G2", CultureInfo.InvariantCulture)
        | None -> show value

    /// Such as "-0.038431 ± 1.6E-06".
    override this.ToString() : string = this.Summary
