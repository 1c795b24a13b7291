namespace AssetPricing

/// An equilibrium at one moment.
type Snapshot =
    {
        /// t, in days.
        Time: float
        /// W, in √days.
        Brownian: float
        /// S, in currency.
        Price: float
        /// σ, in currency per √day.
        Volatility: float
        /// μ, in currency a day.
        Return: float
        /// S − S̄.
        PriceAdjustment: float
        /// σ − σ̄.
        VolatilityAdjustment: float
        /// Each agent's shares.
        Positions: float[]
        /// Each agent's marginal trading cost Y, in currency a share. Empty if a plug-in's solver does not give them,
        /// and then so are the trading rates.
        MarginalCosts: float[]
        /// The shares each agent buys a day. Under a purely proportional cost this is zero or infinite at a
        /// moment, and along a path it is the mean over the step before.
        TradingRates: float[]
        /// The value of each factor, if the model has any. Where trading needs fade, their state z comes last.
        Factors: float[]
    }
