namespace AssetPricing.TwoAssets

open System
open AssetPricing

/// The differences across the lines at one of them, as weights on the lines from First on, for cells of length one.
[<NoEquality; NoComparison>]
type internal CrossStencil =
    {
        First: int
        /// The central first difference.
        Central: float[]
        /// What turns that into the forward-biased one.
        Upwind: float[]
        Curvature: float[]
    }

/// Equal cells on a box. The value is even, so only the half with a positive first coordinate is held. A node's number
/// runs along the first coordinate, and a line's along the second.
///
/// Where the assets move alike, trading carries the state across the lines much faster than the noise does. So those
/// differences are of high order, which costs nothing in the linear system.
[<Sealed>]
type internal Mesh(problem: Problem, box: Box, lines: int) =
    /// A difference across the lines takes so many on either side.
    [<Literal>]
    let EachSide = 2

    // Nodes are cheap beside lines, so a line has twice as many as there are lines.
    let nodes = lines
    let steps = [| box.Reaches[0] / float nodes; 2.0 * box.Reaches[1] / float lines |]
    let toShares = Matrix2x2.product problem.Noise (Matrix2x2.turn box.Angle)
    let along (node: int) : float = steps[0] * (float node + 0.5)
    let across (line: int) : float = steps[1] * (float (line - lines / 2) + 0.5)

    let imbalance (asset: int) (place: int) : float =
        toShares[asset, 0] * along (place / lines) + toShares[asset, 1] * across (place % lines)

    let risk (place: int) : float =
        let first, second = imbalance 0 place, imbalance 1 place
        let penalty = problem.Penalty

        0.5 * (penalty[0, 0] * first * first + penalty[1, 1] * second * second)
        + penalty[0, 1] * first * second

    let differences (line: int) : CrossStencil =
        let reach = min EachSide (min line (lines - 1 - line))

        if reach = 0 then
            // The value goes on in a straight line beyond an edge. If the edge reflected, it would pay to trade
            // against it.
            {
                First = max 0 (line - 1)
                Central = [| -1.0; 1.0 |]
                Upwind = [| 0.0; 0.0 |]
                Curvature = [| 0.0; 0.0 |]
            }
        else
            let places = Array.init (2 * reach + 1) (fun index -> float (index - reach))
            let central = Lagrange.through places 0 (2 * reach) 0.0
            let forward = Array.append [| 0.0 |] (Lagrange.through places 1 (2 * reach) 0.0).Slope

            {
                First = line - reach
                Central = central.Slope
                Upwind = Array.map2 (-) forward central.Slope
                Curvature = central.Curvature
            }

    member _.Box: Box = box
    member _.Lines: int = lines
    member _.Nodes: int = nodes
    member _.Size: int = nodes * lines

    /// A cell's two sides.
    member _.Steps: float[] = steps

    /// Turns shares of each asset, by column, into the box's coordinates.
    member val OfShares: float[,] = Matrix2x2.inverse toShares

    member _.Along(place: int) : float = along (place / lines)
    member _.Across(place: int) : float = across (place % lines)
    member _.Imbalance(asset: int, place: int) : float = imbalance asset place

    /// ½γx′Σx at each place.
    member val Risks: float[] = Array.init (nodes * lines) risk

    member val Differences: CrossStencil[] = Array.init lines differences

    /// The values before and after a place on its line, for values that are even or odd. The end reflects.
    member _.Beside(values: float[], sign: float, place: int) : struct (float * float) =
        let before = if place < lines then sign * values[lines - 1 - place] else values[place - lines]
        struct (before, values[if place + lines < values.Length then place + lines else place])

    /// How much odd values change over a cell, in the direction in which they change most.
    member this.Change(values: float[], place: int) : float =
        let line = place % lines
        let struct (before, after) = this.Beside(values, -1.0, place)

        let sideways =
            values[place - line + min (lines - 1) (line + 1)] - values[place - line + max 0 (line - 1)]

        0.5 * Double.Hypot(after - before, sideways)

    /// Even values on another mesh at the same angle, at the places of this one.
    member _.Interpolate(source: Mesh, values: float[]) : float[] =
        let rows =
            Array.init (2 * source.Nodes) (fun row -> source.Steps[0] * (float (row - source.Nodes) + 0.5))

        let columns = Array.init source.Lines source.Across
        let alongStencils = Array.init nodes (along >> Interpolation.cubic rows)
        let acrossStencils = Array.init lines (across >> Interpolation.cubic columns)

        let valueAt (row: int) (line: int) =
            if row >= source.Nodes then
                values[(row - source.Nodes) * source.Lines + line]
            else
                values[(source.Nodes - row) * source.Lines - 1 - line]

        Array.init (nodes * lines) (fun place ->
            alongStencils[place / lines]
                .Apply(fun row -> acrossStencils[place % lines].Apply(fun line -> valueAt row line)))
