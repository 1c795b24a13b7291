/// Solves one grid, from the horizon back to the start, in steps as long as their error allows.
module internal AssetPricing.MovingGrid.March

open System
open AssetPricing

/// Passes over one node of one line in a march: some seconds.
[<Literal>]
let MostWork = 1.2e8

/// A solution that oscillates is given up sooner, since finer grids hardly settle it.
[<Literal>]
let private MostOscillatingWork = 8e6

/// A step that does not converge is charged as so many iterations.
[<Literal>]
let private FailedIterations = 5

/// The shares of the days left of the first-order steps by which a march restarts, past a kink in time.
let private restartSteps = [ 0.03; 0.1; 0.3 ]

/// The numbers kept for evaluation: some tens of megabytes.
[<Literal>]
let private MostKept = 4_000_000

/// So many moments are kept however large the grid, for interpolation in time.
[<Literal>]
let private FewestKept = 32

/// Where the nodes do not end on the edges of its no-trade region, a purely proportional cost gets a little price
/// impact to confine Y to the spread. That vanishes as the nodes are refined.
let private ratesOf (domain: Domain) (mesh: Mesh) (cost: Cost) : RateTable =
    let scales = domain.Scales
    let typicalRate = scales.Balance / scales.Relaxation

    if cost.IsProportional then
        let spacing = mesh.Stencils.Spacing[mesh.MiddleNode] * domain.Width / scales.Balance
        let impact = spacing ** 3.0 * cost.Spread / typicalRate
        RateTable(Cost(cost.Spread, [| impact, Shape.Power 2.0 |]), typicalRate)
    else
        RateTable(cost, typicalRate)

/// Keeps evenly chosen moments, as many as fit.
[<Sealed>]
type private History(most: int) =
    let mutable moments = ResizeArray<Moment>()
    let mutable seen = 0
    let mutable every = 1

    member _.Offer(moment: Moment) : unit =
        if seen % every = 0 then
            moments.Add moment

        seen <- seen + 1

        if moments.Count > most then
            moments <- ResizeArray(Seq.init ((moments.Count + 1) / 2) (fun k -> moments[2 * k]))
            every <- 2 * every

    member _.EndingWith(last: Moment) : Moment[] =
        [| yield! moments |> Seq.filter (fun moment -> moment.Left < last.Left); last |]

/// A march that reached the start, and the work that it took.
[<NoEquality; NoComparison>]
type Finished = { Surface: ISurface; Work: float }

/// Solves a stretch, from the moment at its end unless that is the horizon. It gives the moments that are kept, up to
/// the one at its start, and the work that has been done by then.
let private across
    (domain: Domain)
    (mesh: Mesh)
    (level: int)
    (history: History)
    (effort: Effort)
    (stretch: Stretch)
    (later: Moment option, workBefore: float)
    : Result<Moment[] * float, Stop> =
    let controller = StepController(domain, stretch, level)
    let table = ratesOf domain mesh (domain.Pair.CostAt stretch.Start)
    let stepper = Stepper(domain, mesh, stretch, table, controller.Tolerance)
    let detector = OscillationDetector(domain, mesh)
    let points = float (mesh.Lines.Count * mesh.Nodes.Length)
    let first = later |> Option.defaultWith (fun () -> stepper.AtHorizon)

    let record (moment: Moment) : unit =
        history.Offer moment
        detector.Observe moment

    /// One first-order step from a moment, which forgets how the solution got there.
    let restart (moment: Moment) : Step option =
        restartSteps
        |> List.tryPick (fun share ->
            stepper.Take([| moment |], min controller.Exit (moment.Left + share * (moment.Left - first.Left))))

    /// The latest moments after one more attempt, newest first, and the iterations that it took.
    let attempt (latest: Moment[]) : Moment[] * int =
        let from = latest[0].Left
        let left = controller.Next from

        match stepper.Take(latest, left) with
        | Some step when controller.Accepts(from, step) ->
            record step.Reached
            Array.append [| step.Reached |] (Array.truncate Stepper.Order latest), step.Iterations
        | Some step -> latest, step.Iterations
        | None ->
            controller.Failed(from, left)

            match (if controller.IsStuck from then restart latest[0] else None) with
            | Some step ->
                controller.Restart()
                record step.Reached
                [| step.Reached |], FailedIterations * restartSteps.Length
            | None -> latest, FailedIterations

    let rec advance (latest: Moment[]) (iterations: int) =
        effort.Checkpoint.Invoke()
        let left = latest[0].Left
        let work = workBefore + points * float iterations

        match detector.Since with
        | _ when left >= controller.Exit -> Ok(history.EndingWith latest[0], work)
        | Some since when not effort.Persists || work > MostOscillatingWork || controller.HasVanished left ->
            Error(Oscillating since)
        | _ when controller.HasVanished left -> Error(Unstable left)
        | _ when work > MostWork -> Error OutOfReach
        | _ ->
            let next, spent = attempt latest
            advance next (iterations + spent)

    history.Offer first
    advance [| first |] 0

/// The solution on the grid of a resolution. Unless it is whole, it can be evaluated at the start only.
let solve (domain: Domain) (resolution: Resolution) (whole: bool) (effort: Effort) : Result<Finished, Stop> =
    let mesh = Mesh.create domain resolution
    let stretches = domain.Pair.Stretches
    let mostKept = if whole then max FewestKept (MostKept / mesh.Size / stretches.Length) else 1

    let extend (stretch: Stretch) (solved: Result<Moment[] list * float, Stop>) =
        solved
        |> Result.bind (fun (later, work) ->
            (List.tryHead later |> Option.map Array.last, work)
            |> across domain mesh resolution.Steps (History mostKept) effort stretch
            |> Result.map (fun (moments, total) -> moments :: later, total))

    Array.foldBack extend stretches (Ok([], 0.0))
    |> Result.map (fun (moments, work) -> { Surface = Surface(domain, mesh, List.toArray moments); Work = work })
