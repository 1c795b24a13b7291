/// The needs of two agents that give every asset its turnover, under quadratic costs.
///
/// The variance of an asset's trading rate is a quadratic form in all the needs. So Newton's method applies, with a
/// need held at zero while hedging the other assets trades its asset enough.
module internal AssetPricing.NeedMatching

open System

/// Needs that give each asset its turnover, but for those that have none.
type Found =
    {
        /// The first agent's, as multiples of those that each asset would have alone.
        Needs: float[]
        /// The logarithm of each turnover over the wanted one. It is zero unless the need is.
        Excesses: float[]
    }

/// The relative error that is left in each variance.
[<Literal>]
let private Accuracy = 1e-10

/// The relative error of the sum that stands for sᵢsⱼ/(sᵢ + sⱼ).
[<Literal>]
let private SumAccuracy = 1e-14

/// These rounds only multiply each need by what its turnover falls short, which brings it near enough for Newton.
[<Literal>]
let private PlainRounds = 3

/// Newton takes under ten rounds, and some more to find the needs that are zero.
[<Literal>]
let private MostRounds = 60

/// Ten or twenty vectors h, for which Σ hᵢhⱼ = sᵢsⱼ/(sᵢ + sⱼ). That is the covariance of the rates in two portfolios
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
    let covaried = Square.init needs.Length (fun i j -> needs[i] * correlation[i * side + j])
    let total = Array.zeroCreate (side * side)

    for part in parts do
        let half = Square.product side part covaried

        for place in 0 .. total.Length - 1 do
            total[place] <- total[place] + part[place] * half[place]

    total

/// Newton's step towards variances of one, for the assets that are free to move.
let private improve (side: int) (matrix: float[]) (variances: float[]) (free: int[]) (needs: float[]) : float[] =
    let steps =
        free
        |> Array.map (fun k -> sqrt variances[k] - variances[k])
        |> Dense.solve (fun row column -> matrix[free[row] * side + free[column]])

    let moved = Array.copy needs
    free |> Array.iteri (fun index k -> moved[k] <- max 0.0 (needs[k] + steps[index]))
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
    let ofNeeds = Square.init count (fun i k -> portfolios.OfShares[i * side + k] * alone[k])

    let part (vector: float[]) =
        let toRate (k: int) (i: int) =
            portfolios.ToShares[k * side + i] * vector[i] * sqrt (2.0 / Math.PI) / turnovers[k]

        Square.product side (Square.init count toRate) ofNeeds

    let parts =
        portfolios.Variances |> Array.map (fun d -> sqrt (aversion * d)) |> separate |> Array.map part

    let rec search (round: int) (needs: float[]) =
        checkpoint.Invoke()
        let matrix = slopes side parts correlations needs
        let variances = Square.apply side matrix needs

        let held, free =
            Array.init count id |> Array.partition (fun k -> needs[k] = 0.0 && (variances[k] > 1.0 || isHeld k))

        if free |> Array.forall (fun k -> abs (variances[k] - 1.0) < Accuracy) then
            let excesses = Array.zeroCreate count
            held |> Array.iter (fun k -> excesses[k] <- 0.5 * log variances[k])
            Some { Needs = needs; Excesses = excesses }
        elif round = MostRounds then
            None
        elif round < PlainRounds then
            search (round + 1) (Array.map2 (fun need variance -> need / sqrt variance) needs variances)
        else
            search (round + 1) (improve side matrix variances free needs)

    match start with
    | Some earlier -> search PlainRounds earlier.Needs
    | None -> search 0 (Array.create count 1.0)
