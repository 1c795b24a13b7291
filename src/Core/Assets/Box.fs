namespace AssetPricing.TwoAssets

// The long run of two assets under any costs with price impact. With x the first agent's imbalances and C the
// covariance of the needs, the value V(x) and each agent's average loss c solve
//     ½tr(C∇²V) − G₁*(V₁) − G₂*(V₂) + ½γx′Σx = c.

open System
open AssetPricing

/// Matrices of two rows and two columns.
module internal Matrix2x2 =
    let product (left: float[,]) (right: float[,]) : float[,] =
        Array2D.init 2 2 (fun row column -> left[row, 0] * right[0, column] + left[row, 1] * right[1, column])

    let determinant (matrix: float[,]) : float = matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
    let trace (matrix: float[,]) : float = matrix[0, 0] + matrix[1, 1]
    let transpose (matrix: float[,]) : float[,] = Array2D.init 2 2 (fun row column -> matrix[column, row])

    /// (matrix + shift·I) / divisor.
    let shifted (shift: float) (divisor: float) (matrix: float[,]) : float[,] =
        matrix
        |> Array2D.mapi (fun row column entry -> (if row = column then entry + shift else entry) / divisor)

    let inverse (matrix: float[,]) : float[,] = shifted -(trace matrix) -(determinant matrix) matrix

    /// For a matrix with positive eigenvalues.
    let root (matrix: float[,]) : float[,] =
        let ofDeterminant = sqrt (determinant matrix)
        shifted ofDeterminant (sqrt (trace matrix + 2.0 * ofDeterminant)) matrix

    let turn (angle: float) : float[,] =
        array2D [ [ cos angle; -(sin angle) ]; [ sin angle; cos angle ] ]

/// The market of two agents and two assets.
[<NoEquality; NoComparison>]
type internal Problem =
    {
        Costs: Cost[]
        /// γΣ.
        Penalty: float[,]
        /// A root of C: the imbalances move by this times two independent Brownian motions.
        Noise: float[,]
        /// The speed at which each imbalance would revert if its asset were alone.
        Speeds: float[]
    }

    /// The matrix speed (γΛ⁻¹Σ)^½ under the quadratic costs that have those speeds.
    member this.LinearSpeed: float[,] =
        this.Penalty
        |> Array2D.mapi (fun row _ entry -> entry * this.Speeds[row] ** 2.0 / this.Penalty[row, row])
        |> Matrix2x2.root

    /// The angle, against the Brownian motions, in which the state moves when the asset that matters less is traded.
    member this.LesserDirection: float =
        let loss (asset: int) =
            this.Penalty[asset, asset] * Double.Hypot(this.Noise[asset, 0], this.Noise[asset, 1]) ** 2.0
            / this.Speeds[asset]

        let lesser = List.minBy loss [ 0; 1 ]
        let ofShares = Matrix2x2.inverse this.Noise
        Math.Atan2(ofShares[1, lesser], ofShares[0, lesser])

/// A rectangle about the origin that holds the stationary law, with its shorter side first. Along its sides the noise
/// is independent and of unit variance, so the equation has no mixed derivative.
[<NoEquality; NoComparison>]
type internal Box =
    {
        /// How far it is turned against the Brownian motions.
        Angle: float
        /// Half of each side, in √days.
        Reaches: float[]
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Box =
    /// The kurtosis of a Gaussian law, and of a uniform one. The stationary law lies between them.
    [<Literal>]
    let private GaussianKurtosis = 3.0

    [<Literal>]
    let private UniformKurtosis = 1.8

    /// A box reaches so many standard deviations of a Gaussian law. That leaves out 2e-7 of it.
    [<Literal>]
    let private GaussianReach = 5.2

    /// A flatter law ends sooner: the reach falls by this for each unit of kurtosis.
    [<Literal>]
    let private ReachPerKurtosis = 0.8

    /// Where one side lies along the lesser asset's trades, errors in the other's much larger value stay out of its
    /// marginal cost. That is worth a box with this many times the least area.
    [<Literal>]
    let private MostArea = 1.3

    /// A box that is longer than this many widths keeps to the law's axes, or fast trades would leave it at its ends.
    [<Literal>]
    let private MostAspect = 3.0

    /// The box for a law, given its covariance in the coordinates at some angle, and its kurtosis along any direction.
    let around (problem: Problem) (angle: float) (covariance: float[,]) (kurtosis: float -> float) : Box =
        let variancesAt (turned: float) =
            let turn = Matrix2x2.turn turned
            let turnedCovariance = Matrix2x2.product (Matrix2x2.transpose turn) (Matrix2x2.product covariance turn)
            [| turnedCovariance[0, 0]; turnedCovariance[1, 1] |]

        let area (turned: float) = variancesAt turned |> Array.reduce (*) |> sqrt
        let axis = 0.5 * Math.Atan2(-2.0 * covariance[0, 1], covariance[1, 1] - covariance[0, 0])
        let aligned = axis + Math.IEEERemainder(problem.LesserDirection - angle - axis, 0.5 * Math.PI)
        let isSquat = (variancesAt axis)[1] < MostAspect * MostAspect * (variancesAt axis)[0]
        let shorter = if isSquat && area aligned < MostArea * area axis then aligned else axis
        let variances = variancesAt shorter

        let reach (side: int) =
            let flatness =
                GaussianKurtosis
                - Math.Clamp(kurtosis (shorter + 0.5 * Math.PI * float side), UniformKurtosis, GaussianKurtosis)

            sqrt variances[side] * (GaussianReach - ReachPerKurtosis * flatness)

        { Angle = angle + shorter; Reaches = Array.init 2 reach }

    /// The box of the linear policy. Its law's covariance Ω solves AΩ + ΩA′ = I.
    let ofLinear (problem: Problem) : Box =
        let speed =
            Matrix2x2.product (Matrix2x2.inverse problem.Noise) (Matrix2x2.product problem.LinearSpeed problem.Noise)

        let trace, determinant = Matrix2x2.trace speed, Matrix2x2.determinant speed
        let rest = Matrix2x2.shifted -trace 1.0 speed

        let covariance =
            Matrix2x2.product rest (Matrix2x2.transpose rest)
            |> Matrix2x2.shifted determinant (2.0 * trace * determinant)

        around problem 0.0 covariance (fun _ -> GaussianKurtosis)
