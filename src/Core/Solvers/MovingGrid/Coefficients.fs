namespace AssetPricing.MovingGrid

open AssetPricing

/// What the equations need at each point besides the unknowns, laid out in the mesh's rows.
[<Sealed>]
type internal Coefficients(domain: Domain, mesh: Mesh, table: RateTable) =
    let stride = mesh.Stride
    let costRows = mesh.CostRow(mesh.Nodes.Length + 2)
    let rates: float[] = Array.zeroCreate costRows
    let rateSlopes: float[] = Array.zeroCreate costRows
    let conjugates: float[] = Array.zeroCreate costRows
    let volatilities: float[] = Array.zeroCreate stride
    let hedges: float[] = Array.zeroCreate stride
    let totals: float[] = Array.zeroCreate stride

    let across = CrossDerivatives(domain, mesh)

    member _.CrossDerivatives: CrossDerivatives = across

    /// H(Y), H′(Y) and G*(Y).
    member _.Rates: float[] = rates

    member _.RateSlopes: float[] = rateSlopes
    member _.Conjugates: float[] = conjugates

    /// σ̄, k and ξ on each line.
    member _.Volatilities: float[] = volatilities

    member _.Hedges: float[] = hedges
    member _.Totals: float[] = totals

    /// Moves to the time with some days left, whose slice this is.
    member _.MoveTo(left: float, slice: Slice) : unit =
        across.MoveTo left

        for place in 0 .. stride - 1 do
            let w = mesh.Lines.At(left, mesh.LineAt place)
            volatilities[place] <- slice.Volatility w
            hedges[place] <- slice.Hedge w
            totals[place] <- if domain.Pair.Endogenous then slice.Total w else 0.0

    /// Brings everything that depends on the unknowns up to date.
    member _.Update(values: float[]) : unit =
        table.Evaluate(values, 0, costRows, rates, rateSlopes)
        table.Conjugates(values, rates, conjugates)
        across.Update values
