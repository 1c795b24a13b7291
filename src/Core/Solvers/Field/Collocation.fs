namespace AssetPricing

/// States at which the equations are imposed, in the units of a FieldSystem.
///
/// A trainer gives the unknowns' jets there. Each state has blocks with an entry for each unknown: their values, their
/// drifts without trading, their slopes in each direction of noise, and their slopes in each agent's coordinate.
[<Sealed>]
type internal Collocation(system: FieldSystem, states: FieldState[]) =
    let agents = system.Agents
    let directions = system.Directions
    let conditions = states |> Array.map system.Conditions
    let root = sqrt system.TimeUnit

    /// The shock of the differences in noise, in √(time units). A second difference keeps ten digits over it.
    let step = 1e-3

    /// The step of the central differences in time, in time units. It balances their rounding and their truncation.
    let timeStep = 1e-5

    let shocked (read: FieldState -> 'T) (state: FieldState) (k: int) : 'T * 'T =
        read (system.Shocked(state, k, step * root)), read (system.Shocked(state, k, -step * root))

    /// How fast the logarithm of the cost's scale moves in each direction.
    let illiquidity =
        states
        |> Array.map (fun state ->
            Array.init directions (fun k ->
                let up, down =
                    if directions = 1 then
                        1.0, 1.0
                    else
                        shocked (fun at -> (system.Conditions at).CostScale) state k

                log (up / down) / (2.0 * step * root)))

    member _.States: FieldState[] = states

    /// For each state, blocks of an entry for each input: the inputs, their drifts without trading, and their slopes in
    /// each direction of noise.
    member _.Inputs(tilt: float) : float[] =
        states
        |> Array.collect (fun state ->
            let read (at: FieldState) = system.Coordinates(at, tilt)

            let later (dt: float) =
                read
                    { state with
                        Time = state.Time + dt
                        Need = state.Need - dt * system.Market.NeedReversion * state.Need
                        Factors =
                            state.Factors
                            |> Array.mapi (fun k f -> f + dt * system.Market.Values.Factors[k].Drift state.Time f)
                    }

            let centre = read state
            let dt = timeStep * system.TimeUnit
            let drift = Array.map2 (fun after before -> (after - before) / (2.0 * timeStep)) (later dt) (later -dt)
            let pairs = Array.init directions (shocked read state)

            for up, down in pairs do
                for i in 2..agents do
                    drift[i] <- drift[i] + 0.5 * (up[i] - 2.0 * centre[i] + down[i]) / (step * step)

            let slope (up: float) (down: float) = (up - down) / (2.0 * step)
            Array.concat [ centre; drift; pairs |> Array.collect (fun (up, down) -> Array.map2 slope up down) ])

    /// For each state, every envelope and then every envelope's rate of change.
    member _.Envelopes() : float[] =
        let dt = timeStep * system.TimeUnit
        let change (after: float) (before: float) = (after - before) / (2.0 * timeStep)

        states
        |> Array.collect (fun { Time = time } ->
            Array.map2 change (system.EnvelopesAt(time + dt)) (system.EnvelopesAt(time - dt))
            |> Array.append (system.EnvelopesAt time))

    member _.Residuals(jets: float[]) : Residuals =
        let evaluator = ResidualEvaluator(system, jets, states.Length)

        for s in 0 .. states.Length - 1 do
            evaluator.Add(s, states[s].Deviations, conditions[s], illiquidity[s])

        evaluator.Result
