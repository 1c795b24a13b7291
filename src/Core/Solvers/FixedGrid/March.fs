/// Solves one grid, from the horizon back to the start, by backward differentiation formulas (BDF).
module internal AssetPricing.FixedGrid.March

open System
open AssetPricing

/// How fine one grid is.
[<Struct>]
type Resolution =
    {
        Lines: int
        /// The intervals between the nodes of a line.
        Intervals: int
        Steps: int
        /// For a purely proportional cost: the thickness of the boundary layer at an edge of the no-trade region, as a
        /// share of its half-width. Any other cost ignores it.
        Layer: float
    }

/// The order of the BDF. The fourth is unstable on steps that grow as fast as these.
[<Literal>]
let private Order = 3

/// The steps are about equal for so many relaxations from the horizon, and then grow in proportion to the days left.
[<Literal>]
let private EvenRelaxations = 2.0

/// They are about equal for at least this share of the horizon, since the start hardly remembers a shorter stretch.
[<Literal>]
let private EvenShare = 0.004

/// Over this share of the steps they first grow from nothing, since the BDF starts at the first order.
[<Literal>]
let private StartingShare = 0.25

/// A step that does not converge is halved. A march does so at most so many times.
[<Literal>]
let private MostHalvings = 12

/// The exponent of the price impact in the boundary layer. Its trading rate has no corner.
[<Literal>]
let private LayerExponent = 1.5

/// A boundary layer is this many half-widths thick, divided by the number of intervals. That is about three cells.
[<Literal>]
let private LayerCells = 6.4

/// The thinnest boundary layer that so many intervals resolve.
let layerFor (intervals: int) : float = LayerCells / float intervals

/// The cost's trading rates. A purely proportional cost has none, so it is given the price impact that spreads its
/// bursts of trade over the boundary layer (a penalty method). The results then err by the layer's square.
let ratesOf (region: Region) (layer: float) (cost: Cost) : RateTable =
    if cost.IsProportional then
        let thickness = layer * min region.HalfWidth region.Deviation
        let rate = abs region.Slope / thickness

        let excess =
            Pair.penalty region.Pair region.Scales * region.Scales.Noise * region.HalfWidth * thickness ** 2.0

        RateTable(Cost(cost.Spread, [| excess / rate ** (LayerExponent - 1.0), Shape.Power LayerExponent |]), rate)
    else
        RateTable(cost, abs region.Slope / region.HalfWidth)

/// A stretch takes at least so many twelfths of the steps, since they start afresh in it.
[<Literal>]
let private FewestTwelfths = 5

/// An event's time scale takes this share of the steps.
[<Literal>]
let private EventShare = 0.5

/// The days left after each step within a stretch, given the steps that the whole span would take.
let private schedule (region: Region) (stretch: Stretch) (wholeSteps: int) : float list =
    let span = (Array.last region.Pair.Stretches).Finish
    let even = max (EvenRelaxations * region.Relaxation) (EvenShare * span)
    let growth = Math.Asinh(stretch.Days / even)
    let steps = wholeSteps * max FewestTwelfths (int (round (12.0 * growth / Math.Asinh(span / even)))) / 12

    let timeAfter (step: int) =
        let share = float step / float steps

        stretch.Finish
        - even * sinh (growth * share * share * (1.0 + StartingShare) / (share + StartingShare))

    let times = Array.append [| stretch.Start |] (Array.map timeAfter [| steps - 1 .. -1 .. 0 |])

    stretch.Subdivide(1.0 / (EventShare * float wholeSteps), times)
    |> Seq.rev
    |> Seq.tail
    |> Seq.map (fun time -> region.Pair.Horizon - time)
    |> Seq.toList

let zeros (mesh: Mesh) : Fields = Fields.Each(fun _ -> Array.zeroCreate mesh.Size)

/// A moment, with the variable in which Y is extrapolated from it.
[<NoEquality; NoComparison>]
type private Reached = { Moment: Moment; Variables: float[] }

let private weightedSum (weights: float[]) (known: Reached[]) (read: Reached -> float[]) : float[] =
    let sum = Array.zeroCreate (read known[0]).Length

    for k in 0 .. known.Length - 1 do
        addMultiple sum weights[k] (read known[k])

    sum

