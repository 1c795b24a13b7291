namespace AssetPricing

open System

/// A solved finite-horizon market, whichever solver found it.
type IEquilibrium =
    /// The name of the method that found it: riccati, grid, field or deep.
    abstract Solver: string

    /// The market at time zero, after any bulk trade.
    abstract Initial: Snapshot

    /// An estimate of the absolute error in the initial price adjustment, if the solver makes one.
    abstract PriceError: Nullable<float>

    /// An estimate of the absolute error in the initial volatility adjustment, if the solver makes one.
    abstract VolatilityError: Nullable<float>

    /// The number of equal steps at whose ends the solution is known, unless it is known at all times.
    abstract FixedSteps: Nullable<int>

    /// The yearly return that trading costs add, as a fraction of the economy's price.
    abstract LiquidityPremium: daysPerYear: float -> float

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon.
    /// Their number must divide FixedSteps, if there is one.
    abstract Simulate: path: BrownianPath * steps: int -> Result<Snapshot[], ModelError>
