/// Solves one grid, from the horizon back to the start, in steps as long as their error allows.
module internal AssetPricing.MovingGrid.March

open System
open AssetPricing

/// Passes over one node of one line in a march: some seconds.
[<Literal>]
let MostWork = 1.2e8

/// A solution that swings is given up sooner, since finer grids hardly settle it.
[<Literal>]
let private MostSwingingWork = 8e6

/// A step that does not converge is charged as so many iterations.
[<Literal>]
let private FailedIterations = 5

/// The shares of the days left by which a march tries to leap over a moment at which the solution is not smooth.
let private leaps = [ 0.03; 0.1; 0.3 ]

/// The numbers kept for evaluation: some tens of megabytes.
[<Literal>]
let private MostKept = 4_000_000

/// Where the nodes do not end on the edges of its no-trade region, a purely proportional cost gets a little price
/// impact to confine Y to the spread. That vanishes as the nodes are refined.
let private ratesOf (domain: Domain) (mesh: Mesh) : RateTable =
    let cost, scales = domain.Pair.Cost, domain.Scales
    let typicalRate = scales.Balance / scales.Relaxation

    if cost.IsProportional then
        let spacing = mesh.Stencils.Spacing[mesh.MiddleNode] * domain.Width / scales.Balance
        let impact = spacing ** 3.0 * cost.Spread / typicalRate
        RateTable(Cost(cost.Spread, [| impact, Shape.Power 2.0 |]), typicalRate)
    else
        RateTable(cost, typicalRate)

/// Keeps evenly chosen moments, as many as fit.
[<Sealed>]
type private Album(most: int) =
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
type Finished = { Surface: Surface; Work: float }

/// The solution on the grid of a level. Unless it is whole, it can be evaluated at the start only.
let solve (domain: Domain) (level: Level) (whole: bool) (effort: Effort) : Result<Finished, Stop> =
    let horizon = domain.Pair.Horizon
    let mesh = Mesh.create domain level
    let pace = Pace(domain, level.Steps)
    let stepper = Stepper(domain, mesh, ratesOf domain mesh, pace.Tolerance)
    let swings = Swings(domain, mesh)
    let album = Album(if whole then max 32 (MostKept / mesh.Size) else 1)
    let points = float (mesh.Lines.Count * mesh.Nodes.Length)

    let record (moment: Moment) : unit =
        album.Offer moment
        swings.Observe moment

    /// One first-order step from a moment, which forgets how the solution got there.
    let leap (moment: Moment) : Step option =
        leaps
        |> List.tryPick (fun share -> stepper.Take([| moment |], min horizon (moment.Left * (1.0 + share))))

    /// The latest moments after one more attempt, newest first, and the iterations that it took.
    let attempt (latest: Moment[]) : Moment[] * int =
        let from = latest[0].Left
        let left = pace.Next from

        match stepper.Take(latest, left) with
        | Some step when pace.Accepts(from, step) ->
            record step.Reached
            Array.append [| step.Reached |] (Array.truncate Stepper.Order latest), step.Iterations
        | Some step -> latest, step.Iterations
        | None ->
            pace.Failed(from, left)

            match (if pace.IsStuck from then leap latest[0] else None) with
            | Some step ->
                pace.Restart()
                record step.Reached
                [| step.Reached |], FailedIterations * leaps.Length
            | None -> latest, FailedIterations

    let rec advance (latest: Moment[]) (iterations: int) =
        effort.Checkpoint.Invoke()
        let left = latest[0].Left
        let work = points * float iterations

        match swings.Since with
        | _ when left >= horizon -> Ok { Surface = Surface(domain, mesh, album.EndingWith latest[0]); Work = work }
        | Some since when not effort.FollowsOscillations || work > MostSwingingWork || pace.HasVanished left -> Error(Oscillating since)
        | _ when pace.HasVanished left -> Error(Unstable left)
        | _ when work > MostWork -> Error OutOfReach
        | _ ->
            let next, spent = attempt latest
            advance next (iterations + spent)

    let atHorizon = stepper.AtHorizon
    album.Offer atHorizon
    advance [| atHorizon |] 0
