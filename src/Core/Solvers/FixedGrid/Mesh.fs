namespace AssetPricing.FixedGrid

open System
open AssetPricing

/// The points of one grid: lines of constant ψ, each with nodes at z = centre + offset. All lines share the offsets,
/// and their centres follow the z at which Y = 0. That shear makes the solution change slowly from line to line.
///
/// Values are stored in one row for each node, with one number for each line, so that neighbouring lines share a SIMD
/// vector. Rows of zeros before and after them let every point read all its neighbours.
[<Sealed>]
type internal Mesh(region: Region, lines: int, intervals: int) =
    /// The centres span so many times their scatter on each side, times the fourth root of the number of lines.
    /// The span grows as they are refined, so that cutting it off shows in the error estimate.
    [<Literal>]
    let SpanGrowth = 1.85

    /// The lines are evenly spaced within so many times the scatter, and spread out exponentially beyond.
    [<Literal>]
    let EvenSpan = 3.0

    /// So many lines lie on each side of the start at least, which gives it differences of the full order.
    [<Literal>]
    let BesideTheStart = 3

    /// A start is distant from so many times the scatter on.
    [<Literal>]
    let DistantStart = 4.0

    /// Where a distant start calls for more lines, their centres level off at so many standard deviations.
    [<Literal>]
    let FurthestCentre = 8.0

    /// A line reaches so many half-widths from its centre. Under a quadratic cost that is seven standard deviations of
    /// the imbalance, and under any other it is more.
    [<Literal>]
    let ReachInWidths = 4.0

    /// No line needs to reach further than so many standard deviations of z.
    [<Literal>]
    let ReachInDeviations = 7.0

    /// The nodes gather at this share of the offset where trade sets in,
    [<Literal>]
    let GatherAt = 0.95

    /// within this share of the half-width or of z's standard deviation, whichever is less.
    [<Literal>]
    let GatherWithin = 0.35

    /// Where a region must be covered, the lines reach this multiple of its frictionless positions, since the no-trade
    /// region reaches beyond those.
    [<Literal>]
    let PastTheTargets = 1.4

    [<Literal>]
    let PaddingRows = 2

    let stride = Dense.strideOf lines
    let deviation = region.Deviation

    /// A position as the z at which Y = 0 there, if that moved in a straight line.
    let straightNeed (position: float) : float = (position - region.Origin) / region.Slope

    /// The z at which Y = 0, from that. Far out it moves as the frictionless position does.
    let balancingNeed (straight: float) : float =
        let bent = Math.Asinh(region.Steepening * straight) / region.Steepening
        region.Followed * straight + (1.0 - region.Followed) * bent

    /// The inverse of that.
    let straightened (need: float) : float =
        let furthest = (2.0 * need + Math.CopySign(deviation, need)) / region.Followed

        Roots.between (fun straight -> balancingNeed straight - need) 0.0 furthest
        |> Option.defaultValue need

    let furthestCentre = FurthestCentre * deviation + 2.0 * abs region.Drift

    /// A position that starts far out, in a market that trades slowly, spends long where z never brings Y to zero.
    /// A shear would gain nothing there, and make the solution change from line to line.
    let isSheared =
        region.ScaledHalfWidth < 1.0 || abs (straightNeed region.Pair.Start) < DistantStart * region.Scatter

    let centreAt (position: float) : float =
        let need = balancingNeed (straightNeed position)
        if isSheared then need / sqrt (sqrt (1.0 + pown (need / furthestCentre) 4)) else 0.0

    /// One line goes through the start, since interpolating across a corner of the trading rate is of first order.
    let positions =
        let span = SpanGrowth * sqrt (sqrt (float lines)) * region.Scatter
        let middle = straightened (0.5 * region.Drift)
        let even = 1.0 / Double.Hypot(1.0 / (EvenSpan * region.Scatter), region.Steepening) + abs middle
        let stretched (straight: float) = Math.Asinh((straight - middle) / even)
        let start = stretched (straightNeed region.Pair.Start)

        let covered =
            match region.Pair.Covered |> Option.map (Pair.targetRange region.Pair) with
            | Some(lowest, highest) -> PastTheTargets * max (abs (straightNeed lowest)) (abs (straightNeed highest))
            | None -> 0.0

        let below = start - stretched (min -covered (straightened (min 0.0 region.Drift - span)))
        let above = stretched (max covered (straightened (max 0.0 region.Drift + span))) - start
        let mostOnOneSide = float (lines - 1 - BesideTheStart)
        let step = max ((below + above) / float (lines - 1)) (max below above / mostOnOneSide)
        let startLine = Math.Clamp(round (below / step), float BesideTheStart, mostOnOneSide)

        Array.init lines (fun line -> middle + even * sinh (start + (float line - startLine) * step))
        |> Array.map (fun straight -> region.Origin + region.Slope * straight)
        |> Array.sort

    let offsets =
        let usual = min (ReachInWidths * region.HalfWidth) (ReachInDeviations * deviation + abs region.Drift)

        let covered =
            match region.Pair.Covered with
            | Some deviations -> deviations * deviation + (positions |> Array.map (centreAt >> abs) |> Array.max)
            | None -> 0.0

        let reach = max covered (usual + abs (centreAt region.Pair.Start))

        let at, within =
            GatherAt * region.Abruptness * region.HalfWidth, GatherWithin * min region.HalfWidth deviation

        let stretch = 0.5 * (Math.Asinh((reach - at) / within) + Math.Asinh((reach + at) / within))

        // The inverse of the mean of asinh((offset ± at)/within).
        Interpolation.spaced -stretch stretch (intervals + 1)
        |> Array.map (fun place -> tanh place * Double.Hypot(within * cosh place, at))

    /// One number for each line, and copies of the last one up to a whole number of vectors.
    let padded (values: float[]) : float[] =
        Array.init stride (fun place -> values[min place (lines - 1)])

    member _.Region: Region = region
    member _.IsSheared: bool = isSheared
    member _.Lines: int = lines
    member _.Nodes: int = offsets.Length

    /// The length of a row.
    member _.Stride: int = stride

    /// Where a node's row starts.
    member _.Row(node: int) : int = (node + PaddingRows) * stride

    /// The length of all rows.
    member _.Size: int = (offsets.Length + 2 * PaddingRows) * stride

    /// ψ on each line, in rising order.
    member _.Positions: float[] = positions

    /// z less the centre, at each node.
    member _.Offsets: float[] = offsets

    /// The positions as a row.
    member val PositionRow: float[] = padded positions

    /// The lines' centres as a row.
    member val CentreRow: float[] = padded (Array.map centreAt positions)

    /// The centre of a line at any position.
    member _.CentreAt(position: float) : float = centreAt position
