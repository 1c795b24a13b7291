namespace AssetPricing

open System
open System.ComponentModel
open AssetPricing.Fading

/// The long-run equilibrium of two agents at constant volatility (Sections 3 and 4). Its state X is the first
/// agent's position less the frictionless one, in shares, and follows dX = H(g)dt + δdz. The need z is W, unless
/// it fades. Then g depends on z too, and a member that takes the state alone holds at z = 0.
[<Sealed>]
type LongRunEquilibrium
    internal
    (
        economy: Economy,
        cost: Cost,
        factors: float[],
        penalty: float,
        noise: float,
        reversion: float,
        halfWidth: float,
        solution: ErgodicOde.Solution,
        faded: FadingLongRun option
    ) =

    let returnLoading = CostFactors.returnLoading economy factors * economy.Volatility ** 2.0

    /// The agents trade as if each paid this. Every marginal cost here is under it.
    let meanCost = cost.Times(CostFactors.mean factors)

    let checkFinite (name: string) (value: float) : unit =
        if not (Double.IsFinite value) then
            invalidArg name ("The " + name + " is " + show value + ". It must be a finite number.")

    let estimate (error: FadingLongRun -> float) : Nullable<float> = faded |> Option.map error |> Option.toNullable

    member internal _.CostFactors: float[] = factors

    /// What the two sides of a trade pay together, for each unit of a cost a share.
    member internal _.Payers: float = Array.sum factors

    /// δ, in shares per √day.
    member internal _.Noise: float = noise

    /// γσ².
    member internal _.Penalty: float = penalty

    /// Missing where needs are permanent, or as good as that.
    member internal _.Faded: FadingLongRun option = faded

    /// E v·G′(v), in currency a day.
    member internal _.MarginalPaid: float =
        match faded with
        | Some found -> found.MarginalPaid
        | None -> penalty * solution.Variance

    /// The economy that was solved.
    member _.Economy: Economy = economy

    /// The cost that was solved.
    member _.Cost: Cost = cost

    /// κ: the rate at which trading needs fade, a day. Zero in the paper.
    member _.NeedReversion: float = reversion

    /// μ̄ = γ̄sσ²: the mean return with or without costs, in currency a day.
    member _.FrictionlessReturn: float = Frictionless.expectedReturn economy 0.0

    /// Shares that change hands a day, on average. For permanent needs it is δ²ν(0).
    member _.Turnover: float =
        match faded with
        | Some found -> found.Turnover
        | None -> if noise = 0.0 then 0.0 else noise * noise * solution.Density 0.0

    /// An estimate of the absolute error in the turnover, where needs fade and it is solved on a grid.
    member _.TurnoverError: Nullable<float> = estimate _.TurnoverError

    /// The same for the welfare loss.
    member _.WelfareError: Nullable<float> = estimate (fun found -> 2.0 * found.Loss * found.RelativeError)

    /// The stationary standard deviation of the state, in shares.
    member _.StateStd: float = sqrt solution.Variance

    /// The stationary standard deviation of the return about the frictionless one, in currency a day.
    member this.ReturnStd: float = abs returnLoading * this.StateStd

    /// What both agents together lose against the frictionless market, in currency a day.
    member _.WelfareLoss: float = 2.0 * solution.Loss

    /// Nobody trades while the state is within this many shares of zero. Zero for a smooth cost, and where trading has
    /// ceased altogether.
    member _.NoTradeHalfWidth: float = halfWidth

    /// g: the first agent's marginal trading cost at a need z and a state, in currency a share. Where fading needs and
    /// a large spread have made trading cease, so that the turnover is zero, it throws an InvalidOperationException.
    member _.MarginalCostAt(need: float, state: float) : float =
        checkFinite (nameof need) need
        checkFinite (nameof state) state

        match faded with
        | Some found -> found.MarginalCost(need, state)
        | None -> -float(sign state) * solution.MarginalCost(abs state)

    /// g(x): the first agent's marginal trading cost at a state, in currency a share.
    member this.MarginalCost(state: float) : float = this.MarginalCostAt(0.0, state)

    /// H(g): the shares the first agent buys a day, at a need z and a state. Under a purely proportional cost it is
    /// infinite outside the no-trade region.
    member this.TradingRateAt(need: float, state: float) : float =
        if cost.IsProportional then
            let struct (low, high) =
                match faded with
                | Some found -> found.Edges need
                | None -> struct (-halfWidth, halfWidth)

            if state >= low && state <= high then 0.0 else Math.CopySign(infinity, low - state)
        else
            meanCost.Rate(this.MarginalCostAt(need, state))

    /// H(g(x)): the shares the first agent buys a day. Under a purely proportional cost it is infinite outside
    /// the no-trade region.
    member this.TradingRate(state: float) : float = this.TradingRateAt(0.0, state)

    /// ν(x): the stationary density of the state, per share. Infinite at zero if there is no reason to trade.
    member _.Density(state: float) : float = solution.Density(abs state)

    /// μ − μ̄ at a state, in currency a day. It is (γ¹ − γ²)σ²x/2 if both agents pay the same cost.
    member _.ReturnAdjustment(state: float) : float = returnLoading * state

    /// The turnover and the welfare loss.
    override this.ToString() : string =
        "Long run: turnover "
        + show this.Turnover
        + " shares a day, welfare loss "
        + show this.WelfareLoss
        + " a day"

