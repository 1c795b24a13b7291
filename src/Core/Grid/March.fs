/// Steps the grid's equations back from the horizon, by the second-order backward difference formula.
module internal AssetPricing.March

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open AssetPricing.Lanes

[<Literal>]
let private MostIterations = 60

[<Literal>]
let private Patience = 8

/// A step whose sweeps end with a larger relative change has failed.
[<Literal>]
let private LargestMiss = 1e-2

[<Literal>]
let private StoredSteps = 32

/// The last four steps of one unknown, newest first once a step has begun.
[<Sealed>]
type private Trail(rows: int, nodes: int) =
    let sheets = Array.init 4 (fun _ -> Sheet(rows, nodes))
    let history = Sheet(rows, nodes)

    member val Edges: Lanes[] = Array.zeroCreate nodes
    member _.Now: Sheet = sheets[0]

    /// Starts a step from an extrapolation, with the given weights on earlier steps for it and for the history.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member this.Begin(guess: float[], memory: float[]) : Unknown =
        let oldest = sheets[3]
        Array.blit sheets 0 sheets 1 3
        sheets[0] <- oldest
        sheets[1].EdgeDifferences this.Edges
        let g1, g2, g3, m1, m2 = all guess[0], all guess[1], all guess[2], all memory[0], all memory[1]

        for row in 0 .. rows - 1 do
            let now, first, second, third, past =
                sheets[0].Row row, sheets[1].Row row, sheets[2].Row row, sheets[3].Row row, history.Row row

            for i in 0 .. nodes - 1 do
                now[i] <- fused g1 first[i] (fused g2 second[i] (g3 * third[i]))
                past[i] <- fused m1 first[i] (m2 * second[i])

        { Now = sheets[0]; Before = sheets[1]; History = history }

