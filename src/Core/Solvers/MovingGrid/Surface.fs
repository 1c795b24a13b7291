namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// A row at one time and W, and its derivative in W.
[<Struct>]
type private Reading = { Value: float; Slope: float }

/// The solution on one grid, between its points too. It takes the moments of each stretch.
[<Sealed>]
type internal Surface(domain: Domain, mesh: Mesh, byStretch: Moment[][]) =
    let pair = domain.Pair
    let lefts = byStretch |> Array.map (Array.map _.Left)
    let lastNode = Array.last mesh.Nodes
    let root = sqrt pair.Variance

    /// Interpolation uses so many moments, and so many nodes, which keeps the order of the scheme in a derivative.
    [<Literal>]
    let InTime = 4

    [<Literal>]
    let AlongLines = 6

    /// Up to so many standard deviations of W, the polynomial through the outer lines continues beyond them.
    [<Literal>]
    let Continued = 4.0

    /// Further out it goes on straight. The market is known there to wherever the furthest position can balance.
    let furthestW =
        let balancing = if domain.Scales.Noise > 0.0 then domain.Reach / domain.Scales.Noise else 0.0

        (max Domain.Deviations (defaultArg pair.Covered 0.0) + 0.5) * root
        + abs domain.Drift
        + (if pair.IsAffine then balancing else 0.0)

    let acrossLines (left: float) (w: float) : Lagrange.Weights =
        let lines = Array.init mesh.Lines.Count (fun line -> mesh.Lines.At(left, line))
        let inside = Math.Clamp(w, min lines[0] (-Continued * root), max (Array.last lines) (Continued * root))
        let below = Interpolation.interval lines inside
        let nearest = if inside - lines[below] < lines[below + 1] - inside then below else below + 1
        let struct (first, last) = mesh.Lines.Around nearest
        let weights = Lagrange.through lines first last inside

        { weights with
            Value = Array.map2 (fun value slope -> value + slope * (w - inside)) weights.Value weights.Slope
        }

    /// Reads any row at a time and a W.
    let reader (time: float) (w: float) : int -> Reading =
        let stretch = Stretch.indexAt pair.Stretches time
        let moments = byStretch[stretch]
        let inTime = Lagrange.near lefts[stretch] InTime (pair.Horizon - time)
        let inW = acrossLines (pair.Horizon - time) w

        fun row ->
            let mutable value = 0.0
            let mutable slope = 0.0

            for k in 0 .. inTime.Value.Length - 1 do
                let rows = moments[inTime.First + k].Rows

                for line in 0 .. inW.Value.Length - 1 do
                    let entry = inTime.Value[k] * rows[row + inW.First + line]
                    value <- value + inW.Value[line] * entry
                    slope <- slope + inW.Slope[line] * entry

            { Value = value; Slope = slope }

    let valuesAt (spread: float) (read: int -> Reading) (position: float) : Values =
        let centre, dilation = read mesh.CentreRow, read mesh.DilationRow
        let offset = position - centre.Value
        // Beyond the edge of a no-trade region the market trades to that edge at once.
        let s = Math.Clamp(dilation.Value * offset, -lastNode, lastNode)
        let isBeyond = domain.Anchor = Anchor.Edges && abs s = lastNode
        let noise = if isBeyond then 0.0 else dilation.Slope * offset - dilation.Value * centre.Slope
        let along = Lagrange.near mesh.Nodes AlongLines s
        let mutable cost = 0.0
        let mutable price = 0.0
        let mutable adjustment = 0.0

        for k in 0 .. along.Value.Length - 1 do
            let nodeCost, remainder =
                read (mesh.CostRow(along.First + k)), read (mesh.RemainderRow(along.First + k))

            let nodePrice = pair.Heterogeneity * nodeCost.Value + remainder.Value
            let nodeSlope = pair.Heterogeneity * nodeCost.Slope + remainder.Slope
            cost <- cost + along.Value[k] * nodeCost.Value
            price <- price + along.Value[k] * nodePrice
            adjustment <- adjustment + along.Value[k] * nodeSlope + noise * along.Slope[k] * nodePrice

        {
            Cost = if pair.Cost.IsProportional then Math.Clamp(cost, -spread, spread) else cost
            Price = price
            Adjustment = if pair.Endogenous then adjustment else 0.0
        }

    /// The lowest and highest positions that the nodes span.
    let ends (read: int -> Reading) : float * float =
        let centre, halfSpan = (read mesh.CentreRow).Value, lastNode / (read mesh.DilationRow).Value
        centre - halfSpan, centre + halfSpan

    interface ISurface with
        member _.At(time, w, position) =
            if time >= pair.Horizon then
                Some Values.Zero
            elif abs w > furthestW then
                None
            else
                let read = reader time w
                let low, high = ends read
                let isCovered = low < high && (domain.Anchor = Anchor.Edges || (position >= low && position <= high))
                if isCovered then Some(valuesAt (pair.CostAt time).Spread read position) else None

        member _.Settle(time, w, position) =
            if time >= pair.Horizon then
                Some position
            elif abs w > furthestW then
                None
            else
                let read = reader time w
                let low, high = ends read
                let covered = max low (min high position)
                let spread = (pair.CostAt time).Spread
                let side = float (sign (valuesAt spread read covered).Cost)

                let shortOfSpread (at: float) =
                    side * (valuesAt spread read at).Cost - spread * (1.0 - 1e-9)

                if domain.Anchor = Anchor.Edges || not pair.Cost.IsProportional || shortOfSpread covered < 0.0 then
                    Some covered
                else
                    Roots.between shortOfSpread covered (if side > 0.0 then high else low)

        member this.IsWithin(time, w, position) =
            abs w <= Continued * root && (this :> ISurface).At(time, w, position).IsSome