/// Solves for long-run equilibria.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module LongRun =
    /// Theorem 4.2: a Brownian motion reflected at ±l.
    let private proportional (scale: float) (penalty: float) (noise: float) : float * ErgodicOde.Solution =
        let width = Math.Cbrt(1.5 * scale * noise * noise / penalty)

        let marginalCost (x: float) =
            let share = min 1.0 (x / width)
            0.5 * scale * share * (3.0 - share * share)

        width,
        {
            Loss = 0.5 * penalty * width * width
            Variance = width * width / 3.0
            MarginalCost = marginalCost
            Density = fun x -> if x <= width then 0.5 / width else 0.0
        }

    /// Remark 3.6: an Ornstein–Uhlenbeck process.
    let private quadratic (scale: float) (penalty: float) (noise: float) : ErgodicOde.Solution =
        let slope = sqrt (penalty * scale)
        let variance = 0.5 * noise * noise * scale / slope

        {
            Loss = 0.5 * noise * noise * slope
            Variance = variance
            MarginalCost = fun x -> slope * x
            Density = fun x -> exp (-0.5 * x * x / variance) / sqrt (2.0 * Math.PI * variance)
        }

    /// With no reason to trade, the agents only unwind their initial imbalance.
    let private atRest (cost: Cost) (penalty: float) : ErgodicOde.Solution =
        {
            Loss = 0.0
            Variance = 0.0
            MarginalCost = fun x -> cost.InverseLegendre(0.5 * penalty * x * x)
            Density = fun x -> if x = 0.0 then infinity else 0.0
        }

    /// With P = γσ²: within the spread G* is zero, so y = (2cx − Px³/3)/δ². This is its first root of y = λ.
    let private halfWidth (spread: float) (penalty: float) (noise: float) (loss: float) : float =
        let peak = sqrt (2.0 * loss / penalty)
        2.0 * peak * sin (asin (min 1.0 (0.75 * spread * noise * noise / (loss * peak))) / 3.0)

    /// P = γσ² and δ = (γ¹β¹ − γ²β²)/((γ¹ + γ²)σ).
    let internal coefficients (economy: Economy) : float * float =
        let first = economy.Agents[0]
        let second = economy.Agents[1]
        let share = (Frictionless.toleranceShares economy)[0]

        0.5 * (first.RiskAversion + second.RiskAversion) * economy.Volatility ** 2.0,
        Frictionless.unshared share first.Endowment (Frictionless.totalEndowment economy)
        / economy.Volatility

    let private permanent
        (cost: Cost)
        (penalty: float)
        (noise: float)
        : Result<float * ErgodicOde.Solution, ModelError> =
        match cost.QuadraticScale with
        | _ when noise = 0.0 -> Ok(0.0, atRest cost penalty)
        | _ when cost.IsProportional -> Ok(proportional cost.Spread penalty noise)
        | Some scale -> Ok(0.0, quadratic scale penalty noise)
        | None ->
            ErgodicOde.solve cost penalty (abs noise)
            |> Result.map (fun solution -> halfWidth cost.Spread penalty noise solution.Loss, solution)

    /// Fading needs, seen at z = 0.
    let private withoutNeed (cost: Cost) (faded: FadingLongRun) : Result<float * ErgodicOde.Solution, ModelError> =
        match faded.HalfWidth cost.IsProportional with
        | None -> fail ErrorKind.NotConverged "The edge of the no-trade region was not found." "Check the cost's scale."
        | Some width ->
            Ok(
                width,
                {
                    Loss = faded.Loss
                    Variance = faded.Variance
                    MarginalCost = fun x -> -faded.MarginalCost(0.0, x)
                    Density = faded.Density
                }
            )

    /// The long run of a model, whose horizon plays no part. Where needs fade, a larger error than usual may be
    /// allowed.
    let internal ofModelWithin (allowed: float) (model: Model) : Result<LongRunEquilibrium, ModelError> =
        let economy, reversion = model.Economy, model.NeedReversion

        result {
            let! _ = Economy.validate economy
            do! nonNegative "need reversion" reversion
            do! CostFactors.check economy model.CostFactors
            do! Coverage.LongRun.Check model
            let cost = model.Cost.Times(CostFactors.mean model.CostFactors)
            let penalty, noise = coefficients economy
            let units = Units(penalty, noise, reversion)

            let! faded =
                if reversion = 0.0 || noise = 0.0 || FadingLongRun.isNegligible units cost then
                    Ok None
                else
                    FadingLongRun.solve allowed units cost |> Result.map Some

            let! width, solution =
                match faded with
                | Some found -> withoutNeed cost found
                | None -> permanent cost penalty noise

            let equilibrium =
                LongRunEquilibrium(
                    economy,
                    model.Cost,
                    model.CostFactors,
                    penalty,
                    noise,
                    reversion,
                    width,
                    solution,
                    faded
                )

            let total = equilibrium.Turnover + equilibrium.ReturnStd + equilibrium.WelfareLoss

            do!
                require
                    (Double.IsFinite total)
                    "scale of the results"
                    total
                    "finite: restate the economy in other units"

            return equilibrium
        }

    let internal ofModel (model: Model) : Result<LongRunEquilibrium, ModelError> = ofModelWithin 0.0 model

    let internal solveFadingWithin
        (allowed: float)
        (reversion: float)
        (economy: Economy)
        (cost: Cost)
        : Result<LongRunEquilibrium, ModelError> =
        ofModelWithin allowed { Model.create infinity economy cost with NeedReversion = reversion }

    /// The long-run equilibrium when trading needs fade at the rate κ a day: each endowment volatility is β·z in place
    /// of β·W, with dz = −κz dt + dW. It is solved on a grid, to a relative error of 1e-4, or 1e-3 for a purely
    /// proportional cost. At κ = 0 it is solve.
    let solveFading (reversion: float) (economy: Economy) (cost: Cost) : Result<LongRunEquilibrium, ModelError> =
        solveFadingWithin 0.0 reversion economy cost

    /// The long-run equilibrium of the paper's permanent needs, to a relative error of 1e-7 or better. Quadratic and
    /// proportional costs have closed forms; any other takes an ODE.
    let solve (economy: Economy) (cost: Cost) : Result<LongRunEquilibrium, ModelError> = solveFading 0.0 economy cost

    /// The same agents with a further cost, in currency a share, to the same tolerance.
    let internal withFurther
        (perShare: float)
        (equilibrium: LongRunEquilibrium)
        : Result<LongRunEquilibrium, ModelError> =
        if perShare = 0.0 then
            Ok equilibrium
        else
            ofModelWithin
                (equilibrium.Faded |> Option.fold (fun _ faded -> faded.Tolerance) 0.0)
                { Model.create infinity equilibrium.Economy (equilibrium.Cost.Plus perShare) with
                    NeedReversion = equilibrium.NeedReversion
                    CostFactors = equilibrium.CostFactors
                }

    /// E v·G′(v) / E|v|: the mean marginal cost of a share that is traded, in currency, before any cost factor. It
    /// needs some turnover.
    let internal costOfShare (equilibrium: LongRunEquilibrium) : float =
        equilibrium.MarginalPaid / equilibrium.Turnover / CostFactors.mean equilibrium.CostFactors

    /// The elasticity E of volume: a tax that doubles the cost of a share multiplies turnover by 2^E. The cost of a
    /// share is the mean marginal cost of those traded, any tax included.
    let volumeElasticity (equilibrium: LongRunEquilibrium) : Result<float, ModelError> =
        let needsTrade (market: LongRunEquilibrium) =
            if market.Turnover > 0.0 then
                Ok()
            else
                fail
                    ErrorKind.NotApplicable
                    "Volume has no elasticity, since nobody trades at this cost or at twice it."
                    "Give the agents a reason to trade, or lower the cost."

        result {
            do! needsTrade equilibrium
            let! doubled = withFurther (costOfShare equilibrium) equilibrium
            do! needsTrade doubled
            return Math.Log2(doubled.Turnover / equilibrium.Turnover)
        }

    /// What both agents truly lose, in currency a day, when a share of each trading need is a mistaken belief. It is
    /// measured against holding just what the true needs call for. Without such beliefs it is the welfare loss.
    let trueLoss (speculativeShare: float) (equilibrium: LongRunEquilibrium) : Result<float, ModelError> =
        result {
            do! within "speculative share" 0.0 1.0 speculativeShare

            if speculativeShare = 0.0 || equilibrium.Noise = 0.0 then
                return equilibrium.WelfareLoss
            elif equilibrium.NeedReversion = 0.0 then
                return!
                    invalid
                        "A speculative share needs trading needs that fade: a lasting mistake would grow without bound."
                        "State a volume elasticity, or a need reversion above zero."
            else
                // P·E(X − fδz)² + 2·E G. No agent gains by scaling all trades, which gives P·E[Xδz].
                let withNeed = equilibrium.Penalty * equilibrium.StateStd ** 2.0 + equilibrium.MarginalPaid
                let ofNeed = Units(equilibrium.Penalty, equilibrium.Noise, equilibrium.NeedReversion).Loss
                return equilibrium.WelfareLoss + speculativeShare * (speculativeShare * ofNeed - 2.0 * withNeed)
        }
