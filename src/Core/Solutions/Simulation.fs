namespace AssetPricing

open System

/// One path of a long-run steady. Each list has an entry for day 0 and for the end of every day.
type LongRunPath =
    {
        /// W, in √days.
        Brownian: float[]
        /// X: the first agent's position less the frictionless one, in shares.
        State: float[]
        /// μ: the expected return, in currency a day.
        Return: float[]
        /// The first agent's shares.
        FirstPosition: float[]
        /// The second agent's shares.
        SecondPosition: float[]
        /// Shares traded during the day. Day 0 holds the initial bulk trade.
        Volume: float[]
    }

/// Statistics over all days of all paths.
type SimulationSummary =
    {
        /// Shares traded a day, with the initial bulk trade.
        Turnover: float
        /// The standard deviation of the state, in shares.
        StateStd: float
        /// The standard deviation of the return about the frictionless one, in currency a day.
        ReturnStd: float
        /// The state at the middle of each of the histogram's equal bins.
        BinStates: float[]
        /// The simulated density of the state in each bin, per share.
        BinDensities: float[]
    }

/// Seeded simulation of a long-run steady. Paths with the same seed and index share their Brownian motion.
[<RequireQualifiedAccess>]
module internal Simulation =
    [<Literal>]
    let MaxDays = 1_000_000

    [<Literal>]
    let MaxPaths = 1_000_000

    /// The most steps in a day, 2²⁰, since a day's Brownian path is held in memory.
    [<Literal>]
    let private MostStepsPerDay = 1048576.0

    /// The most steps of all paths together. More would run for many minutes.
    [<Literal>]
    let private MostSteps = 2e10

    let private simulator (market: Market) (steady: SteadyState) (days: int) (paths: int) =
        let economy = market.Economy
        let frictionless = Frictionless.positions economy 0.0 |> List.toArray
        let gap = (Economy.initialGaps economy frictionless)[0]
        let noise = steady.Noise
        let reversion = market.NeedReversion
        let width = steady.NoTradeHalfWidth
        let bulk = market.TaxedCost.IsProportional
        let start = if bulk then Math.Clamp(gap, -width, width) else gap

        let count, step =
            match steady.IsOnGrid, bulk with
            | true, true -> FadingSteps.reflected steady reversion
            | true, false -> FadingSteps.smooth steady reversion
            | false, true -> StateSteps.reflected width noise
            | false, false -> StateSteps.smooth steady start

        let fading = Need.advance reversion (1.0 / count) 0.0 1.0 - 1.0
        let loading = Need.advance reversion (1.0 / count) 1.0 0.0
        let baseReturn = Frictionless.expectedReturn economy 0.0
        let returnLoading = market.ReturnLoading
        let returnSlope = Frictionless.expectedReturn economy 1.0 - baseReturn

        // A path, and the need z on each of its days.
        let run (path: BrownianPath) : LongRunPath * float[] =
            let perDay = int count
            let blockDays = max 1 (1024 / perDay)
            let fine = Array.zeroCreate (blockDays * perDay + 1)
            let extremes = path.Companion(-1).Key
            let brownian = Array.zeroCreate (days + 1)
            let states = Array.create (days + 1) start
            let volume = Array.zeroCreate (days + 1)
            volume[0] <- abs (gap - start)
            let needs = if reversion > 0.0 then Array.zeroCreate (days + 1) else brownian
            let mutable state = start
            let mutable need = 0.0

            for day in 0 .. days - 1 do
                if day % blockDays = 0 then
                    path.Fill(day / blockDays, float blockDays, fine)

                let first = day % blockDays * perDay

                for k in 0 .. perDay - 1 do
                    let change = fading * need + loading * (fine[first + k + 1] - fine[first + k])
                    let index = int64 day * int64 perDay + int64 k
                    let struct (next, traded) = step.Invoke(need, state, noise * change, extremes, index)
                    need <- need + change
                    state <- next
                    volume[day + 1] <- volume[day + 1] + traded

                needs[day + 1] <- need
                brownian[day + 1] <- fine[first + perDay]
                states[day + 1] <- state

            let positions = Array.map2 (fun z x -> frictionless[0] - noise * z + x) needs states

            {
                Brownian = brownian
                State = states
                Return = Array.map2 (fun z x -> baseReturn + returnSlope * z + returnLoading * x) needs states
                FirstPosition = positions
                SecondPosition = positions |> Array.map (fun position -> economy.Shares - position)
                Volume = volume
            },
            needs

        if count <= MostStepsPerDay && count * float days * float paths <= MostSteps then
            Ok run
        else
            fail
                ErrorKind.NotConverged
                ("Following this market takes " + show count + " steps a day, too many for " + string days + " days.")
                "Simulate fewer days or paths; the long-run equilibrium has the same statistics exactly."

    let checkTrading (steady: SteadyState) : Result<unit, ModelError> =
        if steady.HasCeased then
            fail
                ErrorKind.NotApplicable
                "Trading has ceased in this market, so there is none to evaluate or simulate."
                "Lower the cost or the tax, or let the needs fade more slowly."
        else
            Ok()

    let private prepare (market: Market) (steady: SteadyState) (days: int) (paths: int) =
        all
            [
                within "number of days" 1.0 (float MaxDays) (float days)
                within "number of paths" 1.0 (float MaxPaths) (float paths)
                checkTrading steady
            ]
        |> Result.bind (fun () -> simulator market steady days paths)

    /// The market along one Brownian path from its initial positions, with the need z on each day.
    let pathAndNeeds
        (market: Market)
        (steady: SteadyState)
        (days: int)
        (brownian: BrownianPath)
        : Result<LongRunPath * float[], ModelError> =
        prepare market steady days 1 |> Result.map (fun run -> run brownian)

    /// Statistics of the paths BrownianPath(seed, 0), BrownianPath(seed, 1), …, with the first few of them. It calls
    /// checkpoint with the share that is done, which may throw to stop.
    let summarise
        (market: Market)
        (steady: SteadyState)
        (days: int)
        (paths: int)
        (seed: int64)
        (keep: int)
        (checkpoint: Action<float>)
        : Result<SimulationSummary * LongRunPath[], ModelError> =
        let bins = 48
        let binWidth = max (8.0 * steady.StateStd / float bins) 1e-300

        // Counts by bin, then the sums of volume, state and squared state.
        let volumeSum = bins
        let stateSum = bins + 1
        let squareSum = bins + 2

        let tally (path: LongRunPath) =
            let sums = Array.zeroCreate (bins + 3)
            sums[volumeSum] <- Array.sum path.Volume

            for day in 1..days do
                let x = path.State[day]
                let bin = floor (x / binWidth) + float (bins / 2)
                sums[stateSum] <- sums[stateSum] + x
                sums[squareSum] <- sums[squareSum] + x * x

                if bin >= 0.0 && bin < float bins then
                    sums[int bin] <- sums[int bin] + 1.0

            sums

        prepare market steady days paths
        |> Result.map (fun run ->
            let kept = Array.zeroCreate (min keep paths)

            let tallyOf (index: int) =
                let path, _ = run (BrownianPath(seed, index))

                if index < kept.Length then
                    kept[index] <- path

                tally path

            // Sums are added in the order of the paths, so the thread count changes nothing.
            let addChunk (sums: float[]) (chunk: int[]) =
                checkpoint.Invoke(float chunk[0] / float paths)
                chunk |> Parallel.map tallyOf |> Array.fold (Array.map2 (+)) sums

            let means =
                seq { 0 .. paths - 1 }
                |> Seq.chunkBySize 64
                |> Seq.fold addChunk (Array.zeroCreate (bins + 3))
                |> Array.map (fun sum -> sum / (float days * float paths))

            let spread = sqrt (max 0.0 (means[squareSum] - means[stateSum] ** 2.0))
            let shown = if steady.StateStd > 0.0 then bins else 0

            {
                Turnover = means[volumeSum]
                StateStd = spread
                ReturnStd = abs (market.ReturnLoading * spread)
                BinStates = Array.init shown (fun i -> (float (i - bins / 2) + 0.5) * binWidth)
                BinDensities = Array.init shown (fun i -> means[i] / binWidth)
            },
            kept)
