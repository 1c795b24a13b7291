/// A purely proportional cost as the limit of costs with less and less price impact. That spreads each burst of trade
/// over a boundary layer, which moves the values by its square and the edges in proportion, so both are extrapolated.
/// It serves where the edges of the no-trade region jump or run off to infinity, so that no nodes can follow them.
module internal AssetPricing.VanishingImpact

open System

/// The first layer, as a share of the usual distance from the target. Each further one is half as thick.
[<Literal>]
let private FirstLayer = 0.2

[<Literal>]
let private MostLayers = 6

/// The exponent of the impact. Its trading rate has no corner.
[<Literal>]
let private Exponent = 1.5

/// Each layer is solved to this share of the tolerance.
[<Literal>]
let private LayerShare = 0.4

/// The error is taken as this share of the change from the extrapolation before. A third-order one would leave a
/// seventh.
[<Literal>]
let private ErrorShare = 0.3

/// The search for an edge doubles its distance at most so many times.
[<Literal>]
let private MostDoublings = 30

let private withLayer (scales: Scales) (layer: float) (pair: Pair) : Pair =
    let rate = scales.Balance / (scales.Relaxation * layer)
    let impact = [| pair.Cost.Spread * layer * layer / rate ** (Exponent - 1.0), Shape.Power Exponent |]

    { pair with
        Cost = Cost(pair.Cost.Spread, impact)
        CostAt = fun time -> Cost((pair.CostAt time).Spread, impact)
    }

let private extrapolated (thin: Values) (thick: Values) : Values = thin.Plus(1.0 / 3.0, thin.Plus(-1.0, thick))

/// The limit of the solutions with a thin layer, one twice as thick and one four times as thick.
[<Sealed>]
type private Limit(pair: Pair, scales: Scales, thin: ISurface, thick: ISurface, thickest: ISurface) =
    /// Where Y reaches the spread on one side, searched for from a position on.
    let edgeOn (time: float) (state: float) (side: float) (from: float) (surface: ISurface) : float option =
        let excess (position: float) =
            match surface.At(time, state, position) with
            | Some values -> side * values.Cost - (pair.CostAt time).Spread
            | None -> nan

        let direction = if excess from > 0.0 then side else -side

        Seq.init MostDoublings (fun step -> from + direction * FirstLayer * scales.Balance * pown 2.0 (step - 2))
        |> Seq.tryFind (fun position -> excess position * excess from <= 0.0)
        |> Option.bind (Roots.between excess from)

    let nearest (time: float) (state: float) (position: float) : float option =
        thin.At(time, state, position)
        |> Option.bind (fun values ->
            let side = Math.CopySign(1.0, values.Cost)

            // A layer's edge lies within the true no-trade region.
            if abs values.Cost <= (pair.CostAt time).Spread then
                Some position
            else
                edgeOn time state side position thin
                |> Option.map (fun near ->
                    let edge =
                        match edgeOn time state side near thick, edgeOn time state side near thickest with
                        | Some far, Some furthest -> (8.0 * near - 6.0 * far + furthest) / 3.0
                        | _ -> near

                    if side * (edge - position) > 0.0 then edge else position))

    let settle (time: float) (state: float) (position: float) : float option =
        thin.Settle(time, state, position) |> Option.bind (nearest time state)

    interface ISurface with
        member _.At(time, state, position) =
            settle time state position
            |> Option.bind (fun settled ->
                Option.map2 extrapolated (thin.At(time, state, settled)) (thick.At(time, state, settled))
                |> Option.map (NoTrade.valuesAt (pair.CostAt time).Spread position settled))

        member _.IsWithin(time, state, position) = thin.IsWithin(time, state, position)
        member _.Settle(time, state, position) = settle time state position

/// The solution, given how to solve a pair with price impact to a tolerance.
let solve
    (solveSmooth: float -> Pair -> Result<GridSolution, GridFailure>)
    (tolerance: float)
    (pair: Pair)
    : Result<GridSolution, GridFailure> =
    let scales = Pair.scales pair

    let atStart (surface: ISurface) (widths: float) : Values =
        surface.At(0.0, 0.0, pair.Start + widths * scales.Balance) |> Option.defaultValue Values.Zero

    let judge (thin: GridSolution) (thick: GridSolution) (thickest: GridSolution) : GridSolution * float =
        let surface: ISurface = Limit(pair, scales, thin.Surface, thick.Surface, thickest.Surface)
        let rougher: ISurface = Limit(pair, scales, thick.Surface, thickest.Surface, thickest.Surface)
        let initial = atStart surface 0.0
        let change = initial.Plus(-1.0, atStart rougher 0.0)

        let errors =
            Values.Each(fun read -> ErrorShare * abs (read change) + (4.0 * read thin.Errors + read thick.Errors) / 3.0)

        let probe: ErrorEstimate.Probe =
            {
                Start = initial
                Below = atStart surface -0.5
                Above = atStart surface 0.5
                Far = [||]
            }

        // From outside the no-trade region, Y is the spread itself.
        let isOutside = abs initial.Cost = (pair.CostAt 0.0).Spread
        let errors = if isOutside then { errors with Cost = 0.0 } else errors

        { Surface = surface; Initial = initial; Errors = errors },
        ErrorEstimate.relative (ErrorEstimate.sizes pair scales scales.Balance probe) errors

    let rec refine (thinnestFirst: GridSolution list) (leastError: float option) =
        let layer = FirstLayer / pown 2.0 thinnestFirst.Length

        match solveSmooth (LayerShare * tolerance) (withLayer scales layer pair), thinnestFirst with
        | Error failure, _ -> Error { failure with LeastError = Option.orElse failure.LeastError leastError }
        | Ok thin, thick :: thickest :: _ ->
            let solution, error = judge thin thick thickest
            let least = Some(min error (defaultArg leastError infinity))

            if error <= tolerance then
                Ok solution
            elif thinnestFirst.Length + 1 = MostLayers then
                Error { Stop = OutOfReach; LeastError = least }
            else
                refine (thin :: thinnestFirst) least
        | Ok thin, _ -> refine (thin :: thinnestFirst) leastError

    refine [] None
