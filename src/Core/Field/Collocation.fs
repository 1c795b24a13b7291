namespace AssetPricing

open System
open System.Runtime.CompilerServices

/// The equations' residuals at a batch of states, and what a Newton step needs. Arrays have a row for each state.
[<NoEquality; NoComparison>]
type internal Residuals =
    {
        /// For each unknown, its drift by Itô's formula less the drift that the equations ask for.
        Values: float[]
        /// The speed of each agent's coordinate.
        Speeds: float[]
        /// The equations of the A, linearised and averaged over agents: their coefficient on the unknown itself, then
        /// on its slope in each direction of noise.
        CostTerms: float[]
        /// The same for the unknowns of the price.
        PriceTerms: float[]
        /// The sum of the squared drifts that are asked for, for each unknown.
        Sizes: float[]
    }

/// States at which the equations are imposed, in the units of a FieldSystem.
///
/// A trainer gives the unknowns' jets there: for each state, blocks with an entry for each unknown, holding their values,
/// their drifts without trading, their slopes in each direction of noise, and their slopes in each agent's coordinate.
[<Sealed>]
type internal Collocation(system: FieldSystem, states: FieldState[]) =
    let agents, directions, outputs = system.Agents, system.Directions, system.Units.Length
    let conditions = states |> Array.map system.Conditions
    let root = sqrt system.TimeUnit
    let step = 1e-3

    let shocked (read: FieldState -> 'T) (state: FieldState) (k: int) : 'T * 'T =
        read (system.Shocked(state, k, step * root)), read (system.Shocked(state, k, -step * root))

    /// How fast the logarithm of the cost's scale moves in each direction.
    let illiquidity =
        states
        |> Array.map (fun state ->
            Array.init directions (fun k ->
                let up, down = if directions = 1 then 1.0, 1.0 else shocked (fun at -> (system.Conditions at).CostScale) state k
                log (up / down) / (2.0 * step * root)))

    member _.States: FieldState[] = states

    /// For each state, blocks of an entry for each input: the inputs, their drifts without trading, and their slopes in
    /// each direction of noise.
    member _.Inputs(tilt: float) : float[] =
        states
        |> Array.collect (fun state ->
            let read (at: FieldState) = system.Coordinates(at, tilt)

            let later (dt: float) =
                read { state with Time = state.Time + dt; Factors = state.Factors |> Array.mapi (fun k f -> f + dt * system.Model.Factors[k].Drift state.Time f) }

            let centre, dt = read state, 1e-5 * system.TimeUnit
            let drift = Array.map2 (fun after before -> (after - before) / 2e-5) (later dt) (later -dt)
            let pairs = Array.init directions (shocked read state)

            for up, down in pairs do
                for i in 2 .. agents do
                    drift[i] <- drift[i] + 0.5 * (up[i] - 2.0 * centre[i] + down[i]) / (step * step)

            Array.concat [ centre; drift; yield! pairs |> Array.map (fun (up, down) -> Array.map2 (fun a b -> (a - b) / (2.0 * step)) up down) ])

    /// For each state, every envelope and then every envelope's rate of change.
    member _.Envelopes() : float[] =
        let count, dt = FieldSystem.Envelopes, 1e-5 * system.TimeUnit

        Array.init (2 * count * states.Length) (fun i ->
            let time, index = states[i / (2 * count)].Time, i % count
            if i / count % 2 = 0 then system.Envelope(index, time) else (system.Envelope(index, time + dt) - system.Envelope(index, time - dt)) / 2e-5)

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member _.Residuals(jets: float[]) : Residuals =
        let last, units, unit, setting = agents - 1, system.Units, system.TimeUnit, system.Setting
        let aversions, shares, supply = setting.RiskAversions, system.ToleranceShares, system.Model.Economy.Shares
        let feedback = if system.Model.Endogenous then 1.0 else 0.0
        let clearing = Clearing(system.Rates, agents)

        let result =
            { Values = Array.zeroCreate (states.Length * outputs)
              Speeds = Array.zeroCreate (states.Length * last)
              CostTerms = Array.zeroCreate (states.Length * (1 + directions))
              PriceTerms = Array.zeroCreate (states.Length * (1 + directions))
              Sizes = Array.zeroCreate outputs }

        let deviations, weights, risks, changes = Array.zeroCreate agents, Array.zeroCreate last, Array.zeroCreate agents, Array.zeroCreate agents
        let moved, nearby, wide = Array.zeroCreate agents, Clearing(system.Rates, agents), system.Stride
        let asked = Array.zeroCreate outputs

        for s in 0 .. states.Length - 1 do
            let given, psi, first = conditions[s], states[s].Deviations, s * (2 + directions + last) * outputs
            let inline jet (block: int) (output: int) = jets[first + block * outputs + output]
            deviations[last] <- 0.0

            for n in 0 .. last - 1 do
                deviations[n] <- jet 0 n * units[n]
                deviations[last] <- deviations[last] - deviations[n]

            clearing.Solve(deviations, given.CostScale) |> ignore
            let mutable steepness, stiffness = 1e-300, 0.0

            for n in 0..last do
                steepness <- steepness + clearing.Slopes[n]

            // How S − S̄ = Q − Σ(γ̄/γⁿ)(Aⁿ + m) moves with each A, through m too.
            for n in 0 .. last - 1 do
                weights[n] <- shares[last] - shares[n] + (if system.IsRough then (clearing.Slopes[n] - clearing.Slopes[last]) / steepness else 0.0)
                result.Speeds[s * last + n] <- clearing.Rates[n] * unit / system.PositionUnit
                stiffness <- stiffness - jet (2 + directions + n) n * units[n] / system.PositionUnit

            // The steepest agent's slope stands for all, which errs towards short steps.
            result.CostTerms[s * (1 + directions)] <- max 0.0 (unit * stiffness / float last * Array.max clearing.Slopes / given.CostScale)
            Array.Clear asked
            Array.Clear risks

            for k in 0 .. directions - 1 do
                let inline slope (output: int) = jet (2 + k) output * units[output] / root
                let inline alongW (value: float) = if k = 0 then value else 0.0
                let added = alongW given.Added + (if outputs > agents then feedback * slope agents else 0.0)
                let baseline, total = alongW given.Baseline + added, alongW given.Total
                let mutable u = slope last

                for n in 0 .. last - 1 do
                    u <- u + (shares[last] - shares[n]) * slope n

                if system.IsRough then
                    let inline meanAt (shock: float) =
                        moved[last] <- 0.0

                        for n in 0 .. last - 1 do
                            moved[n] <- deviations[n] + shock * slope n
                            moved[last] <- moved[last] - moved[n]

                        nearby.Solve(moved, given.CostScale * exp (shock * illiquidity[s][k]))

                    u <- u - (meanAt wide - meanAt -wide) / (2.0 * wide)

                u <- feedback * u
                let probe = system.Scales.Volatility
                let inline premium (at: float) = Equations.premium setting.Aggregate supply baseline at total
                let mutable meanChange = 0.0

                for n in 0..last do
                    let inline risk (at: float) = aversions[n] * Equations.exposure (baseline + at) psi[n] (alongW given.Hedges[n])
                    risks[n] <- risks[n] + risk u
                    changes[n] <- (risk (u + probe) - risk (u - probe)) / (2.0 * probe)
                    meanChange <- meanChange + changes[n] / float agents

                let term = s * (1 + directions) + 1 + k

                for n in 0 .. last - 1 do
                    result.CostTerms[term] <- result.CostTerms[term] + feedback * root * (changes[n] - meanChange) * weights[n] / float last

                result.PriceTerms[term] <- feedback * root * (premium (u + probe) - premium (u - probe)) / (2.0 * probe)
                asked[last] <- asked[last] + premium u

                if outputs > agents then
                    asked[agents] <- asked[agents] + Equations.premium setting.Aggregate supply (alongW given.Baseline) added total

            let meanRisk = Array.average risks

            for output in 0 .. outputs - 1 do
                let wanted = (if output < last then risks[output] - meanRisk else asked[output]) * unit / units[output]
                let mutable drift = jet 1 output

                for n in 0 .. last - 1 do
                    drift <- drift + result.Speeds[s * last + n] * jet (2 + directions + n) output

                result.Values[s * outputs + output] <- drift - wanted
                result.Sizes[output] <- result.Sizes[output] + wanted * wanted

        result
