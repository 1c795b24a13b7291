namespace AssetPricing

/// Under a single power or a purely proportional cost, all markets of one elasticity are the same but for their units.
/// With c the cost of a share, T the turnover and P = γσ², the state's unit is X = √(cT/P) and that of time is X/T.
[<RequireQualifiedAccess>]
module internal Rescaling =
    /// Two taxes that differ by less than this share are the same but for rounding.
    [<Literal>]
    let private Rounding = 1e-9

    /// What ObservedCalibration.fitWithin gives, from its result for other figures and settings, without solving
    /// anything. None if the cost has another shape, or if the existing tax is another multiple of the cost of a share.
    let tryFit
        (matchScale: bool)
        (earlier: CalibratedMarket, earlierSettings: CalibrationSettings, earlierMarket: MarketFigures)
        (observed: ObservedTrading)
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        : CalibratedMarket option =
        let hasNoUnit = if matchScale then cost.SinglePower.IsSome && cost.Spread = 0.0 else cost.IsProportional
        let tax = observed.ExistingTax * market.MeanPrice

        let byCost =
            if matchScale then
                settings.ProportionalCost * market.MeanPrice
                / (earlierSettings.ProportionalCost * earlierMarket.MeanPrice)
            else
                cost.Spread / earlier.Cost.Spread

        let isTaxAlike = abs (tax - byCost * observed.ExistingTax * earlierMarket.MeanPrice) <= Rounding * tax

        if hasNoUnit && isTaxAlike && market.Turnover > 0.0 && (Calibration.check settings market).IsOk then
            let earlierPenalty, earlierNoise = LongRun.coefficients earlier.Economy
            let penalty, _ = LongRun.coefficients (Calibration.economyWith settings market 0.0)
            let byTurnover = market.Turnover / earlierMarket.Turnover
            let byState = sqrt (byCost * byTurnover * earlierPenalty / penalty)
            let byShape = cost.Marginal earlierMarket.Turnover / cost.Marginal market.Turnover
            let factor = if matchScale then earlier.ScaleFactor * byCost * byShape else 1.0

            let calibrated =
                {
                    Economy = Calibration.economyWith settings market (earlierNoise * sqrt (byState * byTurnover))
                    Cost = cost.Times factor
                    ScaleFactor = factor
                }

            Some(CalibratedMarket(calibrated, tax, earlier.NeedReversion * byTurnover / byState, earlier.Fade))
        else
            None
