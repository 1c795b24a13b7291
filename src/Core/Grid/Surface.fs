namespace AssetPricing

open System

/// Y, S − S̄ and σ − σ̄ at a point.
[<Struct>]
type internal Values = { Cost: float; Price: float; Adjustment: float }

/// The solution on one grid.
[<NoEquality; NoComparison>]
type internal Surface =
    {
        Across: float[]
        Along: float[]
        /// The days left at each stored step.
        Lefts: float[]
        /// For each stored step, Y, S − S̄ and σ − σ̄ of each node, laid out as in a Sheet.
        Stored: float32[][]
        /// What the stored values were divided by, to fit single precision in any units.
        Unit: float
        /// At the start, in full precision: S − S̄, σ − σ̄, and Y there and a width to either side.
        Monitors: float[]
        /// The mean number of sweeps that a step took.
        Sweeps: float
        /// The mean relative change at which they stopped.
        Shortfall: float
    }

    member this.Covers(z: float, position: float) : bool =
        abs z <= Array.last this.Across && position >= this.Along[0] && position <= Array.last this.Along

    /// A quantity, by its place in Stored, on any line: cubic interpolation in time and z.
    member private this.OnLines(left: float, z: float) : int -> int -> float =
        let inTime, inZ = Interpolation.cubic this.Lefts left, Interpolation.cubic this.Across z
        let rows = this.Along.Length / Lanes.Count

        fun quantity line ->
            let first = (3 * (line % rows) * this.Across.Length + quantity) * Lanes.Count + line / rows

            this.Unit
            * inTime.Apply(fun k -> inZ.Apply(fun i -> float (this.Stored[k][first + 3 * Lanes.Count * i])))

    /// Cubic interpolation in all three dimensions.
    member this.At(left: float, z: float, position: float) : Values =
        let read = this.OnLines(left, z)

        let inPosition =
            Interpolation.cubic this.Along (Math.Clamp(position, this.Along[0], Array.last this.Along))

        {
            Cost = inPosition.Apply(read 0)
            Price = inPosition.Apply(read 1)
            Adjustment = inPosition.Apply(read 2)
        }

    /// Y under a purely proportional cost. It can meet the spread at a corner between two lines, so it is interpolated
    /// from the lines on which nobody trades.
    member this.ConfinedCost(spread: float, left: float, z: float, position: float) : float =
        let cost = this.OnLines (left, z) 0

        let held (line: int) =
            line < 0 || line >= this.Along.Length || abs (cost line) >= spread * (1.0 - 1e-6)

        let below = Interpolation.interval this.Along position
        let isFree (first: int) = not (List.exists held [ first .. first + 3 ])

        match [ -1; 0; -2; 1; -3 ] |> List.map ((+) below) |> List.tryFind isFree with
        | Some first -> (Interpolation.cubic this.Along[first .. first + 3] position).Apply(fun k -> cost (first + k))
        | None ->
            let share = (position - this.Along[below]) / (this.Along[below + 1] - this.Along[below])
            cost below + share * (cost (below + 1) - cost below)
