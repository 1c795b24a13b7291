namespace AssetPricing

/// Y, S − S̄ and σ − σ̄ at a point.
[<Struct>]
type internal Values =
    {
        Cost: float
        Price: float
        Adjustment: float
    }

    static member Zero: Values = { Cost = 0.0; Price = 0.0; Adjustment = 0.0 }

    /// These values plus a multiple of others.
    member this.Plus(factor: float, other: Values) : Values =
        {
            Cost = this.Cost + factor * other.Cost
            Price = this.Price + factor * other.Price
            Adjustment = this.Adjustment + factor * other.Adjustment
        }

/// A grid's solution as a function of the time, the state (W, or z where needs fade) and ψ.
type internal ISurface =
    /// None where the grid does not cover the point.
    abstract At: time: float * state: float * position: float -> Values option

    /// Whether a point lies well within the grid. Elsewhere its values may be extrapolated.
    abstract IsWithin: time: float * state: float * position: float -> bool

    /// Where the market is a moment later, after any trade that takes no time to speak of: the nearest position in a
    /// purely proportional cost's no-trade region, and under other costs the nearest that the grid covers.
    abstract Settle: time: float * state: float * position: float -> float option

/// A solution that meets its tolerance, with its values at the start and their absolute errors.
[<NoEquality; NoComparison>]
type internal GridSolution = { Surface: ISurface; Initial: Values; Errors: Values }

/// Why a grid gave no answer.
type internal Stop =
    /// However short the steps, the equations have no solution with more days left than this.
    | Unstable of left: float
    /// The solution oscillates in time from so many days left, too often to be followed.
    | Oscillating of left: float
    /// The tolerance would take more work than is allowed.
    | OutOfReach

/// Why there is no solution, and the least relative error of any grid that reached the start.
type internal GridFailure = { Stop: Stop; LeastError: float option }

/// How a grid goes about a solve.
[<NoEquality; NoComparison>]
type internal Effort =
    {
        /// Called after every step. It may throw to stop.
        Checkpoint: System.Action
        /// Whether a solution that oscillates in time is followed for a while, in case it meets the tolerance even so.
        FollowsOscillations: bool
    }

    static member Full(checkpoint: System.Action) : Effort = { Checkpoint = checkpoint; FollowsOscillations = true }
