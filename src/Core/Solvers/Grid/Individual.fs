namespace AssetPricing

open System

/// Solves one agent's problem: maximise E ∫ (φμ − γ(σφ + ξ)²/2 − G(φ̇)) dt.
[<RequireQualifiedAccess>]
module Individual =
    /// A stationary policy is discounted at this share of κ, which moves it by about as much.
    [<Literal>]
    let private VanishingDiscount = 1e-7

    /// A stationary problem's functions are checked over so many days for any change in time.
    [<Literal>]
    let private CheckedDays = 400.0

    let private functionsOf (problem: TradingProblem) : (float -> float -> float) list =
        [ problem.ExpectedReturn; problem.Volatility; problem.EndowmentVolatility ]

    let private checkStationary (reversion: float) (problem: TradingProblem) : Result<unit, ModelError> =
        let deviation = sqrt (Need.variance reversion CheckedDays)

        let isConstant (read: float -> float -> float) =
            Seq.allPairs (Interpolation.spaced 0.0 CheckedDays 8001) [ -deviation; 0.0; deviation ]
            |> Seq.forall (fun (time, state) -> (read time state).Equals(read 0.0 state))

        if reversion = 0.0 then
            invalid "Without a horizon the state must fade." "Give it a rate of fading, or state a horizon."
        elif List.forall isConstant (functionsOf problem) then
            Ok()
        else
            invalid "Without a horizon no function may depend on the time." "State a horizon."

    let private pairOf (deviations: float) (reversion: float) (cost: Cost) (problem: TradingProblem) : Pair =
        let slice (time: float) : Slice =
            {
                Volatility = problem.Volatility time
                Hedge =
                    fun w ->
                        problem.EndowmentVolatility time w
                        - problem.ExpectedReturn time w / (problem.RiskAversion * problem.Volatility time w)
                Total = fun _ -> 0.0
            }

        let isStationary = Double.IsInfinity problem.Horizon
        let ideal = (slice 0.0).Hedge 0.0 / problem.Volatility 0.0 0.0

        let stretches =
            if isStationary then
                [||]
            else
                Events.findAcross problem.Horizon (sqrt (Need.variance reversion problem.Horizon)) (functionsOf problem)

        {
            CostAt = fun _ -> cost
            Cost = cost
            Stretches = stretches
            HasEvents = (Stretch.pieces stretches).Length > 1
            Covered = Some deviations
            Horizon = if isStationary then 1.0 / (VanishingDiscount * reversion) else problem.Horizon
            RiskAversion = problem.RiskAversion
            IsPerpetual = isStationary
            Heterogeneity = 0.0
            Aggregate = 0.0
            Shares = if ideal = 0.0 then 1.0 else abs ideal
            Endogenous = false
            Start = problem.InitialPosition
            At = slice
            IsAffine = false
            Reversion = reversion
        }

    /// As solveWithFadingNeeds, for a policy that can be read up to so many standard deviations of the state in place
    /// of five. The rate may be zero.
    let solveCovering
        (deviations: float)
        (reversion: float)
        (tolerance: float)
        (cost: Cost)
        (problem: TradingProblem)
        : Result<TradingPolicy, ModelError> =
        Setting.Guard(fun () ->
            result {
                do! within "number of standard deviations to cover" 1.0 20.0 deviations
                do! nonNegative "rate at which needs fade" reversion

                do!
                    if Double.IsPositiveInfinity problem.Horizon then
                        checkStationary reversion problem
                    else
                        within "horizon" 1e-6 Horizon.MostDays problem.Horizon

                do! positive "risk aversion" problem.RiskAversion
                do! finite "initial position" problem.InitialPosition
                do! positive "volatility at the start" (problem.Volatility 0.0 0.0)
                let pair = pairOf deviations reversion cost problem
                do! finite "frictionless position at the start" ((pair.At 0.0).Hedge 0.0)

                do!
                    if pair.IsPerpetual && (FixedGrid.Region.ofPair pair).IsNone then
                        invalid "Without a horizon the frictionless position must move with z." "State a horizon."
                    else
                        GridChoice.check (Some tolerance) pair

                let! solution =
                    GridChoice.solve (Effort.Full(Action ignore)) (Some tolerance) pair
                    |> Result.mapError (fst >> Diagnosis.explain pair tolerance)

                return TradingPolicy(problem, pair, tolerance, solution)
            })

    /// As solve, for needs that fade at a rate κ a day. The problem's functions, and the policy's, then take the state
    /// z in the place of W, where dz = −κz dt + dW starts at zero. An infinite horizon gives the stationary policy.
    let solveWithFadingNeeds
        (reversion: float)
        (tolerance: float)
        (cost: Cost)
        (problem: TradingProblem)
        : Result<TradingPolicy, ModelError> =
        solveCovering Market.UsualCover reversion tolerance cost problem

    /// The optimal policy on the grid, with its marginal cost near the start within a relative tolerance.
    let solve (tolerance: float) (cost: Cost) (problem: TradingProblem) : Result<TradingPolicy, ModelError> =
        solveWithFadingNeeds 0.0 tolerance cost problem
