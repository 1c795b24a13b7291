/// The Dormand–Prince 5(4) method with step-size control. Math.NET has fixed steps only.
module internal AssetPricing.Ode

open System

/// Writes dy/dt at (t, y) into its last argument.
type Field = delegate of float * float[] * float[] -> unit

/// The first step, as a share of the span. The control corrects it within a few steps.
[<Literal>]
let private FirstStep = 1e-3

/// A step below this share of the span is lost in the rounding of the time, so the solution has blown up.
[<Literal>]
let private ShortestStep = 1e-15

/// The next step is this share of the one that would just pass, so that few are rejected.
[<Literal>]
let private Safety = 0.9

/// The bounds on the ratio of a step to the one before, since the error model holds only nearby.
[<Literal>]
let private LeastRatio = 0.1

[<Literal>]
let private MostRatio = 4.0

let private fractions = [| 0.0; 0.2; 0.3; 0.8; 8.0 / 9.0; 1.0; 1.0 |]

let private tableau =
    [|
        [||]
        [| 0.2 |]
        [| 3.0 / 40.0; 9.0 / 40.0 |]
        [| 44.0 / 45.0; -56.0 / 15.0; 32.0 / 9.0 |]
        [| 19372.0 / 6561.0; -25360.0 / 2187.0; 64448.0 / 6561.0; -212.0 / 729.0 |]
        [| 9017.0 / 3168.0; -355.0 / 33.0; 46732.0 / 5247.0; 49.0 / 176.0; -5103.0 / 18656.0 |]
        [| 35.0 / 384.0; 0.0; 500.0 / 1113.0; 125.0 / 192.0; -2187.0 / 6784.0; 11.0 / 84.0 |]
    |]

let private errorWeights =
    [|
        71.0 / 57600.0
        0.0
        -71.0 / 16695.0
        71.0 / 1920.0
        -17253.0 / 339200.0
        22.0 / 525.0
        -1.0 / 40.0
    |]

/// A large state is combined in parts of this length, which stay in the cache.
[<Literal>]
let private PartLength = 1024

/// Writes some values plus a weighted sum of the slopes, times the step.
let private combine (values: float[]) (h: float) (weights: float[]) (slopes: float[][]) (sum: float[]) : unit =
    for part in 0 .. (sum.Length - 1) / PartLength do
        let start = part * PartLength
        let target = Span(sum, start, min PartLength (sum.Length - start))
        ReadOnlySpan(values, start, target.Length).CopyTo target

        for stage in 0 .. weights.Length - 1 do
            Kernels.addScaled target (h * weights[stage]) (ReadOnlySpan(slopes[stage], start, target.Length))

/// One step from (t, y), whose slope is in slopes[0]. Leaves the slope at the end in slopes[6].
let private step (field: Field) (t: float) (y: float[]) (h: float) (slopes: float[][]) : float[] =
    let next = Array.zeroCreate y.Length

    for stage in 1..6 do
        combine y h tableau[stage] slopes next
        field.Invoke(t + fractions[stage] * h, next, slopes[stage])

    next

let private slopesAt (field: Field) (t: float) (y: float[]) : float[][] =
    let slopes = Array.init 7 (fun _ -> Array.zeroCreate y.Length)
    field.Invoke(t, y, slopes[0])
    slopes

/// The field between two times, as it is on their side of any stop that lies at one of them.
let private between (stops: float[]) (early: float) (late: float) (field: Field) : Field =
    let clear (time: float) =
        if Array.BinarySearch(stops, time) >= 0 then Stretch.Margin else 0.0

    let first, last = early + clear early, late - clear late

    if stops.Length = 0 then
        field
    else
        Field(fun time values slopes -> field.Invoke(max first (min last time), values, slopes))

/// The accepted steps of a solve from t = 0.
type Trajectory =
    {
        Field: Field
        Stops: float[]
        Times: float[]
        States: float[][]
        /// The sum of the steps' local errors, had they been of fourth order. It overstates the final state's error.
        Errors: float[]
    }

    member this.Final: float[] = this.States[this.States.Length - 1]

    /// The field within the step that starts at an accepted point.
    member this.FieldAfter(index: int) : Field =
        between this.Stops this.Times[index] this.Times[index + 1] this.Field

    /// The state at any time, by one step from the accepted point before it.
    member this.At(t: float) : float[] =
        let i = Interpolation.interval this.Times t
        let start = this.Times[i]
        let field = this.FieldAfter i
        step field start this.States[i] (t - start) (slopesAt field start this.States[i])

type Outcome =
    | Reached of Trajectory
    /// The step size collapsed at this time.
    | BlewUp of time: float
    | TooManySteps

/// Integrates over [0, span]. Each component's local error is held below tolerance × max(its size, its floor). A step
/// ends at each of the rising stops, where the field may jump. Unless it keeps all, the trajectory has its final state
/// alone.
let solve
    (keepsAll: bool)
    (stops: float[])
    (whole: Field)
    (start: float[])
    (floors: float[])
    (span: float)
    (tolerance: float)
    (limit: int)
    : Outcome =
    let times = ResizeArray [ 0.0 ]
    let states = ResizeArray [ start ]
    let ends = Array.append stops [| span |]
    let mutable ahead = 0
    let mutable field = between stops 0.0 ends[0] whole
    let slopes = slopesAt field 0.0 start
    let fresh () : float[] = Array.zeroCreate start.Length
    let zeros, local, errors = fresh (), fresh (), fresh ()
    let mutable t = 0.0
    // A state that is too large to keep makes each step dear.
    let mutable h = span * (if keepsAll then FirstStep else max FirstStep (Math.Cbrt tolerance))

    while t < span && times.Count <= limit && h > span * ShortestStep do
        let y = states[states.Count - 1]
        let last = t + h >= ends[ahead]
        let size = if last then ends[ahead] - t else h
        let next = step field t y size slopes
        let mutable worst = 1e-10
        combine zeros size errorWeights slopes local

        for i in 0 .. y.Length - 1 do
            let allowed = tolerance * max floors[i] (max (abs y[i]) (abs next[i])) + Double.Epsilon
            worst <- max worst (abs local[i] / allowed)

        if worst <= 1.0 then
            t <- if last then ends[ahead] else t + size
            times.Add t
            Kernels.addScaled (Span errors) 1.0 (ReadOnlySpan local)

            if not keepsAll then
                states.Clear()

            states.Add next
            Array.blit slopes[6] 0 slopes[0] 0 y.Length

            if last && t < span then
                ahead <- ahead + 1
                field <- between stops t ends[ahead] whole
                field.Invoke(t, next, slopes[0])

        // The local error goes with the fifth power of the step.
        let ratio = if Double.IsFinite worst then Safety * worst ** -0.2 else LeastRatio
        h <- size * Math.Clamp(ratio, LeastRatio, MostRatio)

    if t >= span then
        Reached
            {
                Field = whole
                Stops = stops
                Times = times.ToArray()
                States = states.ToArray()
                Errors = errors
            }
    elif times.Count > limit then
        TooManySteps
    else
        BlewUp t
