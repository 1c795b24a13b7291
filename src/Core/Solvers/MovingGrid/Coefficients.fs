namespace AssetPricing.MovingGrid

open AssetPricing

/// What the equations need at each point besides the unknowns, laid out in the mesh's rows.
[<Sealed>]
type internal Coefficients(domain: Domain, mesh: Mesh, table: RateTable) =
    let stride = mesh.Stride
    let costRows = mesh.CostRow(mesh.Nodes.Length + 2)

    member val CrossDerivatives: CrossDerivatives = CrossDerivatives(domain, mesh)

    /// H(Y), H′(Y) and G*(Y).
    member val Rates: float[] = Array.zeroCreate costRows

    member val RateSlopes: float[] = Array.zeroCreate costRows
    member val Conjugates: float[] = Array.zeroCreate costRows

    /// σ̄, k and ξ on each line.
    member val Volatilities: float[] = Array.zeroCreate stride

    member val Hedges: float[] = Array.zeroCreate stride
    member val Totals: float[] = Array.zeroCreate stride

    /// Moves to the time with some days left, whose slice this is.
    member this.MoveTo(left: float, slice: Slice) : unit =
        this.CrossDerivatives.MoveTo left

        for place in 0 .. stride - 1 do
            let w = mesh.Lines.At(left, mesh.LineAt place)
            this.Volatilities[place] <- slice.Volatility w
            this.Hedges[place] <- slice.Hedge w
            this.Totals[place] <- if domain.Pair.Endogenous then slice.Total w else 0.0

    /// Brings everything that depends on the unknowns up to date.
    member this.Update(values: float[]) : unit =
        table.Evaluate(values, 0, costRows, this.Rates, this.RateSlopes)
        table.Conjugates(values, this.Rates, this.Conjugates)
        this.CrossDerivatives.Update values
