/// Refines the grid until its error is within a tolerance. The answer is the finest grid's. Each dimension is also
/// solved one rung coarser, and the difference that this makes tells that dimension's error.
module internal AssetPricing.MovingGrid.Refinement

open System
open System.Collections.Generic
open AssetPricing

type private Dimension =
    | Lines
    | Nodes
    | Steps

let private dimensions = [| Lines; Nodes; Steps |]

let private shift (rungs: int) (level: Level) (dimension: Dimension) : Level =
    match dimension with
    | Lines -> { level with Lines = level.Lines + rungs }
    | Nodes -> { level with Nodes = level.Nodes + rungs }
    | Steps -> { level with Steps = level.Steps + rungs }

/// At fourth order a rung divides the error by four.
[<Literal>]
let private Gain = 4.0

/// That leaves a third of the difference from the rung below. This much allows for the lower order at a corner of the
/// trading rate.
[<Literal>]
let private ErrorShare = 0.6

/// Solutions are also compared at so many widths on either side of the start.
[<Literal>]
let private NearbyWidths = 0.5

/// Refinement aims at this share of the tolerance, so that one more round is seldom needed.
[<Literal>]
let private Aim = 0.7

/// From this rung of lines on, a round is dear, so each dimension climbs one rung at a time, and not two.
[<Literal>]
let private DearLines = 8

/// Trade at an edge of a no-trade region turns gradual at some W, and that kink makes the lines converge unevenly.
/// So their error counts this many times.
[<Literal>]
let private EdgeCaution = 3.3

/// Those edges move abruptly at large positions. Steps below this rung lose track of them, whatever the tolerance.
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

/// Where needs fade well within the horizon, steps on a lower rung lose track of the corners of the trading rate.
[<Literal>]
let private FadingSteps = 4

/// Refines the dimension with the largest error, again and again, until what is left should be within the tolerance.
let private finer (tolerance: float) (errors: float[]) (level: Level) : Level =
    let mostRungs = if level.Lines >= DearLines then 1 else 2
    let withinReach = Array.max errors / pown Gain mostRungs
    let expected = Array.copy errors
    let mutable next = level

    while Array.sum expected > Aim * tolerance && Array.max expected > withinReach do
        let worst = Array.IndexOf(expected, Array.max expected)
        expected[worst] <- expected[worst] / Gain
        next <- shift 1 next dimensions[worst]

    // More lines also take more steps, so where they are dear the other dimensions come first if that may do.
    let others = Array.sum errors - errors[0]

    if level.Lines >= DearLines && errors[0] + others / Gain < tolerance then
        shift 1 level (if errors[1] >= errors[2] then Nodes else Steps)
    else
        next

/// The level that meets a tolerance in an ordinary market. It was chosen for speed alone, on calibrated stocks.
let private firstLevel (domain: Domain) (tolerance: float) : Level =
    let pair = domain.Pair
    let extra = Math.Clamp(int (round (Math.Log(1e-4 / tolerance, Gain))), -3, 3)
    let bends = Math.Asinh((abs domain.Drift + 2.0 * sqrt pair.Variance) / domain.Bend)
    // Far from the horizon the solution has settled, so steps matter less and nodes more.
    let isSettled = pair.Horizon > 4.0 * domain.Scales.Relaxation

    // A rate that stays near zero and then rises steeply leaves more to resolve, along the lines and across them.
    let isSteep = domain.Anchor = Anchor.Edges || domain.Core >= 1.0
    let lines = if isSteep then min 7 (2 + int (4.0 * bends)) else 2 + int (1.5 * bends)

    // Fading bends the solution across the lines, the more the longer it acts.
    let fadings = pair.Reversion * pair.Horizon
    let edgeRungs = if domain.Anchor = Anchor.Edges then 1 else 0

    let fadingLines =
        if fadings < SlightFading then 0
        // Fewer lines than these agree with each other better than with the solution, whatever the tolerance.
        elif Domain.forgetsItsStart pair then max 5 (5 + edgeRungs + min 0 extra)
        else 3 + edgeRungs + min 0 extra

    let nodes =
        if domain.Anchor = Anchor.Edges then 6
        elif not isSettled then 7
        elif isSteep then 9
        else 8

    let steps =
        if not isSettled then 6
        elif domain.Anchor = Anchor.Edges then LeastEdgeSteps + int (0.5 * bends)
        else 4

    let leastSteps =
        if domain.Anchor = Anchor.Edges then LeastEdgeSteps
        elif Domain.forgetsItsStart pair then FadingSteps
        else 0

    {
        Lines = if pair.IsAffine then max lines fadingLines else 6
        Nodes = nodes + extra
        Steps = max leastSteps (steps + extra)
    }

/// None if the surface does not cover the start and the points near it.
let private probe (domain: Domain) (surface: Surface) : Estimate.Probe option =
    let at (widths: float) = surface.At(0.0, 0.0, domain.Pair.Start + widths * domain.Width)

    match at 0.0, at -NearbyWidths, at NearbyWidths with
    | Some start, Some below, Some above -> Some { Start = start; Below = below; Above = above }
    | _ -> None

let private rungOf (level: Level) (dimension: Dimension) : int =
    match dimension with
    | Lines -> level.Lines
    | Nodes -> level.Nodes
    | Steps -> level.Steps

