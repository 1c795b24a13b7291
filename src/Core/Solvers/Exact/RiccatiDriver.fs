/// Integrates Riccati equations from the horizon, for one asset or several. It does so twice, and the rougher solve's
/// distance from the finer one bounds that one's error.
module internal AssetPricing.RiccatiDriver

[<NoEquality; NoComparison>]
type System =
    {
        /// The derivative in the days left.
        Field: Ode.Field
        /// The unknowns at the horizon.
        Final: float[]
        /// The days left at which the derivative jumps, in rising order.
        Stops: float[]
        /// For each unknown, the size below which its error counts as absolute.
        Floors: float[]
        Horizon: float
        /// The local tolerance of the solve that is returned.
        FineTolerance: float
        RoughTolerance: float
        MostSteps: int
        /// Whether the solution is kept at all times, or only at the start.
        KeepsPath: bool
        /// What to do if the equations are too stiff.
        Remedy: string
    }

/// The least error that is claimed is this many times the fine tolerance. Where steps are few, the two solves can agree
/// by chance.
[<Literal>]
let private LeastErrorMultiple = 10.0

[<NoEquality; NoComparison>]
type Solved =
    {
        Fine: Ode.Trajectory
        Rough: Ode.Trajectory
        LeastError: float
    }

    /// The absolute error of a value at the start, given the same from the rough solve.
    member this.ErrorOf(fine: float, rough: float) : float = abs (fine - rough) + this.LeastError * abs fine

let solve (system: System) : Result<Solved, ModelError> =
    let integrate (tolerance: float) =
        match
            Ode.solve
                system.KeepsPath
                system.Stops
                system.Field
                system.Final
                system.Floors
                system.Horizon
                tolerance
                system.MostSteps
        with
        | Ode.Reached trajectory -> Ok trajectory
        | Ode.BlewUp left ->
            fail
                ErrorKind.NoEquilibrium
                ("No equilibrium was found: the Riccati equations blow up " + show left + " days before the horizon.")
                "Shorten the horizon, or bring the risk aversions closer together."
        | Ode.TooManySteps ->
            fail
                ErrorKind.NotConverged
                "The Riccati equations are too stiff: positions adjust in a tiny part of the horizon."
                system.Remedy

    result {
        let! rough = integrate system.RoughTolerance
        let! fine = integrate system.FineTolerance

        return
            {
                Fine = fine
                Rough = rough
                LeastError = LeastErrorMultiple * system.FineTolerance
            }
    }
