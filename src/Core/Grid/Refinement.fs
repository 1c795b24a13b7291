/// Refines the grid until its error is within a tolerance. Each dimension is solved at the finest spacing and at two
/// and four times that. Two of these give an extrapolated value, and the third tells how good that is.
module internal AssetPricing.Refinement

open System

[<Literal>]
let SmallestTolerance = 1e-9

/// Passes over a node on the finest grid, and its nodes: some seconds, and some hundred megabytes.
[<Literal>]
let private MostWork = 4e8

[<Literal>]
let private MostNodes = 3e5

/// So many sweeps a step mean that the far positions are close to unstable.
[<Literal>]
let private MostSweeps = 14.0

[<Literal>]
let private MostRetries = 3

/// With a relative error this small the equilibrium is found, whatever happens on finer grids.
[<Literal>]
let private Found = 1e-3

[<NoEquality; NoComparison>]
type Solution =
    {
        Initial: Values
        Errors: Values
        /// At a time, W and ψ, if the grid covers them.
        At: float -> float -> float -> Values option
    }

let private shift (level: Level) (dimension: int) (by: int) : Level =
    match dimension with
    | 0 -> { level with Across = level.Across + by }
    | 1 -> { level with Along = level.Along + by }
    | _ -> { level with Time = level.Time + by }

/// The grids of one round. Once the lines in ψ hardly matter, their ladder is kept as it stands, and z and time are
/// refined on the fewest lines.
type private Plan = { Level: Level; Kept: Level option }

/// A dimension's three levels, finest first. Those for z and time have fewer lines, which hardly changes their
/// differences. That for time also does without the finest spacings in z, on which its long steps converge badly.
let private ladder (plan: Plan) (dimension: int) : Level[] =
    let top =
        if dimension = 1 then
            defaultArg plan.Kept plan.Level
        else
            shift plan.Level 1 (if plan.Kept.IsSome then -2 else -1)

    let top = if dimension = 2 then { top with Across = min 4 top.Across } else top
    Array.init 3 (fun rung -> shift top dimension -rung)

/// By how much a dimension's error falls from level to level.
let private gain (dimension: int) : float = if dimension = 1 then Domain.AlongRatio ** 2.0 else 4.0

/// A quantity extrapolated in all dimensions, from its values on the three ladders.
let private combine (plan: Plan) (rung: int -> int -> float) : float =
    let correction (dimension: int) =
        (rung dimension 0 - rung dimension 1) / (gain dimension - 1.0)

    let finest = if plan.Kept.IsSome then rung 1 0 + (rung 0 0 - rung 1 2) else rung 1 0
    finest + correction 0 + correction 1 + correction 2

/// The error that one dimension leaves in that.
let private errorOf (domain: Domain) (plan: Plan) (dimension: int) (rung: int -> float) : float =
    let gain = gain dimension
    let correction, earlier = (rung 0 - rung 1) / (gain - 1.0), (rung 1 - rung 2) / (gain - 1.0)
    // Two extrapolations can agree by chance, most easily where the solution has corners.
    let doubt = if domain.Pair.Cost.Spread > 0.0 then 0.3 else 0.06
    let stale = if dimension = 1 && plan.Kept.IsSome then 0.5 * abs (rung 0 - rung 2) else 0.0
    stale + max (0.5 * abs (gain * correction - earlier)) (doubt * abs correction)

/// What each monitor's error is measured against: its own size, unless that vanishes by symmetry or by chance.
let private sizes (domain: Domain) (values: float[]) : float[] =
    let pair = domain.Pair
    let cost = max (abs values[2]) (max (abs values[3]) (abs values[4]))
    let price = abs pair.Heterogeneity * cost
    let root = sqrt pair.Horizon
    let loose = 10.0 * cost

    if pair.Endogenous then
        let premium = 2.0 * pair.Aggregate * pair.Shares * domain.Scales.Volatility * pair.Horizon
        let slope = price / max root domain.Width

        [|
            max (abs values[0]) (0.1 * min price (premium * slope))
            max (abs values[1]) (0.1 * slope)
            loose
            loose
            loose
        |]
    else
        [| (if abs values[0] > 0.01 * price then abs values[0] else price); 0.0; cost; cost; cost |]

