namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// The refinement level of a grid in each dimension. Each level has about √2 times the points of the one below.
[<Struct>]
type internal Resolution = { Lines: int; Nodes: int; Steps: int }

/// The points of one grid: lines of constant W, each with the same nodes in the computational coordinate
/// s = dilation·(ψ − centre). A line's centre and its dilation, which is one over its width, move with the solution.
///
/// Values on it are rows with one number for each line, so that neighbouring lines share a SIMD vector. The rows are
/// Y at each node, the remainder S − S̄ − θY at each node, the centres and the dilations. Two rows of zeros on either
/// side of the nodes let every node use five weights.
[<Sealed>]
type internal Mesh(lines: Lines, nodes: float[], stencils: Stencils) =
    let stride = Dense.strideOf lines.Count
    let count = nodes.Length

    member _.Lines: Lines = lines

    /// s at each node.
    member _.Nodes: float[] = nodes

    member _.Stencils: Stencils = stencils

    /// The length of a row: the lines, and copies of the last one up to a whole number of vectors.
    member _.Stride: int = stride

    /// The line at a place in a row.
    member _.LineAt(place: int) : int = min place (lines.Count - 1)

    member _.MiddleNode: int = count / 2
    member _.CostRow(node: int) : int = (node + 2) * stride
    member _.RemainderRow(node: int) : int = (count + node + 4) * stride
    member _.CentreRow: int = (2 * count + 6) * stride
    member _.DilationRow: int = (2 * count + 7) * stride

    /// The length of all rows.
    member _.Size: int = (2 * count + 8) * stride

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Mesh =
    /// 2, 3, 4, 6, 8, 12, 16, … for the levels from 0 on.
    let pointsAt (level: int) : int = (2 + level % 2) <<< (level / 2)

    /// The nodes bunch towards the middle by this share of a cubic, on top of their exponential spreading.
    [<Literal>]
    let private Bunching = 0.4

    /// From this level on, finer nodes also reach further, so that cutting them off shows in the error estimate.
    [<Literal>]
    let private OrdinaryLevel = 7

    let private nodesOf (domain: Domain) (level: int) : float[] =
        let even = Interpolation.spaced -1.0 1.0 (2 * pointsAt level + 1)

        if domain.Anchor = Anchor.Edges then
            even |> Array.map (fun x -> sin (0.5 * Math.PI * x))
        else
            let further = sqrt (float (max level OrdinaryLevel + 1) / float (OrdinaryLevel + 1))
            let stretch = Math.Asinh(further * domain.Reach / (domain.Width * domain.Core))
            let bunched (x: float) = (1.0 - Bunching) * x + Bunching * x * x * x
            even |> Array.map (fun x -> domain.Core * sinh (stretch * bunched x))

    let create (domain: Domain) (resolution: Resolution) : Mesh =
        let nodes = nodesOf domain resolution.Nodes
        Mesh(Lines(domain, pointsAt resolution.Lines), nodes, Stencils.create nodes (domain.Anchor = Anchor.Edges))
