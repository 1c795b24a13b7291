namespace AssetPricing.FixedGrid

open System
open AssetPricing

/// The solution with some days left.
[<NoEquality; NoComparison>]
type internal Moment = { Left: float; Fields: Fields }

/// The solution on one grid, between its points too. It takes the moments of each stretch, in the order of their
/// days left. A perpetual stock has one more moment, which holds from its last change on.
[<Sealed>]
type internal Surface(mesh: Mesh, byStretch: Moment[][]) =
    /// Interpolation uses so many moments, and so many lines and nodes, which keeps the order of the scheme.
    [<Literal>]
    let InTime = 4

    [<Literal>]
    let InSpace = 6

    let pair = mesh.Region.Pair
    let lefts = byStretch |> Array.map (Array.map _.Left)

    /// The values at a time, z and ψ. Beyond the outer lines and nodes, where the market all but never goes, a line
    /// looks like the last one and the values go on straight.
    member _.At(time: float, need: float, position: float) : Values =
        let isLasting =
            pair.IsPerpetual && pair.Stretches |> Array.forall (fun stretch -> stretch.Finish <= time)

        let stretch = if isLasting then pair.Stretches.Length else Stretch.indexAt pair.Stretches time
        let moments = byStretch[stretch]
        let inTime = Lagrange.near lefts[stretch] InTime (pair.Horizon - time)
        let held = Math.Clamp(position, mesh.Positions[0], Array.last mesh.Positions)
        let across = Lagrange.near mesh.Positions InSpace held

        let centre =
            across.Apply(across.Value, ReadOnlySpan mesh.CentreRow) + mesh.CentreAt position
            - mesh.CentreAt held

        let offset = Math.Clamp(need - centre, mesh.Offsets[0], Array.last mesh.Offsets)
        let along = Lagrange.near mesh.Offsets InSpace offset

        // A field's value, and its slope in z.
        let read (field: Fields -> float[]) : struct (float * float) =
            let mutable value = 0.0
            let mutable slope = 0.0

            for moment in 0 .. inTime.Value.Length - 1 do
                let values = field moments[inTime.First + moment].Fields

                for node in 0 .. along.Value.Length - 1 do
                    let row = ReadOnlySpan(values, mesh.Row(along.First + node), mesh.Lines)
                    let entry = inTime.Value[moment] * across.Apply(across.Value, row)
                    value <- value + along.Value[node] * entry
                    slope <- slope + along.Slope[node] * entry

            struct (value + slope * (need - centre - offset), slope)

        let struct (cost, costSlope) = read _.Costs
        let struct (remainder, remainderSlope) = read _.Remainders

        {
            Cost = cost
            Price = pair.Heterogeneity * cost + remainder
            Adjustment = if pair.Endogenous then pair.Heterogeneity * costSlope + remainderSlope else 0.0
        }

    /// The weighted sum of several solutions at a point.
    static member Sum(terms: (float * Surface) list, time: float, need: float, position: float) : Values =
        (Values.Zero, terms)
        ||> List.fold (fun sum (weight, surface) -> sum.Plus(weight, surface.At(time, need, position)))

    member _.Mesh: Mesh = mesh

    /// The fields of a perpetual stock from its last change on.
    member _.Lasting: Fields = (byStretch |> Array.last |> Array.head).Fields
