/// Local cubic interpolation on sorted nodes.
module internal AssetPricing.Interpolation

open System

/// The index i with nodes[i] <= x < nodes[i + 1], held to the first and last interval.
let interval (nodes: float[]) (x: float) : int =
    let mutable low = 0
    let mutable high = nodes.Length - 1

    while high - low > 1 do
        let middle = (low + high) >>> 1
        if nodes[middle] <= x then low <- middle else high <- middle

    low

/// The cubic through four neighbouring nodes, as weights on the values from index First on.
[<Struct>]
type Stencil =
    {
        First: int
        W0: float
        W1: float
        W2: float
        W3: float
    }

    member inline this.Apply([<InlineIfLambda>] value: int -> float) : float =
        this.W0 * value this.First
        + this.W1 * value (this.First + 1)
        + this.W2 * value (this.First + 2)
        + this.W3 * value (this.First + 3)

let inline private lagrange
    (nodes: float[])
    (x: float)
    ([<InlineIfLambda>] numerator: float -> float -> float -> float)
    : Stencil =
    let i = Math.Clamp(interval nodes x - 1, 0, nodes.Length - 4)
    let a = x - nodes[i]
    let b = x - nodes[i + 1]
    let c = x - nodes[i + 2]
    let d = x - nodes[i + 3]

    {
        First = i
        W0 = numerator b c d / ((b - a) * (c - a) * (d - a))
        W1 = numerator a c d / ((a - b) * (c - b) * (d - b))
        W2 = numerator a b d / ((a - c) * (b - c) * (d - c))
        W3 = numerator a b c / ((a - d) * (b - d) * (c - d))
    }

/// Weights for the value at x.
let cubic (nodes: float[]) (x: float) : Stencil = lagrange nodes x (fun a b c -> a * b * c)

let held (nodes: float[]) (x: float) : float = Math.Clamp(x, nodes[0], nodes[nodes.Length - 1])

/// Weights for the value at x, or beyond the nodes at the nearer end.
let cubicWithin (nodes: float[]) (x: float) : Stencil = cubic nodes (held nodes x)

/// Weights for the derivative there.
let slopeWithin (nodes: float[]) (x: float) : Stencil =
    lagrange nodes (held nodes x) (fun a b c -> a * b + b * c + a * c)

/// The value at x, which goes on straight beyond the nodes.
let inline continued (nodes: float[]) ([<InlineIfLambda>] value: int -> float) (x: float) : float =
    let inside = held nodes x
    let within = (cubic nodes inside).Apply value
    if inside = x then within else within + (x - inside) * (slopeWithin nodes x).Apply value

/// count equally spaced points from low to high.
let spaced (low: float) (high: float) (count: int) : float[] =
    Array.init count (fun i -> if i = count - 1 then high else low + (high - low) * float i / float (count - 1))
