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

    let calibrated =
        lazy
            (ObservedCalibration.fitWithin
                0.0
                (not shape.IsProportional)
                None
                { ObservedCalibration.defaults with VolumeElasticity = Some elasticity }
                { ProportionalCost = 1.0 / UnitPrice; RiskAversionRatio = 1.0 }
                unitFigures
                unitShape)

    let costPerShare (holding: Holding) = holding.ShareCost * holding.Figures.MeanPrice

    /// The days of turnover that make a usual imbalance.
    member _.TimeUnit(holding: Holding) : float =
        let penalty, _ =
            LongRun.coefficients (Calibration.economyWith targets.Values.Settings holding.Figures 0.0)

        sqrt (costPerShare holding / (penalty * holding.Figures.Turnover))

    /// The holding's market, without any tax.
    member this.MarketOf(holding: Holding) : Result<Market, ModelError> =
        let turnover, timeUnit = holding.Figures.Turnover, this.TimeUnit holding

        let rescale (found: CalibratedMarket) =
            let noise = found.Economy.Agents.Head.Endowment * turnover * sqrt timeUnit

            Market.create
                (Calibration.economyWith targets.Values.Settings holding.Figures noise)
                (unitShape.InUnits(1.0 / turnover, 1.0 / (found.ScaleFactor * costPerShare holding * turnover)))
            |> Market.withFadingNeeds (found.NeedReversion / timeUnit)
            |> Market.withCostFactors targets.CostFactors

        Result.map rescale calibrated.Value
