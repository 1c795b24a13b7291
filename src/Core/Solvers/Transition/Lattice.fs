namespace AssetPricing.Transitions

// The transition is solved for agents who trade only in the middle of each of some equal steps. That problem's policy
// is found backward, and the law of the state forward by the adjoint of the same interpolation. Both err by the order
// of one step, so two lengths of step are extrapolated.

open System
open AssetPricing

/// What moves the imbalance between trades.
type internal Motion =
    {
        /// |δ|, in shares per √day.
        Noise: float
        /// κ, a day.
        Reversion: float
        /// The largest standard deviation of the imbalance under any of the costs, in shares.
        Widest: float
    }

/// A value before the noise takes this weight of the value in a row, so many nodes further on.
[<Struct>]
type internal Tap = { Row: int; Shift: int; Weight: float }

/// The points of the transition's state: rows of the need δz, each with equally spaced imbalances X. The noise moves
/// both alike. Permanent needs take one row, since nothing then depends on the need.
[<Sealed>]
type internal Lattice(motion: Motion, spacing: float, stepDays: float) =
    /// The rows span so many standard deviations of the need on each side, and the nodes so many of the imbalance.
    [<Literal>]
    let NeedReach = 4.5

    [<Literal>]
    let ImbalanceReach = 5.5

    /// A row has at least so many nodes on each side of zero.
    [<Literal>]
    let FewestNodes = 12

    /// The noise is interpolated on so many nodes, and between rows on so many.
    [<Literal>]
    let AlongRows = 6

    [<Literal>]
    let AcrossRows = 4

    let half = max FewestNodes (int (ceil (ImbalanceReach * motion.Widest / spacing)))
    let nodes = 2 * half + 1
    let stride = Dense.strideOf nodes
    let deviation = if motion.Reversion > 0.0 then motion.Noise / sqrt (2.0 * motion.Reversion) else 0.0

    /// The rows are so many nodes apart. The narrower the no-trade region, the less it changes with the need.
    let rowSpacing = max 1 (int (deviation / motion.Widest))

    let sideRows = int (ceil (NeedReach * deviation / (spacing * float rowSpacing)))
    let rows = 2 * sideRows + 1

    /// The need in each row, in nodes.
    let needs = Array.init rows (fun row -> float ((row - sideRows) * rowSpacing))

    /// The three-point Gauss–Hermite rule for a step's noise, interpolated on whole shifts.
    let tapsOf (need: float) : Tap[] =
        let drift = Need.advance motion.Reversion stepDays 0.0 need - need
        let shock = motion.Noise * sqrt (3.0 * Need.variance motion.Reversion stepDays) / spacing

        [|
            for move, chance in [ drift - shock, 1.0 / 6.0; drift, 2.0 / 3.0; drift + shock, 1.0 / 6.0 ] do
                let shifts = Array.init AlongRows (fun place -> floor move + float (place + 1 - AlongRows / 2))
                let along = Lagrange.through shifts 0 (AlongRows - 1) move

                for shift, weight in Array.zip shifts along.Value do
                    let across = Lagrange.near needs AcrossRows (Math.Clamp(need + shift, needs[0], needs[rows - 1]))

                    for place, share in Array.indexed across.Value do
                        (across.First + place, int shift), chance * weight * share
        |]
        |> Array.groupBy fst
        |> Array.map (fun ((row, shift), parts) -> { Row = row; Shift = shift; Weight = Array.sumBy snd parts })
        |> Array.filter (fun tap -> tap.Weight <> 0.0)

    let taps = Array.map tapsOf needs

    /// Takes values back over a step's noise, or as its adjoint takes masses forward. A row's ends stand for all
    /// beyond.
    member private _.ApplyNoise(isAdjoint: bool, source: float[]) : float[] =
        let target = Array.zeroCreate source.Length

        for row in 0 .. rows - 1 do
            for tap in taps[row] do
                let inline places (node: int) =
                    let own = row * stride + node
                    let reached = tap.Row * stride + Math.Clamp(node + tap.Shift, 0, nodes - 1)
                    if isAdjoint then struct (reached, own) else struct (own, reached)

                let mutable node = 0

                while node < nodes do
                    let struct (into, from) = places node

                    if node + tap.Shift >= 0 && node + max 0 tap.Shift + Lanes.Count <= nodes then
                        let groups = (nodes - node - max 0 tap.Shift) / Lanes.Count

                        for group in 0 .. groups - 1 do
                            let at = group * Lanes.Count
                            store target (into + at) (load target (into + at) + load source (from + at) * tap.Weight)

                        node <- node + groups * Lanes.Count
                    else
                        target[into] <- target[into] + tap.Weight * source[from]
                        node <- node + 1

        target

    member _.Rows: int = rows
    member _.Nodes: int = nodes

    /// The length of a row in an array of values, which is a whole number of vectors.
    member _.Stride: int = stride

    member _.Size: int = rows * stride

    /// In shares.
    member _.Spacing: float = spacing

    member _.StepDays: float = stepDays

    /// X at each point, in shares.
    member val Imbalances: float[] =
        Array.init (rows * stride) (fun place -> spacing * float (min (place % stride) (nodes - 1) - half))

    /// The mean of some values after a step's noise.
    member this.Expected(values: float[]) : float[] = this.ApplyNoise(false, values)

    /// The masses after a step's noise.
    member this.Diffused(masses: float[]) : float[] = this.ApplyNoise(true, masses)

    /// The need's own law, with no imbalance.
    member _.Balanced() : float[] =
        let densities =
            needs |> Array.map (fun need -> Fading.Averages.targetDensity (need * spacing / (deviation + Tiny)))

        let masses = Array.zeroCreate (rows * stride)

        densities
        |> Array.iteri (fun row density -> masses[row * stride + half] <- density / Array.sum densities)

        masses
