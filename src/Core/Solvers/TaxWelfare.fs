/// What a market's tax does to welfare in the long run, against the same market without it.
module internal AssetPricing.TaxWelfare

open System

/// While a tax lowers the turnover by less than this share, its deadweight loss is too small a difference of two losses
/// that were solved on a grid.
[<Literal>]
let private SmallFall = 0.1

/// The loss that a tax adds, less its revenue. The takings are what its rates would bring at the turnover without it,
/// under it, and under half of it.
let deadweight
    (isOnGrid: bool)
    (addedLoss: float)
    (without: float, under: float)
    (halfway: unit -> Result<float, ModelError>)
    : Result<float, ModelError> =
    // The loss is concave in the tax, so only rounding could make either negative.
    if isOnGrid && without - under < SmallFall * without then
        // The loss grows with the tax at the rate of the takings, so Simpson's rule gives it.
        halfway () |> Result.map (fun middle -> Math.Max(0.0, (without + 4.0 * middle - 5.0 * under) / 6.0))
    else
        Ok(Math.Max(0.0, addedLoss - under))

/// The tax's revenue less the true loss that it adds, in currency a day, at the economy's price. Without mistaken
/// beliefs it is minus the deadweight loss. Unless it is refined, that is the plain difference of two losses.
let net (isRefined: bool) (market: Market) : Result<float, ModelError> =
    let takings (state: SteadyState) = market.TaxOnShare * state.Turnover

    let harmOfBeliefs (state: SteadyState) =
        LongRun.trueLoss market state |> Result.map (fun loss -> loss - state.WelfareLoss)

    let halfway () =
        market.WithTax(Tax.onEachSide (0.5 * market.Tax.Mean)) |> LongRun.steadyState |> Result.map takings

    result {
        let! taxed = LongRun.steadyState market
        let! untaxed = LongRun.steadyState market.Untaxed
        let added = taxed.WelfareLoss - untaxed.WelfareLoss

        let! lost =
            deadweight
                (isRefined && untaxed.IsOnGrid && market.Tax.Mean > 0.0)
                added
                (takings untaxed, takings taxed)
                halfway

        let! before = harmOfBeliefs untaxed
        let! after = harmOfBeliefs taxed
        return before - after - lost
    }
