namespace AssetPricing

open System

/// The backward variables at a point: every agent's Y, or none if they are unknown, then S − S̄ and σ − σ̄.
[<NoEquality; NoComparison>]
type internal Backward = { MarginalCosts: float[]; PriceAdjustment: float; VolatilityAdjustment: float }

/// What a solver found, as functions of the time, W and every agent's ψ. Both are missing outside the region solved.
[<NoEquality; NoComparison>]
type internal Policy =
    {
        Backward: float -> float -> float[] -> Backward option
        /// Every agent's ψ after any trade that takes no time to speak of.
        Settle: float -> float -> float[] -> float[] option
    }

/// Where a path of a market without factors has come to. The state is z where needs fade, or else W.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal PathPoint =
    {
        Time: float
        W: float
        State: float
        Deviations: float[]
    }

    static member Start(deviations: float[]) : PathPoint =
        { Time = 0.0; W = 0.0; State = 0.0; Deviations = deviations }

    /// Moves all but the positions over a step of dt days that ends at a time, for needs that fade at a rate.
    static member Move
        (reversion: float)
        (path: BrownianPath)
        (dt: float)
        (time: float)
        (point: PathPoint)
        : PathPoint =
        let w = path.At time
        let state = if reversion > 0.0 then Need.advance reversion dt (w - point.W) point.State else w
        { point with Time = time; W = w; State = state }

/// A solved finite-horizon market, which can be evaluated anywhere its solver looked, and simulated.
[<Sealed>]
type Equilibrium
    internal
    (setting: Setting, solver: string, initial: Backward, priceError: float, volatilityError: float, policy: Policy) =

    let model = setting.Model
    let cost = model.Cost

    let backward = policy.Backward

    /// Every ψ at time zero, after any bulk trade.
    let start =
        lazy
            (let settled = if cost.IsProportional then policy.Settle 0.0 0.0 setting.InitialDeviations else None
             defaultArg settled setting.InitialDeviations)

    let trade (duration: float) (point: PathPoint) : PathPoint option =
        let rates (deviations: float[]) =
            backward point.Time point.State deviations
            |> Option.map (_.MarginalCosts >> setting.PerFactor >> Array.map cost.Rate)

        policy.Settle point.Time point.State point.Deviations
        |> Option.bind (if cost.IsProportional then Some else Trading.flow rates duration 0)
        |> Option.map (fun moved -> { point with Deviations = moved })

    member internal _.Setting: Setting = setting

    /// The snapshot at a value of W, a state and given backward variables. The state is z where needs fade, or else W.
    static member internal Describe
        (setting: Setting, time: float, w: float, state: float, deviations: float[], at: Backward)
        : Snapshot =
        let drifts = setting.Drifts(time, state, deviations, at.VolatilityAdjustment)

        {
            Time = time
            Brownian = w
            Price = setting.FrictionlessPrice(time, w, state) + at.PriceAdjustment
            Volatility = setting.Frictionless.Volatility time state + at.VolatilityAdjustment
            Return = setting.FrictionlessReturn(time, state) + drifts.Price
            PriceAdjustment = at.PriceAdjustment + 0.0
            VolatilityAdjustment = at.VolatilityAdjustment + 0.0
            Positions = deviations |> Array.mapi (fun n psi -> setting.FairShare n + psi)
            MarginalCosts = at.MarginalCosts
            TradingRates =
                if at.MarginalCosts.Length = 0 then
                    [||]
                else
                    setting.PerFactor at.MarginalCosts |> Array.map (Trading.rate setting.Model.Cost)
            Factors = if setting.Fades then [| state |] else [||]
        }

    /// The snapshot where the state equals W.
    static member internal Describe
        (setting: Setting, time: float, w: float, deviations: float[], at: Backward)
        : Snapshot =
        Equilibrium.Describe(setting, time, w, w, deviations, at)

    static member internal Premium(model: Model, priceAdjustment: float, daysPerYear: float) : float =
        0.0 - priceAdjustment / model.Horizon * daysPerYear / model.Economy.Price

    /// The name of the method that found it.
    member _.Solver: string = solver

    /// The market at time zero, after any bulk trade.
    member _.Initial: Snapshot = Equilibrium.Describe(setting, 0.0, 0.0, start.Value, initial)

    /// An estimate of the absolute error in the initial price adjustment.
    member _.PriceError: float = priceError

    /// An estimate of the absolute error in the initial volatility adjustment.
    member _.VolatilityError: float = volatilityError

    /// The yearly return that trading costs add, as a fraction of the economy's price.
    member _.LiquidityPremium(daysPerYear: float) : float =
        Equilibrium.Premium(model, initial.PriceAdjustment, daysPerYear)

    /// The market at a time, a value of W, and the positions of all agents but the last, who holds the rest.
    /// Where needs fade, give their state z in the place of W. Only the price depends on W itself: it is returned for
    /// W = z, and at another W it is higher by W − z times the dividend's slope in W.
    member _.At(time: float, brownian: float, positions: float seq) : Result<Snapshot, ModelError> =
        result {
            let! deviations = setting.Point(time, brownian, positions)
            let! at = backward time brownian deviations |> Trading.inside time brownian
            return Equilibrium.Describe(setting, time, brownian, deviations, at)
        }

    /// The market of two agents at a time, a value of W, and the first agent's position in shares.
    /// Where needs fade, give their state z in the place of W, as above.
    member this.At(time: float, brownian: float, position: float) : Result<Snapshot, ModelError> =
        this.At(time, brownian, [ position ])

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon.
    /// Where needs fade, their state z follows the path's changes over these steps, and is each snapshot's factor.
    member this.Simulate(path: BrownianPath, steps: int) : Result<Snapshot[], ModelError> =
        let describe (point: PathPoint) : Snapshot option =
            backward point.Time point.State point.Deviations
            |> Option.map (fun at ->
                Equilibrium.Describe(setting, point.Time, point.W, point.State, point.Deviations, at))

        let rules: Trading.Rules<PathPoint, Snapshot> =
            {
                // A perpetual stock has no end, so each step is a day.
                Horizon = if model.IsPerpetual then float steps else model.Horizon
                Start = PathPoint.Start start.Value
                Initial = Some this.Initial
                TradesAtOnce = cost.IsProportional
                Trade = trade
                Move = PathPoint.Move setting.Reversion path
                Describe = describe
            }

        Trading.simulate rules path steps
        |> Result.map (if cost.IsProportional then Trading.withMeanRates else id)

    /// The method, and both adjustments with their errors.
    override _.ToString() : string =
        let price, volatility =
            Estimate(initial.PriceAdjustment, Some priceError),
            Estimate(initial.VolatilityAdjustment, Some volatilityError)

        $"Equilibrium by {solver}: price adjustment {price}, volatility adjustment {volatility}"

    interface IEquilibrium with
        member this.Solver = this.Solver
        member this.Initial = this.Initial
        member this.PriceError = Nullable this.PriceError
        member this.VolatilityError = Nullable this.VolatilityError
        member _.FixedSteps = Nullable()
        member this.LiquidityPremium daysPerYear = this.LiquidityPremium daysPerYear
        member this.Simulate(path, steps) = this.Simulate(path, steps)
