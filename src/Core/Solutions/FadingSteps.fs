/// Steps of the long-run state when needs fade, so that trading depends on the need as well as on the state.
module internal AssetPricing.FadingSteps

open System

/// A need loses at most one part in so many of itself in a step, which leaves its bridge all but Brownian.
[<Literal>]
let private StepsPerFading = 16.0

/// How stiff the trading is, is judged at so many states up to two and a half standard deviations.
[<Literal>]
let private Probes = 10

/// Reflection within the step. The position changes only when the need pushes it along an edge, so it follows from the
/// need's extreme, which is drawn as a Brownian bridge's. No path touches both edges in one step.
let reflected (steady: SteadyState) (reversion: float) : float * StateSteps.Step =
    let noise = steady.Noise
    let toCross = (4.0 * noise / steady.NoTradeHalfWidth) ** 2.0
    let count = StateSteps.stepsPerDay (max toCross (StepsPerFading * reversion))
    let variance = noise * noise / count

    count,
    StateSteps.Step(fun need state shock key index ->
        let struct (low, high) = steady.Edges need
        let side = if state + 0.5 * shock >= 0.5 * (low + high) then 1.0 else -1.0
        let reach = StateSteps.bridgeMaximum variance (side * shock) key index
        let struct (lowThen, highThen) = steady.Edges(need + side * reach / noise)
        let pushed = max 0.0 (side * (state - (if side > 0.0 then highThen else lowThen)) + reach)
        let free = state + shock - side * pushed
        let struct (lowAfter, highAfter) = steady.Edges(need + shock / noise)
        let held = Math.Clamp(free, lowAfter, highAfter)
        struct (held, pushed + abs (free - held)))

/// Strang splitting of trading and noise.
let smooth (steady: SteadyState) (reversion: float) : float * StateSteps.Step =
    let width, noise = steady.StateStd, steady.Noise
    let rate = steady.TradingRate

    // The probes are at the position of an agent who has not traded, where the state is δz.
    let stiffnessAt (probe: int) =
        let state = 2.5 * width * float probe / float Probes
        let nudge = 0.01 * width
        (rate (state / noise) (state - nudge) - rate (state / noise) (state + nudge)) / (2.0 * nudge)

    let stiffness = Seq.init (Probes + 1) stiffnessAt |> Seq.max

    let count =
        StateSteps.stepsPerDay (max (StateSteps.toResolve stiffness noise width) (StepsPerFading * reversion))

    let duration = 0.5 / count

    // The rate is taken as linear in the state, with the slope that a first move shows. That flow is exact.
    let trade (need: float) (state: float) : float =
        let first = rate need state

        if first = 0.0 then
            state
        else
            let trial = first * duration / (1.0 + abs first * duration / width)
            let decay = (first - rate need (state + trial)) / trial * duration
            state + first * duration * (if decay > 1e-5 then (1.0 - exp -decay) / decay else 1.0)

    count,
    StateSteps.Step(fun need state shock _ _ ->
        let before = trade need state
        let after = trade (need + shock / noise) (before + shock)
        struct (after, abs (state - before) + abs (before + shock - after)))
