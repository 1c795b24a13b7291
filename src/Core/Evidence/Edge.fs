/// EDGE, the estimator of a bid–ask spread from open, high, low and close prices (Ardia, Guidotti and Kroencke, Journal
/// of Financial Economics 161, 2024). A price that is not known is NaN, and so is every term that needs it.
module internal AssetPricing.Edge

open System

/// One period's prices.
[<Struct>]
type Bar = { Open: float; High: float; Low: float; Close: float }

/// An estimate of the squared spread, as a fraction of the price. Noise can make it negative.
[<Struct>]
type SquaredSpread = { Value: float; StandardError: float }

/// The mean of a term over the periods in which it is known, and their number.
let inline private average (periods: int) ([<InlineIfLambda>] term: int -> float) : struct (float * int) =
    let mutable sum = 0.0
    let mutable count = 0

    for period in 1 .. periods - 1 do
        let value = term period

        if not (Double.IsNaN value) then
            sum <- sum + value
            count <- count + 1

    struct (sum / float count, count)

let inline private mean (periods: int) ([<InlineIfLambda>] term: int -> float) : float =
    let struct (value, _) = average periods term
    value

/// One if two prices differ, and zero if they do not.
let private differs (one: float) (other: float) : float =
    if Double.IsNaN(one + other) then nan
    elif one = other then 0.0
    else 1.0

/// None if the prices moved in fewer than two periods, or never within a period.
let estimate (prices: Bar[]) : SquaredSpread option =
    let logOf (price: float) = if price > 0.0 then log price else nan

    let bars =
        prices
        |> Array.map (fun bar ->
            {
                Open = logOf bar.Open
                High = logOf bar.High
                Low = logOf bar.Low
                Close = logOf bar.Close
            })

    let periods = bars.Length
    let inline middle (t: int) = 0.5 * (bars[t].High + bars[t].Low)
    let inline openToMiddle (t: int) = middle t - bars[t].Open
    let inline closeToMiddle (t: int) = middle t - bars[t - 1].Close
    let inline overnight (t: int) = bars[t].Open - bars[t - 1].Close
    let inline intoClose (t: int) = bars[t - 1].Close - middle (t - 1)

    // One if the price moved at all in a period, which shows that there was a trade.
    let inline moved (t: int) =
        max (differs bars[t].High bars[t].Low) (differs bars[t].Low bars[t - 1].Close)

    let struct (shareMoved, known) = average periods moved

    let opensInside =
        mean periods (fun t -> moved t * differs bars[t].Open bars[t].High)
        + mean periods (fun t -> moved t * differs bars[t].Open bars[t].Low)

    let closesInside =
        mean periods (fun t -> moved t * differs bars[t - 1].Close bars[t - 1].High)
        + mean periods (fun t -> moved t * differs bars[t - 1].Close bars[t - 1].Low)

    let openDrift = mean periods openToMiddle / shareMoved
    let closeDrift = mean periods closeToMiddle / shareMoved
    let nightDrift = mean periods overnight / shareMoved

    // Two unbiased estimates for each period, from the bounce of the open and of the close between bid and ask.
    let inline bounces (t: int) (intoOpen: float) (afterClose: float) =
        let afterOpen = openToMiddle t - openDrift * moved t
        -4.0 * (afterOpen * intoOpen / opensInside + afterClose * intoClose t / closesInside)

    let inline first (t: int) =
        bounces t (bars[t].Open - middle (t - 1)) (closeToMiddle t - closeDrift * moved t)

    let inline second (t: int) =
        bounces t (overnight t) (overnight t - nightDrift * moved t)

    let firstMean, secondMean = mean periods first, mean periods second
    let firstVariance = mean periods (fun t -> pown (first t - firstMean) 2)
    let secondVariance = mean periods (fun t -> pown (second t - secondMean) 2)

    let weight =
        if firstVariance + secondVariance > 0.0 then
            secondVariance / (firstVariance + secondVariance)
        else
            0.5

    let value = weight * firstMean + (1.0 - weight) * secondMean

    let struct (variance, terms) =
        average periods (fun t -> pown (weight * first t + (1.0 - weight) * second t - value) 2)

    if round (shareMoved * float known) >= 2.0 && terms > 1 && Double.IsFinite(value + variance) then
        Some { Value = value; StandardError = sqrt (variance / float (terms - 1)) }
    else
        None
