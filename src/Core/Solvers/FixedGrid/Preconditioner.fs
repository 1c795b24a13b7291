namespace AssetPricing.FixedGrid

open System
open System.Numerics
open AssetPricing

/// A change of variable that makes Y's equation nearly linear: V = Y + c·G*(Y), with G* given the sign of Y. Where
/// nobody trades, the equation is linear in Y. Where trade outweighs the noise it is linear in G*(Y), which can be a
/// ninth power. So Newton's method and extrapolation in time both work on V, and neither overshoots in G*.
[<Sealed>]
type internal Preconditioner(mesh: Mesh, table: RateTable, typicalCost: float) =
    /// Y is found from V until V misses by less than this share. The last correction leaves about its square.
    [<Literal>]
    let Accuracy = 1e-4

    /// Each correction lowers a G* that is too large by a factor of about e, so these cover any finite overshoot.
    [<Literal>]
    let MostCorrections = 200

    let stride = mesh.Stride

    /// c: about the ratio of the weights of G* and of Y in the equation of a node where trade sets in.
    let weight = 4.0 * mesh.Region.HalfWidth / float mesh.Nodes / abs mesh.Region.Slope

    let row () : float[] = Array.zeroCreate stride
    let rowCosts, rowRates, rowSlopes, rowConjugates = row (), row (), row (), row ()

    /// V, from Y and G*(Y).
    member _.Variable(cost: Lanes, conjugate: Lanes) : Lanes = cost + Vector.CopySign(conjugate * weight, cost)

    /// dV/dY, from H(Y).
    member _.Slope(rate: Lanes) : Lanes = Lanes.One + Vector.Abs rate * weight

    /// One Newton step towards a row's V. It returns the largest relative miss before the step.
    [<Runtime.BypassReadyToRun>]
    member private this.Correct(variables: float[], start: int) : float =
        table.Evaluate(rowCosts, 0, stride, rowRates, rowSlopes)
        table.Conjugates(rowCosts, rowRates, rowConjugates)
        let mutable largest = Lanes.Zero

        for group in 0 .. stride / Lanes.Count - 1 do
            let line = group * Lanes.Count
            let cost, wanted = load rowCosts line, load variables (start + line)
            let miss = this.Variable(cost, load rowConjugates line) - wanted
            store rowCosts line (cost - miss / this.Slope(load rowRates line))
            largest <- Vector.MaxNative(largest, Vector.Abs miss / (Vector.Abs wanted + Lanes typicalCost))

        largestLane largest

    /// Replaces a guess of Y by the Y of the given V, at every point.
    member this.Invert(variables: float[], costs: float[]) : unit =
        for node in 0 .. mesh.Nodes - 1 do
            let start = mesh.Row node
            Array.Copy(costs, start, rowCosts, 0, stride)
            let mutable corrections = 1

            while this.Correct(variables, start) > Accuracy && corrections < MostCorrections do
                corrections <- corrections + 1

            Array.Copy(rowCosts, 0, costs, start, stride)