let private interpolant
    (domain: Domain)
    (plan: Plan)
    (ladders: Surface[][])
    : float -> float -> float -> Values option =
    let pair = domain.Pair
    let spread = pair.Cost.Spread
    let widest, narrower = ladders[1][0], ladders[1][1]

    let used =
        ladders
        |> Array.mapi (fun dimension -> Array.take (if dimension = 1 && plan.Kept.IsSome then 3 else 2))

    fun time w position ->
        let left = pair.Horizon - time
        let frame = domain.Frame left
        let z = w - frame.Offset - frame.Shear * position

        if left <= 0.0 then
            Some { Cost = 0.0; Price = 0.0; Adjustment = 0.0 }
        elif not (widest.Covers(z, position)) then
            None
        else
            let values = used |> Array.map (Array.map (fun surface -> surface.At(left, z, position)))
            // Towards the ends, which the coarser lines do not reach, the corrections are left out.
            let covered = narrower.Covers(z, position)

            let mix (read: Values -> float) =
                if covered then
                    combine plan (fun dimension rung -> read (values[dimension][rung]))
                else
                    read (values[1][0])

            let sharpest = values[if covered && plan.Kept.IsSome then 0 else 1][0]

            // Extrapolating across the edge of the no-trade region would blur it.
            let cost =
                if not pair.Cost.IsProportional then mix _.Cost
                elif domain.IsSheared then Math.Clamp(sharpest.Cost, -spread, spread)
                else Math.Clamp(widest.ConfinedCost(spread, left, z, position), -spread, spread)

            Some { Cost = cost; Price = mix _.Price; Adjustment = mix _.Adjustment }

/// What one round's grids say.
[<NoEquality; NoComparison>]
type private Verdict =
    {
        Solution: Solution
        /// The largest relative error, and each dimension's.
        Error: float
        Shares: float[]
        /// The largest relative difference between the most lines in ψ and the fewest.
        LineEffect: float
    }

let private judge (domain: Domain) (plan: Plan) (ladders: Surface[][]) : Verdict =
    let each (value: (int -> int -> float) -> float) =
        (ladders[0][0]).Monitors
        |> Array.mapi (fun k _ -> value (fun dimension rung -> (ladders[dimension][rung]).Monitors[k]))

    let values = each (combine plan)

    let errors =
        Array.init 3 (fun dimension -> each (fun rung -> errorOf domain plan dimension (rung dimension)))

    let scales = sizes domain values

    let relative (error: float[]) =
        Array.map2 (fun e size -> if e > 0.0 && size > 0.0 then e / size else 0.0) error scales |> Array.max
    // The iteration on each grid stops a little short of its solution.
    let shortfall = ladders |> Array.map (fun rungs -> rungs[0].Shortfall) |> Array.max

    let total =
        scales
        |> Array.mapi (fun k size -> shortfall * size + (errors |> Array.sumBy (fun error -> error[k])))

    {
        Solution =
            {
                Initial = { Cost = values[2]; Price = values[0]; Adjustment = values[1] }
                Errors = { Cost = total[2]; Price = total[0]; Adjustment = total[1] }
                At = interpolant domain plan ladders
            }
        Error = relative total
        Shares = Array.map relative errors
        LineEffect = relative (each (fun rung -> abs (rung 1 0 - rung 1 2)))
    }

/// Whether a plan is within the limits, at so many sweeps a step.
let private affordable (domain: Domain) (sweeps: float) (plan: Plan) : bool =
    let finest = ladder plan (if plan.Kept.IsSome then 0 else 1) |> Array.head
    let passes = if domain.Pair.Cost.IsProportional then sweeps + 2.0 else sweeps

    passes * domain.Work finest <= MostWork
    && domain.Work finest / float (domain.Steps finest) <= MostNodes

/// The plan with one dimension finer, and with steps short enough for its lines, if that is affordable.
let private finer (domain: Domain) (sweeps: float) (plan: Plan) (dimension: int) : Plan =
    let next = { plan with Level = domain.Steadied(shift plan.Level dimension 1) }
    if affordable domain sweeps next then next else plan

