namespace AssetPricing

open System

/// The grid's coordinates at one time: W = z + Offset + Shear·ψ. The solution changes fastest across the line of
/// frictionless positions. The shear keeps that line at z = 0, so few lines in ψ are needed at any horizon.
[<Struct>]
type internal Frame = { Offset: float; Shear: float }

/// How often each dimension's coarsest spacing has been halved.
[<Struct>]
type internal Level = { Across: int; Along: int; Time: int }

/// The region that the grid solver covers, and its nodes at any level.
[<Sealed>]
type internal Domain(pair: Pair, narrow: bool) =
    let scales = Pair.scales pair
    let root = sqrt pair.Horizon
    let times = Interpolation.spaced 0.0 pair.Horizon 7
    let targets = times |> Array.map (Pair.target pair)

    let isSheared =
        let points = Pair.probes pair

        let slopes =
            targets
            |> Array.collect (fun target -> points |> Array.map target |> Array.pairwise)
            |> Array.map (fun (a, b) -> b - a)

        let low, high = Array.min slopes, Array.max slopes

        low * high > 0.0
        && max (low / high) (high / low) < 8.0
        && (if pair.IsAffine then 1e3 else 16.0) * scales.Noise * root > scales.Gap

    let slopeOf (target: float -> float) = (target root - target -root) / (2.0 * root)

    /// About how much the volatility adjustment tilts the line of frictionless positions, far from the horizon.
    let tiltAt (time: float) (slope: float) =
        let adjustment = 0.75 * pair.Heterogeneity * slope * scales.BalanceCost / scales.Balance
        let relative = if pair.Endogenous && isSheared then adjustment / (pair.At time).Volatility 0.0 else 0.0

        if relative > 0.0 then
            0.5 * (sqrt (1.0 + 4.0 * min relative 50.0) - 1.0)
        else
            max relative -0.5

    let frameAt (left: float) : Frame =
        if isSheared then
            let time = pair.Horizon - left
            let target = Pair.target pair time
            let slope = slopeOf target

            {
                Offset = -(target 0.0) / slope
                Shear = (1.0 + tiltAt time slope * tanh (left / scales.Relaxation)) / slope
            }
        else
            { Offset = 0.0; Shear = 0.0 }

    /// The values of W that matter: its spread, and the drift that it has in the price's equation.
    let lowW, highW =
        let slice = pair.At 0.0

        let pull (w: float) =
            -pair.Aggregate * (2.0 * pair.Shares * slice.Volatility w + slice.Total w) * pair.Horizon

        let shift (w: float) =
            if pair.Endogenous && not narrow then
                Math.Clamp(0.6 * pull w, -6.0 * root, 6.0 * root)
            else
                0.0

        let deviations = if narrow then 3.6 else 5.0
        -deviations * root + min 0.0 (shift -root), deviations * root + max 0.0 (shift root)

    /// How far the frictionless position strays from the straight line, in z, within some standard deviations.
    let wander (count: float) =
        let stray (target: float -> float) =
            let slope = slopeOf target
            [ -count * root; count * root ] |> List.map (fun w -> abs (w - (target w - target 0.0) / slope))

        targets |> Seq.collect stray |> Seq.max

    let start = let frame = frameAt pair.Horizon in -frame.Offset - frame.Shear * pair.Start
    let balance = scales.Balance / scales.Noise

    let width =
        if isSheared then
            max (if pair.IsAffine then balance else min balance (2.0 * root)) (wander 1.5)
        else
            2.0 * root

    let reach =
        if isSheared then
            max (min (5.5 * root) (16.0 * balance)) (4.0 * width) + 1.2 * abs start + wander 4.0
        else
            max -lowW highW + root

    let lowPosition, highPosition =
        let visited =
            targets |> Array.collect (fun target -> Interpolation.spaced lowW highW 21 |> Array.map target)

        let margin = if isSheared then 4.0 * width * scales.Noise else 0.25 * max scales.Balance scales.Gap
        let centre = targets[0] 0.0
        let spare = 0.2 * scales.Gap + 0.25 * margin

        min (min (Array.min visited) (centre - margin)) (pair.Start - spare),
        max (max (Array.max visited) (centre + margin)) (pair.Start + spare)

    /// The distance in ψ over which the volatility adjustment changes the solution's shape.
    let bend = max scales.Gap (0.5 * scales.Balance / max 1e-4 (abs (tiltAt 0.0 (slopeOf targets[0]))))

    let transient = 0.5 * scales.Relaxation
    let stretch = Math.Asinh(pair.Horizon / transient)

    /// By how much the spacing in ψ shrinks as the lines double. Being under two, it widens the region from level to
    /// level, so that cutting the region off shows in the error estimate.
    static member AlongRatio: float = 1.9

    member _.Pair: Pair = pair
    member _.Scales: Scales = scales
    member _.IsSheared: bool = isSheared
    member _.IsNarrow: bool = narrow

    /// The z of the initial state.
    member _.Start: float = start

    /// The distance in z over which the solution changes.
    member _.Width: float = width

    /// The frame, with some days left.
    member _.Frame(left: float) : Frame = frameAt left

    member _.Steps(level: Level) : int = (8 * int (ceil (max 1.0 (stretch / 5.0)))) <<< level.Time

    /// The number of nodes times the number of steps.
    member this.Work(level: Level) : float =
        float (32 <<< level.Across) * float (8 <<< level.Along) * float (this.Steps level)

    /// The nodes in z, dense near zero.
    member _.Across(level: Level) : float[] =
        let edge = Math.Asinh(reach / width)
        Interpolation.spaced -edge edge ((32 <<< level.Across) + 1) |> Array.map (fun s -> width * sinh s)

    /// The nodes in ψ, dense near the initial position, which is one of them.
    member _.Along(level: Level) : float[] =
        let count = 8 <<< level.Along

        let low, high =
            Math.Asinh((lowPosition - pair.Start) / bend), Math.Asinh((highPosition - pair.Start) / bend)

        let spacing = (high - low) / 7.5 / Domain.AlongRatio ** float level.Along

        let first =
            Math.Clamp(round (0.5 * float (count - 1) - 0.5 * (low + high) / spacing), 0.0, float (count - 1))

        Array.init count (fun j -> pair.Start + bend * sinh ((float j - first) * spacing))

    /// The days left at each step, dense near the horizon, where the solution has not yet settled.
    member this.Lefts(level: Level) : float[] =
        Interpolation.spaced 0.0 stretch (this.Steps level + 1)
        |> Array.map (fun s -> if s = stretch then pair.Horizon else transient * sinh s)

    /// The level with steps so short that the market diffuses over few lines in one, since sweeps slow down otherwise.
    member this.Steadied(level: Level) : Level =
        let lefts, along = this.Lefts level, this.Along level
        let spacing = along |> Array.pairwise |> Array.map (fun (a, b) -> b - a) |> Array.min
        let stiffness = (pair.Horizon - lefts[lefts.Length - 2]) * (scales.Noise / spacing) ** 2.0

        if stiffness > 12.0 && level.Time < level.Along + 4 then
            this.Steadied { level with Time = level.Time + 1 }
        else
            level

    /// How far a z is from the paths of the market, in widths.
    member _.DistanceAcross(z: float) : float =
        max 0.0 (max (min 0.0 start - z) (z - max 0.0 start)) / width

    /// How far a position is from them with some days left, in standard deviations.
    member _.DistanceAlong(left: float) : float -> float =
        let time = pair.Horizon - left
        let target = Pair.target pair time
        let centres = [ pair.Start; target 0.0; target ((lowW + highW) * time / pair.Horizon) ]
        let low, high = List.min centres, List.max centres
        let spread = scales.Noise * sqrt time + scales.Balance
        fun position -> max 0.0 (max (low - position) (position - high)) / spread

    /// How much an error at such a distance matters, from 1 down to 0.
    member _.Weight(distance: float) : float = exp (-0.4 * distance * distance)

    /// One where the market may come, and zero far beyond.
    member _.Fade(distance: float) : float =
        0.5 + 0.5 * cos (Math.PI * Math.Clamp((distance - 4.0) / 3.0, 0.0, 1.0))
