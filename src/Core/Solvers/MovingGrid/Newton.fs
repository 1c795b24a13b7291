namespace AssetPricing.MovingGrid

open System
open System.Numerics
open AssetPricing

/// Newton's method for one implicit step. Each line is solved exactly for its unknowns, its centre and its dilation,
/// with the derivatives in W held. The nodes follow the solution, so those are small, and iterating takes care of them.
[<Sealed>]
type internal Newton(domain: Domain, mesh: Mesh, table: RateTable) =
    let pair = domain.Pair
    let stride = mesh.Stride
    let nodes = mesh.Nodes.Length
    let coefficients = Coefficients(domain, mesh, table)
    let scheme = Scheme(domain, mesh, coefficients)

    let sides =
        match domain.Anchor with
        | Anchor.Edges -> Side.Dilation + 1
        | Anchor.Centre -> Side.Shift + 1
        | _ -> Side.Residual + 1

    let band = BandSolver(nodes, sides)
    let level = CoarseCorrection(pair, mesh, coefficients)
    let corrections: float[] = Array.zeroCreate mesh.Size

    /// Where trading balances the risk of being one width from the target.
    let typicalCost =
        table.Cost.InverseLegendre(pair.RiskAversion * (domain.Scales.Volatility * domain.Scales.Balance) ** 2.0)

    /// By how many factors of e G*(Y) may grow in one go, beyond the typical cost. For an exponent near 1 it is so
    /// steep that Newton's method would take hundreds of iterations to come back from an overshoot.
    [<Literal>]
    let MostGrowth = 3.0

    /// The shift and the relative change of the dilation that keep Y where it is on the anchored nodes.
    member private _.FrameChange() : struct (Lanes * Lanes) =
        let inline cost (side: int) (node: int) = band.Solution(side, node).Cost

        match domain.Anchor with
        | Anchor.Centre -> struct (-(cost Side.Residual mesh.MiddleNode) / cost Side.Shift mesh.MiddleNode, Lanes.Zero)
        | Anchor.Edges ->
            let inline atEdges (side: int) = { Cost = cost side 0; Remainder = cost side (nodes - 1) }

            let change =
                Block.apply
                    (Block.inverse { ToCost = atEdges Side.Shift; ToRemainder = atEdges Side.Dilation })
                    (atEdges Side.Residual)

            struct (-change.Cost, -change.Remainder)
        | _ -> struct (Lanes.Zero, Lanes.Zero)

    member private this.Correct(values: float[], weight: float, past: float[]) : unit =
        for group in 0 .. stride / Lanes.Count - 1 do
            let place = group * Lanes.Count
            scheme.Solve(values, weight, past, place, band)
            let struct (shift, dilation) = this.FrameChange()
            store corrections (mesh.CentreRow + place) shift
            store corrections (mesh.DilationRow + place) (dilation * load values (mesh.DilationRow + place))

            for node in 0 .. nodes - 1 do
                let mutable excess = band.Solution(Side.Residual, node)

                if sides > Side.Shift then
                    excess <- excess +. band.Solution(Side.Shift, node) *. shift

                if sides > Side.Dilation then
                    excess <- excess +. band.Solution(Side.Dilation, node) *. dilation

                store corrections (mesh.CostRow node + place) -excess.Cost
                store corrections (mesh.RemainderRow node + place) -excess.Remainder

    member _.Coefficients: Coefficients = coefficients

    /// Holds each Y within what its trading rate, as last evaluated at other values, can safely grow to.
    [<Runtime.BypassReadyToRun>]
    member _.Limit(values: float[], evaluated: float[]) : unit =
        for group in 0 .. coefficients.Rates.Length / Lanes.Count - 1 do
            let place = group * Lanes.Count
            let rate = Vector.Abs(load coefficients.Rates place) + Lanes Tiny
            let grown = Vector.Abs(load evaluated place) + load coefficients.Conjugates place / rate * MostGrowth
            let ceiling = Vector.MaxNative(grown, Lanes typicalCost)
            store values place (Vector.MinNative(ceiling, Vector.MaxNative(-ceiling, load values place)))

    /// The change that one iteration calls for, valid until the next.
    member this.Corrections(values: float[], weight: float, past: float[]) : float[] =
        coefficients.Update values
        this.Correct(values, weight, past)

        if pair.Endogenous then
            level.Spread(corrections, weight)

        corrections
