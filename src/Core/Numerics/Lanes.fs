namespace AssetPricing

open System
open System.Numerics

/// One number for each of several neighbouring lines of a grid: as many as the processor's SIMD vectors hold.
type internal Lanes = Vector<float>

[<AutoOpen>]
module internal LaneAccess =
    /// Added to a divisor, this turns 0/0 into 0 and changes nothing else.
    [<Literal>]
    let Tiny = 1e-300

    let inline load (values: float[]) (place: int) : Lanes = Lanes(values, place)
    let inline store (values: float[]) (place: int) (lanes: Lanes) : unit = lanes.CopyTo(values, place)

    /// The largest lane, or NaN if any lane is.
    let largestLane (lanes: Lanes) : float =
        let mutable largest = lanes[0]

        for lane in 1 .. Lanes.Count - 1 do
            largest <- Math.Max(largest, lanes[lane])

        largest

    /// Adds a multiple of some values to a target of the same length.
    let addMultiple (target: float[]) (factor: float) (values: float[]) : unit =
        Kernels.addScaled (Span target) factor (ReadOnlySpan values)
