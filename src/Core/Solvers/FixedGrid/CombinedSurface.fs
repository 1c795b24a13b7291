namespace AssetPricing.FixedGrid

open System
open AssetPricing

/// A weighted sum of the solutions on several grids, in which their leading errors cancel.
[<Sealed>]
type internal CombinedSurface(region: Region, terms: (float * Surface) list) =
    /// The outermost lines lack neighbours, so this many on each side are not well within the grid.
    [<Literal>]
    let DoubtfulLines = 2

    let pair = region.Pair

    /// A path can be followed up to so many standard deviations of z,
    let furthestNeed = max 6.0 (defaultArg pair.Covered 0.0)

    /// and up to this multiple of the range of the lines and of the nodes. A grid that users read extrapolates nothing.
    let continued = if pair.Covered.IsSome then 1.0 else 1.75

    let mesh = (snd terms.Head).Mesh

    let lowest, highest =
        let first, last = mesh.Positions[0], Array.last mesh.Positions
        let middle, half = 0.5 * (first + last), 0.5 * (last - first)
        middle - continued * half, middle + continued * half

    let reach = continued * Array.last mesh.Offsets

    let isNeedCovered (need: float) : bool =
        abs need <= furthestNeed * region.Deviation + abs region.Drift

    /// The nearest position whose line reaches a need.
    let nearestCovered (need: float) (position: float) : float =
        let held = Math.Clamp(position, lowest, highest)
        let offset = need - mesh.CentreAt held

        if abs offset <= reach then
            held
        else
            let centre = need - Math.CopySign(reach / continued, offset)
            Roots.between (fun at -> mesh.CentreAt at - centre) lowest highest |> Option.defaultValue held

    /// The positions that the lines cover.
    member _.Range: float * float = lowest, highest

    interface ISurface with
        member _.At(time, need, position) =
            let isOnLine = abs (need - mesh.CentreAt position) <= reach

            if pair.IsOver time then
                Some Values.Zero
            elif isNeedCovered need && isOnLine && position >= lowest && position <= highest then
                Some(Surface.Sum(terms, time, need, position))
            else
                None

        member _.IsWithin(_, need, position) =
            let first, last = mesh.Positions[DoubtfulLines], mesh.Positions[mesh.Lines - 1 - DoubtfulLines]
            // The agents must not head for a position beyond the lines either.
            let isBalancedWithin = (need - mesh.CentreAt first) * (need - mesh.CentreAt last) <= 0.0
            let isOnLine = abs (need - mesh.CentreAt position) <= Array.last mesh.Offsets
            position >= first && position <= last && isBalancedWithin && isOnLine

        member _.Settle(time, need, position) =
            if pair.IsOver time then Some position
            elif isNeedCovered need then Some(nearestCovered need position)
            else None

/// The solution under a purely proportional cost. It takes two grids whose boundary layers are one and two units thick.
/// On each, Y reaches the spread short of the true edge by a multiple of its layer, so the edge is extrapolated too.
[<Sealed>]
type internal NoTradeRegion(pair: Pair, combination: CombinedSurface, thin: Surface, thick: Surface) =
    let lowest, highest = combination.Range
    let covered = combination :> ISurface

    /// The position within the no-trade region that is nearest to a given one.
    let nearest (time: float) (need: float) (position: float) : float =
        let spread = (pair.CostAt time).Spread
        let cost = thin.At(time, need, position).Cost
        let side = Math.CopySign(1.0, cost)
        let furthest = if side > 0.0 then highest else lowest

        let edgeOn (surface: Surface) =
            Roots.between (fun at -> side * surface.At(time, need, at).Cost - spread) position furthest

        if abs cost <= spread then
            position
        else
            let edge =
                match edgeOn thin, edgeOn thick with
                | Some near, Some far -> 2.0 * near - far
                | near, _ -> defaultArg near furthest

            if side * (edge - position) > 0.0 then edge else position

    interface ISurface with
        member _.At(time, need, position) =
            covered.Settle(time, need, position)
            |> Option.bind (fun held ->
                let settled = if pair.IsOver time then held else nearest time need held

                covered.At(time, need, settled)
                |> Option.map (NoTrade.valuesAt (pair.CostAt time).Spread position settled))

        member _.IsWithin(time, need, position) = covered.IsWithin(time, need, position)

        member _.Settle(time, need, position) =
            covered.Settle(time, need, position)
            |> Option.map (if pair.IsOver time then id else nearest time need)
