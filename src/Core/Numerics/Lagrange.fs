/// The polynomial through any number of nodes, as weights on the values there.
module internal AssetPricing.Lagrange

/// Weights on the values from index First on, which give the polynomial and its first two derivatives at a point.
[<NoEquality; NoComparison>]
type Weights =
    {
        First: int
        Value: float[]
        Slope: float[]
        Curvature: float[]
    }

    /// The last point.
    member this.Last: int = this.First + this.Value.Length - 1

    /// The sum of one of these sets of weights times the values, of which there is one for every node.
    member this.Apply(weights: float[], values: System.ReadOnlySpan<float>) : float =
        let mutable sum = 0.0

        for k in 0 .. weights.Length - 1 do
            sum <- sum + weights[k] * values[this.First + k]

        sum

/// The weights at a point of the polynomial through the nodes from first to last.
let through (nodes: float[]) (first: int) (last: int) (point: float) : Weights =
    let count = last - first + 1

    let weights =
        {
            First = first
            Value = Array.zeroCreate count
            Slope = Array.zeroCreate count
            Curvature = Array.zeroCreate count
        }

    for own in first..last do
        let mutable value = 1.0
        let mutable slope = 0.0
        let mutable curvature = 0.0
        let mutable divisor = 1.0

        for other in first..last do
            if other <> own then
                let distance = point - nodes[other]
                curvature <- curvature * distance + 2.0 * slope
                slope <- slope * distance + value
                value <- value * distance
                divisor <- divisor * (nodes[own] - nodes[other])

        weights.Value[own - first] <- value / divisor
        weights.Slope[own - first] <- slope / divisor
        weights.Curvature[own - first] <- curvature / divisor

    weights

/// The weights at a point of the polynomial through the nearest nodes, at most count of them.
let near (nodes: float[]) (count: int) (point: float) : Weights =
    let centred = Interpolation.interval nodes point + 1 - count / 2
    let first = max 0 (min centred (nodes.Length - count))
    through nodes first (min (first + count) nodes.Length - 1) point
