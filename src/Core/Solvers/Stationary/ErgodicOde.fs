/// The long-run ODE of the paper's Lemma 3.4, integrated once. For y = −g ≥ 0 on x ≥ 0,
///     (δ²/2)·y′ = G*(y) − Px²/2 + c,   y(0) = 0,   with P = γσ².
/// It is unstable outward, so each shot runs inward from the asymptote G*(y) = Px²/2 − c, and Newton's
/// method finds c. A shot starts just far enough out to forget its start, which bounds the stiffness for any cost.
module internal AssetPricing.ErgodicOde

open System

/// The local error of a full shot, and the relative change of c at which the search ends. The results promise 1e-7,
/// and near the centre y is a small difference of two values of the shot.
[<Literal>]
let private Tolerance = 2e-12

/// The local error of the rough shots that bring c close.
[<Literal>]
let private RoughTolerance = 1e-7

/// Rough shots end at this relative change of c. Newton's method squares it, which leaves about two full shots.
[<Literal>]
let private RoughChange = 1e-4

/// A rough shot starts where the density has fallen by e to this power. Its start is then forgotten to 1e-7.
[<Literal>]
let private RoughDecay = 16.0

/// A shot has forgotten its start, to 3e-10, once the density has risen by e to this power.
[<Literal>]
let private ForgettingDecay = 22.0

/// Where a full shot starts. It has forgotten that by a density of e⁻³⁴ of the peak, so it covers all that has weight.
[<Literal>]
let private FullDecay = 56.0

/// The first guess of c, which the scaling makes of order one.
[<Literal>]
let private FirstLoss = 0.7

/// A Newton step keeps at least this share of c, which must stay positive.
[<Literal>]
let private LeastKeptShare = 0.2

/// Newton's method needs a handful of shots, so a search that takes this many has failed.
[<Literal>]
let private MostShots = 50

/// A shot that needs more steps is too stiff for an explicit method: the cost is all but proportional.
[<Literal>]
let private MostSteps = 50000

/// Below this x, y is read from its series 2cx − x³/3, as a difference of two values of the shot has lost its digits.
[<Literal>]
let private SeriesReach = 1e-5

/// The same within the spread, where the series is exact.
[<Literal>]
let private ExactSeriesReach = 1e-4

// The components of a shot's state.
[<Literal>]
let private Excess = 0

[<Literal>]
let private LogDensity = 1

/// The integral of ν beyond x, over ν(x). It is also −(∂y/∂c)/2.
[<Literal>]
let private TailMass = 2

/// The same for x²ν.
[<Literal>]
let private TailSquare = 3

/// The distance from the frictionless position at which trading costs and risk balance. Where there is none it is
/// NaN, which fails the check that every solver makes of its units.
let stateUnit (cost: Cost) (penalty: float) (noise: float) : float =
    let balance (x: float) =
        log (penalty * x * x * x / (noise * noise) / cost.InverseLegendre(penalty * x * x))

    Roots.positiveRoot balance noise |> Option.defaultValue nan

/// The equation in units where it reads y′ = 2G*(y) − x² + 2c. Its unknown is the excess of y over the spread,
/// which keeps its digits where the spread dwarfs the price impact.
type private Scaled(cost: Cost, costUnit: float, flowUnit: float) =
    let impact = Cost(0.0, cost.Terms)

    member _.Spread: float = cost.Spread / costUnit

    member _.Conjugate(excess: float) : struct (float * float) =
        let struct (value, rate) = impact.Conjugate(costUnit * max excess 0.0)
        struct (value / flowUnit, rate * costUnit / flowUnit)

    member _.Asymptote(c: float, x: float) : float =
        impact.InverseLegendre(flowUnit * max 0.0 (0.5 * x * x - c)) / costUnit

    /// The point beyond start by which the density, judged on the asymptote, has fallen by e^decay.
    member this.Beyond(c: float, start: float, decay: float) : float =
        let mutable x = max start (sqrt (2.0 * c))
        let mutable stride = 1e-14 * x
        let mutable total = 0.0

        while total < decay do
            let struct (_, rate) = this.Conjugate(this.Asymptote(c, x))
            total <- total + 2.0 * rate * stride
            x <- x + stride
            stride <- min (min (4.0 * stride) (0.05 * x)) (max (1.0 / rate) (1e-14 * x))

        x

    /// Integrates the excess, the log density, and the tail integrals of ν and x²ν over ν(x), from far down to near.
    member this.Shoot(c: float, far: float, near: float, tolerance: float) : Ode.Outcome =
        let field =
            Ode.Field(fun distance state slope ->
                let x = far - distance
                let struct (conjugate, rate) = this.Conjugate state[Excess]
                slope[Excess] <- x * x - 2.0 * c - 2.0 * conjugate
                slope[LogDensity] <- 2.0 * rate
                slope[TailMass] <- 1.0 - 2.0 * rate * state[TailMass]
                slope[TailSquare] <- x * x - 2.0 * rate * state[TailSquare])

        let start = this.Asymptote(c, far)
        // The sizes below which each component's error counts as absolute. The last three start from zero.
        let floors = [| min 0.1 start; 100.0; 10.0; 10.0 |]
        Ode.solve true [||] field [| start; 0.0; 0.0; 0.0 |] floors (far - near) tolerance MostSteps

