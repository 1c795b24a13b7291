namespace AssetPricing

open System

/// One agent who takes returns and volatility as given (the paper's Section 6.3). The functions take the time in days
/// and W, and must be pure.
[<NoEquality; NoComparison>]
type TradingProblem =
    {
        /// T, in days.
        Horizon: float
        /// γ, per unit of currency.
        RiskAversion: float
        /// Shares held at the start.
        InitialPosition: float
        /// μ, in currency a day.
        ExpectedReturn: float -> float -> float
        /// σ, in currency per √day. It must not vanish.
        Volatility: float -> float -> float
        /// The volatility of the agent's endowment, in currency per √day.
        EndowmentVolatility: float -> float -> float
    }

/// An agent's optimal trading.
[<Sealed>]
type TradingPolicy internal (problem: TradingProblem, reversion: float, cost: Cost, solution: GridSolution) =
    let marginal (time: float) (w: float) (position: float) =
        solution.Surface.At(time, w, position) |> Option.map _.Cost

    /// Y at the start, in currency a share.
    member _.InitialMarginalCost: float = solution.Initial.Cost

    /// An estimate of its absolute error.
    member _.Error: float = solution.Errors.Cost

    /// Y, the value of one more share, at a time, a value of W and a position.
    member _.MarginalCost(time: float, brownian: float, position: float) : Result<float, ModelError> =
        within "time" 0.0 problem.Horizon time
        |> Result.bind (fun () -> all [ finite "value of W" brownian; finite "position" position ])
        |> Result.bind (fun () -> marginal time brownian position |> Trading.inside time brownian)

    /// H(Y): the shares to buy a day. Under a purely proportional cost it is zero or infinite.
    member this.TradingRate(time: float, brownian: float, position: float) : Result<float, ModelError> =
        this.MarginalCost(time, brownian, position) |> Result.map (Trading.rate cost)

    /// The optimal position along a Brownian path, at time zero and after each of some equal steps up to the horizon.
    member _.Simulate(path: BrownianPath, steps: int) : Result<float[], ModelError> =
        let trade (duration: float) (point: PathPoint) =
            let time, w = point.Time, point.State

            let rates (at: float[]) =
                marginal time w at[0] |> Option.map (cost.Rate >> Array.singleton)

            let flow (settled: float) =
                Trading.flow rates duration 0 [| settled |] |> Option.map Array.head

            solution.Surface.Settle(time, w, point.Deviations[0])
            |> Option.bind (if cost.IsProportional then Some else flow)
            |> Option.map (fun traded -> { point with Deviations = [| traded |] })

        let position (point: PathPoint) : float = point.Deviations[0]
        let start = PathPoint.Start [| problem.InitialPosition |]
        let initial = if cost.IsProportional then trade 0.0 start else Some start

        let rules: Trading.Rules<PathPoint, float> =
            {
                Horizon = problem.Horizon
                Start = defaultArg initial start
                Initial = Option.map position initial
                TradesAtOnce = cost.IsProportional
                Trade = trade
                Move = PathPoint.Move reversion path
                Describe = position >> Some
            }

        Trading.simulate rules path steps

/// Solves one agent's problem: maximise E ∫ (φμ − γ(σφ + ξ)²/2 − G(φ̇)) dt.
[<RequireQualifiedAccess>]
module Individual =
    /// As solve, for needs that fade at a rate κ a day. The problem's functions, and the policy's, then take the state
    /// z in the place of W, where dz = −κz dt + dW starts at zero.
    let solveWithFadingNeeds
        (reversion: float)
        (tolerance: float)
        (cost: Cost)
        (problem: TradingProblem)
        : Result<TradingPolicy, ModelError> =
        let slice (time: float) : Slice =
            {
                Volatility = problem.Volatility time
                Hedge =
                    fun w ->
                        problem.EndowmentVolatility time w
                        - problem.ExpectedReturn time w / (problem.RiskAversion * problem.Volatility time w)
                Total = fun _ -> 0.0
            }

        Setting.Guard(fun () ->
            result {
                do! within "horizon" 1e-6 Horizon.MostDays problem.Horizon
                do! nonNegative "rate at which needs fade" reversion
                do! positive "risk aversion" problem.RiskAversion
                do! finite "initial position" problem.InitialPosition
                do! positive "volatility at the start" (problem.Volatility 0.0 0.0)
                let ideal = (slice 0.0).Hedge 0.0 / problem.Volatility 0.0 0.0
                do! finite "frictionless position at the start" ideal

                let pair =
                    {
                        Cost = cost
                        Horizon = problem.Horizon
                        RiskAversion = problem.RiskAversion
                        IsPerpetual = false
                        Heterogeneity = 0.0
                        Aggregate = 0.0
                        Shares = if ideal = 0.0 then 1.0 else abs ideal
                        Endogenous = false
                        Start = problem.InitialPosition
                        At = slice
                        IsAffine = false
                        Reversion = reversion
                    }

                do! GridChoice.check (Some tolerance) pair

                let! solution =
                    GridChoice.solve (Effort.Full(Action ignore)) (Some tolerance) pair
                    |> Result.mapError (fst >> Diagnosis.explain pair tolerance)

                return TradingPolicy(problem, reversion, cost, solution)
            })

    /// The optimal policy on the grid, with its marginal cost near the start within a relative tolerance.
    let solve (tolerance: float) (cost: Cost) (problem: TradingProblem) : Result<TradingPolicy, ModelError> =
        solveWithFadingNeeds 0.0 tolerance cost problem
