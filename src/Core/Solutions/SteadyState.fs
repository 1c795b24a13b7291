namespace AssetPricing

/// What a stationary solver finds for two agents at constant volatility (the paper's Sections 3 and 4). The state X is
/// the first agent's position less the frictionless one, in shares, and follows dX = H(g)dt + δdz. The need z is W,
/// unless it fades. Marginal costs are under the mean of the two agents' costs.
[<NoEquality; NoComparison>]
type internal SteadyState =
    {
        /// The mean of the two agents' costs.
        Cost: Cost
        /// γσ².
        Penalty: float
        /// δ, in shares per √day.
        Noise: float
        /// In shares a day.
        Turnover: float
        TurnoverError: float
        /// The relative error of the other means.
        RelativeError: float
        /// The standard deviation of the state, in shares.
        StateStd: float
        /// What both agents together lose against the frictionless market, in currency a day.
        WelfareLoss: float
        /// E v·G′(v), in currency a day.
        MarginalPaid: float
        /// While there is no need, nobody trades within this many shares of zero.
        NoTradeHalfWidth: float
        /// The stationary density of the state, per share.
        Density: float -> float
        /// g at a need and a state, in currency a share.
        MarginalCost: float -> float -> float
        /// The least and the greatest state at which nobody trades at a need, under a purely proportional cost.
        Edges: float -> struct (float * float)
        /// Whether it was solved on a grid, as it is unless needs are permanent, or as good as that.
        IsOnGrid: bool
        /// Whether a large spread has ended all trade. Then no marginal cost or trading rate was solved for.
        HasCeased: bool
    }

    /// H(g): the shares that the first agent buys a day, at a need and a state. Under a purely proportional cost it is
    /// infinite outside the no-trade region.
    member this.TradingRate: float -> float -> float =
        if this.Cost.IsProportional then
            fun need state ->
                let struct (low, high) = this.Edges need
                if state >= low && state <= high then 0.0 else System.Math.CopySign(infinity, low - state)
        else
            fun need state -> this.Cost.Rate(this.MarginalCost need state)
