namespace AssetPricing.Fading

open System
open AssetPricing

/// The nodes on a mapping, and the weights of the differences between them. It has so many lines on each side of
/// the middle one, and so many nodes on the upper half of each line, which is all that is held.
///
/// Values are stored node by node, with one number for each line. One row before the first node holds the mirrored
/// lines, and one after the last holds the boundary. A face lies between a node and the next, at that node's place.
[<Sealed>]
type internal Mesh(mapping: CoordinateMap, sideLines: int, nodes: int) =
    /// A line ends so many widths from its centre, where a Gaussian law has fallen to 7e-10 of its peak.
    [<Literal>]
    let Reach = 6.5

    /// The nodes gather within so many deviations of the middle of the zone of trade, and spread exponentially beyond.
    [<Literal>]
    let Gathering = 2.0

    /// The least such distance, since the zone is not at quite the same η on every line.
    [<Literal>]
    let LeastGathering = 0.3

    /// The lines span so many times the scatter for each cube root of their number. The span grows as they are refined,
    /// so that cutting it off shows in the error estimate.
    [<Literal>]
    let SpanGrowth = 2.45

    /// A difference across the lines takes so many on one side, and one more on the side that information comes from.
    [<Literal>]
    let DownwindLines = 2

    let lines = 2 * sideLines + 1
    let spacing = SpanGrowth * Math.Cbrt(float sideLines) * mapping.Scatter / float sideLines
    let centres = Array.init lines (fun line -> spacing * float (line - sideLines))
    let positions, positionSlopes = centres |> Array.map (CoordinateMap.position mapping) |> Array.unzip
    let widths, widthSlopes = centres |> Array.map (CoordinateMap.width mapping) |> Array.unzip
    let zone = mapping.Zone.Middle
    let gathering = max LeastGathering (Gathering * mapping.Zone.Deviation)
    let stretch = 0.5 * (Math.Asinh((Reach - zone) / gathering) + Math.Asinh((Reach + zone) / gathering))

    /// The inverse of the mean of asinh((η ± zone)/gathering).
    let offsetAt (place: float) =
        let even = stretch * place / float nodes
        tanh even * Double.Hypot(gathering * cosh even, zone)

    let offsets = Array.init (nodes + 2) (fun row -> offsetAt (float row - 0.5))
    let faces = Array.init (nodes + 2) (fun row -> offsetAt (float row))

    let table (value: int -> int -> float) : float[] =
        let value = OptimizedClosures.FSharpFunc<int, int, float>.Adapt value
        Array.init ((nodes + 2) * lines) (fun place -> value.Invoke(place / lines, place % lines))

    let density (line: int) (offset: float) =
        Averages.targetDensity (centres[line] + widths[line] * offset)

    let cell (row: int) (line: int) =
        if row = 0 then 0.0 else widths[line] * (faces[row] - faces[row - 1])

    /// Exact where the logarithm of the density is straight. The middle's density alone would overstate the target's
    /// drift exponentially in the long cells far out.
    let chance (row: int) (line: int) =
        let middle = if row = 0 then 0.0 else 0.5 * (faces[row] + faces[row - 1])
        let fall = max 1e-8 (abs (0.5 * (centres[line] + widths[line] * middle) * cell row line))
        density line middle * cell row line * sinh fall / fall

    let stride (row: int) (line: int) =
        widths[line] * (offsets[min (row + 1) (nodes + 1)] - offsets[row])

    let shear (line: int) (offset: float) = -(1.0 + widthSlopes[line] * offset) / positionSlopes[line]

    let forward (line: int) : Lagrange.Weights =
        let side = max 0 (min DownwindLines (min line (lines - 2 - line)))
        // Nothing is known beyond the last line, which is solved as if its neighbours were like it.
        let weights = Lagrange.through centres (line - side) (min (lines - 1) (line + side + 1)) centres[line]

        { weights with
            Slope = weights.Slope |> Array.map (fun weight -> weight / positionSlopes[line])
        }

    member _.MiddleLine: int = sideLines
    member _.Lines: int = lines
    member _.Nodes: int = nodes

    /// The length of an array of values.
    member _.Size: int = (nodes + 2) * lines

    member _.Place(node: int, line: int) : int = (node + 1) * lines + line
    member _.Centres: float[] = centres
    member _.Positions: float[] = positions
    member _.Widths: float[] = widths

    /// η in each row.
    member _.Offsets: float[] = offsets

    /// η at the face after each row.
    member _.Faces: float[] = faces

    member _.Scatter: float = mapping.Scatter

    /// The distance between the centres of neighbouring lines.
    member _.Spacing: float = spacing

    /// The length of the positions that a line stands for.
    member _.Weight(line: int) : float = spacing * positionSlopes[line]

    /// z − a.
    member val Gaps: float[] = table (fun row line -> centres[line] - positions[line] + widths[line] * offsets[row])

    /// The chance of a target in the node's cell.
    member val Chances: float[] = table chance

    /// The target's density at a face, over the distance between the nodes beside it.
    member val Conductances: float[] = table (fun row line -> density line faces[row] / stride row line)

    /// A derivative in a, at a fixed target, is one across the lines plus this times the change over the node's cell.
    member val Shears: float[] = table (fun row line -> shear line offsets[row] / cell row line)

    /// A face's Péclet number for each unit of the trading rate.
    member val Peclets: float[] = table (fun row line -> shear line faces[row] * stride row line)

    /// The derivative in a across the lines, at a fixed η, biased towards larger positions.
    member val Forward: Lagrange.Weights[] = Array.init lines forward

    /// Fills the row before the first node, for values that are odd or even.
    member _.Mirror(values: float[], sign: float) : unit =
        for line in 0 .. lines - 1 do
            values[line] <- sign * values[2 * lines - 1 - line]

    /// A whole line of values that are odd or even, in the order of the targets.
    member this.Unfold(values: float[], sign: float, line: int) : float[] =
        Array.init (2 * nodes) (fun index ->
            if index < nodes then
                sign * values[this.Place(nodes - 1 - index, lines - 1 - line)]
            else
                values[this.Place(index - nodes, line)])

    /// Values on another mesh, at the nodes of this one.
    member this.Interpolate(source: Mesh, values: float[]) : float[] =
        let across = centres |> Array.map (Interpolation.cubicWithin source.Centres)
        let along = offsets |> Array.map (Interpolation.cubicWithin source.Offsets)

        table (fun row line ->
            along[row].Apply(fun other -> across[line].Apply(fun next -> values[other * source.Lines + next])))
