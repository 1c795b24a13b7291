/// Refines the grid until its error is within a tolerance. The answer is the finest grid's. Each dimension is also
/// solved one level coarser, and the difference that this makes tells that dimension's error.
module internal AssetPricing.MovingGrid.Refinement

open System
open System.Collections.Generic
open AssetPricing

type private Dimension =
    | Lines
    | Nodes
    | Steps

let private dimensions = [| Lines; Nodes; Steps |]

let private shift (levels: int) (resolution: Resolution) (dimension: Dimension) : Resolution =
    match dimension with
    | Lines -> { resolution with Lines = resolution.Lines + levels }
    | Nodes -> { resolution with Nodes = resolution.Nodes + levels }
    | Steps -> { resolution with Steps = resolution.Steps + levels }

/// At fourth order a level divides the error by four.
[<Literal>]
let private Gain = 4.0

/// That leaves a third of the difference from the level below. This much allows for the lower order at a corner of the
/// trading rate.
[<Literal>]
let private ErrorShare = 0.6

/// Solutions are also compared at so many widths on either side of the start.
[<Literal>]
let private NearbyWidths = 0.5

/// Refinement aims at this share of the tolerance, so that one more round is seldom needed.
[<Literal>]
let private Aim = 0.7

/// From this level of lines on, a round is costly, so each dimension climbs one level at a time, and not two.
[<Literal>]
let private CostlyLines = 8

/// Trade at an edge of a no-trade region turns gradual at some W, and that kink makes the lines converge unevenly.
/// So their error counts this many times.
[<Literal>]
let private EdgeCaution = 3.3

/// Those edges move abruptly at large positions. Steps below this level lose track of them, whatever the tolerance.
[<Literal>]
let private LeastEdgeSteps = 5

/// A coarse grid can be unstable where the equations are not, so a finer one is tried so many times.
[<Literal>]
let private Retries = 2

/// Refinement gives up after so many rounds in a row that do not lower the error.
[<Literal>]
let private IdleRounds = 3

/// Below this κT, fading calls for no more lines than permanent needs do.
[<Literal>]
let private SlightFading = 0.1

/// Where needs fade well within the horizon, steps on a lower level lose track of the corners of the trading rate.
[<Literal>]
let private FadingSteps = 4

/// Refines the dimension with the largest error, again and again, until what is left should be within the tolerance.
let private finer (tolerance: float) (errors: float[]) (resolution: Resolution) : Resolution =
    let mostLevels = if resolution.Lines >= CostlyLines then 1 else 2
    let withinReach = Array.max errors / pown Gain mostLevels
    let expected = Array.copy errors
    let mutable next = resolution

    while Array.sum expected > Aim * tolerance && Array.max expected > withinReach do
        let worst = Array.IndexOf(expected, Array.max expected)
        expected[worst] <- expected[worst] / Gain
        next <- shift 1 next dimensions[worst]

    // More lines also take more steps, so where they are costly the other dimensions come first if that may do.
    let errorIn (dimension: Dimension) = errors[Array.IndexOf(dimensions, dimension)]

    if
        resolution.Lines >= CostlyLines
        && errorIn Lines + (errorIn Nodes + errorIn Steps) / Gain < tolerance
    then
        shift 1 resolution (List.maxBy errorIn [ Nodes; Steps ])
    else
        next

/// The first levels are those that meet this tolerance in an ordinary market. Each factor of Gain from it adds or takes
/// one level of nodes and of steps, up to so many.
[<Literal>]
let private UsualTolerance = 1e-4

[<Literal>]
let private MostExtraLevels = 3

/// The horizon is far, so that steps matter less and nodes more, from so many relaxations on.
[<Literal>]
let private SettledRelaxations = 4.0

// The levels below were fitted for speed alone, on calibrated stocks. Refinement corrects a poor choice.

