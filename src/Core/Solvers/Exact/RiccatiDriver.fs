/// Integrates Riccati equations from the horizon, for one asset or several, with an estimate of the error.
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
        /// The local tolerance of a step.
        Tolerance: float
        MostSteps: int
        /// Whether the solution is kept at all times, or only at the start.
        KeepsPath: bool
        /// What to do if the equations are too stiff.
        Remedy: string
    }

[<NoEquality; NoComparison>]
type Solved =
    {
        Path: Ode.Trajectory
        /// The least relative error that is claimed, since the errors of the steps can cancel by chance.
        LeastError: float
    }

    /// The unknowns at the start as steps of a lower order would have found them.
    member this.Rough: float[] = Array.map2 (-) this.Path.Final this.Path.Errors

    /// The absolute error of a value at the start, given the same from those.
    member this.ErrorOf(fine: float, rough: float) : float = abs (fine - rough) + this.LeastError * abs fine

let solve (leastError: float) (system: System) : Result<Solved, ModelError> =
    match
        Ode.solve
            system.KeepsPath
            system.Stops
            system.Field
            system.Final
            system.Floors
            system.Horizon
            system.Tolerance
            system.MostSteps
    with
    | Ode.Reached path -> Ok { Path = path; LeastError = leastError }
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
