namespace AssetPricing

open System
open System.Numerics

/// H = (G′)⁻¹ and its slope for whole arrays of marginal costs, for the solvers' inner loops. A single power is
/// evaluated on SIMD lanes. Any other cost is read from a cubic table of log H against log(|y| − spread) that
/// spans sixteen decades around a typical rate, and continues as a power beyond them.
[<Sealed>]
type internal RateTable(cost: Cost, typicalRate: float) =
    let spread = cost.Spread
    let logStep = 1.0 / 48.0
    let half = 880
    let logRate (i: int) = log typicalRate + float (i - half) * logStep

    let knots =
        if cost.SinglePower.IsSome || cost.IsProportional then
            [||]
        else
            Array.init (2 * half + 1) (logRate >> exp >> cost.SmoothMarginal)

    let logExcess = knots |> Array.map (fun struct (marginal, _) -> log marginal)
    let slopes = knots |> Array.map (fun struct (_, elasticity) -> 1.0 / max elasticity 1e-6)

    member _.Cost: Cost = cost

    /// H and H′ at one marginal cost.
    member private _.Lookup(y: float) : struct (float * float) =
        let excess = abs y - spread

        if not (excess > 0.0) then
            struct (0.0 * y, 0.0)
        else
            let x = log excess
            let i = Interpolation.interval logExcess x
            let width = logExcess[i + 1] - logExcess[i]
            let t = Math.Clamp((x - logExcess[i]) / width, 0.0, 1.0)
            let left = slopes[i] * width
            let right = slopes[i + 1] * width
            let square = 3.0 * logStep - 2.0 * left - right
            let cube = left + right - 2.0 * logStep
            let slope = (left + t * (2.0 * square + 3.0 * t * cube)) / width
            let beyond = x - (logExcess[i] + t * width)
            let rate = exp (logRate i + t * (left + t * (square + t * cube)) + slope * beyond)
            struct (Math.CopySign(rate, y), rate * slope / excess)

    /// Writes H and H′ for count values from the given offsets. The count is a multiple of Vector.Count.
    [<Runtime.BypassReadyToRun>]
    member this.Evaluate(costs: float[], offset: int, count: int, rates: float[], rateSlopes: float[]) : unit =
        match cost.SinglePower with
        | Some(scale, q) ->
            let exponent = 1.0 / (q - 1.0)

            let whole =
                if abs (exponent - round exponent) < 1e-12 && exponent < 200.0 then
                    int (round exponent)
                else
                    0

            let inverse = Vector(1.0 / scale)
            let mutable i = 0

            while i < count do
                let y = Vector(costs, offset + i)
                let excess = Vector.Abs y - Vector spread
                let ratio = Vector.MaxNative(excess * inverse, Vector 1e-300)
                // ratio^(exponent − 1), by squaring where the exponent is whole.
                let mutable lower = Vector<float>.One

                if whole = 0 then
                    lower <- Vector.Exp(Vector.Log ratio * (exponent - 1.0))
                else
                    let mutable factor =
                        Vector.ConditionalSelect(Vector.GreaterThan(ratio, Vector 1e-300), ratio, Vector<float>.Zero)

                    let mutable bits = whole - 1

                    while bits > 0 do
                        if bits &&& 1 = 1 then
                            lower <- lower * factor

                        factor <- factor * factor
                        bits <- bits >>> 1

                let isTrading = Vector.GreaterThanOrEqual(excess, Vector<float>.Zero)
                lower <- Vector.ConditionalSelect(isTrading, lower, Vector<float>.Zero)
                Vector.CopySign(lower * Vector.MaxNative(excess * inverse, Vector<float>.Zero), y).CopyTo(rates, i)
                (lower * inverse * exponent).CopyTo(rateSlopes, i)
                i <- i + Vector<float>.Count
        | None ->
            for i in 0 .. count - 1 do
                let struct (rate, slope) = this.Lookup costs[offset + i]
                rates[i] <- rate
                rateSlopes[i] <- slope

    /// Writes G* for marginal costs whose rates are known, as many as there are rates.
    member _.Conjugates(costs: float[], rates: float[], conjugates: float[]) : unit =
        match cost.SinglePower with
        | Some(_, q) ->
            for group in 0 .. rates.Length / Vector<float>.Count - 1 do
                let i = group * Vector<float>.Count
                let excess = Vector.Abs(Vector(costs, i)) - Vector spread
                (excess * Vector.Abs(Vector(rates, i)) * (1.0 - 1.0 / q)).CopyTo(conjugates, i)
        | None ->
            for i in 0 .. rates.Length - 1 do
                conjugates[i] <- costs[i] * rates[i] - cost.Value rates[i]
