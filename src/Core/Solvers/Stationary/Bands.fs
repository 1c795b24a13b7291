/// The purely proportional cost. At each position, nobody trades while the target is within a band, and there the
/// lines are not coupled at all. y runs from −λ to λ with no slope at either edge, which makes the position the mean
/// target within the band. So each band takes one root, and the averages are integrals over the bands' midpoints.
module internal AssetPricing.Fading.Bands

open System
open AssetPricing

/// The midpoints reach so many standard deviations of the target, which leaves out 2e-9 of the law.
[<Literal>]
let private Reach = 6.0

/// The bands on each side of the middle one, in the rougher of two solutions.
[<Literal>]
let private RoughBands = 20

/// The cells across a narrow band, in the rougher solution. A wider one gets more, as the density varies more in it.
[<Literal>]
let private RoughCells = 12

/// A band, divided into equal cells.
type private Band(midpoint: float, halfWidth: float, cells: int) =
    let length = 2.0 * halfWidth / float cells
    let offsetAt (place: float) = place * length - halfWidth
    let densityAt (place: float) = Averages.targetDensity (midpoint + offsetAt place)
    let offsets = Array.init cells (fun cell -> offsetAt (float cell + 0.5))
    let masses = Array.init cells (fun cell -> length * densityAt (float cell + 0.5))
    let mass = Array.sum masses
    let meanOffset = Array.fold2 (fun sum offset part -> sum + offset * part) 0.0 offsets masses / mass

    /// y_z at each cell's ends. The sums start from the thinner tail of the target's law, which keeps their digits.
    let slopes =
        let pulls = Array.map2 (fun offset part -> part * (offset - meanOffset)) offsets masses
        let fromBelow = Array.scan (-) 0.0 pulls
        let fromAbove = Array.scanBack (+) pulls 0.0

        Array.init (cells + 1) (fun place ->
            let isBelow = midpoint + offsetAt (float place) < 0.0
            (if isBelow then fromBelow[place] else fromAbove[place]) / densityAt (float place))

    member _.HalfWidth: float = halfWidth

    /// How far y rises across the band.
    member _.Rise: float = length * Array.sum slopes

    /// The band's line, and what it adds to the turnover and to the squared gap.
    member _.Describe(spread: float, spacing: float, widening: float) : Line * float * float =
        // How fast the position moves with each edge, and so with the midpoint.
        let lowerPull = densityAt 0.0 * (halfWidth + meanOffset) / mass
        let upperPull = densityAt (float cells) * (halfWidth - meanOffset) / mass
        let weight = spacing * (lowerPull * (1.0 - widening) + upperPull * (1.0 + widening))

        // Q falls from one to zero across the band, like the integral of one over the target's density.
        let resistances = masses |> Array.map (fun part -> length * length / part) |> Array.scan (+) 0.0
        let flow = 1.0 / Array.last resistances
        let lowerRate = (1.0 - widening) / densityAt 0.0
        let upperRate = (1.0 + widening) / densityAt (float cells)

        let densities =
            resistances
            |> Array.mapi (fun place resistance ->
                let share = flow * resistance
                let rate = (1.0 - share) * lowerRate + share * upperRate
                densityAt (float place) * flow * rate * spacing / weight)

        let squaredGap (cell: int) =
            0.5 * (densities[cell] + densities[cell + 1]) * length * (offsets[cell] - meanOffset) ** 2.0

        let rises = slopes |> Array.pairwise |> Array.map (fun (low, high) -> 0.5 * length * (low + high))

        {
            Position = midpoint + meanOffset
            Weight = weight
            Centre = midpoint
            Width = halfWidth
            MarginalCosts = Array.scan (+) -spread rises
            Densities = densities
        },
        2.0 * weight * flow,
        weight * Array.sum (Array.init cells squaredGap)

/// The half-width as κ → 0.
let private narrowHalfWidth (spread: float) : float = Math.Cbrt(3.0 * spread)

let private bandAt (spread: float) (cells: int) (guess: float) (midpoint: float) : Band option =
    // The logarithm of the rise grows between one and three times as fast as that of the half-width.
    let miss (halfWidth: float) =
        log (Band(midpoint, halfWidth, cells).Rise / (2.0 * spread))

    Roots.secant (exp >> miss) (log guess) 2.0 1e-10
    |> Option.map (fun found -> Band(midpoint, exp found, cells))

let private solveOn (cost: Cost) (count: int) (cells: int) : (Averages * Policy) option =
    let spread = cost.Spread
    let spacing = Reach / float count

    let next (inner: Band option) (index: int) =
        inner |> Option.bind (fun band -> bandAt spread cells band.HalfWidth (spacing * float index))

    let middle = bandAt spread cells (narrowHalfWidth spread) 0.0
    // Two more bands give the last ones their central differences.
    let bands = [| 1 .. count + 2 |] |> Array.scan next middle |> Array.choose id

    if bands.Length < count + 3 then
        None
    else
        let describe (index: int) =
            let change (step: int) =
                bands[index + step].HalfWidth - bands[abs (index - step)].HalfWidth

            bands[index].Describe(spread, spacing, (8.0 * change 1 - change 2) / (12.0 * spacing))

        let lines, turnovers, squaredGaps = Array.init (count + 1) describe |> Array.unzip3
        let bothSides (parts: float[]) = 2.0 * Array.sum parts - parts[0]
        let turnover = bothSides turnovers
        let allLines = Array.append (lines[1..] |> Array.rev |> Array.map _.Mirrored) lines

        Some(
            {
                Turnover = turnover
                SquaredGap = bothSides squaredGaps
                CostPaid = spread * turnover
                MarginalPaid = spread * turnover
            },
            Policy(cost, Interpolation.spaced -1.0 1.0 (cells + 1), allLines)
        )

/// The solution, whose error is taken as its whole difference from one with half the bands and cells.
let solve (cost: Cost) : ScaledLongRun option =
    let cells = RoughCells * (1 + int (2.0 * cost.Spread))

    let extrapolated (refinement: int) =
        let on (times: int) =
            solveOn cost (refinement * RoughBands) (times * refinement * cells)

        Option.map2 (fun (coarse, _) (fine, policy) -> Averages.extrapolate coarse fine, policy) (on 1) (on 2)

    Option.map2
        (fun (rough, _) (averages, policy) ->
            ScaledLongRun.create cost averages (Averages.distance cost averages rough) policy)
        (extrapolated 1)
        (extrapolated 2)
