namespace AssetPricing

open MathNet.Numerics

/// One agent who takes returns and volatility as given (the paper's Section 6.3). The functions take the time in days
/// and the state, which is W unless it fades, and must be pure.
[<NoEquality; NoComparison>]
type TradingProblem =
    {
        /// T, in days. Where the state fades it may be infinite, for the stationary policy.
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

/// The positions between which an agent does not trade, in shares.
type NoTradeBand =
    {
        /// Below it the agent buys.
        Lowest: float
        /// Above it the agent sells. Without a spread it is the lowest, which is then the position that is aimed for.
        Highest: float
    }

/// The value of a policy. The HJB equation at a fixed position φ is linear in the value, with the source f + G*(Y),
/// where f is the running gain. So the value is the mean of that source over the state's own law. Under a purely
/// proportional cost the source is the running gain at the nearest position in the no-trade band.
module internal PolicyValuation =
    /// The Gauss–Legendre nodes in each piece of the horizon, and the states on each side of zero, of the finer rule.
    [<Literal>]
    let private TimeNodes = 32

    [<Literal>]
    let private States = 80

    /// The source is read all over the grid, where Y may err by so many times the tolerance.
    [<Literal>]
    let private ToleranceMultiple = 10.0

    let estimate (problem: TradingProblem) (pair: Pair) (tolerance: float) (surface: ISurface) : Estimate =
        let reach = pair.Covered.Value

        let gain (time: float) (state: float) (position: float) =
            let risk = problem.Volatility time state * position + problem.EndowmentVolatility time state
            position * problem.ExpectedReturn time state - 0.5 * problem.RiskAversion * risk * risk

        let source (time: float) (state: float) : float =
            let settled = defaultArg (surface.Settle(time, state, pair.Start)) pair.Start

            match surface.At(time, state, settled) with
            | Some values when not pair.Cost.IsProportional -> gain time state settled + pair.Cost.Legendre values.Cost
            | _ -> gain time state settled

        let meanAt (states: int) (deviation: float) (time: float) : float =
            let scores = Interpolation.spaced -reach reach (2 * states + 1)
            let weights = scores |> Array.map Fading.Averages.targetDensity
            let weighted = Array.map2 (fun score weight -> weight * source time (score * deviation)) scores weights
            Array.sum weighted / Array.sum weights

        let byRule (coarseness: int) : float =
            let states = States / coarseness

            let mean (time: float) =
                meanAt states (sqrt (Need.variance pair.Reversion time)) time

            if pair.IsPerpetual then
                meanAt states (sqrt pair.Variance) 0.0
            else
                Stretch.pieces pair.Stretches
                |> Array.sumBy (fun (early, late) -> Integrate.GaussLegendre(mean, early, late, TimeNodes / coarseness))

        let fine = byRule 1
        Estimate(fine, Some(abs (fine - byRule 2) + ToleranceMultiple * tolerance * abs fine))

/// An agent's optimal trading. It can be read up to five standard deviations of the state by the horizon, unless it was
/// solved for more, and at the frictionless positions there. Beyond that it refuses.
[<Sealed>]
type TradingPolicy internal (problem: TradingProblem, pair: Pair, tolerance: float, solution: GridSolution) =
    /// The search for an edge of the band starts at this share of the usual distance from the target, and widens that
    /// by √2 at most so many times.
    [<Literal>]
    let FirstDistance = 0.05

    [<Literal>]
    let MostGrowths = 80

    let cost, surface = pair.Cost, solution.Surface
    let furthest = pair.Covered.Value * sqrt pair.Variance
    let width = (Pair.scales pair).Balance
    let worth = lazy (PolicyValuation.estimate problem pair tolerance surface)

    let marginal (time: float) (state: float) (position: float) : float option =
        surface.At(time, state, position) |> Option.map _.Cost

    /// What a function finds at a point that a user asks about.
    let ask (time: float) (state: float) (find: unit -> 'T option) : Result<'T, ModelError> =
        all
            [
                within "time" 0.0 problem.Horizon time
                finite ("value of " + Trading.stateName pair.Reversion) state
            ]
        |> Result.bind (fun () ->
            (if abs state <= furthest then find () else None) |> Trading.inside pair.Reversion time state)

    let trade (duration: float) (point: PathPoint) : PathPoint option =
        let rates (at: float[]) =
            marginal point.Time point.State at[0] |> Option.map (cost.Rate >> Array.singleton)

        let flow (settled: float) =
            Trading.flow rates duration 0 [| settled |] |> Option.map Array.head

        surface.Settle(point.Time, point.State, point.Deviations[0])
        |> Option.bind (if cost.IsProportional then Some else flow)
        |> Option.map (fun traded -> { point with Deviations = [| traded |] })

    let positionsAlong (days: float) (steps: int) (state: float) (move: float -> float -> PathPoint -> PathPoint) =
        let position (point: PathPoint) : float = point.Deviations[0]
        let start = { PathPoint.Start [| problem.InitialPosition |] with State = state }
        let initial = if cost.IsProportional then trade 0.0 start else Some start

        let rules: Trading.Rules<PathPoint, float> =
            {
                Horizon = days
                Start = defaultArg initial start
                Initial = Option.map position initial
                TradesAtOnce = cost.IsProportional
                Trade = trade
                Move = move
                Describe = position >> Some
            }

        Trading.simulate rules steps

    /// Y at the start, in currency a share.
    member _.InitialMarginalCost: float = solution.Initial.Cost

    /// An estimate of its absolute error.
    member _.Error: float = solution.Errors.Cost

    /// The expected gain from the start, net of risk and costs, in currency. Without a horizon it is the mean for a
    /// day.
    member _.Value: Estimate = worth.Value

    /// Y, the value of one more share, at a time, a state and a position.
    member _.MarginalCost(time: float, brownian: float, position: float) : Result<float, ModelError> =
        finite "position" position
        |> Result.bind (fun () -> ask time brownian (fun () -> marginal time brownian position))

    /// H(Y): the shares to buy a day. Under a purely proportional cost it is zero or infinite.
    member this.TradingRate(time: float, brownian: float, position: float) : Result<float, ModelError> =
        this.MarginalCost(time, brownian, position) |> Result.map (Trading.rate cost)

    /// The no-trade band at a time and a state. Close to the horizon it outgrows the region that was solved.
    member _.Band(time: float, state: float) : Result<NoTradeBand, ModelError> =
        // Y falls as the position rises, so the search moves away from the target until Y has passed the level.
        let edge (side: float) : float option =
            let level = side * cost.Spread * (1.0 - Trading.SpreadSlack)

            let excess (position: float) =
                marginal time state position |> Option.map (fun y -> y - level)

            let target = Pair.target pair time state

            let beyond (direction: float) : float option =
                Seq.init MostGrowths (fun step -> target + direction * FirstDistance * width * sqrt 2.0 ** float step)
                |> Seq.tryFind (excess >> Option.exists (fun value -> direction * value < 0.0))

            Option.map2 (Roots.between (excess >> Option.defaultValue nan)) (beyond -1.0) (beyond 1.0)
            |> Option.flatten

        ask time state (fun () ->
            Option.map2 (fun lowest highest -> { Lowest = lowest; Highest = highest }) (edge 1.0) (edge -1.0))

    /// The optimal position along a Brownian path, at time zero and after each of some equal steps up to the horizon.
    /// Without a horizon each step is a day.
    member _.Simulate(path: BrownianPath, steps: int) : Result<float[], ModelError> =
        let days = if pair.IsPerpetual then float steps else problem.Horizon
        positionsAlong days steps 0.0 (PathPoint.Move pair.Reversion path)

    /// The optimal position at each of some states of your own, which are so many days apart and start at time zero.
    /// No position depends on a later state.
    member _.Follow(states: float seq, daysApart: float) : Result<float[], ModelError> =
        let given = Seq.toArray states
        let steps = given.Length - 1
        let days = daysApart * float steps

        let move (_: float) (time: float) (point: PathPoint) =
            { point with Time = time; State = given[int (round (time / daysApart))] }

        result {
            do! positive "number of days between two states" daysApart
            do! require (steps > 0) "number of states" (float given.Length) "at least 2"
            do! within "last state's time" 0.0 (problem.Horizon + Stretch.Margin) days
            let timeAt (step: int) = min problem.Horizon (daysApart * float step)
            do! all (given |> Seq.mapi (fun step state -> ask (timeAt step) state (fun () -> Some())))
            return! positionsAlong days steps given[0] move
        }
