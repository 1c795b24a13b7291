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
    }

    member this.Covers(z: float, position: float) : bool =
        abs z <= Array.last this.Across && position >= this.Along[0] && position <= Array.last this.Along

    /// Cubic interpolation in all three dimensions.
    member this.At(left: float, z: float, position: float) : Values =
        let inTime, inZ = Interpolation.cubic this.Lefts left, Interpolation.cubic this.Across z
        let inPosition = Interpolation.cubic this.Along (Math.Clamp(position, this.Along[0], Array.last this.Along))
        let rows = this.Along.Length / Lanes.Count

        let read (quantity: int) =
            this.Unit
            * inPosition.Apply(fun line ->
                let first = (3 * (line % rows) * this.Across.Length + quantity) * Lanes.Count + line / rows
                inTime.Apply(fun k -> inZ.Apply(fun i -> float (this.Stored[k][first + 3 * Lanes.Count * i]))))

        { Cost = read 0; Price = read 1; Adjustment = read 2 }
