/// The field solver's error estimate.
module internal AssetPricing.FieldError

open MathNet.Numerics.Statistics

/// What the errors of the initial price and volatility adjustments are measured against where those are small.
let typical (system: FieldSystem) : float * float =
    let price, volatility = system.Sizes
    let setting, model = system.Setting, system.Model

    let premium =
        2.0
        * setting.Aggregate
        * model.Economy.Shares
        * system.Scales.Volatility
        * model.Horizon
        * volatility
    // An agent who starts away from their target has a marginal cost, whose error enters the price.
    let lopsided =
        if system.Scales.Gap > 0.01 * system.PositionUnit || not setting.IsAffine then
            price
        else
            0.0

    if model.Endogenous then
        max lopsided (0.1 * min price premium), 0.1 * volatility
    else
        price, 0.0

/// The absolute and the relative error of a value from the mean of some networks. It adds up their scatter, part of the
/// distance from a network of half the size, and an allowance for what the residuals on fresh paths may hide.
let estimate
    (values: float[])
    (mean: float)
    (halfSize: float)
    (loss: float)
    (memory: float)
    (typical: float)
    : float * float =
    let size, deviation = max (abs mean) typical, ArrayStatistics.StandardDeviation values
    let scatter = 2.5 * deviation * sqrt (min 1.0 (memory / float values.Length))
    let coarseness = 0.3 * max 0.0 (abs (halfSize - mean) - memory * deviation)
    let error = scatter + coarseness + 0.06 * sqrt loss * size
    error, (if size > 0.0 then error / size else 0.0)
