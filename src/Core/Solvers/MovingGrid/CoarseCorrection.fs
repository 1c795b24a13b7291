namespace AssetPricing.MovingGrid

open AssetPricing

/// A coarse correction for the iteration line by line, with one unknown for each line.
///
/// Trading soon evens out any change along a line, except one of the price's level. That only generators and drifts
/// across the lines, which Newton's method holds fixed, so over a long step it would converge slowly or not at all.
[<Sealed>]
type internal CoarseCorrection(pair: Pair, mesh: Mesh, coefficients: Coefficients) =
    let lines = mesh.Lines.Count

    let reach =
        Array.init lines mesh.Lines.Around
        |> Array.map (fun struct (first, last) -> last - first)
        |> Array.max

    let matrix: float[] = Array.zeroCreate (lines * lines)
    let levels: float[] = Array.zeroCreate lines

    /// Gaussian elimination within the band, which leaves the solution in levels.
    let solve () : unit =
        for pivot in 0 .. lines - 1 do
            let last = min (lines - 1) (pivot + reach)

            for row in pivot + 1 .. last do
                let factor = matrix[row * lines + pivot] / matrix[pivot * lines + pivot]
                levels[row] <- levels[row] - factor * levels[pivot]

                for column in pivot..last do
                    matrix[row * lines + column] <-
                        matrix[row * lines + column] - factor * matrix[pivot * lines + column]

        for row in lines - 1 .. -1 .. 0 do
            for column in row + 1 .. min (lines - 1) (row + reach) do
                levels[row] <- levels[row] - matrix[row * lines + column] * levels[column]

            levels[row] <- levels[row] / matrix[row * lines + row]

    /// Replaces each line's change of level by what it comes to once it has spread over the step.
    member _.Spread(corrections: float[], weight: float) : unit =
        let middle = mesh.RemainderRow mesh.MiddleNode
        System.Array.Clear matrix

        for line in 0 .. lines - 1 do
            let struct (first, last) = mesh.Lines.Around line

            let pull =
                Equations.premiumSlope
                    pair.Aggregate
                    pair.Shares
                    coefficients.Volatilities[line]
                    coefficients.Totals[line]

            for other in first..last do
                let carried = pull * coefficients.CrossDerivatives.SlopeWeight(line, other)
                matrix[line * lines + other] <- carried - coefficients.CrossDerivatives.GeneratorWeight(line, other)

            matrix[line * lines + line] <- matrix[line * lines + line] + weight
            levels[line] <- weight * corrections[middle + line]

        solve ()

        for place in 0 .. mesh.Stride - 1 do
            let change = levels[mesh.LineAt place] - corrections[middle + place]

            for node in 0 .. mesh.Nodes.Length - 1 do
                let at = mesh.RemainderRow node + place
                corrections[at] <- corrections[at] + change
