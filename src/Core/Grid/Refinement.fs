/// Refines the grid until its error is within a tolerance. Each dimension is solved at the finest spacing and at two
/// and four times that. Two of these give an extrapolated value, and the third tells how good that is.
module internal AssetPricing.Refinement

open System

[<Literal>]
let SmallestTolerance = 1e-9

/// Nodes times steps of the finest grid, and its nodes: some seconds, and some hundred megabytes.
[<Literal>]
let private MostWork = 1.4e8

[<Literal>]
let private MostNodes = 3e5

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

/// A dimension's three levels, finest first. Those for z and time have half the lines, which hardly changes their
/// differences.
let private ladder (level: Level) (dimension: int) : Level[] =
    Array.init 3 (fun rung -> shift (if dimension = 1 then level else shift level 1 -1) dimension -rung)

/// By how much a dimension's error falls from level to level.
let private gain (dimension: int) : float = if dimension = 1 then Domain.AlongRatio ** 2.0 else 4.0

/// The monitors extrapolated in all dimensions, and each dimension's error in each.
let private extrapolate (domain: Domain) (monitors: Level -> float[]) (level: Level) : float[] * float[][] =
    let fine = monitors level

    let along (dimension: int) =
        let rungs, gain = ladder level dimension |> Array.map monitors, gain dimension

        Array.init fine.Length (fun k ->
            let correction, earlier = (rungs[0][k] - rungs[1][k]) / (gain - 1.0), (rungs[1][k] - rungs[2][k]) / (gain - 1.0)
            // Two extrapolations can agree by chance, most easily where the solution has corners.
            let doubt = if domain.Pair.Cost.Spread > 0.0 then 0.3 else 0.06
            correction, max (0.5 * abs (gain * correction - earlier)) (doubt * abs correction))

    let parts = Array.init 3 along
    fine |> Array.mapi (fun k value -> value + (parts |> Array.sumBy (fun part -> fst part[k]))), parts |> Array.map (Array.map snd)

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
        [| max (abs values[0]) (0.1 * min price (premium * slope)); max (abs values[1]) (0.1 * slope); loose; loose; loose |]
    else
        [| (if abs values[0] > 0.01 * price then abs values[0] else price); 0.0; cost; cost; cost |]

let private interpolant (domain: Domain) (fine: Surface) (pairs: Surface[][]) : float -> float -> float -> Values option =
    let pair = domain.Pair
    let bound = if pair.Cost.IsProportional then pair.Cost.Spread else infinity

    fun time w position ->
        let left = pair.Horizon - time
        let frame = domain.Frame left
        let z = w - frame.Offset - frame.Shear * position

        if left <= 0.0 then
            Some { Cost = 0.0; Price = 0.0; Adjustment = 0.0 }
        elif fine.Covers(z, position) then
            let best = fine.At(left, z, position)
            let values = pairs |> Array.map (Array.map (fun surface -> surface.At(left, z, position)))
            // Towards the ends, which the coarser lines do not reach, the corrections are left out.
            let covered = (pairs[1][1]).Covers(z, position)

            let mix (read: Values -> float) =
                let corrections = values |> Array.mapi (fun dimension both -> (read both[0] - read both[1]) / (gain dimension - 1.0))
                read best + (if covered then Array.sum corrections else 0.0)

            // Extrapolating across the edge of the no-trade region would blur it.
            let cost = if pair.Cost.IsProportional then Math.Clamp(best.Cost, -bound, bound) else mix _.Cost
            Some { Cost = cost; Price = mix _.Price; Adjustment = mix _.Adjustment }
        else
            None

let private attempt (domain: Domain) (tolerance: float) (checkpoint: Action) (retries: int) : Result<Solution, ModelError> =
    let pair = domain.Pair
    let rates = RateTable(pair.Cost, domain.Scales.Balance / domain.Scales.Relaxation)
    let affordable (level: Level) = domain.Work level <= MostWork && domain.Work level / float (domain.Steps level) <= MostNodes

    let rec steadied (level: Level) = if domain.Stiffness level > 12.0 && affordable level then steadied (shift level 2 1) else level

    let rec refine (level: Level) (known: (Level * Result<Surface, float>) list) (retries: int) =
        let needed = List.collect (ladder level >> List.ofArray) [ 1; 0; 2 ] |> List.distinct
        let find (solved: (Level * Result<Surface, float>) list) (wanted: Level) = solved |> List.tryFind (fun (at, _) -> at.Equals wanted)

        let solved =
            List.toArray needed
            |> Parallel.map (fun at -> find known at |> Option.defaultWith (fun () -> at, March.solve domain rates at tolerance checkpoint))
            |> List.ofArray

        let surface (at: Level) = (find solved at).Value |> snd |> Result.toOption |> Option.get

        match solved |> List.choose (fun (_, outcome) -> match outcome with Error left -> Some left | Ok _ -> None) with
        | _ :: _ when retries > 0 && affordable (shift (shift level 0 1) 2 1) -> refine (shift (shift level 0 1) 2 1) solved (retries - 1)
        | left :: _ ->
            fail
                ErrorKind.NoEquilibrium
                ("No equilibrium was found: the grid's equations have no stable solution from " + show left + " days before the horizon.")
                "Shorten the horizon, lower the cost, or bring the risk aversions closer together."
        | [] ->
            let values, errors = extrapolate domain (fun at -> (surface at).Monitors) level
            let scales = sizes domain values
            let relative (error: float[]) = Array.map2 (fun e size -> if e > 0.0 && size > 0.0 then e / size else 0.0) error scales |> Array.max
            // The iteration on each grid stops a little short of its solution.
            let total = scales |> Array.mapi (fun k size -> 0.02 * tolerance * size + (errors |> Array.sumBy (fun error -> error[k])))
            let shares = errors |> Array.map relative

            let next =
                [ 0..2 ]
                |> List.sortByDescending (fun dimension -> shares[dimension])
                |> List.filter (fun dimension -> shares[dimension] > max (0.3 * tolerance) (0.1 * Array.max shares))
                |> List.fold (fun at dimension -> let finer = steadied (shift at dimension 1) in if affordable finer then finer else at) level

            if relative total <= tolerance then
                Ok
                    { Initial = { Cost = values[2]; Price = values[0]; Adjustment = values[1] }
                      Errors = { Cost = total[2]; Price = total[0]; Adjustment = total[1] }
                      At = interpolant domain (surface level) (Array.init 3 (fun dimension -> ladder level dimension |> Array.take 2 |> Array.map surface)) }
            elif next.Equals level then
                fail
                    ErrorKind.NotConverged
                    ("The largest grid has a relative error of " + show (relative total) + ", above the tolerance of " + show tolerance + ".")
                    "Ask for a tolerance above that error."
            else
                refine next solved retries

    if Double.IsNormal domain.Scales.MarginalCost && Double.IsFinite(domain.Start + domain.Width + domain.Scales.Relaxation) then
        refine (steadied { Across = 2; Along = 2; Time = 2 }) [] retries
    else
        invalid "The market's scales are not finite numbers." "Check that the dividend varies with W, and that every function is finite."

let solve (pair: Pair) (tolerance: float) (checkpoint: Action) : Result<Solution, ModelError> =
    match attempt (Domain(pair, false)) tolerance checkpoint 1 with
    // At huge positions a small change in volatility outweighs any trade, and the equations can turn unstable there.
    | Error error when error.Kind = ErrorKind.NoEquilibrium -> attempt (Domain(pair, true)) tolerance checkpoint 1
    | outcome -> outcome