/// The solution, in the units of the economy.
[<NoEquality; NoComparison>]
type Solution =
    {
        /// c: each agent's average loss, in currency a day.
        Loss: float
        Variance: float
        /// y at x ≥ 0.
        MarginalCost: float -> float
        /// ν at x ≥ 0.
        Density: float -> float
    }

let solve (cost: Cost) (penalty: float) (noise: float) : Result<Solution, ModelError> =
    let unit = stateUnit cost penalty noise
    let flowUnit = penalty * unit * unit
    let costUnit = flowUnit * unit / (noise * noise)
    let equation = Scaled(cost, costUnit, flowUnit)

    // Short, rough shots bring c close, and leave two or so for the full accuracy.
    let rec search (rough: bool) (c: float) (remaining: int) =
        let far = equation.Beyond(c, 0.0, (if rough then RoughDecay else FullDecay))

        match equation.Shoot(c, far, 0.0, (if rough then RoughTolerance else Tolerance)) with
        | Ode.Reached shot when remaining > 0 ->
            let change = (shot.Final[Excess] + equation.Spread) / (2.0 * shot.Final[TailMass])

            if not rough && abs change < Tolerance * c then
                Some(c, far, shot)
            else
                let staysRough = rough && abs change > RoughChange * c
                search staysRough (max (LeastKeptShare * c) (c + change)) (remaining - 1)
        | _ -> None

    match (if Double.IsNormal costUnit then search true FirstLoss MostShots else None) with
    | None ->
        fail
            ErrorKind.NotConverged
            "The long-run equation did not converge."
            ("Check the scales of the cost and the endowments; for an exponent below 1.001, "
             + "or negligible impact beside a spread, use a proportional cost.")
    | Some(c, far, shot) ->
        let centre = shot.Final

        let hasForgotten (state: float[]) = state[LogDensity] >= min ForgettingDecay centre[LogDensity]
        let settled = far - shot.Times[Array.findIndex hasForgotten shot.States]

        let scaledCost (x: float) =
            let isWithinSpread = 2.0 * c * x <= equation.Spread

            if x < SeriesReach || (isWithinSpread && x < ExactSeriesReach) then
                2.0 * c * x - x * x * x / 3.0
            elif x <= settled then
                (shot.At(far - x))[Excess] - centre[Excess]
            else
                match equation.Shoot(c, equation.Beyond(c, x, ForgettingDecay), x, Tolerance) with
                | Ode.Reached local -> equation.Spread + local.Final[Excess]
                // Only where mean reversion is so strong that y is on its asymptote to rounding.
                | _ -> equation.Spread + equation.Asymptote(c, x)

        let scaledDensity (x: float) =
            if x >= far then
                0.0
            else
                exp ((shot.At(far - x))[LogDensity] - centre[LogDensity]) / (2.0 * centre[TailMass])

        Ok
            {
                Loss = c * flowUnit
                Variance = unit * unit * centre[TailSquare] / centre[TailMass]
                MarginalCost = fun x -> costUnit * scaledCost (x / unit)
                Density = fun x -> scaledDensity (x / unit) / unit
            }
