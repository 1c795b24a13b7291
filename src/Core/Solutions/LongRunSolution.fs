namespace AssetPricing

/// A market far from any horizon, at constant volatility. The first agent's imbalance is their position less the
/// frictionless one.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type LongRunSolution internal (market: Market, solved: SteadyState, exemptTurnover: float, trueLoss: float) =
    let economy = market.Economy
    let relativeError, turnoverError = solved.RelativeError, solved.TurnoverError
    let returnLoading = market.ReturnLoading
    let withError (value: float) = Estimate(value, Some(relativeError * abs value))
    let factors = market.CostFactors
    let paid = market.Values.Paid

    /// The market at a need and an imbalance, with its price as yet unmoved.
    let describe (need: float) (imbalance: float) : Snapshot =
        let position = (Frictionless.positions economy need).Head + imbalance
        let cost = solved.MarginalCost need imbalance / CostFactors.mean factors
        let rate = solved.TradingRate need imbalance

        {
            Time = 0.0
            Brownian = need
            Price = economy.Price
            Volatility = economy.Volatility
            Return = Frictionless.expectedReturn economy need + returnLoading * imbalance
            PriceAdjustment = 0.0
            VolatilityAdjustment = 0.0
            Positions = [| position; economy.Shares - position |]
            MarginalCosts = [| factors[0] * cost; 0.0 - factors[1] * cost |]
            TradingRates = [| rate; 0.0 - rate |]
            Factors = if market.NeedReversion > 0.0 then [| need |] else [||]
        }

    member internal _.Steady: SteadyState = solved

    /// The market that was solved.
    member _.Market: Market = market

    /// Whether it was solved on a grid, as fading needs are, and not in closed form or by an ODE.
    member _.IsOnGrid: bool = solved.IsOnGrid

    /// μ̄ = γ̄sσ²: the mean return with or without costs, in currency a day.
    member _.FrictionlessReturn: float = Frictionless.expectedReturn economy 0.0

    /// The shares that the agents trade a day, on average.
    member _.Turnover: Estimate = Estimate(solved.Turnover, Some turnoverError)

    /// The same with the exempt volume.
    member _.TotalTurnover: Estimate = Estimate(solved.Turnover + exemptTurnover, Some turnoverError)

    /// What the market's tax brings in, in currency a day.
    member this.Revenue: Estimate = this.Turnover.Times(market.TaxOnShare * paid.Traded)

    /// What both agents truly lose against the frictionless market, any tax included, in currency a day.
    member _.WelfareLoss: Estimate =
        Estimate(trueLoss, Some(relativeError * max (abs trueLoss) solved.WelfareLoss))

    /// The standard deviation of the imbalance, in shares.
    member _.ImbalanceStd: Estimate = withError solved.StateStd

    /// The standard deviation of the return about the frictionless one, in currency a day.
    member _.ReturnStd: Estimate = withError (abs returnLoading * solved.StateStd)

    /// While there is no need, nobody trades at an imbalance within this many shares of zero.
    member _.NoTradeHalfWidth: float = solved.NoTradeHalfWidth

    /// The stationary density of the imbalance, per share.
    member _.Density(imbalance: float) : float = solved.Density imbalance

    /// μ − μ̄ at an imbalance, in currency a day. It is (γ¹ − γ²)σ²x/2 if both agents pay the same cost.
    member _.ReturnAdjustment(imbalance: float) : float = returnLoading * imbalance

    /// The first agent's marginal cost at an imbalance while there is no need, under the mean of both agents' costs.
    /// Where trading has ceased, so that the turnover is zero, it throws an InvalidOperationException.
    member _.MarginalCost(imbalance: float) : float = solved.MarginalCost 0.0 imbalance

    /// The shares that the first agent then buys a day. Under a purely proportional cost it is zero or infinite.
    member _.TradingRate(imbalance: float) : float = solved.TradingRate 0.0 imbalance

    /// The market at a need (z, or W if needs are permanent) and the first agent's shares.
    member _.At(need: float, position: float) : Result<Snapshot, ModelError> =
        result {
            do! all [ finite "need" need; finite "position" position ]
            do! Simulation.checkTrading solved
            return describe need (position - (Frictionless.positions economy need).Head)
        }

    /// The market along a Brownian path, at time zero and at the end of each of some days. The price starts at the
    /// economy's, and earns the mean of the returns at each day's two ends.
    member _.Simulate(path: BrownianPath, days: int) : Result<Snapshot[], ModelError> =
        let accrued (daily: float[]) =
            Array.pairwise daily |> Array.scan (fun sum (early, late) -> sum + 0.5 * (early + late)) 0.0

        Simulation.pathAndNeeds market solved days path
        |> Result.map (fun (simulated, needs) ->
            let earned = accrued simulated.Return
            let added = accrued (Array.map ((*) returnLoading) simulated.State)

            Array.init (days + 1) (fun day ->
                { describe needs[day] simulated.State[day] with
                    Time = float day
                    Brownian = simulated.Brownian[day]
                    Price = economy.Price + earned[day] + economy.Volatility * simulated.Brownian[day]
                    PriceAdjustment = added[day]
                }))
        |> Result.map (if market.TaxedCost.IsProportional then Trading.withMeanRates else id)

    /// Statistics of many seeded paths, in memory that does not grow with their number.
    member _.Statistics(days: int, paths: int, seed: int64) : Result<SimulationSummary, ModelError> =
        Simulation.summarise market solved days paths seed 0 (System.Action<float> ignore) |> Result.map fst

    member internal this.Summary: string =
        $"Long run: turnover {this.Turnover} shares a day, welfare loss {this.WelfareLoss} a day, "
        + $"tax revenue {this.Revenue} a day"

    /// The turnover, the welfare loss and the revenue, with their errors.
    override this.ToString() : string = this.Summary

/// What it does in the long run to replace a market's tax by another, with the agents held fixed.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type TaxEffect internal (before: LongRunSolution, after: LongRunSolution, netWelfare: float) =
    let errorOf (read: LongRunSolution -> Estimate) = (read before).Error.Value + (read after).Error.Value

    /// The market under its own tax.
    member _.Before: LongRunSolution = before

    /// The market under the new one.
    member _.After: LongRunSolution = after

    /// The added revenue, in currency a day.
    member _.RevenueChange: Estimate =
        Estimate(after.Revenue.Value - before.Revenue.Value, Some(errorOf _.Revenue))

    /// The added revenue less the added loss, in currency a day. Without mistaken beliefs it is minus the deadweight
    /// loss.
    member _.NetWelfare: Estimate = Estimate(netWelfare, Some(errorOf _.Revenue + errorOf _.WelfareLoss))

    member internal this.Summary: string =
        $"Tax effect: turnover from {show before.Turnover.Value} to {show after.Turnover.Value} shares a day, "
        + $"revenue change {this.RevenueChange} a day, net welfare {this.NetWelfare} a day"

    /// The changes in turnover, revenue and welfare.
    override this.ToString() : string = this.Summary