/// The bends are the range of W on a logarithmic scale. A trading rate that stays near zero and then rises steeply
/// leaves more to resolve in each.
let private firstLines (domain: Domain) (isSteep: bool) (bends: float) (extra: int) : int =
    let fewest, mostIfSteep, ifNotAffine = 2, 7, 6
    let perBend = if isSteep then 4.0 else 1.5

    let forBends =
        if isSteep then
            min mostIfSteep (fewest + int (perBend * bends))
        else
            fewest + int (perBend * bends)

    // Fading bends the solution across the lines, the more the longer it acts. Where needs fade well within the
    // horizon, fewer lines than these agree with each other better than with the solution.
    let ifFading, ifFaded = 3, 5
    let adjustment = (if domain.Anchor = Anchor.Edges then 1 else 0) + min 0 extra

    // No far point is compared under a spread, so a region that must be covered takes enough lines from the start.
    let ifCovered = if domain.Pair.Fades then 6 else 8

    if domain.Pair.Covered.IsSome && domain.Pair.Cost.Spread > 0.0 then ifCovered
    elif not domain.Pair.IsAffine then ifNotAffine
    elif domain.Pair.Reversion * domain.Pair.Horizon < SlightFading then forBends
    elif Domain.forgetsItsStart domain.Pair then max forBends (ifFaded + max 0 adjustment)
    else max forBends (ifFading + adjustment)

let private firstNodes (domain: Domain) (isSteep: bool) (isSettled: bool) : int =
    let betweenEdges, usual, ifSettled, ifSettledAndSteep = 6, 7, 8, 9

    if domain.Anchor = Anchor.Edges then betweenEdges
    elif not isSettled then usual
    elif isSteep then ifSettledAndSteep
    else ifSettled

let private firstSteps (domain: Domain) (isSettled: bool) (bends: float) (extra: int) : int =
    let usual, ifSettled, perBend = 6, 4, 0.5

    if domain.Anchor = Anchor.Edges then
        max LeastEdgeSteps (extra + (if isSettled then LeastEdgeSteps + int (perBend * bends) else usual))
    else
        max
            (if Domain.forgetsItsStart domain.Pair then FadingSteps else 0)
            (extra + (if isSettled then ifSettled else usual))

let private firstResolution (domain: Domain) (tolerance: float) : Resolution =
    let extra =
        Math.Clamp(int (round (Math.Log(UsualTolerance / tolerance, Gain))), -MostExtraLevels, MostExtraLevels)

    let bends = Math.Asinh((abs domain.Drift + 2.0 * sqrt domain.Pair.Variance) / domain.Bend)
    let isSettled = domain.Pair.Horizon > SettledRelaxations * domain.Scales.Relaxation
    let isSteep = domain.Anchor = Anchor.Edges || domain.Core >= 1.0

    {
        Lines = firstLines domain isSteep bends extra
        Nodes = firstNodes domain isSteep isSettled + extra
        Steps = firstSteps domain isSettled bends extra
    }

/// None if the surface does not cover the start and the points near it.
let private probe (domain: Domain) (surface: ISurface) : ErrorEstimate.Probe option =
    let at (widths: float) =
        surface.At(0.0, 0.0, domain.Pair.Start + widths * domain.Width)

    let far = Pair.farPoints domain.Pair |> Array.map (fun (w, position) -> surface.At(0.0, w, position))

    match at 0.0, at -NearbyWidths, at NearbyWidths with
    | Some start, Some below, Some above when Array.forall Option.isSome far ->
        Some
            {
                Start = start
                Below = below
                Above = above
                Far = far |> Array.map _.Value.Cost
            }
    | _ -> None

let private levelOf (resolution: Resolution) (dimension: Dimension) : int =
    match dimension with
    | Lines -> resolution.Lines
    | Nodes -> resolution.Nodes
    | Steps -> resolution.Steps

/// A round that gave an error estimate.
[<NoEquality; NoComparison>]
type private Round =
    {
        Resolution: Resolution
        /// In each dimension, the change from the level below.
        Changes: ErrorEstimate.Probe[]
        /// The relative error.
        Error: float
    }

/// The least error of some rounds, unless none is finite.
let private leastError (rounds: Round list) : float option =
    rounds |> List.map _.Error |> List.filter Double.IsFinite |> List.sort |> List.tryHead

/// Whether the latest rounds, which come first, have all failed to lower the error.
let private isIdle (rounds: Round list) : bool =
    rounds.Length >= IdleRounds && leastError rounds = leastError (List.skip IdleRounds rounds)

/// The two grids whose difference shows a dimension's error. That error hardly depends on the other dimensions, so
/// where lines are costly, the nodes and the steps are compared on the lines one level down.
let private compared (resolution: Resolution) (dimension: Dimension) : Resolution * Resolution =
    let fine =
        if resolution.Lines >= CostlyLines && not dimension.IsLines then
            shift -1 resolution Lines
        else
            resolution

    fine, shift -1 fine dimension