[<Sealed>]
type private Marcher(domain: Domain, rates: RateTable, level: Level, tolerance: float) =
    let pair = domain.Pair
    let across, along, lefts = domain.Across level, domain.Along level, domain.Lefts level
    let rows, nodes = along.Length / Count, across.Length
    let frames = lefts |> Array.map domain.Frame
    let lines = LineSolver(domain, rates, across, along)
    let cost, rest = Trail(rows, nodes), Trail(rows, nodes)
    let volatility, hedge, total = Sheet(rows, nodes), Sheet(rows, nodes), Sheet(rows, nodes)
    let unit = domain.Scales.MarginalCost
    let goal = 0.02 * min tolerance 1e-3
    let mutable sweeps = 0
    let mutable shortfall = 0.0

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private _.Fill(sheet: Sheet, frame: Frame, value: float -> float) : unit =
        let level = value 0.0
        let slope = if pair.IsAffine then (value domain.Width - level) / domain.Width else 0.0
        let buffer = Array.zeroCreate Count

        for row in 0 .. rows - 1 do
            let target, centre = sheet.Row row, fused lines.Positions[row] (all frame.Shear) (all frame.Offset)

            for i in 0 .. nodes - 1 do
                let w = centre + all across[i]

                if pair.IsAffine then
                    target[i] <- fused w (all slope) (all level)
                else
                    for lane in 0 .. Count - 1 do
                        buffer[lane] <- value w[lane]

                    target[i] <- Vector512.Create<float> buffer

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private _.Restrain(unknown: Unknown) : unit =
        for row in 0 .. rows - 1 do
            let now, before = unknown.Now.Row row, unknown.Before.Row row

            for i in 0 .. nodes - 1 do
                now[i] <- lines.Limit(now[i], before[i])

            if pair.Cost.IsProportional then
                for i in 0 .. nodes - 1 do
                    now[i] <- choose (above (all pair.Cost.Spread) (magnitude before[i])) now[i] before[i]

    member private this.Prepare(n: int) : Step =
        let dt = lefts[n] - lefts[n - 1]
        let ratio = if n > 1 then dt / (lefts[n - 1] - lefts[n - 2]) else 0.0
        let memory = [| (1.0 + ratio) / dt; -ratio * ratio / (1.0 + ratio) / dt |]
        // Extrapolation is in the step's number, in which the solution is smooth, and no further than steps exist.
        let guess =
            [|
                [| 1.0; 0.0; 0.0 |]
                [| 1.0 + ratio; -ratio; 0.0 |]
                [| 2.0 + ratio; -1.0 - 2.0 * ratio; ratio |]
            |][min 2 (n - 1)]

        let slice = pair.At(pair.Horizon - lefts[n])
        this.Fill(volatility, frames[n], slice.Volatility)
        this.Fill(hedge, frames[n], slice.Hedge)
        this.Fill(total, frames[n], slice.Total)

        let rate (read: Frame -> float) =
            memory[0] * (read frames[n] - read frames[n - 1])
            + memory[1] * (read frames[n] - read frames[max 0 (n - 2)])

        let step =
            {
                Cost = cost.Begin(guess, memory)
                Rest = rest.Begin(guess, memory)
                Volatility = volatility
                Hedge = hedge
                Total = total
                Implicit = memory[0] + memory[1]
                Shear = frames[n].Shear
                OffsetRate = rate _.Offset
                ShearRate = rate _.Shear
            }

        this.Restrain step.Cost
        step

    /// Sweeps over the rows, up and down in turn, until the changes are far below the tolerance.
    member private this.Advance(n: int) : bool =
        let step = this.Prepare n
        let weights = lines.ByRow(domain.DistanceAlong lefts[n] >> domain.Weight)
        let mutable iteration = 0
        let mutable miss = infinity

        while iteration < MostIterations && miss > goal do
            let reversed = (iteration + n) % 2 = 1
            // A long iteration is damped more and more, unless the lines limit their own steps, and stops waiting for
            // positions that the market cannot have reached by now.
            let late = max 0 (iteration - Patience + 1)
            let damping = if pair.Cost.IsProportional then 1.0 else max 0.2 (pown 0.8 late)
            let floor = all (if late = 0 then 1e-2 else 1e-8)

            cost.Now.Exchange cost.Edges
            rest.Now.Exchange rest.Edges
            Array.Clear lines.Extremes

            for k in 0 .. rows - 1 do
                let row = if reversed then rows - 1 - k else k
                lines.Improve(step, row, reversed, iteration, damping, greatest weights[row] floor)

            let sizes = lines.Extremes |> Array.map top
            let priceSize = abs pair.Heterogeneity * sizes[2]
            let restSize = min sizes[3] priceSize + 1e-6 * (priceSize + sizes[3])
            miss <- max (sizes[0] / (sizes[2] + 1e-300)) (sizes[1] / (damping * restSize + 1e-300))
            iteration <- iteration + 1

        sweeps <- sweeps + iteration
        shortfall <- shortfall + max goal miss
        miss <= LargestMiss

    /// Y, S − S̄ and σ − σ̄ at a node of a row.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Read(y: Lanes[], q: Lanes[], i: int) : struct (Lanes * Lanes * Lanes) =
        let low, high, theta = max 0 (i - 1), min (nodes - 1) (i + 1), all pair.Heterogeneity
        let perWidth = all (if pair.Endogenous then 1.0 / (across[high] - across[low]) else 0.0)
        struct (y[i], fused theta y[i] q[i], fused theta (y[high] - y[low]) (q[high] - q[low]) * perWidth)

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private this.Store() : float32[] =
        let stored = GC.AllocateUninitializedArray<float32>(3 * Count * rows * nodes)
        let perUnit = all (1.0 / unit)

        for row in 0 .. rows - 1 do
            let y, q = cost.Now.Row row, rest.Now.Row row

            for i in 0 .. nodes - 1 do
                let struct (marginal, price, adjustment) = this.Read(y, q, i)
                let at = 3 * Count * (row * nodes + i)
                Vector512.Narrow(marginal * perUnit, price * perUnit).CopyTo(stored, at)
                Vector512.Narrow(adjustment * perUnit, Lanes.Zero).GetLower().CopyTo(stored, at + 2 * Count)

        stored

    member private this.Monitors() : float[] =
        let line = Array.IndexOf(along, pair.Start)

        let read (z: float) (pick: struct (Lanes * Lanes * Lanes) -> Lanes) =
            (Interpolation.cubic across z)
                .Apply(fun i ->
                    (pick (this.Read(cost.Now.Row(line % rows), rest.Now.Row(line % rows), i)))[line / rows])

        [|
            read domain.Start (fun struct (_, price, _) -> price)
            read domain.Start (fun struct (_, _, adjustment) -> adjustment)
            for side in [ 0.0; -1.0; 1.0 ] do
                read (domain.Start + 0.5 * side * domain.Width) (fun struct (marginal, _, _) -> marginal)
        |]

    member this.Run(checkpoint: Action) : Result<Surface, float> =
        let steps = lefts.Length - 1

        let stride =
            Seq.initInfinite (fun k -> 1 <<< k) |> Seq.find (fun stride -> steps / stride < 2 * StoredSteps)

        let stored = ResizeArray [ this.Store() ]
        let mutable n = 1

        while n <= steps && this.Advance n do
            checkpoint.Invoke()

            if n % stride = 0 then
                stored.Add(this.Store())

            n <- n + 1

        if n <= steps then
            Error lefts[n]
        else
            Ok
                {
                    Across = across
                    Along = along
                    Lefts = Array.init stored.Count (fun k -> lefts[k * stride])
                    Stored = stored.ToArray()
                    Unit = unit
                    Monitors = this.Monitors()
                    Sweeps = float sweeps / float steps
                    Shortfall = shortfall / float steps
                }

/// The solution at one level, or the days left when the equations could no longer be solved.
let solve
    (domain: Domain)
    (rates: RateTable)
    (level: Level)
    (tolerance: float)
    (checkpoint: Action)
    : Result<Surface, float> =
    Marcher(domain, rates, level, tolerance).Run checkpoint
