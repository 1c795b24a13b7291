namespace AssetPricing

open MathNet.Numerics.LinearAlgebra

/// The portfolios that are uncorrelated, and that each cost ½v² to trade whatever is done in the others. Under
/// quadratic costs the market is the same when it is stated in these, and it then has no units of the assets' own.
[<Sealed>]
type internal Portfolios(covariance: float[,], impact: float[,]) =
    let count = Array2D.length1 covariance
    let side = Square.sideOf count

    let padded (matrix: Matrix<float>) =
        Square.init count (fun row column -> matrix.At(row, column))

    let scales = Array.init count (fun k -> sqrt impact[k, k])

    /// With Λ = DLL′D for a diagonal D: L and its inverse, unless there is no cross-impact and both are the identity.
    let root =
        let hasCross (row: int) =
            Seq.exists (fun column -> impact[row, column] <> 0.0) (seq { 0 .. row - 1 })

        if Seq.exists hasCross (seq { 0 .. count - 1 }) then
            let factor = CreateMatrix.DenseOfArray(AssetChecks.normalised impact).Cholesky().Factor
            Some(padded factor, padded (factor.Inverse()))
        else
            None

    /// The portfolios' variances, and their directions in rows.
    let variances, directions =
        let scaled =
            Square.init count (fun row column -> covariance[row, column] / (scales[row] * scales[column]))

        match root with
        | Some(_, inverse) -> Square.timesTransposed side (Square.timesTransposed side inverse scaled) inverse
        | None -> scaled
        |> Eigen.symmetric count

    let ofShares =
        match root with
        | Some(factor, _) -> Square.timesTransposed side directions factor
        | None -> directions
        |> Square.scaleColumns side scales

    let toShares =
        match root with
        | Some(_, inverse) -> Square.product side directions inverse
        | None -> directions
        |> Square.scaleColumns side (scales |> Array.map (fun scale -> 1.0 / scale))
        |> Square.transpose side

    let prices = lazy (Square.transpose side ofShares)

    member _.Count: int = count

    /// The padded side of the matrices.
    member _.Side: int = side

    /// Each portfolio's variance.
    member _.Variances: float[] = variances

    /// Turns positions in the portfolios into shares.
    member _.ToShares: float[] = toShares

    /// Turns the portfolios' prices into the assets'.
    member _.ToPrices: float[] = prices.Value

    /// Turns shares into positions in the portfolios.
    member _.OfShares: float[] = ofShares

    /// ξ: how the portfolios' shocks, at unit variance, expose an agent with these needs, in positions of the
    /// portfolios.
    member this.Exposure(needs: float[]) : float[] =
        let deviations = Array.map sqrt this.Variances
        let perPrice = needs |> Array.mapi (fun k need -> need / sqrt covariance[k, k])

        let inShares =
            Square.init count (fun shock k -> perPrice[k] * ofShares[shock * side + k] * deviations[shock])

        Square.timesTransposed side ofShares inShares
