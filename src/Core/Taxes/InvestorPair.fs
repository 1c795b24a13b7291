namespace AssetPricing

/// A stock as its investors trade it without any tax.
[<NoEquality; NoComparison>]
type internal Holding =
    {
        /// With their own turnover, and any stated expected return.
        Figures: MarketFigures
        /// Their cost for one side, as a fraction of the mean price.
        ShareCost: float
    }

/// The pair of agents that holds a stock, matched without tax to the investors' own volume, cost and elasticity. It is
/// calibrated once, in units in which the cost of a share, the turnover and γσ² are all one, and rescaled to each
/// stock. The shape is the cost of a trading rate in those units.
[<Sealed>]
type internal InvestorPair(targets: Targets, shape: Cost, elasticity: float) =
    /// The price in these units, which plays no part.
    [<Literal>]
    let UnitPrice = 1e6

    let unitShape = shape.Times(1.0 / shape.Marginal 1.0)

    let unitFigures =
        {
            MeanPrice = UnitPrice
            MeanReturn = 0.5
            Volatility = 1.0
            Shares = 1.0
            Turnover = 1.0
        }

    let unitTargets =
        Targets.paper
        |> Targets.withShareCost (1.0 / UnitPrice)
        |> Targets.withRiskAversionRatio 1.0
        |> Targets.withElasticity elasticity

    let calibrated = lazy (FadeSearch.fit (not shape.IsProportional) None unitTargets unitFigures unitShape)

    let costPerShare (holding: Holding) = holding.ShareCost * holding.Figures.MeanPrice

    /// The days of turnover that make a usual imbalance.
    member _.TimeUnit(holding: Holding) : float =
        sqrt (costPerShare holding / (Calibration.penalty targets holding.Figures * holding.Figures.Turnover))

    /// The holding's market, without any tax.
    member _.MarketOf(holding: Holding) : Result<Market, ModelError> =
        calibrated.Value
        |> Result.map (Rescaling.apply targets holding.Figures (costPerShare holding, holding.Figures.Turnover))
        |> Result.map (fun found ->
            Market.Of(found.Economy, found.Cost, found.Reversion) |> Market.withCostFactors targets.CostFactors)
