namespace AssetPricing

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open AssetPricing.Lanes

/// One Newton iteration on a row of lines, with the other lines held fixed. With τ the days left, v the speed of z,
/// and u = θy_z + q_z, the unknowns y = Y and q = S − S̄ − θY solve
///     y_τ = ½y_zz + v·y_z + H(y)·y_ψ − γ·exposure(u),    q_τ = ½q_zz + v·q_z + H(y)·q_ψ − premium(u).
/// Differences in z are central until the drift outweighs diffusion, and upwind in ψ. That is a block-tridiagonal
/// system on each line.
///
/// A purely proportional cost confines y to the spread instead. There the equation for q takes the rate that puts its
/// reflecting boundary where y's curvature says that y meets the spread, between two nodes. Newton's method would move
/// that boundary one node at a time, so a step starts with a search for it: a pass on y alone that holds only the nodes
/// next to the starting end, and finds the other edge of the no-trade region at once (Brennan and Schwartz).
[<Sealed>]
type internal LineSolver(domain: Domain, rates: RateTable, across: float[], along: float[]) =
    let pair, scales = domain.Pair, domain.Scales
    let rows, last = along.Length / Count, across.Length - 1
    let proportional = pair.Cost.IsProportional
    let typicalRate = scales.Balance / scales.Relaxation
    let typicalCost = pair.Cost.Marginal typicalRate

    /// By how much of its excess over the spread y may grow at once, so that a steep H grows only about tenfold.
    let growth =
        if proportional then
            0.0
        else
            let struct (_, elasticity) = pair.Cost.SmoothMarginal(10.0 * typicalRate) in 2.5 * elasticity

    let wallScales (shear: float) =
        {
            Noise =
                if domain.IsSheared then
                    1.0 / abs shear
                else
                    max scales.Noise (1e-3 * scales.Balance / domain.Width)
            Fastest = 1e7 * typicalRate
            Curvature =
                if pair.Endogenous then
                    0.02 * abs pair.Heterogeneity * typicalCost / (domain.Width * domain.Width)
                else
                    0.0
        }

    let nodes =
        Array.init (last + 1) (fun i ->
            let up = if i < last then across[i + 1] - across[i] else infinity
            let down = if i > 0 then across[i] - across[i - 1] else infinity

            {
                InverseUp = 1.0 / up
                InverseDown = 1.0 / down
                InverseSpan = 1.0 / (up + down)
                UpShare =
                    if i = last then 1.0
                    elif i = 0 then 0.0
                    else up / (up + down)
                Weight = max 1e-3 (domain.Weight(domain.DistanceAcross across[i]))
                Sharpness = domain.Fade(1.0 + domain.DistanceAcross across[i])
            })

    let byRow (value: int -> float) =
        Array.init rows (fun row -> init (fun lane -> value (lane * rows + row)))

    let positions = byRow (fun line -> along[line])

    /// Second order, then first order, and on the last line the difference that a Sheet's ghost row holds.
    let oneSided (side: int) =
        let weights (line: int) =
            let offset (k: int) =
                along |> Array.tryItem (line + k * side) |> Option.map (fun position -> position - along[line])

            match offset 1, offset 2 with
            | Some a, Some b -> [| -1.0 / a; 1.0 / a; 1.0 / (b - a); -a / (b * (b - a)) |]
            | Some a, None -> [| -1.0 / a; 1.0 / a; 0.0; 0.0 |]
            | None, _ -> [| 0.0; 1.0 / abs (offset -1).Value; 0.0; 0.0 |]

        let weight (k: int) = byRow (fun line -> (weights line)[k])
        let all = Array.init 4 weight

        Array.init rows (fun row ->
            {
                Own = all[0][row]
                Near = all[1][row]
                MoreNear = all[2][row]
                MoreFar = all[3][row]
            })

    let forward, backward = oneSided 1, oneSided -1
    let scratch () = Array.zeroCreate<float>(Count * (last + 1))
    let costs, speeds, steepness = scratch (), scratch (), scratch ()

    /// In the order of elimination.
    let factors = Array.zeroCreate<Eliminated>(last + 1)

    /// The largest weighted changes of y and q, then their largest weighted sizes.
    let extremes = Array.zeroCreate<Lanes> 4

    member _.Positions: Lanes[] = positions
    member _.ByRow(value: float -> float) : Lanes[] = byRow (fun line -> value along[line])
    member _.Extremes: Lanes[] = extremes

    /// The value, held within what may follow the last one.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Limit(value: Lanes, from: Lanes) : Lanes =
        let inline bound (size: Lanes) =
            greatest (all typicalCost) (fused (size - all pair.Cost.Spread) (all growth) size)

        least (bound from) (greatest -(bound -from) value)

    /// Builds and eliminates the system, from the last node down if reversed.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private _.Eliminate(step: Step, row: int, reversed: bool, search: bool) : unit =
        let y, q = Neighbourhood.Of(step.Cost, row), Neighbourhood.Of(step.Rest, row)
        let volatilities, hedges, totals = step.Volatility.Row row, step.Hedge.Row row, step.Total.Row row
        let speeds = MemoryMarshal.Cast<float, Lanes>(Span speeds)
        let steepness = MemoryMarshal.Cast<float, Lanes>(Span steepness)
        let ahead, behind, position = forward[row], backward[row], positions[row]
        let zero, one, shear, implicit = Lanes.Zero, Lanes.One, all step.Shear, all step.Implicit
        let theta = all (if pair.Endogenous then pair.Heterogeneity else 0.0)
        let aversion, aggregate, shares = all pair.RiskAversion, all pair.Aggregate, all pair.Shares
        let probe, perProbe = all scales.Volatility, 0.5 / scales.Volatility
        let frameSpeed = fused (all step.ShearRate) position (all step.OffsetRate)

        let walls = wallScales step.Shear
        let turn = all (if reversed then -1.0 else 1.0)
        let mutable factor = Unchecked.defaultof<Eliminated>
        let mutable held = Lanes.AllBitsSet

        for n in 0..last do
            let i = if reversed then last - n else n
            let node = nodes[i]
            let inverseUp, inverseDown, inverseSpan = all node.InverseUp, all node.InverseDown, all node.InverseSpan
            let yRise, yFall, qRise, qFall = y.Rise(i, node), y.Fall(i, node), q.Rise(i, node), q.Fall(i, node)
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

            let buying = above y.Here[i] zero
            let moreNear = choose buying ahead.MoreNear behind.MoreNear * node.Sharpness
            let far = choose buying ahead.MoreFar behind.MoreFar * node.Sharpness

            let own, near =
                choose buying ahead.Own behind.Own - moreNear - far, choose buying ahead.Near behind.Near + moreNear

            let yAlong, qAlong = y.Along(i, buying, own, near, far), q.Along(i, buying, own, near, far)
            let rate = speeds[i]
            let speed = frameSpeed - shear * rate
            let central = fused speed (all (if node.InverseSpan > 0.0 then node.UpShare else 0.0)) inverseSpan
            let pull = greatest (greatest central speed) zero
            let push = pull - speed

            let yMiss =
                y.Past[i] - implicit * y.Here[i] + (pull * yRise - push * yFall) + rate * yAlong
                - aversion * exposure u

            let mutable qRate, qPull, qPush = rate, pull, push
            let mutable wall = Unchecked.defaultof<Wall>

            if proportional then
                let slip = qAlong - shear * choose (above (shear * y.Here[i]) zero) qFall qRise
                let pressing = Vector512.GreaterThanOrEqual(magnitude y.Here[i], all typicalCost)
                let pressing = pressing &&& above (choose buying yMiss -yMiss) zero
                held <- if search then held &&& pressing else pressing
                let kink = magnitude (yRise - yFall) + Wall.Viscosity(walls, node, yByU, slip)
                wall <- Wall.At(walls, held, yMiss, kink, slip)
                qRate <- wall.Rate
                qPull <- pull + greatest zero (-shear * qRate)
                qPush <- push + greatest zero (shear * qRate)

            let qMiss =
                q.Past[i] - implicit * q.Here[i] + (qPull * qRise - qPush * qFall) + qRate * qAlong - premium u

            let inline upwind (rise: Lanes) (fall: Lanes) (middle: Lanes) =
                choose (above push zero) (choose (above pull zero) middle fall) rise

            let yUpper, yLower, qUpper, qLower =
                pull * inverseUp, push * inverseDown, qPull * inverseUp, qPush * inverseDown

            let yOwn =
                implicit + yUpper + yLower - rate * own
                + steepness[i] * greatest zero (shear * upwind yRise yFall ySlope - yAlong)

            let qOwn = implicit + qUpper + qLower - qRate * own
            // Far out, where y may still be badly aimed, this term could make the block singular.
            let qByY = steepness[i] * node.Weight * (shear * upwind qRise qFall qSlope - qAlong)

            let yq, qy, tilt = (if search then zero else yByU), theta * qByU, theta * yByU
            let yBack, yNext = (if reversed then yUpper else yLower), (if reversed then yLower else yUpper)
            let qBack, qNext = (if reversed then qUpper else qLower), (if reversed then qLower else qUpper)
            let back = { YY = yBack + tilt; YQ = yq; QY = qy; QQ = qBack + qByU }
            let next = { YY = tilt - yNext; YQ = yq; QY = qy; QQ = qByU - qNext }
            let here = { YY = yOwn; YQ = zero; QY = qByY; QQ = qOwn }

            if proportional then
                let perBack, perNext =
                    (if reversed then inverseUp else inverseDown), (if reversed then inverseDown else inverseUp)

                let back, next = wall.Confine(back, qMiss, -perBack), wall.Confine(next, qMiss, perNext)
                factor <- factor.Then(back, here, next, choose held zero yMiss, qMiss)
            else
                factor <- factor.Then(back, here, next, yMiss, qMiss)

            factors[n] <- factor

    /// The share of each line's step that moves no y by more than a hundredth of the spread. A longer step would rely
    /// on the wrong nodes being held.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private _.Trusted() : Lanes =
        let radius = all (0.01 * typicalCost)
        let mutable dy, dq, longest = Lanes.Zero, Lanes.Zero, radius

        for n in last .. -1 .. 0 do
            let factor = &factors[n]
            let change = factor.Y - fused factor.Next.YY dy (factor.Next.YQ * dq)
            dq <- factor.Q - fused factor.Next.QY dy (factor.Next.QQ * dq)
            dy <- change
            longest <- greatest longest (magnitude change)

        radius / longest

    /// One pass, which adds its changes and sizes to the extremes.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private this.Apply
        (step: Step, row: int, reversed: bool, search: bool, damping: float, relevance: Lanes)
        : unit =
        let y, q = step.Cost.Now.Row row, step.Rest.Now.Row row

        if not proportional then
            MemoryMarshal.Cast<Lanes, float>(Span y).CopyTo(Span costs)
            rates.Evaluate(costs, 0, costs.Length, speeds, steepness)

        this.Eliminate(step, row, reversed, search)
        let trusted = if proportional && not search then this.Trusted() else Lanes.One
        let damping = trusted * damping
        let followed = all (if search then 0.0 else 1.0)
        let mutable dy, dq = Lanes.Zero, Lanes.Zero
        let mutable yChange, qChange, ySize, qSize = Lanes.Zero, Lanes.Zero, Lanes.Zero, Lanes.Zero

        for n in last .. -1 .. 0 do
            let i = if reversed then last - n else n
            let factor = &factors[n]
            let wanted = factor.Y * damping - fused factor.Next.YY dy (factor.Next.YQ * dq)
            let next = this.Limit(y[i] + wanted, y[i])
            let change = next - y[i]
            // Where y is held back, q must not follow it all the way.
            let share =
                if proportional then
                    followed
                else
                    choose (above (magnitude wanted * 0.999) (magnitude change)) (change / wanted) Lanes.One

            dq <- share * (factor.Q * damping - fused factor.Next.QY dy (factor.Next.QQ * dq))
            dy <- change
            y[i] <- next
            q[i] <- q[i] + dq
            let weight = all nodes[i].Weight
            yChange <- greatest yChange (weight * magnitude dy)
            qChange <- Vector512.Max(qChange, weight * magnitude dq)
            ySize <- greatest ySize (weight * magnitude next)
            qSize <- greatest qSize (weight * magnitude q[i])

        extremes[0] <- Vector512.Max(extremes[0], relevance * yChange / trusted)
        extremes[1] <- Vector512.Max(extremes[1], relevance * qChange / trusted)
        extremes[2] <- Vector512.Max(extremes[2], relevance * ySize)
        extremes[3] <- Vector512.Max(extremes[3], relevance * qSize)

    /// Improves one row, in an iteration counted from zero.
    member this.Improve(step: Step, row: int, reversed: bool, iteration: int, damping: float, relevance: Lanes) : unit =
        if proportional && iteration = 0 then
            this.Apply(step, row, reversed, true, 1.0, relevance)
            this.Apply(step, row, not reversed, true, 1.0, relevance)

        this.Apply(step, row, reversed, false, damping, relevance)
