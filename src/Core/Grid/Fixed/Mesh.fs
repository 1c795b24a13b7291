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

    /// The lines reach past the initial position by this factor.
    [<Literal>]
    let PastTheStart = 1.3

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

    [<Literal>]
    let PaddingRows = 2

    let stride = Dense.strideOf lines
    let deviation = region.Deviation

    /// The z at which Y = 0 at a position. Far out it moves as the frictionless position does.
    let balancingNeed (position: float) : float =
        let straight = (position - region.Origin) / region.Slope
        let bent = Math.Asinh(region.Steepening * straight) / region.Steepening
        region.Followed * straight + (1.0 - region.Followed) * bent

    /// The inverse of that.
    let balancedPosition (need: float) : float =
        let furthest = region.Origin + (2.0 * need + Math.CopySign(deviation, need)) * region.Slope / region.Followed
        Roots.between (fun position -> balancingNeed position - need) region.Origin furthest |> Option.defaultValue region.Origin

    let centreAt (position: float) : float =
        let need = balancingNeed position
        need / sqrt (sqrt (1.0 + pown (need / (FurthestCentre * deviation + 2.0 * abs region.Drift)) 4))

    let positions =
        let span = SpanGrowth * sqrt (sqrt (float lines)) * region.Scatter
        let start = PastTheStart * balancingNeed region.Pair.Start
        let middle, even = 0.5 * region.Drift, EvenSpan * region.Scatter + 0.5 * abs region.Drift
        let stretched (need: float) = Math.Asinh((need - middle) / even)
        let lowest, highest = min (min 0.0 region.Drift) start - span, max (max 0.0 region.Drift) start + span
        let step = (stretched highest - stretched lowest) / float (lines - 1)

        // One line goes through the start, since interpolating across a corner of the trading rate is of first order.
        let atStart = stretched (balancingNeed region.Pair.Start)
        let below = round ((atStart - stretched lowest) / step)

        Array.init lines (fun line -> balancedPosition (middle + even * sinh (atStart + (float line - below) * step)))
        |> Array.sort

    let offsets =
        let usual = min (ReachInWidths * region.HalfWidth) (ReachInDeviations * deviation + abs region.Drift)
        let reach = usual + PastTheStart * abs (centreAt region.Pair.Start)
        let at, within = GatherAt * region.Abruptness * region.HalfWidth, GatherWithin * min region.HalfWidth deviation
        let stretch = 0.5 * (Math.Asinh((reach - at) / within) + Math.Asinh((reach + at) / within))

        // The inverse of the mean of asinh((offset ± at)/within).
        Interpolation.spaced -stretch stretch (intervals + 1)
        |> Array.map (fun place -> tanh place * Double.Hypot(within * cosh place, at))

    /// One number for each line, and copies of the last one up to a whole number of vectors.
    let padded (values: float[]) : float[] = Array.init stride (fun place -> values[min place (lines - 1)])

    member _.Region: Region = region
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
