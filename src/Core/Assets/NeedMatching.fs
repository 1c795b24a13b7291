/// The needs of two agents that give every asset its turnover, under quadratic costs.
///
/// The variance of an asset's trading rate is a quadratic form in all the needs. So Newton's method applies, with a
/// need held at zero while hedging the other assets trades its asset enough. Its Jacobian costs several times what the
/// variances do, so it is rough, and is kept for as long as it serves.
module internal AssetPricing.NeedMatching

open System

/// Half the derivatives of the variances in the needs, and its inverse for the assets whose needs are free to move.
[<NoEquality; NoComparison>]
type Jacobian = { Slopes: float[]; Free: int[]; Solve: float[] -> float[] }

/// Needs that give each asset its turnover, but for those that have none.
[<NoEquality; NoComparison>]
type Found =
    {
        /// The first agent's, as multiples of those that each asset would have alone.
        Needs: float[]
        /// The logarithm of each turnover over the wanted one. It is zero unless the need is.
        Excesses: float[]
        Portfolios: Portfolios
        Jacobian: Jacobian option
    }

/// The relative error that is left in each variance.
[<Literal>]
let private Accuracy = 1e-10

/// While costs have yet to be raised, it may be this share of the largest excess.
[<Literal>]
let private ExcessShare = 0.01

/// A round that leaves more than this share of the error calls for a new Jacobian.
[<Literal>]
let private SlowContraction = 0.3

/// The relative error of the sum that stands for sᵢsⱼ/(sᵢ + sⱼ) in the Jacobian.
[<Literal>]
let private SumAccuracy = 1e-3

/// These rounds only multiply each need by what its turnover falls short, which brings it near enough for Newton.
[<Literal>]
let private PlainRounds = 3

/// Newton takes about ten rounds, and some more to find the needs that are zero.
[<Literal>]
let private MostRounds = 60

/// A few vectors h, for which Σ hᵢhⱼ = sᵢsⱼ/(sᵢ + sⱼ). That is the covariance of the rates in two portfolios
/// with the speeds sᵢ and sⱼ, for a unit covariance of their needs. Each vector makes it exact at one more speed.
let private separate (speeds: float[]) : float[][] =
    let next (left: float[]) =
        let worst = Array.init speeds.Length id |> Array.maxBy (fun i -> abs left[i])
        let pole = speeds[worst]

        if left[worst] * left[worst] < SumAccuracy then
            None
        else
            let vector = Array.map2 (fun s part -> part * sqrt (2.0 * pole) * s / (s + pole)) speeds left
            Some(vector, Array.map2 (fun s part -> part * (s - pole) / (s + pole)) speeds left)

    Array.unfold next (Array.create speeds.Length 1.0)

/// The matrix J for which the variances are J times the needs, and their derivatives 2J. Each part P adds the diagonal
/// of PNCNP′, with the needs on the diagonal of N and their correlations in C.
let private slopes (side: int) (parts: float[][]) (correlation: float[]) (needs: float[]) : float[] =
    let covaried = Square.scaleColumns side needs correlation
    let total = Array.zeroCreate (side * side)

    for part in parts do
        let half = Square.timesTransposed side part covaried
        Kernels.multiply (Span half) (ReadOnlySpan part)
        Kernels.addScaled (Span total) 1.0 (ReadOnlySpan half)

    total

let private inverted (side: int) (matrix: float[]) (free: int[]) : Jacobian =
    let solve = Dense.solver free.Length (fun row column -> matrix[free[row] * side + free[column]])
    { Slopes = matrix; Free = free; Solve = solve }

/// Newton's step towards variances of one, for the assets that are free to move.
let private improve (jacobian: Jacobian) (variances: float[]) (needs: float[]) : float[] =
    let steps = jacobian.Free |> Array.map (fun k -> sqrt variances[k] - variances[k]) |> jacobian.Solve
    let moved = Array.copy needs
    jacobian.Free |> Array.iteri (fun index k -> moved[k] <- max 0.0 (needs[k] + steps[index]))
    moved

/// The first agent's needs, given the mean risk aversion and the needs that each asset would have alone. It can start
/// from earlier needs, and holds some at zero in any case. None if it does not converge.
let solve
    (checkpoint: Action)
    (portfolios: Portfolios)
    (correlation: float[,])
    (aversion: float)
    (turnovers: float[])
    (alone: float[])
    (start: Found option)
    (isHeld: int -> bool)
    : Found option =
    let count, side = portfolios.Count, portfolios.Side
    let correlations = Square.init count (Array2D.get correlation)

    // Needs are measured in those alone, and variances in those that give the turnovers.
    let ofNeeds = Square.scaleColumns side alone portfolios.OfShares
    let speeds = portfolios.Variances |> Array.map (fun d -> sqrt (aversion * d))

    let toRates =
        Square.init count (fun k i -> portfolios.ToShares[k * side + i] * sqrt (2.0 / Math.PI) / turnovers[k])

    let ofSpeeds = Square.init count (fun i j -> speeds[i] * speeds[j] / (speeds[i] + speeds[j]))

    let variancesAt (needs: float[]) : float[] =
        let loadings = Square.scaleColumns side needs ofNeeds
        let rates = Square.timesTransposed side (Square.timesTransposed side loadings correlations) loadings
        Kernels.multiply (Span rates) (ReadOnlySpan ofSpeeds)
        let half = Square.timesTransposed side toRates rates
        Array.init count (fun k -> Square.rowProduct side k half toRates)

    let parts =
        lazy
            (separate speeds
             |> Array.map (fun vector -> Square.product side (Square.scaleColumns side vector toRates) ofNeeds))

    let rec search (round: int) (kept: Jacobian option) (errorBefore: float) (needs: float[]) =
        checkpoint.Invoke()
        let variances = variancesAt needs

        let held, free =
            Array.init count id |> Array.partition (fun k -> needs[k] = 0.0 && (variances[k] > 1.0 || isHeld k))

        let excesses = Array.zeroCreate count
        held |> Array.iter (fun k -> excesses[k] <- 0.5 * log variances[k])
        let error = free |> Array.fold (fun most k -> max most (abs (variances[k] - 1.0))) 0.0

        if error < max Accuracy (ExcessShare * (excesses |> Array.map abs |> Array.max)) then
            Some { Needs = needs; Excesses = excesses; Portfolios = portfolios; Jacobian = kept }
        elif round = MostRounds then
            None
        elif round < PlainRounds then
            search (round + 1) None infinity (Array.map2 (fun need variance -> need / sqrt variance) needs variances)
        else
            let jacobian =
                match kept with
                | Some earlier when error < SlowContraction * errorBefore ->
                    if earlier.Free = free then earlier else inverted side earlier.Slopes free
                | _ -> inverted side (slopes side parts.Value correlations needs) free

            search (round + 1) (Some jacobian) error (improve jacobian variances needs)

    match start with
    | Some earlier -> search PlainRounds earlier.Jacobian infinity earlier.Needs
    | None -> search 0 None infinity (Array.create count 1.0)