/// One step from the latest moments, newest first, to so many days left. None if it does not converge.
let private step
    (pair: Pair)
    (stretch: Stretch)
    (newton: Newton)
    (accuracy: float)
    (latest: Reached[])
    (left: float)
    : Reached option =
    let lefts = latest |> Array.map _.Moment.Left
    let slopes = (Lagrange.through (Array.append lefts [| left |]) 0 lefts.Length left).Slope
    let past = Fields.Each(fun read -> weightedSum slopes latest (_.Moment.Fields >> read))

    // The guess is a straight line through the last two moments, since higher orders overshoot on long steps.
    // It leaves out the moment at a change, which was solved under another cost.
    let recent = Array.truncate (if latest.Length = 2 && lefts[1] > 0.0 then 1 else 2) latest
    let onward = (Lagrange.through lefts 0 (recent.Length - 1) left).Value

    let fields =
        {
            Costs = Array.copy latest[0].Moment.Fields.Costs
            Remainders = weightedSum onward recent _.Moment.Fields.Remainders
        }

    newton.Preconditioner.Invert(weightedSum onward recent _.Variables, fields.Costs)

    let slice = pair.At(stretch.Inside(pair.Horizon - left))
    let discount = if pair.IsPerpetual then 1.0 / pair.Horizon else 0.0

    if newton.Solve(slice, fields, { Weight = Array.last slopes + discount; Past = past }, accuracy) then
        Some { Moment = { Left = left; Fields = fields }; Variables = newton.Variables() }
    else
        None

/// The moments of a stretch from the one at its end on. The error is the days left at which the steps stopped
/// converging.
let private across
    (mesh: Mesh)
    (resolution: Resolution)
    (accuracy: float)
    (checkpoint: Action)
    (stretch: Stretch)
    (first: Moment)
    : Result<Moment[], float> =
    let region = mesh.Region
    let newton = Newton(mesh, ratesOf region resolution.Layer (region.Pair.CostAt stretch.Start))

    let rec advance (latest: Reached[]) (moments: Moment list) (halvingsLeft: int) (lefts: float list) =
        checkpoint.Invoke()

        match lefts with
        | [] -> Ok(moments |> List.rev |> List.toArray)
        | left :: later ->
            let from = latest[0].Moment.Left

            match step region.Pair stretch newton accuracy latest left with
            | Some reached ->
                let kept = Array.append [| reached |] latest |> Array.truncate Order
                advance kept (reached.Moment :: moments) halvingsLeft later
            | None when halvingsLeft > 0 -> advance latest moments (halvingsLeft - 1) (0.5 * (from + left) :: lefts)
            | None -> Error from

    // Y itself is the first guess of the variable, which cuts it back where the cost is now lower.
    advance
        [| { Moment = first; Variables = first.Fields.Costs } |]
        [ first ]
        MostHalvings
        (schedule region stretch resolution.Steps)

/// The solution on one grid, with each step solved to a relative accuracy. A perpetual stock starts from the fields
/// that last from its final change on. The error is the days left at which the steps stopped converging.
let solve
    (region: Region)
    (resolution: Resolution)
    (accuracy: float)
    (lasting: Fields option)
    (checkpoint: Action)
    : Result<Surface, float> =
    let pair = region.Pair
    let mesh = Mesh(region, resolution.Lines, resolution.Intervals)
    let finish = pair.Stretches |> Array.tryLast |> Option.map _.Finish |> Option.defaultValue 0.0
    let last = { Left = pair.Horizon - finish; Fields = defaultArg lasting (zeros mesh) }

    let extend (stretch: Stretch) (solved: Result<Moment[] list, float>) =
        solved
        |> Result.bind (fun later ->
            across mesh resolution accuracy checkpoint stretch (Array.last later.Head)
            |> Result.map (fun moments -> moments :: later))

    Array.foldBack extend pair.Stretches (Ok [ [| last |] ])
    |> Result.map (fun moments -> Surface(mesh, List.toArray moments))
