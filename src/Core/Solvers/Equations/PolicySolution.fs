namespace AssetPricing

/// The backward variables at a point: every agent's Y, or none if they are unknown, then S − S̄ and σ − σ̄.
[<NoEquality; NoComparison>]
type internal Backward = { MarginalCosts: float[]; PriceAdjustment: float; VolatilityAdjustment: float }

/// What a solver found, as functions of the time, W and every agent's ψ. Both are missing outside the region solved.
[<NoEquality; NoComparison>]
type internal Policy =
    {
        /// For paths, which keep to where the market goes.
        Backward: float -> float -> float[] -> Backward option
        /// For any point that a user asks about.
        Asked: float -> float -> float[] -> Backward option
        /// Whether that needs no further solve.
        IsAtHand: float -> float -> float[] -> bool
        /// Every agent's ψ after any trade that takes no time to speak of.
        Settle: float -> float -> float[] -> float[] option
    }

    /// The policy of a formula that holds at all points, under a cost with price impact.
    static member Everywhere(backward: float -> float -> float[] -> Backward) : Policy =
        let found (time: float) (state: float) (deviations: float[]) = Some(backward time state deviations)

        {
            Backward = found
            Asked = found
            IsAtHand = fun _ _ _ -> true
            Settle = fun _ _ deviations -> Some deviations
        }

/// Where a path of a market without factors has come to. The state is z where needs fade, or else W.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal PathPoint =
    {
        Time: float
        /// The time at which the agents last traded.
        Since: float
        W: float
        State: float
        Deviations: float[]
    }

    static member Start(deviations: float[]) : PathPoint =
        { Time = 0.0; Since = 0.0; W = 0.0; State = 0.0; Deviations = deviations }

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

/// Makes a solution of a policy, which can be evaluated anywhere its solver looked, and simulated.
[<RequireQualifiedAccess>]
module internal PolicySolution =
    /// The snapshot at a time, a value of W, a state, every ψ and given backward variables. The state is z where needs
    /// fade, or else W.
    let describe
        (setting: Setting)
        (time: float)
        (w: float)
        (state: float)
        (deviations: float[])
        (at: Backward)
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
                    setting.PerFactor at.MarginalCosts
                    |> Array.map (Trading.rate (setting.Market.PeriodAt time).TaxedCost)
            Factors = if setting.Fades then [| state |] else [||]
        }

    let private trade (setting: Setting) (policy: Policy) (duration: float) (point: PathPoint) : PathPoint option =
        let market = setting.Market
        let passed = market.ChangeDays |> Array.filter (fun day -> day > point.Since && day <= point.Time)
        let eves = passed |> Array.map (fun day -> day - Stretch.Margin)

        let settle (deviations: float[] option) (time: float) =
            deviations |> Option.bind (policy.Settle time point.State)

        // A step that ends on the day of a change is traded under the cost before it.
        let time = if Array.contains point.Time passed then Array.last eves else point.Time

        let rates (deviations: float[]) =
            policy.Backward time point.State deviations
            |> Option.map (_.MarginalCosts >> setting.PerFactor >> Array.map (market.PeriodAt time).TaxedCost.Rate)

        let traded =
            if market.TaxedCost.IsProportional then
                // A block is traded on the eve of a rise, and on the day of a fall.
                Array.append eves [| point.Time |] |> Array.fold settle (Some point.Deviations)
            else
                settle (Some point.Deviations) time |> Option.bind (Trading.flow rates duration 0)

        traded |> Option.map (fun moved -> { point with Deviations = moved; Since = point.Time })

    /// The solution with these backward variables at the start, and these errors in its two adjustments.
    let create
        (setting: Setting)
        (method: string)
        (initial: Backward)
        (priceError: float, volatilityError: float)
        (policy: Policy)
        : Solution =
        let market = setting.Market
        let isBulk = market.TaxedCost.IsProportional

        // Every ψ at time zero, after any bulk trade.
        let start =
            lazy
                (let settled = if isBulk then policy.Settle 0.0 0.0 setting.InitialDeviations else None
                 defaultArg settled setting.InitialDeviations)

        let first = lazy (describe setting 0.0 0.0 0.0 start.Value initial)

        let snapshot (point: PathPoint) : Snapshot option =
            policy.Backward point.Time point.State point.Deviations
            |> Option.map (describe setting point.Time point.W point.State point.Deviations)

        let at (time: float) (need: float) (positions: float seq) (factors: float seq) =
            result {
                do! require (Seq.isEmpty factors) "number of factors" (float (Seq.length factors)) "0"
                let! deviations = setting.Point(time, need, positions)

                return!
                    policy.Asked time need deviations
                    |> Option.map (describe setting time need need deviations)
                    |> Trading.inside setting.Reversion time need
            }

        let isAtHand (time: float) (need: float) (positions: float seq) =
            setting.Point(time, need, positions) |> Result.forall (policy.IsAtHand time need)

        let simulate (path: BrownianPath) (steps: int) =
            let rules: Trading.Rules<PathPoint, Snapshot> =
                {
                    // A perpetual stock has no end, so each step is a day.
                    Horizon = if market.IsPerpetual then float steps else market.Days
                    Start = PathPoint.Start start.Value
                    Initial = Some first.Value
                    TradesAtOnce = isBulk
                    Trade = trade setting policy
                    Move = PathPoint.Move setting.Reversion path
                    Describe = snapshot
                }

            Trading.simulate rules steps |> Result.map (if isBulk then Trading.withMeanRates else id)

        Solution(
            market,
            method,
            first,
            Estimate(initial.PriceAdjustment + 0.0, Some priceError),
            Estimate(initial.VolatilityAdjustment + 0.0, Some volatilityError),
            { At = at; IsAtHand = isAtHand; Simulate = simulate; FixedSteps = None }
        )
