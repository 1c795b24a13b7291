/// Interpolation on a lattice whose nodes are evenly spaced in the logarithm of each coordinate. It has no bounds, and
/// only the nodes around the points that are asked for need values.
[<RequireQualifiedAccess>]
module internal AssetPricing.Lattice

/// One coordinate's nodes.
type Axis =
    {
        /// The node with the number zero.
        Origin: float
        /// Each node is so many times the one before.
        Factor: float
        /// The polynomial is in the coordinate to this power, or at zero in its logarithm.
        Power: float
        /// The nodes start with the last one that is not past this, and points before that are extrapolated. At zero,
        /// rising nodes have no start.
        First: float
    }

    member this.Node(number: int) : float = this.Origin * this.Factor ** float number

/// A node, by its number on each axis, with its weight in the value at a point.
[<NoEquality; NoComparison>]
type Share =
    {
        Node: int list
        Weight: float
        /// Its weight if each axis leaves out its furthest node. The difference shows the error.
        LowerWeight: float
    }

/// On each axis a polynomial goes through so many nodes.
[<Literal>]
let private Neighbours = 3

/// A point within this many steps of a node is that node but for rounding.
[<Literal>]
let private Rounding = 1e-9

let private along (axis: Axis) (value: float) : Share[] =
    let placeOf (coordinate: float) = log (coordinate / axis.Origin) / log axis.Factor
    let place = placeOf value

    let variable (coordinate: float) =
        if axis.Power = 0.0 then log coordinate else coordinate ** axis.Power

    let last = Neighbours - 1
    let first = int (max (round (place - 0.5 * float last)) (floor (placeOf axis.First)))
    let nodes = Array.init Neighbours (fun k -> variable (axis.Node(first + k)))
    let weights (low: int) (high: int) = (Lagrange.through nodes low high (variable value)).Value

    let lower =
        if place - float first > 0.5 * float last then
            Array.append [| 0.0 |] (weights 1 last)
        else
            Array.append (weights 0 (last - 1)) [| 0.0 |]

    if abs (place - round place) < Rounding then
        [| { Node = [ int (round place) ]; Weight = 1.0; LowerWeight = 1.0 } |]
    else
        weights 0 last
        |> Array.mapi (fun k weight -> { Node = [ first + k ]; Weight = weight; LowerWeight = lower[k] })

/// The nodes that give the value at a point, which has a positive coordinate for each axis.
let around (axes: Axis list) (point: float list) : Share[] =
    let extend (own: Share[]) (rest: Share[]) =
        [|
            for one in own do
                for other in rest ->
                    {
                        Node = one.Node.Head :: other.Node
                        Weight = one.Weight * other.Weight
                        LowerWeight = one.LowerWeight * other.LowerWeight
                    }
        |]

    List.foldBack extend (List.map2 along axes point) [| { Node = []; Weight = 1.0; LowerWeight = 1.0 } |]

/// The value from those at the nodes, with their error, and the error of the interpolation itself.
let interpolate (shares: Share[]) (values: Estimate[]) : Estimate * float =
    let sum (part: Share -> Estimate -> float) =
        Array.fold2 (fun total share own -> total + part share own) 0.0 shares values

    let value = sum (fun share own -> share.Weight * own.Value)
    let ofNodes = sum (fun share own -> abs share.Weight * defaultArg own.Error 0.0)
    Estimate(value, Some ofNodes), abs (value - sum (fun share own -> share.LowerWeight * own.Value))
