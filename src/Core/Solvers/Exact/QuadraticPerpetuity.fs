/// A perpetual stock under a quadratic cost, for two agents. The Riccati equations turn algebraic:
///     Y = F·ψ + E·z,   S − S̄ = A + B·z + θF·ψ,   σ = σ̄ + B,
/// where F and E follow from σ, which leaves one root. Until the last change of the cost, Riccati takes over.
module internal AssetPricing.QuadraticPerpetuity

/// The root is found to the last digits, and the formulas lose a few of them.
[<Literal>]
let private RelativeError = 1e-12

let solve (market: Market) : Result<Solution, ModelError> =
    result {
        let! setting = Setting.For(Coverage.PerpetualFormula, market)
        let pair = Pair.ofSetting setting
        let lastChange = (Array.last market.Periods).From
        let scale, discount = (pair.CostAt lastChange).QuadraticScale.Value, market.Discount
        let slice = pair.At 0.0
        let frictionless, hedge = slice.Volatility 0.0, slice.Hedge 1.0
        let decay = pair.Reversion + discount

        // F solves F²/λ − rF = γσ². This form of its negative root does not cancel.
        let perShare (volatility: float) =
            let penalty = Equations.pairCostDrift pair.RiskAversion volatility 1.0 0.0
            -2.0 * penalty / (discount + sqrt (discount * discount + 4.0 * penalty / scale))

        let perNeed (volatility: float) =
            -(Equations.pairCostDrift pair.RiskAversion volatility 0.0 hedge)
            / (decay - perShare volatility / scale)

        // With a total endowment, a higher volatility earns a premium that moves with the need, and so damps itself.
        let damping = if pair.Endogenous then decay / (decay + pair.Aggregate * slice.Total 1.0) else 1.0
        let priceSlope (volatility: float) = damping * pair.Heterogeneity * perNeed volatility
        let miss (volatility: float) = volatility - frictionless - priceSlope volatility

        match (if pair.Endogenous then Roots.positiveRoot miss frictionless else Some frictionless) with
        | None ->
            return!
                fail
                    ErrorKind.NoEquilibrium
                    "No equilibrium was found: no positive volatility is consistent with the trades that it causes."
                    "Lower the cost, or bring the risk aversions closer together."
        | Some volatility ->
            let adjustment = if pair.Endogenous then priceSlope volatility else 0.0
            let level = -(Equations.premium pair.Aggregate pair.Shares frictionless adjustment 0.0) / discount

            let backward (need: float) (position: float) : Backward =
                {
                    MarginalCosts = setting.PairCosts(perShare volatility * position + perNeed volatility * need)
                    PriceAdjustment =
                        level + priceSlope volatility * need + pair.Heterogeneity * perShare volatility * position
                    VolatilityAdjustment = adjustment
                }

            let initial = backward 0.0 pair.Start
            let errorOf (value: float) = RelativeError * abs value

            if lastChange = 0.0 then
                return
                    Policy.Everywhere(fun _ need at -> backward need at[0])
                    |> PolicySolution.create
                        setting
                        "closed-form"
                        initial
                        (errorOf initial.PriceAdjustment, errorOf adjustment)
            else
                let firstCost (cost: float) = (setting.PairCosts cost)[0]
                let costs = [| firstCost (perShare volatility); firstCost (perNeed volatility); 0.0 |]
                let prices = [| pair.Heterogeneity * perShare volatility; priceSlope volatility; level |]
                return! Riccati.solveUntil setting lastChange (Array.append costs prices)
    }
