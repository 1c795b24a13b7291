/// The field solver's error estimate. Its weights are empirical: the tests hold the true error within three estimates
/// against Riccati, the grid and finite differences.
module internal AssetPricing.FieldError

open MathNet.Numerics.Statistics

/// The standard errors of the mean that stand for the networks' scatter. It is more than two, as they are few.
[<Literal>]
let private StandardErrors = 2.5

/// The share of the distance from a network of half the size that is taken to remain. It would be a third if errors
/// fell with the square of the size.
[<Literal>]
let private CoarsenessShare = 0.3

/// The relative error allowed for each unit of relative residual, for a bias that all networks share. It is small
/// because residuals of either sign mostly cancel along a path.
[<Literal>]
let private ResidualShare = 0.06

/// An adjustment below this share of its usual size has nearly cancelled, and is no measure for its own error.
[<Literal>]
let private CancelledShare = 0.1

/// A start within this share of a typical position from the target counts as frictionless.
[<Literal>]
let private NegligibleGap = 0.01

/// What the errors of the initial adjustments are measured against where those are small.
type Typical = { Price: float; Volatility: float }

let typical (system: FieldSystem) : Typical =
    let setting = system.Setting
    let market = system.Market
    let premiumPerVolatility = 2.0 * setting.Aggregate * market.Economy.Shares * system.Scales.Volatility
    let premium = premiumPerVolatility * market.Days * system.VolatilitySize
    // An agent who starts away from their target has a marginal cost, whose error enters the price.
    let isLopsided = system.Scales.Gap > NegligibleGap * system.PositionUnit || not setting.IsAffine
    let price = if isLopsided then system.PriceSize else CancelledShare * min system.PriceSize premium

    if market.Values.Endogenous then
        { Price = price; Volatility = CancelledShare * system.VolatilitySize }
    else
        { Price = system.PriceSize; Volatility = 0.0 }

/// The error of one adjustment.
type Estimate =
    {
        Absolute: float
        Relative: float
        /// The part of the relative error that more networks would lower.
        Scatter: float
    }

/// The error of a value from the mean of some networks. It adds up their scatter, part of the distance from a network
/// of half the size, and an allowance for what the residuals on fresh paths may hide. The memory is the number of
/// consecutive networks that are worth one independent one.
let estimate
    (values: float[])
    (mean: float)
    (halfSize: float)
    (loss: float)
    (memory: float)
    (typical: float)
    : Estimate =
    let size = max (abs mean) typical
    let deviation = ArrayStatistics.StandardDeviation values
    let scatter = StandardErrors * deviation * sqrt (min 1.0 (memory / float values.Length))
    let coarseness = CoarsenessShare * max 0.0 (abs (halfSize - mean) - memory * deviation)
    let error = scatter + coarseness + ResidualShare * sqrt loss * size
    let relative (part: float) = if size > 0.0 then part / size else 0.0
    { Absolute = error; Relative = relative error; Scatter = relative scatter }
