/// Refines the fixed grid, one source of error at a time, until their sum is within a tolerance.
module internal AssetPricing.FixedGrid.Refinement

open System
open AssetPricing
open AssetPricing.FixedGrid.CombinationTechnique

/// An error is taken as this share of the change from the level before. A smooth solution would leave a fifteenth over
/// the nodes, a fifth over the lines and a seventh over the steps, but the trading rate has corners.
let private errorShare (cost: Cost) (source: Source) : float =
    match source with
    // A boundary layer keeps its few cells as it thins, which leaves a small error of first order.
    | Nodes when cost.IsProportional -> 0.9
    | Lines -> 0.6
    | Steps -> 0.25
    | Nodes
    | BaseLines
    | BaseSteps -> 0.3

/// About how much work one more level takes, against one more of the steps.
let private work (source: Source) : float =
    match source with
    | Lines
    | Steps -> 1.0
    | Nodes -> 1.5
    | BaseLines
    | BaseSteps -> 2.5

/// The factor by which one more level divides an error at best. A base that reaches the finest level has none.
let private bestGain (source: Source) : float =
    match source with
    | Nodes -> 16.0
    | Lines
    | Steps -> 8.0
    | BaseLines
    | BaseSteps -> infinity

/// On a grid that is too coarse, Newton's method may not converge. So a finer one is tried so many times.
[<Literal>]
let private Retries = 2

/// An ordinary market's first grids miss the tolerance by less than this factor.
[<Literal>]
let private HardMultiple = 8.0

/// From this tolerance on, the first levels are one lower.
[<Literal>]
let private Rough = 1e-3

let private firstLevels (pair: Pair) (tolerance: float) : Levels =
    let lower = if tolerance >= Rough then 1 else 0
    // A boundary layer needs the usual nodes and steps, or two coarse grids can agree by chance.
    let lowerIfSmooth = if pair.Cost.IsProportional then 0 else lower
    // A band's edges are read off the base lines, so across a whole region those must be close.
    let baseLines =
        if pair.Covered.IsSome && pair.Cost.Spread > 0.0 then
            (if pair.IsPerpetual then 5 else 3)
        else
            2 - lower

    {
        Nodes = 3 - lowerIfSmooth
        BaseNodes = 2 - lowerIfSmooth
        Lines = baseLines + 1
        BaseLines = baseLines
        Steps = 2 - lowerIfSmooth
        BaseSteps = 1 - lowerIfSmooth
    }

/// Each step is solved to this share of the tolerance.
[<Literal>]
let private IterationShare = 0.2

/// The solution is also compared at so many half-widths of z on either side of the start.
[<Literal>]
let private NearbyWidths = 0.4

let solve (estimated: Region) (tolerance: float) (effort: Effort) : Result<GridSolution, GridFailure> =
    let region, coarse = SlopeCorrection.corrected effort estimated
    let pair = region.Pair
    let solutions = Solutions(region, IterationShare * tolerance, coarse, effort)

    let termsOf (formula: Formula) : (float * Surface) list =
        collected formula |> List.map (fun (weight, grid) -> weight, solutions.On grid)

    let probe (formula: Formula) : ErrorEstimate.Probe =
        let sum (need: float, position: float) = Surface.Sum(termsOf formula, 0.0, need, position)

        let at (widths: float) =
            sum (widths * min region.HalfWidth region.Scatter, pair.Start)

        {
            Start = at 0.0
            Below = at -NearbyWidths
            Above = at NearbyWidths
            Far = Pair.farPoints pair |> Array.map (sum >> _.Cost)
        }

    // Where trade is rare, Y depends exponentially on the edges of the no-trade region, and the adjustments hardly on
    // that. So where both adjustments are solved for, Y counts only through them.
    let sizesOf (answer: ErrorEstimate.Probe) : Values =
        let sizes = ErrorEstimate.sizes pair region.Scales region.Width answer
        if pair.Endogenous then { sizes with Cost = 0.0 } else sizes

    let finish (formulas: Formulas) (answer: Values) (errors: Values) : GridSolution =
        let thin, thick = formulas.Finest
        let sum = CombinedSurface(region, termsOf formulas.Answer)

        let surface: ISurface =
            if pair.Cost.IsProportional then
                NoTradeRegion(pair, sum, solutions.On thin, solutions.On thick)
            else
                sum

        let initial = surface.At(0.0, 0.0, pair.Start) |> Option.defaultValue answer
        { Surface = surface; Initial = initial; Errors = errors }

    let rec refine (levels: Levels) (leastError: float option) (retriesLeft: int) =
        let formulas = Formulas(pair, levels)

        match solutions.Solve(formulas.Answer @ List.collect formulas.Change sources |> List.map snd) with
        | Error _ when retriesLeft > 0 -> refine (afterFailure pair levels) leastError (retriesLeft - 1)
        | Error left -> Error { Stop = Unstable left; LeastError = leastError }
        | Ok() ->
            let answer = probe formulas.Answer
            let sizes = sizesOf answer

            let partOf (source: Source) =
                ErrorEstimate.ofChange (errorShare pair.Cost source) sizes answer (probe (formulas.Change source))

            let errors = ErrorEstimate.total sizes (List.map partOf sources)
            let error = ErrorEstimate.relative sizes errors
            let relative = partOf >> ErrorEstimate.relative sizes
            let worst = sources |> List.maxBy (fun source -> relative source / work source)
            let leastError = Some(min error (defaultArg leastError infinity))

            let isOutOfReach (source: Source) =
                let level, highest = levelOf levels source

                relative source > tolerance * pown (bestGain source) (highest - level)
                || (source = worst && level = highest)

            let isHard = not effort.Persists && error > HardMultiple * tolerance

            if error <= tolerance then
                Ok(finish formulas answer.Start errors)
            elif Double.IsNaN error || isHard || List.exists isOutOfReach sources then
                Error { Stop = OutOfReach; LeastError = leastError }
            else
                refine (refined levels worst) leastError retriesLeft

    if effort.Persists || coarse.IsSome then
        refine (firstLevels pair tolerance) None (if effort.Persists then Retries else 0)
    else
        Error { Stop = Unstable pair.Horizon; LeastError = None }
