namespace AssetPricing.MovingGrid

open AssetPricing

/// Watches for a solution that oscillates in time. Nothing in an affine market depends on time, so there the slope of Y
/// in the middle of a line should settle. Where it keeps turning, the equations themselves are unstable.
[<Sealed>]
type internal OscillationDetector(domain: Domain, mesh: Mesh) =
    /// A turn is a retreat by this share of the slope from its last extreme.
    [<Literal>]
    let Retreat = 0.1

    /// A slope can overshoot as it settles, and turn again as its line moves. So many turns are more than that.
    [<Literal>]
    let Turns = 5

    /// The middle of a no-trade region is no fixed feature of the solution, so only centred lines are watched.
    /// Needs that fade well within the horizon do not build up the large positions at which this happens.
    let isWatched =
        let pair = domain.Pair

        pair.IsAffine
        && pair.Endogenous
        && domain.Anchor = Anchor.Centre
        && not (Domain.forgetsItsStart pair)

    let lines = if isWatched then mesh.Lines.Count else 0
    let extremes: float[] = Array.zeroCreate lines
    let turns: int[] = Array.zeroCreate lines
    let mutable since: float option = None

    /// The days left when a line was first seen to keep turning, if one was.
    member _.Since: float option = since

    member _.Observe(moment: Moment) : unit =
        let before, after = mesh.CostRow(mesh.MiddleNode - 1), mesh.CostRow(mesh.MiddleNode + 1)

        for line in 0 .. lines - 1 do
            let slope = moment.Rows[before + line] - moment.Rows[after + line]
            // The slope starts by rising from zero.
            let direction = if turns[line] % 2 = 0 then 1.0 else -1.0
            let advance = direction * (slope - extremes[line])

            if advance > 0.0 then
                extremes[line] <- slope
            elif advance < -Retreat * abs extremes[line] then
                extremes[line] <- slope
                turns[line] <- turns[line] + 1

                if turns[line] = Turns && since.IsNone then
                    since <- Some moment.Left
