namespace AssetPricing.FixedGrid

open System.Numerics
open System.Runtime.CompilerServices
open AssetPricing

/// What the equations need at each point besides the unknowns, laid out in the mesh's rows.
[<Sealed>]
type internal Coefficients(mesh: Mesh, table: RateTable) =
    /// A difference along a line is halfway from central to upwind at a cell Péclet number near the root of this. It
    /// keeps the scheme monotone, and agrees with exponential fitting on fine cells.
    [<Literal>]
    static let Upwinding = 36.0

    /// Differences across the lines turn from one side to the other while Y is within this share of its typical size.
    [<Literal>]
    let Turning = 0.2

    /// A mean of H is the quotient of two differences. Over less than this share of Y, it would lose too many digits.
    [<Literal>]
    let LeastChange = 1e-5

    let stride = mesh.Stride
    let stencils = Stencils mesh
    let field () : float[] = Array.zeroCreate mesh.Size
    let rates, conjugates, meanRates = field (), field (), field ()
    let faceCosts, faceRates, faceConjugates, unusedSlopes = field (), field (), field (), field ()
    let volatilities, hedges, totals = field (), field (), field ()
    let faceBiases, directions = field (), field ()

    let tabulate (target: float[]) (value: float -> float) : unit =
        if mesh.Region.Pair.IsAffine then
            let constant = value 0.0
            let slope = value 1.0 - constant

            for node in 0 .. mesh.Nodes - 1 do
                for group in 0 .. stride / Lanes.Count - 1 do
                    let line = group * Lanes.Count
                    let need = load mesh.CentreRow line + Lanes mesh.Offsets[node]
                    store target (mesh.Row node + line) (need * slope + Lanes constant)
        else
            for node in 0 .. mesh.Nodes - 1 do
                for line in 0 .. stride - 1 do
                    target[mesh.Row node + line] <- value (mesh.CentreRow[line] + mesh.Offsets[node])

    /// From −½ to ½: how much more than half of a difference along a line is taken on the side of higher z.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Bias(peclet: Lanes) : Lanes =
        peclet * 0.5 / Vector.SquareRoot(peclet * peclet + Lanes Upwinding)

    member _.Stencils: Stencils = stencils

    /// H(Y).
    member _.Rates: float[] = rates

    /// G*(Y).
    member _.Conjugates: float[] = conjugates

    /// The mean of H over each node's cell. Where H has a corner, that keeps the error regular enough to extrapolate.
    member _.MeanRates: float[] = meanRates

    /// σ̄.
    member _.Volatilities: float[] = volatilities

    /// k.
    member _.Hedges: float[] = hedges

    /// ξ.
    member _.Totals: float[] = totals

    /// The bias of the flux G*(Y) between a node and the next.
    member _.FaceBiases: float[] = faceBiases

    /// From −1 to 1: how far differences across the lines are biased towards higher positions.
    member _.Directions: float[] = directions

    /// Takes the frictionless market at another time.
    member _.MoveTo(slice: Slice) : unit =
        tabulate volatilities slice.Volatility
        tabulate hedges slice.Hedge
        tabulate totals slice.Total

    /// Brings H and G* up to date.
    member _.UpdateRates(costs: float[]) : unit =
        table.Evaluate(costs, 0, mesh.Size, rates, unusedSlopes)
        table.Conjugates(costs, rates, conjugates)

    /// Brings the means of H up to date, after the rates.
    member _.UpdateMeanRates(costs: float[]) : unit =
        for group in mesh.Row 0 / Lanes.Count .. mesh.Row(mesh.Nodes - 1) / Lanes.Count - 1 do
            let at = group * Lanes.Count
            store faceCosts at ((load costs at + load costs (at + stride)) * 0.5)

        table.Evaluate(faceCosts, 0, mesh.Size, faceRates, unusedSlopes)
        table.Conjugates(faceCosts, faceRates, faceConjugates)
        rates.CopyTo(meanRates, 0)

        for group in mesh.Row 1 / Lanes.Count .. mesh.Row(mesh.Nodes - 1) / Lanes.Count - 1 do
            let at = group * Lanes.Count
            let change = load faceCosts at - load faceCosts (at - stride)
            let mean = (load faceConjugates at - load faceConjugates (at - stride)) / change
            let isResolved = Vector.GreaterThan(Vector.Abs change, Vector.Abs(load costs at) * LeastChange)
            store meanRates at (Vector.ConditionalSelect(isResolved, mean, load rates at))

    /// Turns the differences upwind, for Y and its rates as they are. An iteration that struggles asks for no bias to
    /// fall, since biases that follow the rates to and fro can keep it in a cycle.
    member _.UpdateUpwinding(costs: float[], mayFall: bool) : unit =
        let turning = Lanes(pown (Turning * mesh.Region.TypicalCost) 2)

        for node in 0 .. mesh.Nodes - 1 do
            let cell = mesh.Offsets[min (node + 1) (mesh.Nodes - 1)] - mesh.Offsets[node]

            for group in 0 .. stride / Lanes.Count - 1 do
                let line = group * Lanes.Count
                let at = mesh.Row node + line
                let twiceTheRate = load rates at + load rates (at + stride)
                let bias = Coefficients.Bias(-load stencils.Shears line * twiceTheRate * cell)
                store faceBiases at (if mayFall then bias else Vector.MaxMagnitude(bias, load faceBiases at))
                let cost = load costs at
                store directions at (cost / Vector.SquareRoot(cost * cost + turning))
