namespace AssetPricing

/// A cost as a user states it: one shape or a sum of terms, with a scale or without.
[<NoEquality; NoComparison>]
type internal CostRecipe =
    {
        /// None for a sum.
        Shape: Cost option
        Terms: CostRecipe[]
        Scale: float option
        /// Whether a scale that is not stated is matched to the market. Otherwise it is one.
        IsMatched: bool
    }

/// A cost with every scale filled in.
[<NoEquality; NoComparison>]
type internal FittedCost = { Cost: Cost; Scale: float; Terms: FittedCost[] }

/// The agents, the cost and the fading of needs that match a stock's figures.
[<NoEquality; NoComparison>]
type internal Match =
    {
        /// Two agents with opposite endowments.
        Economy: Economy
        /// The cost with its scale, without any tax.
        Cost: Cost
        /// The factor by which the given cost was multiplied.
        ScaleFactor: float
        /// κ, a day.
        Reversion: float
        /// κ in the market's own unit of time. It is the same for all markets of one elasticity and shape of cost.
        Fade: float
    }

/// A calibration, with all that is needed to repeat it.
[<NoEquality; NoComparison>]
type internal Fit =
    {
        Recipe: CostRecipe
        Targets: Targets
        /// With any stated expected return.
        Figures: MarketFigures
        Cost: FittedCost
        Found: Match
    }
