namespace AssetPricing

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open AssetPricing.Lanes

/// What is fixed about a node in z. A missing neighbour has an inverse spacing of zero.
[<Struct>]
type internal Node =
    { InverseUp: float
      InverseDown: float
      /// One over the distance between the neighbours; zero at an edge, which has no diffusion.
      InverseSpan: float
      /// The share of the upper slope in the central one.
      UpShare: float
      Weight: float }

/// Weights of a one-sided derivative in ψ on a line and its next two neighbours.
[<Struct; NoEquality; NoComparison>]
type internal OneSided = { Own: Lanes; Near: Lanes; Far: Lanes }

/// One unknown during a step.
[<NoEquality; NoComparison>]
type internal Unknown =
    { Now: Sheet
      Before: Sheet
      /// What the earlier steps contribute to the time derivative.
      History: Sheet }

/// What one implicit step holds fixed.
[<NoEquality; NoComparison>]
type internal Step =
    { Cost: Unknown
      /// S − S̄ − θY.
      Rest: Unknown
      Volatility: Sheet
      Hedge: Sheet
      Total: Sheet
      /// The weight of the new value in the time derivative.
      Implicit: float
      Shear: float
      /// The frame's rate of change.
      Drift: Frame }

/// One Newton iteration on a row of lines, with the other lines held fixed. With τ the days left, v the speed of z,
/// and u = θy_z + q_z, the unknowns y = Y and q = S − S̄ − θY solve
///     y_τ = ½y_zz + v·y_z + H(y)·y_ψ − γ·exposure(u),    q_τ = ½q_zz + v·q_z + H(y)·q_ψ − premium(u).
/// Differences in z are central until the drift outweighs diffusion, and upwind in ψ. That is a block-tridiagonal
/// system on each line.
///
/// A purely proportional cost confines y to the spread instead. There the equation for q takes the rate that puts its
/// reflecting boundary where y's curvature says that y meets the spread, between two nodes.
[<Sealed>]
type internal LineSolver(domain: Domain, rates: RateTable, across: float[], along: float[]) =
    let pair, scales = domain.Pair, domain.Scales
    let rows, last = along.Length / Count, across.Length - 1
    let proportional = pair.Cost.IsProportional
    let typicalRate = scales.Balance / scales.Relaxation
    let typicalCost = pair.Cost.Marginal typicalRate

    /// By how much of its excess over the spread y may grow at once, so that a steep H grows only about tenfold.
    let growth =
        if proportional then 0.0 else let struct (_, elasticity) = pair.Cost.SmoothMarginal(10.0 * typicalRate) in 2.5 * elasticity

    let nodes =
        Array.init (last + 1) (fun i ->
            let up = if i < last then across[i + 1] - across[i] else infinity
            let down = if i > 0 then across[i] - across[i - 1] else infinity

            { InverseUp = 1.0 / up
              InverseDown = 1.0 / down
              InverseSpan = 1.0 / (up + down)
              UpShare = if i = last then 1.0 elif i = 0 then 0.0 else up / (up + down)
              Weight = domain.WeightAcross across[i] })

    let byRow (value: int -> float) = Array.init rows (fun row -> init (fun lane -> value (lane * rows + row)))
    let positions = byRow (fun line -> along[line])
    let weights = byRow (fun line -> domain.WeightAlong along[line])

    let oneSided (sign: float) (room: int -> int) =
        let weight (k: int) =
            byRow (fun line ->
                let table = [| [| 0.0; sign; 0.0 |]; [| -1.0; 1.0; 0.0 |]; [| -1.5; 2.0; -0.5 |] |]
                sign * table[min 2 (room line)][k] / (along[1] - along[0]))

        Array.map3 (fun own near far -> { Own = own; Near = near; Far = far }) (weight 0) (weight 1) (weight 2)

    let forward, backward = oneSided 1.0 (fun line -> along.Length - 1 - line), oneSided -1.0 id
    let scratch () = Array.zeroCreate<float> (Count * (last + 1))
    let costs, speeds, steepness = scratch (), scratch (), scratch ()

    /// For each node in the order of elimination: the 2 × 2 block onto the next node, then the two right-hand sides.
    let factors = Array.zeroCreate<Lanes> (6 * (last + 1))

    /// The largest weighted changes of y and q, then their largest weighted sizes.
    let extremes = Array.zeroCreate<Lanes> 4

    member _.Positions: Lanes[] = positions
    member _.Extremes: Lanes[] = extremes

    /// The value, held within what may follow the last one.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Limit(value: Lanes, from: Lanes) : Lanes =
        let size = magnitude from
        let bound = greatest (all typicalCost) (fused (size - all pair.Cost.Spread) (all growth) size)
        least bound (greatest -bound value)

    /// Builds and eliminates the system, from the last node down if reversed. While the search for the edges of the
    /// no-trade region is free, only nodes next to the starting end stay at the spread (Brennan and Schwartz).
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private _.Eliminate(step: Step, row: int, reversed: bool, free: bool) : unit =
        let y, q = step.Cost.Now.Row row, step.Rest.Now.Row row
        let yBefore, qBefore = step.Cost.Before.Row row, step.Rest.Before.Row row
        let yHistory, qHistory = step.Cost.History.Row row, step.Rest.History.Row row
        let yUp, yFarUp, yDown, yFarDown = step.Cost.Now.Row(row + 1), step.Cost.Now.Row(row + 2), step.Cost.Now.Row(row - 1), step.Cost.Now.Row(row - 2)
        let qUp, qFarUp, qDown, qFarDown = step.Rest.Now.Row(row + 1), step.Rest.Now.Row(row + 2), step.Rest.Now.Row(row - 1), step.Rest.Now.Row(row - 2)
        let volatilities, hedges, totals = step.Volatility.Row row, step.Hedge.Row row, step.Total.Row row
        let speeds = MemoryMarshal.Cast<float, Lanes>(Span speeds)
        let steepness = MemoryMarshal.Cast<float, Lanes>(Span steepness)
        let ahead, behind, position = forward[row], backward[row], positions[row]
        let zero, one, shear, implicit = Lanes.Zero, Lanes.One, all step.Shear, all step.Implicit
        let theta = all (if pair.Endogenous then pair.Heterogeneity else 0.0)
        let aversion, aggregate, shares = all pair.RiskAversion, all pair.Aggregate, all pair.Shares
        let probe, perProbe = all scales.Volatility, 0.5 / scales.Volatility
        let frameSpeed = fused (all step.Drift.Shear) position (all step.Drift.Offset)
        let noise = if domain.IsSheared then 1.0 / abs step.Shear else max scales.Noise (1e-3 * scales.Balance / domain.Width)
        let turn = all (if reversed then -1.0 else 1.0)
        let mutable cyy, cyq, cqy, cqq, dy, dq = zero, zero, zero, zero, zero, zero
        let mutable unbroken = Lanes.AllBitsSet

        for n in 0..last do
            let i = if reversed then last - n else n
            let node = nodes[i]
            let inverseUp, inverseDown, inverseSpan = all node.InverseUp, all node.InverseDown, all node.InverseSpan
            // Beyond an edge, the slope is the one from the step before.
            let inline upSlope (now: Lanes[]) (before: Lanes[]) =
                if i < last then (now[i + 1] - now[i]) * inverseUp else (before[i] - before[i - 1]) * inverseDown

            let inline downSlope (now: Lanes[]) (before: Lanes[]) =
                if i > 0 then (now[i] - now[i - 1]) * inverseDown else (before[1] - before[0]) * inverseUp

            let yRise, yFall, qRise, qFall = upSlope y yBefore, downSlope y yBefore, upSlope q qBefore, downSlope q qBefore
            let upShare = all node.UpShare
            let ySlope, qSlope = fused (yRise - yFall) upShare yFall, fused (qRise - qFall) upShare qFall
            let u = fused theta ySlope qSlope
            let baseline, hedge, total = volatilities[i], hedges[i], totals[i]
            let inline exposure (at: Lanes) = Equations.exposure (baseline + at) position hedge
            let inline premium (at: Lanes) = Equations.premium aggregate shares baseline at total
            // Both are quadratic in u, so these differences are exact.
            let perNode = all (perProbe * node.InverseSpan)
            let yByU = aversion * (exposure (u + probe) - exposure (u - probe)) * perNode * turn
            let qByU = (premium (u + probe) - premium (u - probe)) * perNode * turn

            let buying = above y[i] zero
            let own = choose buying ahead.Own behind.Own
            let near, far = choose buying ahead.Near behind.Near, choose buying ahead.Far behind.Far
            let yAlong = fused own y[i] (fused near (choose buying yUp[i] yDown[i]) (far * choose buying yFarUp[i] yFarDown[i]))
            let qAlong = fused own q[i] (fused near (choose buying qUp[i] qDown[i]) (far * choose buying qFarUp[i] qFarDown[i]))
            let rate = speeds[i]
            let speed = frameSpeed - shear * rate
            let central = fused speed (all (if node.InverseSpan > 0.0 then node.UpShare else 0.0)) inverseSpan
            let pull = greatest (greatest central speed) zero
            let push = pull - speed
            let yMiss = yHistory[i] - implicit * y[i] + (pull * yRise - push * yFall) + rate * yAlong - aversion * exposure u
            let mutable qRate, qPull, qPush, kept = rate, pull, push, one

            if proportional then
                let excess = choose buying yMiss -yMiss
                let held = Vector512.GreaterThanOrEqual(magnitude y[i], all typicalCost) &&& above excess zero
                let size = least (all (1e7 * typicalRate)) (excess * noise / (magnitude (yRise - yFall) + all 1e-300))
                qRate <- choose held (choose buying size -size) zero
                qPull <- pull + greatest zero (-shear * qRate)
                qPush <- push + greatest zero (shear * qRate)
                unbroken <- if free then unbroken &&& held else held
                kept <- choose unbroken zero one

            let qMiss = qHistory[i] - implicit * q[i] + (qPull * qRise - qPush * qFall) + qRate * qAlong - premium u
            let inline upwind (rise: Lanes) (fall: Lanes) (middle: Lanes) = choose (above push zero) (choose (above pull zero) middle fall) rise
            let yUpper, yLower, qUpper, qLower = pull * inverseUp, push * inverseDown, qPull * inverseUp, qPush * inverseDown
            let yOwn = implicit + yUpper + yLower - rate * own + steepness[i] * greatest zero (shear * upwind yRise yFall ySlope - yAlong)
            let qOwn = implicit + qUpper + qLower - qRate * own
            let qByY = steepness[i] * (shear * upwind qRise qFall qSlope - qAlong)

            // The blocks onto the node just eliminated (b, negated) and onto the next one (a).
            let byq, bqy = kept * yByU, theta * qByU
            let byy, bqq = fused kept (if reversed then yUpper else yLower) (theta * byq), (if reversed then qUpper else qLower) + qByU
            let ayy, aqq = theta * byq - kept * (if reversed then yLower else yUpper), qByU - (if reversed then qLower else qUpper)
            let myy, myq = fused byy cyy (fused byq cqy yOwn), fused byy cyq (byq * cqq)
            let mqy, mqq = fused bqy cyy (fused bqq cqy qByY), fused bqy cyq (fused bqq cqq qOwn)
            let ry, rq = fused byy dy (fused byq dq (kept * yMiss)), fused bqy dy (fused bqq dq qMiss)
            let scale = one / (myy * mqq - myq * mqy)
            cyy <- (mqq * ayy - myq * bqy) * scale
            cyq <- (mqq * byq - myq * aqq) * scale
            cqy <- (myy * bqy - mqy * ayy) * scale
            cqq <- (myy * aqq - mqy * byq) * scale
            dy <- (mqq * ry - myq * rq) * scale
            dq <- (myy * rq - mqy * ry) * scale
            factors[6 * n] <- cyy
            factors[6 * n + 1] <- cyq
            factors[6 * n + 2] <- cqy
            factors[6 * n + 3] <- cqq
            factors[6 * n + 4] <- dy
            factors[6 * n + 5] <- dq

    /// Improves one row, and adds its changes and sizes to the extremes.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member this.Improve(step: Step, row: int, reversed: bool, free: bool) : unit =
        let y, q = step.Cost.Now.Row row, step.Rest.Now.Row row

        if not proportional then
            MemoryMarshal.Cast<Lanes, float>(Span y).CopyTo(Span costs)
            rates.Evaluate(costs, 0, costs.Length, speeds, steepness)

        this.Eliminate(step, row, reversed, free)
        let mutable dy, dq = Lanes.Zero, Lanes.Zero
        let mutable yChange, qChange, ySize, qSize = Lanes.Zero, Lanes.Zero, Lanes.Zero, Lanes.Zero

        for n in last .. -1 .. 0 do
            let i = if reversed then last - n else n
            let wanted = factors[6 * n + 4] - fused factors[6 * n] dy (factors[6 * n + 1] * dq)
            let next = this.Limit(y[i] + wanted, y[i])
            let change = next - y[i]
            // Where y is held back, q must not follow it all the way.
            let share = if proportional then Lanes.One else choose (above (magnitude wanted * 0.999) (magnitude change)) (change / wanted) Lanes.One
            dq <- share * (factors[6 * n + 5] - fused factors[6 * n + 2] dy (factors[6 * n + 3] * dq))
            dy <- change
            y[i] <- next
            q[i] <- q[i] + dq
            let weight = all nodes[i].Weight
            yChange <- greatest yChange (weight * magnitude dy)
            qChange <- Vector512.Max(qChange, weight * magnitude dq)
            ySize <- greatest ySize (weight * magnitude next)
            qSize <- greatest qSize (weight * magnitude q[i])

        extremes[0] <- Vector512.Max(extremes[0], weights[row] * yChange)
        extremes[1] <- Vector512.Max(extremes[1], weights[row] * qChange)
        extremes[2] <- Vector512.Max(extremes[2], weights[row] * ySize)
        extremes[3] <- Vector512.Max(extremes[3], weights[row] * qSize)