/// Whether the tolerance would take more work than a march is allowed, even if the error kept falling as fast as it
/// did in the last round or as it should at fourth order, and the work rose only as the points do.
let private isOutOfReach (tolerance: float) (work: float) (last: Round option) (round: Round) : bool =
    let levels (resolution: Resolution) = Array.sumBy (levelOf resolution) dimensions

    last
    |> Option.exists (fun earlier ->
        let observed =
            (earlier.Error / round.Error) ** (1.0 / float (levels round.Resolution - levels earlier.Resolution))

        let levelsNeeded = Math.Log(round.Error / tolerance, max observed Gain)
        work * sqrt 2.0 ** levelsNeeded > March.MostWork)

let solve (domain: Domain) (tolerance: float) (effort: Effort) : Result<GridSolution, GridFailure> =
    let probes = Dictionary<Resolution, ErrorEstimate.Probe>()

    let march (whole: bool) (resolution: Resolution) : Result<March.Finished * ErrorEstimate.Probe, Stop> =
        March.solve domain resolution whole effort
        |> Result.bind (fun finished ->
            match probe domain finished.Surface with
            | Some found -> Ok(finished, found)
            | None -> Error(Unstable domain.Pair.Horizon))

    /// The solution at a resolution. The other levels are probed too, unless that one fails.
    let marchAll (resolution: Resolution) (others: Resolution[]) : Result<March.Finished, Stop> =
        let missing =
            others
            |> Array.distinct
            |> Array.filter (fun other -> other <> resolution && not (probes.ContainsKey other))

        let resolutions = Array.append [| resolution |] missing

        Parallel.mapUntilError (fun at -> march (at.Equals resolution) at) resolutions
        |> Result.map (fun outcomes ->
            Array.iter2 (fun at (_, found) -> probes[at] <- found) resolutions outcomes
            fst outcomes[0])

    let mayRecover (resolution: Resolution) (stop: Stop) : bool =
        match stop with
        | Unstable _ -> true
        | Oscillating _ -> resolution.Lines < CostlyLines && effort.Persists
        | OutOfReach -> false

    let rec refine (resolution: Resolution) (earlier: Round list) (retriesLeft: int) =
        // A dimension that has not been refined keeps its error.
        let kept (index: int) =
            List.tryHead earlier
            |> Option.filter (fun last ->
                levelOf last.Resolution dimensions[index] = levelOf resolution dimensions[index])
            |> Option.map (fun last -> last.Changes[index])

        let pairs = dimensions |> Array.map (compared resolution)

        let needed =
            pairs
            |> Array.mapi (fun index (fine, coarse) -> if (kept index).IsSome then [||] else [| fine; coarse |])

        let change (index: int) (fine: Resolution, coarse: Resolution) =
            kept index |> Option.defaultWith (fun () -> probes[fine].Minus probes[coarse])

        match marchAll resolution (Array.concat needed) with
        | Error stop when retriesLeft > 0 && mayRecover resolution stop ->
            refine (Array.fold (shift 1) resolution dimensions) earlier (retriesLeft - 1)
        | Error stop -> Error { Stop = stop; LeastError = leastError earlier }
        | Ok finest -> judge resolution earlier retriesLeft finest (Array.mapi change pairs)

    and judge
        (resolution: Resolution)
        (earlier: Round list)
        (retriesLeft: int)
        (finest: March.Finished)
        (changes: ErrorEstimate.Probe[])
        =
        let sizes = ErrorEstimate.sizes domain.Pair domain.Scales domain.Width probes[resolution]

        let partOf (dimension: Dimension) (change: ErrorEstimate.Probe) =
            let caution = if dimension.IsLines && domain.Anchor = Anchor.Edges then EdgeCaution else 1.0
            ErrorEstimate.ofChange (caution * ErrorShare) sizes probes[resolution] change

        let parts = Array.map2 partOf dimensions changes
        let errors = ErrorEstimate.total sizes parts

        let round =
            {
                Resolution = resolution
                Changes = changes
                Error = ErrorEstimate.relative sizes errors
            }

        let rounds = round :: earlier

        if round.Error <= tolerance then
            Ok
                {
                    Surface = finest.Surface
                    Initial = probes[resolution].Start
                    Errors = errors
                }
        elif isIdle rounds || isOutOfReach tolerance finest.Work (List.tryHead earlier) round then
            Error { Stop = OutOfReach; LeastError = leastError rounds }
        else
            refine (finer tolerance (Array.map (ErrorEstimate.relative sizes) parts) resolution) rounds retriesLeft

    refine (firstResolution domain tolerance) [] Retries
