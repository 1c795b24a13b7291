/// Draws states at which to fit and check the equations, by letting the agents trade as a network says.
module internal AssetPricing.Sampling

open System

/// Where on a path its states are taken, as eighths of it before its end. Many agents' paths take most of a round, and
/// their nudges set the states of one path well apart.
let private eighthsBack (system: FieldSystem) : int list = if system.Agents > 2 then [ 0; 2; 1; 3 ] else [ 0; 2 ]

/// z and the factors after a step, with the noise multiplied by a gain, which is negative on a mirrored path.
let private wander
    (system: FieldSystem)
    (key: uint64)
    (gain: float)
    (drift: float)
    (dt: float)
    (state: FieldState)
    : FieldState =
    let shock = gain * sqrt dt * Noise.normal key 0L
    let reversion = system.Market.NeedReversion

    { state with
        Time = state.Time + dt
        Need = Need.advance reversion dt shock state.Need + drift * Need.fadedDays reversion dt
        Factors =
            state.Factors
            |> Array.mapi (fun k ->
                Factor.advance
                    system.Market.Values.Factors[k]
                    state.Time
                    dt
                    shock
                    (gain * Noise.normal key (int64 k + 1L)))
    }

/// A state near the start. Paths from the start itself would leave the slopes there open, and those of a factor without
/// noise open everywhere.
let private scatter (system: FieldSystem) (key: uint64) (gain: float) (state: FieldState) : FieldState =
    let shock (index: int) =
        let spread = if index = 0 then system.NeedSpread system.TimeUnit else sqrt system.TimeUnit
        0.3 * gain * spread * Noise.normal key (int64 index)

    let moved =
        Seq.fold (fun at k -> system.Shocked(at, k, shock k)) state (seq { 0 .. system.Directions - 1 })

    let speed (k: int) (f: float) = abs (system.Market.Values.Factors[k].Drift 0.0 f)

    { moved with
        Factors =
            moved.Factors
            |> Array.mapi (fun k f -> f + 0.3 * speed k f * sqrt system.TimeUnit * shock (100 + k))
    }

/// One step of trading, held back where it would overshoot.
let private trade
    (system: FieldSystem)
    (network: Network)
    (clearing: Clearing)
    (dt: float)
    (state: FieldState)
    : FieldState =
    let targets = system.Targets(state, network.Tilt)
    let unknowns = Network.evaluateAt system network state.Time (system.CoordinatesFrom(state, targets))
    let struct (costScale, tax) = system.CostAt state
    clearing.Solve(Network.deviations system unknowns, costScale, tax) |> ignore
    let distance = Array.fold2 (fun sum psi target -> sum + abs (psi - target)) 0.0 state.Deviations targets
    let reach = dt * (Array.sumBy abs clearing.Rates) / (distance + 0.1 * system.PositionUnit)
    let duration = if reach > 1e-6 then dt * (1.0 - exp -reach) / reach else dt

    { state with
        Deviations = state.Deviations |> Array.mapi (fun n psi -> psi + clearing.Rates[n] * duration)
    }

/// Where a path ends, from two uniform numbers. Three in eight end near the start, where the answer is read, and one
/// near the horizon, where the solution changes fastest. If the cost changes, two more end shortly before that.
let private lastTime (market: Market) (memory: float) (choice: float) (uniform: float) : float =
    let horizon, changes = market.Days, market.ChangeDays

    match int (8.0 * choice) with
    | 0
    | 1 -> memory * uniform ** 2.0
    | 2 -> horizon * uniform ** 3.0
    | 3 -> horizon - memory * uniform ** 2.0
    | 4
    | 5 when changes.Length > 0 ->
        let day = changes[int ((4.0 * choice - 2.0) * float changes.Length)]
        day - min memory day * uniform ** 2.0
    | _ -> horizon * uniform

/// States along one path, up to a time that favours both ends of the horizon. Positions forget their past, so a path
/// to a late time starts shortly before it, from the frictionless positions.
let private path
    (system: FieldSystem)
    (network: Network)
    (clearing: Clearing)
    (key: uint64)
    (side: float)
    (widened: bool)
    : FieldState list =
    let horizon = system.Market.Days
    let unit = system.TimeUnit
    let draw (index: int) = Noise.uniform (Noise.derive key -1L) (int64 index)
    let memory = min horizon (4.0 * unit)

    let finish = lastTime system.Market memory (draw 0) (draw 1)
    let gain = side * (if widened then 1.0 + 0.8 * draw 2 ** 2.0 else 1.0)
    // The price's equation looks ahead along a z that drifts, so its samples must reach there too.
    let drift =
        if widened && system.Market.Values.Endogenous then
            -1.5 * draw 3 * system.Setting.Aggregate * system.Market.Economy.Shares * system.Scales.Volatility
        else
            0.0

    let walk (index: int) (dt: float) =
        wander system (Noise.derive key (int64 index)) gain (drift * max 0.0 (1.0 - 4.0 * unit / horizon)) dt

    let origin = if widened then scatter system (Noise.derive key 0L) gain system.Origin else system.Origin

    let near =
        if finish > 1.5 * memory then
            let far = [ 1..8 ] |> List.fold (fun state k -> walk k ((finish - memory) / 8.0) state) origin
            { far with Deviations = system.Targets(far, network.Tilt) }
        else
            origin

    let nudged (index: int64) (size: float) (state: FieldState) =
        // A nudge that suits the largest agent would take small ones far off their paths, and bias a rough price.
        let unitOf (n: int) =
            if system.IsRough then system.AgentSizes[n] * system.PositionUnit else system.PositionUnit

        let nudges =
            Array.init system.Agents (fun n -> side * size * unitOf n * Noise.normal (Noise.derive key index) (int64 n))

        let mean = Array.average nudges

        if widened then
            { state with
                Deviations = Array.map2 (fun psi by -> psi + by - mean) state.Deviations nudges
            }
        else
            state

    let start = nudged -2L (if system.Agents = 2 then 0.5 else 0.0) near
    let steps = 4 * max 1 (int (ceil (2.0 * (finish - start.Time) / unit)))
    let dt = (finish - start.Time) / float steps

    let states =
        [ 1..steps ]
        |> List.scan
            (fun state k ->
                state |> walk (8 + k) dt |> trade system network clearing (if k = steps then 0.5 * dt else dt))
            start

    let last = List.last states
    // Many agents' paths keep to a thin set, across which the slopes must be pinned down too. Where the equations are
    // rough, how thin it is matters to the answer.
    let thickness = if system.IsRough then 0.01 else 0.05

    eighthsBack system
    |> List.mapi (fun index eighths ->
        let state = if eighths = 0 then { last with Time = finish } else states[steps - eighths * steps / 8]
        nudged (-3L - int64 index) thickness state)

/// States from mirrored pairs of paths. Widened ones reach somewhat beyond where the market goes, for fitting.
let draw (system: FieldSystem) (network: Network) (key: uint64) (count: int) (widened: bool) : FieldState[] =
    let clearing = Clearing(system.Rates, system.Setting.Liquidities)

    [|
        for index in 0 .. count / (2 * (eighthsBack system).Length) - 1 do
            for side in [ 1.0; -1.0 ] do
                yield! path system network clearing (Noise.derive key (int64 index)) side widened
    |]