/// Refines the dimensions with the largest errors, until what is left should be within the tolerance.
let private nextPlan (domain: Domain) (tolerance: float) (sweeps: float) (verdict: Verdict) (plan: Plan) : Plan =
    let shares = verdict.Shares

    let settled =
        domain.IsSheared && plan.Kept.IsNone && shares[1] + 0.5 * verdict.LineEffect <= 0.2 * tolerance

    let refine (plan: Plan, excess: float) (dimension: int) =
        if excess > 0.0 then
            finer domain sweeps plan dimension, excess - 0.8 * shares[dimension]
        else
            plan, excess

    [ 0..2 ]
    |> List.sortByDescending (fun dimension -> shares[dimension])
    |> List.filter (fun dimension -> shares[dimension] > max (0.2 * tolerance) (0.1 * Array.max shares))
    |> List.fold
        refine
        ((if settled then { plan with Kept = Some plan.Level } else plan), Array.sum shares - 0.9 * tolerance)
    |> fst

let private unstable (left: float) : Result<'T, ModelError> =
    fail
        ErrorKind.NoEquilibrium
        ("No equilibrium was found: the grid's equations have no stable solution from "
         + show left
         + " days before the horizon.")
        "Shorten the horizon, lower the cost, or bring the risk aversions closer together."

let private missed (error: float) (tolerance: float) : Result<'T, ModelError> =
    fail
        ErrorKind.NotConverged
        ("The largest grid has a relative error of "
         + show error
         + ", above the tolerance of "
         + show tolerance
         + ".")
        "Ask for a tolerance above that error."

let private attempt (domain: Domain) (tolerance: float) (checkpoint: Action) : Result<Solution, ModelError> =
    let rates = RateTable(domain.Pair.Cost, domain.Scales.Balance / domain.Scales.Relaxation)

    let rec refine (plan: Plan) (known: (Level * Result<Surface, float>)[]) (retries: int) (reached: float) =
        let find (solved: (Level * Result<Surface, float>)[]) (wanted: Level) =
            solved |> Array.tryFind (fun (at, _) -> at.Equals wanted)

        let solved =
            Array.collect (ladder plan) [| 1; 0; 2 |]
            |> Array.distinct
            |> Parallel.map (fun at ->
                find known at |> Option.defaultWith (fun () -> at, March.solve domain rates at tolerance checkpoint))

        match
            solved
            |> Array.tryPick (fun (_, outcome) ->
                match outcome with
                | Error left -> Some left
                | Ok _ -> None)
        with
        | Some left ->
            // Where the finest grid was solved, the others' steps were only too long.
            let hopeful = (snd solved[0]).IsOk
            let sweeps = snd solved[0] |> Result.map _.Sweeps |> Result.defaultValue MostSweeps
            let next = List.fold (finer domain sweeps) plan (if hopeful && retries > 1 then [ 2 ] else [ 2; 0 ])
            let remaining = if hopeful then retries - 1 else retries - MostRetries

            if retries > 0 && not (next.Level.Equals plan.Level) then
                refine next solved remaining reached
            elif reached < Found then
                missed reached tolerance
            else
                unstable left
        | None ->
            let surface (at: Level) =
                (find solved at).Value |> snd |> Result.toOption |> Option.get

            let ladders = Array.init 3 (ladder plan >> Array.map surface)
            let verdict = judge domain plan ladders
            let sweeps = (ladders[0][0]).Sweeps
            let next = nextPlan domain tolerance sweeps verdict plan

            if verdict.Error <= tolerance then Ok verdict.Solution
            elif sweeps > MostSweeps && not domain.IsNarrow then unstable domain.Pair.Horizon
            elif next.Level.Equals plan.Level then missed verdict.Error tolerance
            else refine next solved MostRetries verdict.Error

    // Without the shear the edge of a no-trade region lies between the lines, where no monitor may see it.
    let lines = if domain.Pair.Cost.IsProportional && not domain.IsSheared then 4 else 2

    if
        Double.IsNormal domain.Scales.MarginalCost
        && Double.IsFinite(domain.Start + domain.Width + domain.Scales.Relaxation)
    then
        refine
            { Level = domain.Steadied { Across = 2; Along = lines; Time = 2 }; Kept = None }
            [||]
            MostRetries
            infinity
    else
        invalid
            "The market's scales are not finite numbers."
            "Check that the dividend varies with W, and that every function is finite."

let solve (pair: Pair) (tolerance: float) (checkpoint: Action) : Result<Solution, ModelError> =
    Pair.checkFinite pair
    |> Result.bind (fun () ->
        match attempt (Domain(pair, false)) tolerance checkpoint with
        // At huge positions a small change in volatility outweighs any trade, and the equations can turn unstable there.
        | Error error when error.Kind = ErrorKind.NoEquilibrium -> attempt (Domain(pair, true)) tolerance checkpoint
        | outcome -> outcome)
