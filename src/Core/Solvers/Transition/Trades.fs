namespace AssetPricing.Transitions

open System
open AssetPricing

/// The cubic through the four evenly spaced nodes around a place on a row.
module internal EvenCubic =
    let inline firstNode (nodes: int) (place: float) : int = max 0 (min (nodes - 4) (int place - 1))

    /// Its value and its slope.
    let inline read (nodes: int) (place: float) (values: float[]) (row: int) : struct (float * float) =
        let at, t = row + firstNode nodes place, place - float (firstNode nodes place)
        let first = values[at + 1] - values[at]
        let second = 0.5 * (values[at + 2] - values[at + 1] - first)
        let third = (values[at + 3] - values[at] - 3.0 * (values[at + 2] - values[at + 1])) * (1.0 / 6.0)
        let inner = second + (t - 2.0) * third
        let outer = first + (t - 1.0) * inner
        struct (values[at] + t * outer, outer + t * (inner + (t - 1.0) * third))

    /// The adjoint of reading its value.
    let inline scatter (nodes: int) (place: float) (mass: float) (masses: float[]) (row: int) : unit =
        let at, t = row + firstNode nodes place, place - float (firstNode nodes place)
        let sixth = mass * (1.0 / 6.0)
        masses[at] <- masses[at] - sixth * (t - 1.0) * (t - 2.0) * (t - 3.0)
        masses[at + 1] <- masses[at + 1] + 3.0 * sixth * t * (t - 2.0) * (t - 3.0)
        masses[at + 2] <- masses[at + 2] - 3.0 * sixth * t * (t - 1.0) * (t - 3.0)
        masses[at + 3] <- masses[at + 3] + sixth * t * (t - 1.0) * (t - 2.0)

/// One step's best trades under a cost. From X the agent trades to the X′ with X′ = X + Δt·H(Y(X′)), where Y is the
/// marginal cost after the trade. Places on a row are counted in nodes.
[<Sealed>]
type internal Trades(lattice: Lattice, cost: Cost) =
    /// To find its cells, a purely proportional cost is given a price impact of this share of the spread for each node.
    [<Literal>]
    let VanishingImpact = 1e-7

    /// Newton's method ends at a step of this many nodes, which leaves about its square.
    [<Literal>]
    let Accuracy = 1e-3

    /// It takes two or three steps, unless the trading rate is a very high power.
    [<Literal>]
    let MostSteps = 60

    let nodes, stride = lattice.Nodes, lattice.Stride
    let unitRate = lattice.Spacing / lattice.StepDays
    let isProportional, spread = cost.IsProportional, cost.Spread
    let perRate = 1.0 / unitRate

    let table =
        let impact = VanishingImpact * cost.Spread / unitRate
        RateTable((if cost.IsProportional then Cost(cost.Spread, [| impact, Shape.Power 2.0 |]) else cost), unitRate)

    let row () : float[] = Array.zeroCreate stride
    let costs, costSlopes, rates, rateSlopes, cells = row (), row (), row (), row (), row ()

    /// Finds the cell that each node trades into, from where each node is reached, and a first guess within it.
    member private _.Bracket(after: float[], start: int, places: float[]) : unit =
        table.Evaluate(after, start, stride, rates, rateSlopes)
        let inline origin (node: int) = float node - rates[node] * perRate
        let mutable cell = 0

        for node in 0 .. nodes - 1 do
            while cell < nodes - 2 && origin (cell + 1) < float node do
                cell <- cell + 1

            let share = (float node - origin cell) / max Tiny (origin (cell + 1) - origin cell)
            cells[node] <- float cell
            places[start + node] <- float cell + Math.Clamp(share, 0.0, 1.0)

    /// One step of Newton's method for a whole row. It returns the largest change.
    [<Runtime.BypassReadyToRun>]
    member private _.Improve(after: float[], start: int, places: float[], before: float[]) : float =
        for node in 0 .. nodes - 1 do
            let struct (value, slope) = EvenCubic.read nodes places[start + node] after start
            costs[node] <- value
            costSlopes[node] <- Double.MinNative(0.0, slope)

        table.Evaluate(costs, 0, stride, rates, rateSlopes)
        let mutable largest = 0.0

        for node in 0 .. nodes - 1 do
            let place = places[start + node]

            let next =
                if isProportional then
                    // The nearest place at which Y, going on straight, is within the spread.
                    let perCost = 1.0 / (Tiny - costSlopes[node])
                    let lowest, highest = (costs[node] - spread) * perCost, (costs[node] + spread) * perCost
                    place + Double.MaxNative(lowest, Double.MinNative(highest, float node - place))
                else
                    let miss = place - float node - rates[node] * perRate
                    place - miss / (1.0 - rateSlopes[node] * costSlopes[node] * perRate)

            let held = Double.ClampNative(next, cells[node], cells[node] + 1.0)
            places[start + node] <- held
            before[start + node] <- costs[node] + costSlopes[node] * (held - place)
            largest <- Double.MaxNative(largest, abs (held - place))

        largest

    /// Y before the trades, given Y after them, and the place that each point trades to.
    member this.Solve(after: float[]) : float[] * float[] =
        let before, places = Array.zeroCreate lattice.Size, Array.zeroCreate lattice.Size

        for start in 0..stride .. lattice.Size - 1 do
            this.Bracket(after, start, places)
            let mutable steps = 1

            while this.Improve(after, start, places, before) > Accuracy && steps < MostSteps do
                steps <- steps + 1

        before, places

    /// The masses after trading to some places, and the mean number of shares that this trades.
    static member Make(lattice: Lattice, places: float[], masses: float[]) : float[] * float =
        let moved = Array.zeroCreate lattice.Size
        let mutable traded = 0.0

        for row in 0 .. lattice.Rows - 1 do
            let start = row * lattice.Stride

            for node in 0 .. lattice.Nodes - 1 do
                let place, mass = places[start + node], masses[start + node]
                EvenCubic.scatter lattice.Nodes place mass moved start
                traded <- traded + mass * abs (place - float node)

        moved, traded * lattice.Spacing
