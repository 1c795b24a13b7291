/// Abdi and Ranaldo's estimator of a bid–ask spread (Review of Financial Studies 30, 2017). It needs no opening prices,
/// which are the ones that files most often get wrong.
module internal AssetPricing.AbdiRanaldo

open System
open MathNet.Numerics.Statistics

/// The mean of 4(cₜ − mₜ)(cₜ − mₜ₊₁), for log closes c and log mid-ranges m. None without two such terms.
let estimate (bars: Edge.Bar[]) : Edge.SquaredSpread option =
    let middles = bars |> Array.map (fun bar -> 0.5 * log (bar.High * bar.Low))

    let term (period: int) =
        let close = log bars[period].Close
        4.0 * (close - middles[period]) * (close - middles[period + 1])

    let terms = Array.init (max 0 (bars.Length - 1)) term |> Array.filter Double.IsFinite

    if terms.Length < 2 then
        None
    else
        Some
            {
                Value = ArrayStatistics.Mean terms
                StandardError = sqrt (ArrayStatistics.Variance terms / float terms.Length)
            }
