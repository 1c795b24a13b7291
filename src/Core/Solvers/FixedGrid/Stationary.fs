/// Solves one grid for a perpetual stock. Its equations are those of one implicit step, with the discount rate as the
/// weight of the time difference and nothing in its past.
module internal AssetPricing.FixedGrid.Stationary

open System
open AssetPricing

/// From zero, the solution is reached by implicit steps (pseudo-transient continuation). Each is so many times as long
/// as the one before, or as short if that did not converge.
[<Literal>]
let private Growth = 6.0

/// Those steps only lead to the solution, and need no more than this accuracy.
[<Literal>]
let private StepAccuracy = 1e-2

/// From a guess it takes one, and from zero under ten. The rest are for steps that fail.
[<Literal>]
let private MostSteps = 20

/// A field of another mesh at the points of this one, by cubic interpolation across the lines and then along them.
let private interpolate (mesh: Mesh) (source: Mesh) (values: float[]) : float[] =
    let field = Array.zeroCreate mesh.Size

    for line in 0 .. mesh.Lines - 1 do
        let across = Interpolation.cubicWithin source.Positions mesh.Positions[line]

        let column =
            Array.init source.Nodes (fun node -> across.Apply(fun other -> values[source.Row node + other]))

        let held = Math.Clamp(mesh.Positions[line], source.Positions[0], Array.last source.Positions)
        let shift = mesh.CentreAt held - source.CentreAt held

        for node in 0 .. mesh.Nodes - 1 do
            field[mesh.Row node + line] <-
                (Interpolation.cubicWithin source.Offsets (mesh.Offsets[node] + shift)).Apply(Array.get column)

    field

/// The fields under the last cost, from those on another grid if there is one. None if the steps do not converge.
let solve
    (region: Region)
    (resolution: March.Resolution)
    (accuracy: float)
    (guess: Surface option)
    (effort: Effort)
    : Fields option =
    let pair = region.Pair
    let discount = 1.0 / pair.Horizon
    let mesh = Mesh(region, resolution.Lines, resolution.Intervals)
    let newton = Newton(mesh, March.ratesOf region resolution.Layer (pair.CostAt infinity))

    /// One step of so many days, which may be infinite.
    let step (days: float) (from: Fields) : Fields option =
        let past = Fields.Each(fun read -> read from |> Array.map ((*) (-1.0 / days)))
        let fields = Fields.Each(fun read -> Array.copy (read from))
        let wanted = if Double.IsFinite days then StepAccuracy else accuracy

        if newton.Solve(pair.At 0.0, fields, { Weight = discount + 1.0 / days; Past = past }, wanted) then
            Some fields
        else
            None

    let rec advance (stepsLeft: int) (days: float) (from: Fields) : Fields option =
        effort.Checkpoint.Invoke()
        // Beyond the time over which discounting acts, a step differs little from an infinite one.
        let isLast = days >= pair.Horizon

        match step (if isLast then infinity else days) from with
        | Some solved when isLast -> Some solved
        | _ when stepsLeft = 0 -> None
        | Some reached -> advance (stepsLeft - 1) (Growth * days) reached
        | None -> advance (stepsLeft - 1) (min days pair.Horizon / Growth) from

    let fromGuess (other: Surface) =
        step infinity (Fields.Each(fun read -> interpolate mesh other.Mesh (read other.Lasting)))

    // Newton's method holds the upwinding once Y has nearly settled. In a boundary layer the trading rates can then
    // still be many times too high, so the solution is found once more, with the upwinding of its own rates.
    let polish (fields: Fields) =
        if pair.Cost.IsProportional then step infinity fields else Some fields

    guess
    |> Option.bind fromGuess
    |> Option.orElseWith (fun () ->
        if guess.IsSome && not effort.Persists then
            None
        else
            advance MostSteps region.Relaxation (March.zeros mesh))
    |> Option.bind polish
