/// All markets of one elasticity and one shape of cost are the same but for their units. With c the cost of a share, T
/// the turnover and P = γσ², the state's unit is X = √(cT/P) and that of time is X/T.
module internal AssetPricing.Rescaling

/// Two taxes that differ by less than this share are the same but for rounding.
[<Literal>]
let private Rounding = 1e-9

/// The match for other figures, in which a share costs, and the agents trade, so many times as much. The cost keeps its
/// shape relative to the turnover.
let apply (targets: Targets) (figures: MarketFigures) (byCost: float, byTurnover: float) (earlier: Match) : Match =
    let earlierPenalty, earlierNoise = LongRun.coefficients earlier.Economy
    let byState = sqrt (byCost * byTurnover * earlierPenalty / Calibration.penalty targets figures)

    { earlier with
        Economy = Calibration.economyWith targets figures (earlierNoise * sqrt (byState * byTurnover))
        Cost = earlier.Cost.InUnits(1.0 / byTurnover, 1.0 / (byCost * byTurnover))
        Reversion = earlier.Reversion * byTurnover / byState
    }

/// What FadeSearch.fit gives, from an earlier fit to the same elasticity, without solving anything. None if the cost
/// has a unit of its own, as any but a single power has, or if the tax is another multiple of the cost of a share.
let tryFit (matchScale: bool) (earlier: Fit) (targets: Targets) (figures: MarketFigures) (cost: Cost) : Match option =
    let hasNoUnit = if matchScale then cost.SinglePower.IsSome && cost.Spread = 0.0 else cost.IsProportional

    let byCost =
        if matchScale then
            targets.ShareCost * figures.MeanPrice / (earlier.Targets.ShareCost * earlier.Figures.MeanPrice)
        else
            cost.Spread / earlier.Found.Cost.Spread

    let tax = targets.ExistingTax.Mean * figures.MeanPrice

    let isTaxAlike =
        abs (tax - byCost * targets.ExistingTax.Mean * earlier.Figures.MeanPrice) <= Rounding * tax

    if hasNoUnit && isTaxAlike && figures.Turnover > 0.0 && (Calibration.check targets figures).IsOk then
        let found = apply targets figures (byCost, figures.Turnover / earlier.Figures.Turnover) earlier.Found
        let factor = found.Cost.Marginal figures.Turnover / cost.Marginal figures.Turnover
        Some { found with ScaleFactor = factor }
    else
        None
