namespace AssetPricing.MovingGrid

open System.Numerics
open AssetPricing

/// A weighted maximum norm. It measures a change of the unknowns against their sizes, and counts each
/// point by how much it matters to the start.
[<Sealed>]
type internal ErrorNorm(domain: Domain, mesh: Mesh) =
    let pair = domain.Pair
    let costSize = domain.Scales.MarginalCost
    let priceSize = ErrorEstimate.typicalPrice pair domain.Scales domain.Width costSize + Tiny

    /// Even the remotest point counts this much, so that it cannot run away unseen.
    [<Literal>]
    let LeastWeight = 1e-3

    /// The remainder grows with the horizon, and then this share of it is the size to measure against.
    [<Literal>]
    let RemainderShare = 0.25

    /// The market is often the initial gap and a width from the centre. A node counts half at so many times that.
    [<Literal>]
    let HalfWeightDistance = 2.0

    /// With ½ in its place, the density below would be W's own. This makes it a little wider.
    [<Literal>]
    let Decay = 0.4

    /// About the density of W at the horizon, relative to its peak.
    let density (w: float) : float = exp (-Decay * w * w / pair.Variance)

    /// A line counts by how often W is there. Where only the price's drift takes W, errors pass into the price's level
    /// alone, and the noise smooths them before they reach the start.
    let lineWeights =
        let smoothed = min 1.0 (sqrt (domain.Scales.Relaxation / pair.Horizon))

        Array.init mesh.Stride (fun place ->
            let w = mesh.Lines.At(0.0, mesh.LineAt place)
            let passed = max (min 0.0 domain.Drift) (min (max 0.0 domain.Drift) w)
            max (density w) (smoothed * density (w - passed)))

    /// The largest weighted relative change, or NaN.
    member _.Size(change: float[], values: float[]) : float =
        let mutable largest = Lanes.Zero

        for group in 0 .. mesh.Stride / Lanes.Count - 1 do
            let place = group * Lanes.Count
            let dilation = load values (mesh.DilationRow + place)
            let shift = Vector.Abs(load change (mesh.CentreRow + place) * dilation)
            let moved = shift + Vector.Abs(load change (mesh.DilationRow + place) / dilation)
            let level = Vector.Abs(load values (mesh.RemainderRow mesh.MiddleNode + place))
            let perRemainder = Lanes.One / (Lanes priceSize + level * RemainderShare)
            let perVisited = Lanes(1.0 / (HalfWeightDistance * (domain.Scales.Gap + domain.Width))) / dilation

            for node in 0 .. mesh.Nodes.Length - 1 do
                let distance = perVisited * mesh.Nodes[node]
                let squared = distance * distance
                let weight = load lineWeights place / (Lanes.One + squared * squared) + Lanes LeastWeight
                let cost = Vector.Abs(load change (mesh.CostRow node + place)) * (1.0 / costSize)
                let remainder = Vector.Abs(load change (mesh.RemainderRow node + place)) * perRemainder
                largest <- Vector.Max(largest, weight * (cost + remainder + moved))

        largestLane largest
