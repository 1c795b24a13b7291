/// Finds the mapping for a cost with price impact, on a coarse mesh. For small costs the mapping is nearly straight
/// and known. So a larger cost is reached by continuation, and each stage fits the mapping to its solution.
module internal AssetPricing.Fading.Continuation

open System
open AssetPricing

let private coarseMesh (mapping: CoordinateMap) : Mesh = Mesh(mapping, sideLines = 7, nodes = 32)

/// The width as a share of the unit of the permanent long run: 0.59 for the quadratic cost, 0.66 for the proportional.
[<Literal>]
let private WidthShare = 0.62

/// The straight mapping is near enough up to this width.
[<Literal>]
let private StraightWidth = 0.6

/// A stage multiplies the cost by at most this.
[<Literal>]
let private MostGrowth = 2.5

/// A stage raises the mean marginal cost by at most this, since trade thins out exponentially with it.
[<Literal>]
let private MostRise = 0.4

/// A stage that fails is tried again with half the rise, down to this share of the cost.
[<Literal>]
let private LeastRise = 0.02

/// A mapping fits when the lines lie within this share of a width of it.
[<Literal>]
let private Fitting = 0.1

/// A mapping that does not fit after so many rounds is as good as its polynomials allow.
[<Literal>]
let private MostRounds = 3

/// The marginal costs need only be good enough to place the lines.
[<Literal>]
let private Accuracy = 1e-3

/// The width that the lines would have if needs did not fade.
let permanentWidth (cost: Cost) : float = WidthShare * ErgodicOde.stateUnit cost 1.0 (sqrt 2.0)

/// Far out, G*(y) is half the squared gap. This guess trades too much, from which side Newton's method converges.
let private firstGuess (cost: Cost) (mesh: Mesh) : float[] =
    let width = mesh.Widths[0]

    let rows =
        mesh.Offsets
        |> Array.map (fun offset -> tanh offset * cost.InverseLegendre(0.5 * (width * offset) ** 2.0))

    Array.init mesh.Size (fun place -> rows[place / mesh.Lines])

let rec private fit
    (cost: Cost)
    (mapping: CoordinateMap)
    (guess: Mesh -> float[])
    (rounds: int)
    : (CoordinateMap * StationaryLaw) option =
    let mesh = coarseMesh mapping

    StationaryLaw.Solve(cost, mesh, guess mesh, Accuracy)
    |> Option.bind (fun law ->
        let measurements = law.Measurements()
        let misfit = CoordinateMap.misfit mapping measurements mesh.Centres[mesh.MiddleLine ..]
        let better = CoordinateMap.fit measurements (law.Zone())

        if Double.IsNaN misfit then None
        elif misfit < Fitting || rounds = 1 then Some(better, law)
        else fit cost better law.CostsOn (rounds - 1))

/// The mapping, and a coarse solution to start from. None if a stage does not converge.
let run (cost: Cost) : (CoordinateMap * StationaryLaw) option =
    let rec firstShare (share: float) =
        if permanentWidth (cost.Times share) > StraightWidth then
            firstShare (share / MostGrowth)
        else
            share

    let rec climb (share: float) (mapping: CoordinateMap, law: StationaryLaw) =
        let rec attempt (growth: float) =
            let next = min 1.0 (growth * share)

            // The trading rates stay as they were.
            let guess (mesh: Mesh) = law.CostsOn mesh |> Array.map (fun y -> y * next / share)

            match fit (cost.Times next) mapping guess MostRounds with
            | Some found -> climb next found
            | None when next / share > 1.0 + LeastRise -> attempt (0.5 * (1.0 + next / share))
            | None -> None

        if share >= 1.0 then
            Some(mapping, law)
        else
            attempt (min MostGrowth (1.0 + MostRise * law.Averages.Turnover / law.Averages.MarginalPaid))

    let share = firstShare 1.0
    let first = cost.Times share

    fit first (CoordinateMap.straight (permanentWidth first)) (firstGuess first) MostRounds
    |> Option.bind (climb share)
