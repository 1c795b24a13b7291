/// The long run of two agents. Under permanent needs, quadratic and proportional costs have closed forms, and any other
/// takes an ODE. Fading needs are solved on a grid.
module internal AssetPricing.LongRun

open System
open AssetPricing.Fading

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
let coefficients (economy: Economy) : float * float =
    let first = economy.Agents[0]
    let second = economy.Agents[1]
    let share = (Frictionless.toleranceShares economy)[0]

    0.5 * (first.RiskAversion + second.RiskAversion) * economy.Volatility ** 2.0,
    Frictionless.unshared share first.Endowment (Frictionless.totalEndowment economy)
    / economy.Volatility

let private permanent (cost: Cost) (penalty: float) (noise: float) : Result<float * ErgodicOde.Solution, ModelError> =
    match cost.QuadraticScale with
    | _ when noise = 0.0 -> Ok(0.0, atRest cost penalty)
    | _ when cost.IsProportional -> Ok(proportional cost.Spread penalty noise)
    | Some scale -> Ok(0.0, quadratic scale penalty noise)
    | None ->
        ErgodicOde.solve cost penalty (abs noise)
        |> Result.map (fun solution -> halfWidth cost.Spread penalty noise solution.Loss, solution)

/// What the closed forms and the ODE of permanent needs are good to.
[<Literal>]
let private PermanentError = 1e-7

let private ofPermanentNeeds (cost: Cost) (penalty: float) (noise: float) : Result<SteadyState, ModelError> =
    permanent cost penalty noise
    |> Result.map (fun (width, law) ->
        let turnover = if noise = 0.0 then 0.0 else noise * noise * law.Density 0.0

        {
            Cost = cost
            Penalty = penalty
            Noise = noise
            Turnover = turnover
            TurnoverError = PermanentError * turnover
            RelativeError = PermanentError
            StateStd = sqrt law.Variance
            WelfareLoss = 2.0 * law.Loss
            MarginalPaid = penalty * law.Variance
            NoTradeHalfWidth = width
            Density = abs >> law.Density
            MarginalCost = fun _ state -> -float(sign state) * law.MarginalCost(abs state)
            Edges = fun _ -> struct (-width, width)
            IsOnGrid = false
            HasCeased = false
        })

let private solve (market: Market) : Result<SteadyState, ModelError> =
    let economy, reversion = market.Economy, market.NeedReversion

    result {
        let! _ = Economy.validate economy
        do! nonNegative "need reversion" reversion
        do! CostFactors.check economy market.Values.CostFactors

        do!
            Coverage.LongRun.Check(
                market.Sharing { market.Values with Horizon = Horizon.days infinity; Changes = [||] }
            )
        // The agents trade as if each paid the mean of their costs.
        let cost = market.TaxedCost.Times(CostFactors.mean market.Values.CostFactors)
        let penalty, noise = coefficients economy
        let units = Units(penalty, noise, reversion)

        let! steady =
            if reversion = 0.0 || noise = 0.0 || FadingLongRun.isNegligible units cost then
                ofPermanentNeeds cost penalty noise
            else
                FadingLongRun.solve units cost

        let total = steady.Turnover + abs market.ReturnLoading * steady.StateStd + steady.WelfareLoss
        do! require (Double.IsFinite total) "scale of the results" total "finite: restate the economy in other units"
        return steady
    }

/// A market's steady state, which is solved once.
let steadyState (market: Market) : Result<SteadyState, ModelError> =
    market.Check() |> Result.bind (fun () -> market.Memo.Once(fun () -> solve market))

/// E v·G′(v) / E|v|: the mean marginal cost of a share that is traded, in currency, before any cost factor. It
/// needs some turnover.
let costOfShare (market: Market) (steady: SteadyState) : float =
    steady.MarginalPaid / steady.Turnover / CostFactors.mean market.Values.CostFactors

/// The elasticity E of volume: a tax that doubles the cost of a share multiplies turnover by 2^E. The cost of a
/// share is the mean marginal cost of those traded, any tax included.
let volumeElasticity (market: Market) : Result<float, ModelError> =
    let withTrade (steady: SteadyState) =
        if steady.Turnover > 0.0 then
            Ok steady
        else
            fail
                ErrorKind.NotApplicable
                "Volume has no elasticity, since nobody trades at this cost or at twice it."
                "Give the agents a reason to trade, or lower the cost."

    let ofDoubling (steady: SteadyState) () : Result<float, ModelError> =
        solve (Market { market.Values with Cost = market.Values.Cost.Plus(costOfShare market steady) })
        |> Result.bind withTrade
        |> Result.map (fun doubled -> Math.Log2(doubled.Turnover / steady.Turnover))

    steadyState market |> Result.bind withTrade |> Result.bind (ofDoubling >> market.Memo.Once)

/// What both agents truly lose, in currency a day, when a share of each trading need is a mistaken belief. It is
/// measured against holding just what the true needs call for. Without such beliefs it is the welfare loss.
let trueLoss (market: Market) (steady: SteadyState) : Result<float, ModelError> =
    let mistaken = market.SpeculativeShare

    if mistaken = 0.0 || steady.Noise = 0.0 then
        Ok steady.WelfareLoss
    elif market.NeedReversion = 0.0 then
        invalid
            "A speculative share needs trading needs that fade: a lasting mistake would grow without bound."
            "State a volume elasticity, or a need reversion above zero."
    else
        // P·E(X − fδz)² + 2·E G. No agent gains by scaling all trades, which gives P·E[Xδz].
        let withNeed = steady.Penalty * steady.StateStd ** 2.0 + steady.MarginalPaid
        let ofNeed = Units(steady.Penalty, steady.Noise, market.NeedReversion).Loss
        Ok(steady.WelfareLoss + mistaken * (mistaken * ofNeed - 2.0 * withNeed))

/// The shares a day that are traded beside the agents' and pay no tax. They stay as they are under another tax.
let exemptTurnover (market: Market) : Result<float, ModelError> =
    if market.ExemptShare = 0.0 then
        Ok 0.0
    else
        steadyState (defaultArg market.Values.Observed market)
        |> Result.map (fun observed -> observed.Turnover * market.ExemptShare / (1.0 - market.ExemptShare))

let solution (market: Market) : Result<LongRunSolution, ModelError> =
    result {
        let! steady = steadyState market
        let! exempt = exemptTurnover market
        let! loss = trueLoss market steady
        let traded = market.Values.Paid.Traded

        // What the tax adds to the loss is on the value really traded, as its revenue is.
        let! untaxedLoss =
            if traded = 1.0 then
                Ok loss
            else
                steadyState market.Untaxed |> Result.bind (trueLoss market)

        return LongRunSolution(market, steady, exempt, untaxedLoss + traded * (loss - untaxedLoss))
    }