/// A round that gave an error estimate.
[<NoEquality; NoComparison>]
type private Round =
    {
        Level: Level
        /// In each dimension, the change from the rung below.
        Changes: Estimate.Probe[]
        /// The relative error.
        Error: float
    }

/// How far refinement has come.
[<NoEquality; NoComparison>]
type private Progress =
    {
        Last: Round option
        LeastError: float option
        RetriesLeft: int
        IdleRoundsLeft: int
    }

/// The two grids whose difference shows a dimension's error. That error hardly depends on the other dimensions, so
/// where lines are dear, the nodes and the steps are compared on the lines one rung down.
let private compared (level: Level) (dimension: Dimension) : Level * Level =
    let fine = if level.Lines >= DearLines && not dimension.IsLines then shift -1 level Lines else level
    fine, shift -1 fine dimension

/// Whether the tolerance would take more work than a march is allowed, even if the error kept falling as fast as it
/// did in the last round or as it should at fourth order, and the work rose only as the points do.
let private isOutOfReach (tolerance: float) (work: float) (last: Round option) (round: Round) : bool =
    let rungs (level: Level) = Array.sumBy (rungOf level) dimensions

    last
    |> Option.exists (fun earlier ->
        let observed = (earlier.Error / round.Error) ** (1.0 / float (rungs round.Level - rungs earlier.Level))
        let rungsNeeded = Math.Log(round.Error / tolerance, max observed Gain)
        work * sqrt 2.0 ** rungsNeeded > March.MostWork)

let solve (domain: Domain) (tolerance: float) (effort: Effort) : Result<GridSolution, GridFailure> =
    let probes = Dictionary<Level, Estimate.Probe>()

    let march (whole: bool) (level: Level) : Result<March.Finished * Estimate.Probe, Stop> =
        March.solve domain level whole effort
        |> Result.bind (fun finished ->
            match probe domain finished.Surface with
            | Some found -> Ok(finished, found)
            | None -> Error(Unstable domain.Pair.Horizon))

    /// The solution at a level. The other levels are probed too, unless that one fails.
    let marchAll (level: Level) (others: Level[]) : Result<March.Finished, Stop> =
        let missing = others |> Array.distinct |> Array.filter (fun other -> other <> level && not (probes.ContainsKey other))
        let levels = Array.append [| level |] missing

        Parallel.mapUntilError (fun at -> march (at.Equals level) at) levels
        |> Result.map (fun outcomes ->
            Array.iter2 (fun at (_, found) -> probes[at] <- found) levels outcomes
            fst outcomes[0])

    let rec refine (level: Level) (progress: Progress) =
        // A dimension that has not been refined keeps its error.
        let kept (index: int) =
            progress.Last
            |> Option.filter (fun last -> rungOf last.Level dimensions[index] = rungOf level dimensions[index])
            |> Option.map (fun last -> last.Changes[index])

        let pairs = dimensions |> Array.map (compared level)
        let needed = pairs |> Array.mapi (fun index (fine, coarse) -> if (kept index).IsSome then [||] else [| fine; coarse |])

        let change (index: int) (fine: Level, coarse: Level) =
            kept index |> Option.defaultWith (fun () -> probes[fine].Minus probes[coarse])

        match marchAll level (Array.concat needed) with
        | Error stop -> retry level progress stop
        | Ok finest -> judge level progress finest (Array.mapi change pairs)

    and retry (level: Level) (progress: Progress) (stop: Stop) =
        let isFinal =
            match stop with
            | OutOfReach -> true
            | Oscillating _ when level.Lines >= DearLines || not effort.FollowsOscillations -> true
            | _ -> progress.RetriesLeft = 0

        if isFinal then
            Error { Stop = stop; LeastError = progress.LeastError }
        else
            refine (Array.fold (shift 1) level dimensions) { progress with RetriesLeft = progress.RetriesLeft - 1 }

    and judge (level: Level) (progress: Progress) (finest: March.Finished) (changes: Estimate.Probe[]) =
        let sizes = Estimate.sizes domain.Pair domain.Scales domain.Width probes[level]

        let partOf (dimension: Dimension) (change: Estimate.Probe) =
            let caution = if dimension.IsLines && domain.Anchor = Anchor.Edges then EdgeCaution else 1.0
            Estimate.ofChange (caution * ErrorShare) sizes change

        let parts = Array.map2 partOf dimensions changes
        let errors = Estimate.total sizes parts
        let round = { Level = level; Changes = changes; Error = Estimate.relative sizes errors }
        let hasFallen = round.Error < defaultArg progress.LeastError infinity
        let leastError = if hasFallen then Some round.Error else progress.LeastError
        let idleRoundsLeft = if hasFallen then IdleRounds else progress.IdleRoundsLeft - 1

        if round.Error <= tolerance then
            Ok { Surface = finest.Surface; Initial = probes[level].Start; Errors = errors }
        elif idleRoundsLeft = 0 || isOutOfReach tolerance finest.Work progress.Last round then
            Error { Stop = OutOfReach; LeastError = leastError }
        else
            refine
                (finer tolerance (Array.map (Estimate.relative sizes) parts) level)
                { progress with Last = Some round; LeastError = leastError; IdleRoundsLeft = idleRoundsLeft }

    refine
        (firstLevel domain tolerance)
        {
            Last = None
            LeastError = None
            RetriesLeft = Retries
            IdleRoundsLeft = IdleRounds
        }
