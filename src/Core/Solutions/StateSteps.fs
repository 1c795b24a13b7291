/// Steps of the long-run state. Each scheme gives its number of steps a day, and the step of that length.
module internal AssetPricing.StateSteps

open System

/// Moves the state over one step, given the need z at its start, δ·Δz and the step's number. Returns the new state and
/// the volume.
type Step = delegate of need: float * state: float * shock: float * key: uint64 * index: int64 -> struct (float * float)

/// A power of two, so that paths of different costs share their Brownian motion.
let stepsPerDay (needed: float) : float = max 4.0 (2.0 ** ceil (Math.Log2 needed))

/// The steps a day that trading of some stiffness needs. Trading too fast to resolve is a reflection after each step,
/// whose bias is then under 0.3%.
let toResolve (stiffness: float) (noise: float) (width: float) : float =
    min (4.0 * stiffness) ((128.0 * noise / width) ** 2.0)

/// A draw of the highest point of a Brownian bridge from zero to an end.
let bridgeMaximum (variance: float) (final: float) (key: uint64) (index: int64) : float =
    0.5 * (final + sqrt (final * final - 2.0 * variance * log (Noise.uniform key index)))

/// Reflection within the step, from the exact law of a Brownian bridge's extreme, so turnover has no bias.
/// Steps are short enough that no path touches both edges in one.
let reflected (width: float) (noise: float) : float * Step =
    let count = stepsPerDay (if noise = 0.0 then 1.0 else (4.0 * noise / width) ** 2.0)
    let variance = noise * noise / count

    count,
    Step(fun _ state shock key index ->
        let side = if state + 0.5 * shock >= 0.0 then 1.0 else -1.0
        let reach = bridgeMaximum variance (side * shock) key index
        let pushed = max 0.0 (side * state + reach - width)
        let free = state + shock - side * pushed
        let held = Math.Clamp(free, -width, width)
        struct (held, pushed + abs (free - held)))

/// Strang splitting of trading and noise, with the trading rate read from a table.
let smooth (steady: SteadyState) (start: float) : float * Step =
    let width = if steady.StateStd > 0.0 then steady.StateStd else max (abs start) 1e-300
    let spacing = 1.0 / 256.0
    let size = int (Math.Asinh(10.0 + abs start / width) / spacing) + 2
    let nodes = Array.init size (fun i -> width * sinh (float i * spacing))
    // The speed has a corner at the edge of the no-trade region, so a node goes there.
    let corner = int (round (Math.Asinh(steady.NoTradeHalfWidth / width) / spacing))

    if corner > 0 && corner < size then
        nodes[corner] <- steady.NoTradeHalfWidth

    let speeds = nodes |> Array.map (fun x -> -steady.TradingRate 0.0 x)
    let slopes = Array.init (size - 1) (fun i -> (speeds[i + 1] - speeds[i]) / (nodes[i + 1] - nodes[i]))

    let visited (i: int) = steady.Density nodes[i] > 1e-2 * steady.Density 0.0

    let stiffness = slopes[[ size - 2 .. -1 .. 0 ] |> List.tryFind visited |> Option.defaultValue 0]
    let count = stepsPerDay (toResolve stiffness steady.Noise width)

    // The speed is linear on each cell of the table, so the flow across a cell is exact.
    let trade (state: float) : float =
        let mutable x = abs state
        let mutable i = Interpolation.interval nodes x
        let mutable left = 0.5 / count

        while left > 0.0 do
            let speed = speeds[i] + slopes[i] * (x - nodes[i])
            let decay = slopes[i] * left
            let move = speed * left * (if abs decay < 1e-5 then 1.0 - 0.5 * decay else (1.0 - exp -decay) / decay)

            if x - move >= nodes[i] || speeds[i] <= 0.0 then
                x <- max nodes[i] (x - move)
                left <- 0.0
            else
                left <- left - (if slopes[i] > 0.0 then log (speed / speeds[i]) / slopes[i] else (x - nodes[i]) / speed)

                x <- nodes[i]
                i <- i - 1

        Math.CopySign(x, state)

    count,
    Step(fun _ state shock _ _ ->
        let before = trade state
        let after = trade (before + shock)
        struct (after, abs (state - before) + abs (before + shock - after)))
