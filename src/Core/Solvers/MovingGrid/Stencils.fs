namespace AssetPricing.MovingGrid

open AssetPricing

/// A difference along a line takes so many nodes on each side of its own, and so many in all.
module internal Stencil =
    [<Literal>]
    let Reach = 2

    [<Literal>]
    let Width = 5

/// Differences along a line, as five weights for each node, on the nodes from two before it to two after it.
[<NoEquality; NoComparison>]
type internal Stencils =
    {
        /// The first derivative, to fourth order.
        Slope: float[]
        /// Added to Slope it gives the difference biased to the later nodes, and subtracted to the earlier ones, to
        /// third order.
        Upwind: float[]
        Curvature: float[]
        /// One for each node: the distance to its neighbours.
        Spacing: float[]
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Stencils =
    /// The stencils of some nodes. Ends that reflect have no slope through them, and the others no curvature.
    let create (nodes: float[]) (reflects: bool) : Stencils =
        let last = nodes.Length - 1

        let spacing (node: int) =
            let before, after = max 0 (node - 1), min last (node + 1)
            (nodes[after] - nodes[before]) / float (after - before)

        let stencils =
            {
                Slope = Array.zeroCreate (Stencil.Width * nodes.Length)
                Upwind = Array.zeroCreate (Stencil.Width * nodes.Length)
                Curvature = Array.zeroCreate (Stencil.Width * nodes.Length)
                Spacing = Array.init nodes.Length spacing
            }

        for node in 0..last do
            let polynomial (before: int) (after: int) =
                Lagrange.through nodes (max 0 (node - before)) (min last (node + after)) nodes[node]

            let add (target: float[]) (factor: float) (first: int) (weights: float[]) =
                for k in 0 .. weights.Length - 1 do
                    let place = Stencil.Width * node + Stencil.Reach + (first + k - node)
                    target[place] <- target[place] + factor * weights[k]

            let isEnd = node = 0 || node = last

            // A reflecting end stands for the half cell beside it, through whose outer face nothing flows.
            let near, far =
                if not isEnd then 1, 2
                elif reflects then 0, 1
                else 2, 2

            for side, weights in [ -1.0, polynomial far near; 1.0, polynomial near far ] do
                add stencils.Slope 0.5 weights.First weights.Slope
                add stencils.Upwind (0.5 * side) weights.First weights.Slope

            if not isEnd then
                let weights = polynomial 2 2
                add stencils.Curvature 1.0 weights.First weights.Curvature
            elif reflects then
                let weights = polynomial 1 1
                let inward = if node = 0 then 1.0 else -1.0
                add stencils.Curvature (2.0 * inward / spacing node) weights.First weights.Slope

        stencils
