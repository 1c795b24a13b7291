/// Finds where functions of time jump or change quickly. A solver that only adapts its steps to the errors that it sees
/// would pass over a short event, and report no error at all.
module internal AssetPricing.Events

open System

/// The functions are read at most this many days apart, so nothing that lasts a tenth of a day is missed.
[<Literal>]
let private Spacing = 0.04

/// A short horizon is read at so many times at least.
[<Literal>]
let private FewestReadings = 64

/// A jump counts from this share of the function's range,
[<Literal>]
let private LeastJump = 1e-5

/// and a feature from this share.
[<Literal>]
let private LeastFeature = 1e-3

/// A range below this share of the function's size is rounding.
[<Literal>]
let private Rounding = 1e-7

/// A piece has no feature of its own if a polynomial of this degree follows it.
[<Literal>]
let private Degree = 4

/// A change between two readings may be a jump if it differs from its neighbours' mean by this share of itself.
[<Literal>]
let private Unusual = 0.25

/// So many halvings find a jump to a small share of a stretch's margin. It is then rounded to so many decimals.
[<Literal>]
let private Halvings = 28

[<Literal>]
let private Decimals = 9

/// The time of a jump of at least a size between two times, found by following the half with the larger change.
let private jumpBetween (read: float -> float) (size: float) (early: float) (late: float) : float option =
    let halve (early: float, late: float) (_: int) =
        let middle = 0.5 * (early + late)
        let value = read middle

        if abs (value - read early) >= abs (read late - value) then
            early, middle
        else
            middle, late

    let before, after = Seq.fold halve (early, late) (seq { 1..Halvings })
    if abs (read after - read before) > size then Some(Math.Round(after, Decimals)) else None

let private jumpsOf (times: float[]) (read: float -> float) (values: float[]) (range: float) : float[] =
    let change (index: int) =
        if index < 1 || index >= values.Length then 0.0 else values[index] - values[index - 1]

    let isSuspect (index: int) =
        let excess = abs (change index - 0.5 * (change (index - 1) + change (index + 1)))
        abs (change index) > LeastJump * range && excess > Unusual * abs (change index)

    [| 1 .. values.Length - 1 |]
    |> Array.filter isSuspect
    |> Array.choose (fun index -> jumpBetween read (LeastJump * range) times[index - 1] times[index])

/// Whether a polynomial through a few of the readings from first to last meets all the others.
let private isPlain (times: float[]) (first: int) (last: int) (values: float[], range: float) : bool =
    let chosen = Array.init (Degree + 1) (fun place -> first + place * (last - first) / Degree)

    let polynomial =
        MathNet.Numerics.Interpolation.Barycentric.InterpolateRationalFloaterHormannSorted(
            Array.map (Array.get times) chosen,
            Array.map (Array.get values) chosen,
            Degree
        )

    seq { first..last }
    |> Seq.forall (fun index -> abs (polynomial.Interpolate times[index] - values[index]) <= LeastFeature * range)

/// The stretches up to a horizon within which none of some functions of time jumps.
let find (horizon: float) (functions: (float -> float) seq) : Stretch[] =
    let whole = Stretch.whole horizon
    let count = max FewestReadings (int (ceil (horizon / Spacing)))
    let times = Interpolation.spaced 0.0 horizon (count + 1) |> Array.map whole[0].Inside

    let varying =
        [|
            for read in functions do
                let values = Array.map read times
                let lowest, highest = Array.min values, Array.max values

                // A function that is not finite is reported by whatever checks the market.
                if Array.forall Double.IsFinite values && highest - lowest > Rounding * max -lowest highest then
                    read, values, highest - lowest
        |]

    let rec knotsWithin (first: int) (last: int) : float list =
        let isPlainIn (_, values: float[], range: float) = isPlain times first last (values, range)

        if last - first <= Degree || Array.forall isPlainIn varying then
            []
        else
            let middle = (first + last) / 2
            knotsWithin first middle @ times[middle] :: knotsWithin middle last

    let withKnots (stretch: Stretch) : Stretch =
        let first = Interpolation.interval times (stretch.Inside stretch.Start) + 1
        let last = Interpolation.interval times (stretch.Inside stretch.Finish)
        { Knots = [| stretch.Start; yield! knotsWithin first last; stretch.Finish |] }

    let jumps = varying |> Array.collect (fun (read, values, range) -> jumpsOf times read values range)
    whole |> Stretch.cutAt jumps |> Array.map withKnots

/// The same for functions of the time and a state with a standard deviation, which are read at a few values of it.
let findAcross (horizon: float) (deviation: float) (functions: (float -> float -> float) seq) : Stretch[] =
    let states = [ -2.1; -0.7; 0.0; 0.9; 2.3 ] |> List.map ((*) deviation)
    find horizon (Seq.allPairs functions states |> Seq.map (fun (read, state) -> fun time -> read time state))
