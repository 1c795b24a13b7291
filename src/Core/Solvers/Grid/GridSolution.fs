namespace AssetPricing

open System

/// Y, S − S̄ and σ − σ̄ at a point.
[<Struct>]
type internal Values =
    {
        Cost: float
        Price: float
        Adjustment: float
    }

    static member Zero: Values = { Cost = 0.0; Price = 0.0; Adjustment = 0.0 }

    /// Applies one rule to each of the three, given how to read it.
    static member Each(rule: (Values -> float) -> float) : Values =
        { Cost = rule _.Cost; Price = rule _.Price; Adjustment = rule _.Adjustment }

    /// These values plus a multiple of others.
    member this.Plus(factor: float, other: Values) : Values =
        {
            Cost = this.Cost + factor * other.Cost
            Price = this.Price + factor * other.Price
            Adjustment = this.Adjustment + factor * other.Adjustment
        }

/// The values under a purely proportional cost.
module internal NoTrade =
    /// Inside the region Y is held this share short of the spread, so that no rounding makes it look like an edge.
    [<Literal>]
    let private Margin = 1e-5

    /// The values at a position, from those at the nearest one in the no-trade region, where the market settles.
    let valuesAt (spread: float) (position: float) (settled: float) (values: Values) : Values =
        let inside = (1.0 - Margin) * spread

        if settled = position then
            { values with Cost = Math.Clamp(values.Cost, -inside, inside) }
        else
            { values with Cost = Math.CopySign(spread, settled - position) }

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
        Checkpoint: Action
        /// Whether it goes on after the first sign of trouble: an oscillation in time, a grid that does not converge,
        /// or one that is far from the tolerance.
        Persists: bool
    }

    static member Full(checkpoint: Action) : Effort = { Checkpoint = checkpoint; Persists = true }
