/// Fits a box to the stationary law, and refines its cells until the extrapolated means settle.
module internal AssetPricing.TwoAssets.Solver

open System
open AssetPricing

/// The lines of the meshes in turn. The first one also fits the box. The last takes some seconds.
let private lineCounts = [| 24; 34; 48; 68; 96; 136; 192 |]

/// The iteration can fail on a mesh that is too coarse for its fastest trades, so it may start on any of the first
/// few.
[<Literal>]
let private FirstLevels = 3

/// Each mesh reaches further by this factor, so that cutting it off shows in the error estimate.
[<Literal>]
let private Growth = 1.04

/// A box fits when its corners would move by less than this share of its sides.
[<Literal>]
let private Fitting = 0.15

/// A box that does not fit after so many rounds is good enough, or the estimate will show it.
[<Literal>]
let private MostRounds = 4

/// The error is taken as this share of the change in the extrapolation. At fourth order it would be a quarter.
[<Literal>]
let private ErrorShare = 0.8

/// What the iteration leaves, and two meshes may have in common.
[<Literal>]
let private LeastError = 2e-6

/// Applies a function to each pair of like means.
let private mapMeans (combine: float -> float -> float) (one: AssetMeans) (other: AssetMeans) : AssetMeans =
    {
        Turnovers = Array.map2 combine one.Turnovers other.Turnovers
        MarginalPaid = Array.map2 combine one.MarginalPaid other.MarginalPaid
        WelfareLoss = combine one.WelfareLoss other.WelfareLoss
    }

/// A solved mesh.
type private Solved(problem: Problem, iteration: PolicyIteration) =
    let mesh = iteration.Mesh
    let chances, speeds = iteration.Law()

    let mean (value: int -> float) : float =
        let mutable sum = 0.0

        for place in 0 .. mesh.Size - 1 do
            sum <- sum + chances[place] * value place

        sum

    member _.Iteration: PolicyIteration = iteration

    member val Means: AssetMeans =
        let marginalPaid (asset: int) =
            mean (fun place -> speeds[asset][place] * abs iteration.MarginalCosts[asset].[place])

        {
            Turnovers = speeds |> Array.map (Array.get >> mean)
            MarginalPaid = Array.init 2 marginalPaid
            WelfareLoss = 2.0 * iteration.Loss
        }

    /// The box that fits the law.
    member _.Box: Box =
        let coordinates = [| mesh.Along; mesh.Across |]

        let covariance =
            Array2D.init 2 2 (fun one other -> mean (fun place -> coordinates[one] place * coordinates[other] place))

        let kurtosis (angle: float) =
            let first, second = cos angle, sin angle

            let moment (power: int) =
                mean (fun place -> pown (first * mesh.Along place + second * mesh.Across place) power)

            moment 4 / moment 2 ** 2.0

        Box.around problem mesh.Box.Angle covariance kurtosis

let private fits (box: Box) (better: Box) : bool =
    let stretches = Array.map2 (fun reach other -> abs (log (other / reach))) box.Reaches better.Reaches
    let swing = abs (sin (better.Angle - box.Angle)) * (better.Reaches[1] / better.Reaches[0] - 1.0)
    max swing (Array.max stretches) < Fitting

let rec private fitBox (problem: Problem) (level: int) (box: Box) (rounds: int) : Solved option =
    let iteration = PolicyIteration(problem, Mesh(problem, box, lineCounts[level]))

    if iteration.Solve() then
        let solved = Solved(problem, iteration)
        let better = solved.Box

        if rounds = 1 || fits box better then
            Some solved
        else
            fitBox problem level better (rounds - 1)
    else
        None

/// The means, and their relative error, on the first mesh that meets the tolerance or else on the finest. None if the
/// iteration does not converge.
let solve (checkpoint: Action) (tolerance: float) (problem: Problem) : (AssetMeans * float) option =
    let extrapolate (coarse: Solved) (fine: Solved) =
        let gain = (coarse.Iteration.Mesh.Steps[0] / fine.Iteration.Mesh.Steps[0]) ** 2.0
        mapMeans (fun rough better -> better + (better - rough) / (gain - 1.0)) coarse.Means fine.Means

    let rec refine (level: int) (coarse: Solved) (before: AssetMeans option) =
        checkpoint.Invoke()
        let box = coarse.Iteration.Mesh.Box
        let wider = { box with Reaches = box.Reaches |> Array.map ((*) Growth) }
        let iteration = PolicyIteration(problem, Mesh(problem, wider, lineCounts[level]))

        if iteration.SolveFrom coarse.Iteration then
            let fine = Solved(problem, iteration)
            let best = extrapolate coarse fine

            let change (rough: AssetMeans) =
                let apart = mapMeans (fun one other -> abs (other / one - 1.0)) best rough
                Array.max [| yield! apart.Turnovers; yield! apart.MarginalPaid; apart.WelfareLoss |]

            let error = ErrorShare * (before |> Option.map change |> Option.defaultValue infinity) + LeastError

            if error <= tolerance || level = lineCounts.Length - 1 then
                Some(best, error)
            else
                refine (level + 1) fine (Some best)
        else
            None

    let startAt (level: int) =
        fitBox problem level (Box.ofLinear problem) MostRounds
        |> Option.bind (fun first -> refine (level + 1) first None)

    Seq.tryPick startAt (seq { 0 .. FirstLevels - 1 })
