/// Chooses between the two grids. The moving one follows a narrow no-trade region across many times its width, as
/// permanent needs call for. Where needs fade within the horizon and that region is wide, the fixed one is faster.
module internal AssetPricing.GridChoice

[<Literal>]
let SmallestTolerance = 1e-9

[<Literal>]
let LargestTolerance = 0.5

[<Literal>]
let DefaultTolerance = 1e-4

/// The default of a purely proportional cost on the fixed grid or with changes, where its error falls slowly.
[<Literal>]
let private ProportionalTolerance = 1e-3

/// The fixed grid comes first from this κT on,
[<Literal>]
let private LeastFading = 1.0

/// if the no-trade region's half-width is at least this many standard deviations of the need.
[<Literal>]
let private LeastHalfWidth = 0.25

/// A market in which nobody ever has a reason to trade. It covers the frictionless position alone.
let private atRest: GridSolution =
    let surface =
        { new ISurface with
            member _.At(_, _, position) = if position = 0.0 then Some Values.Zero else None
            member _.IsWithin(_, _, position) = position = 0.0
            member _.Settle(_, _, position) = if position = 0.0 then Some position else None
        }

    { Surface = surface; Initial = Values.Zero; Errors = Values.Zero }

/// Whether the market's functions and sizes are numbers that a grid can be built on.
let check (tolerance: float option) (pair: Pair) : Result<unit, ModelError> =
    result {
        do! within "tolerance" SmallestTolerance LargestTolerance (defaultArg tolerance DefaultTolerance)
        do! Pair.checkFinite pair

        if pair.IsPerpetual && pair.Start <> 0.0 && (FixedGrid.Region.ofPair pair).IsNone then
            return!
                fail
                    ErrorKind.NotApplicable
                    "The perpetual grid does not cover agents who have no need but start away from their target."
                    "Give them a need, or solve a finite horizon."
        elif MovingGrid.Domain.isFinite (MovingGrid.Domain.ofPair DefaultTolerance pair) then
            return ()
        else
            return!
                invalid
                    "The market's scales are not finite numbers."
                    "Check that the dividend varies with W, and that every function is finite."
    }

/// The solution on the grid that suits a market, or else on the other. A failure comes with the tolerance it missed.
let solve (effort: Effort) (tolerance: float option) (pair: Pair) : Result<GridSolution, GridFailure * float> =
    let attempt (usual: float) (solve: float -> Result<GridSolution, GridFailure>) () =
        let wanted = defaultArg tolerance usual
        solve wanted |> Result.mapError (fun failure -> failure, wanted)

    let moving (wanted: float) (own: Pair) =
        MovingGrid.Refinement.solve (MovingGrid.Domain.ofPair wanted own) wanted effort

    let asLimit (wanted: float) = VanishingImpact.solve moving wanted pair

    let onMoving =
        if pair.Cost.IsProportional && pair.Stretches.Length > 1 then
            attempt ProportionalTolerance asLimit
        else
            attempt DefaultTolerance (fun wanted ->
                match moving wanted pair with
                | Error _ when pair.Cost.IsProportional && not pair.Endogenous -> asLimit wanted
                | outcome -> outcome)

    let orElse (second: unit -> Result<GridSolution, GridFailure * float>) (first: GridFailure * float) =
        let errorOf (failure: GridFailure, _: float) = defaultArg failure.LeastError infinity
        second () |> Result.mapError (fun later -> List.minBy errorOf [ first; later ])

    match FixedGrid.Region.ofPair pair with
    // With no need to trade, discounting matters only while a stated initial position unwinds, which check refuses.
    | None when pair.IsPerpetual -> Ok atRest
    | None -> onMoving ()
    | Some region ->
        let usual = if pair.Cost.IsProportional then ProportionalTolerance else DefaultTolerance
        let onFixed = attempt usual (fun wanted -> FixedGrid.Refinement.solve region wanted effort)
        let fadings = pair.Reversion * pair.Horizon
        // The fixed grid's lines follow no event, and lie too far apart for a band's edges across a whole region.
        let suitsFixed = not pair.HasEvents && not (pair.Covered.IsSome && pair.Cost.IsProportional)

        // The moving grid has no stationary solve.
        let isFixedFirst =
            pair.IsPerpetual
            || (suitsFixed && fadings >= LeastFading && region.ScaledHalfWidth >= LeastHalfWidth)

        match (if isFixedFirst then onFixed () else onMoving ()) with
        | Ok solution -> Ok solution
        | Error failure when pair.IsPerpetual -> Error failure
        // Once needs have faded several times over, the moving grid would take long and do no better.
        | Error failure when isFixedFirst && MovingGrid.Domain.forgetsItsStart pair -> Error failure
        | Error failure -> orElse (if isFixedFirst then onMoving else onFixed) failure
