namespace AssetPricing

open System

/// A smooth term of a cost, on rates v > 0.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Shape =
    | Power of exponent: float
    | Crossover of exponent: float * threshold: float
    | Function of CostFunction.Checked

    member this.Value(v: float) : float =
        match this with
        | Power q -> v ** q / q
        | Crossover(q, v0) ->
            let squared = (v / v0) * (v / v0)

            if squared < 1e-4 then
                // The series avoids the cancellation in (1 + x)^(q/2) − 1.
                let term (k: float) = (0.5 * q - k) / (k + 1.0) * squared
                0.5 * v * v * (1.0 + term 1.0 * (1.0 + term 2.0 * (1.0 + term 3.0)))
            else
                v0 * v0 / q * (Double.Hypot(1.0, v / v0) ** q - 1.0)
        | Function given -> given.Value v

    /// G′(v) and its elasticity v·G″/G′.
    member this.Marginal(v: float) : struct (float * float) =
        match this with
        | Power q -> struct (v ** (q - 1.0), q - 1.0)
        | Crossover(q, v0) ->
            let radius = Double.Hypot(1.0, v / v0)
            struct (v * radius ** (q - 2.0), q - 1.0 + (2.0 - q) / (radius * radius))
        | Function given -> given.Marginal v

/// An instantaneous trading cost G(v), in currency a day, of trading v shares a day. It is a proportional part
/// plus smooth convex terms. Build one with the Cost module.
[<Sealed>]
type Cost internal (spread: float, terms: (float * Shape)[]) =
    let smoothValue (v: float) : float =
        let mutable sum = 0.0

        for scale, shape in terms do
            sum <- sum + scale * shape.Value v

        sum

    let smoothMarginal (v: float) : struct (float * float) =
        let mutable sum = 0.0
        let mutable weighted = 0.0

        for scale, shape in terms do
            let struct (value, elasticity) = shape.Marginal v
            sum <- sum + scale * value
            weighted <- weighted + scale * value * elasticity

        struct (sum, weighted / sum)

    let power =
        match terms with
        | [| scale, Shape.Power q |] -> Some(scale, q)
        | _ -> None

    /// The rate at which the smooth terms' marginal cost is the excess over the spread.
    let rateAbove (excess: float) : float =
        match power with
        | _ when excess <= 0.0 -> 0.0
        | _ when not (Double.IsFinite excess) -> excess
        | Some(scale, q) -> (excess / scale) ** (1.0 / (q - 1.0))
        | None when terms.Length = 0 -> infinity
        | None -> Roots.invertPowerLike smoothMarginal excess

    member internal _.Terms: (float * Shape)[] = terms

    /// The scale and exponent, if the smooth part is a single power.
    member internal _.SinglePower: (float * float) option = power

    /// The scale λ, if the whole cost is λv²/2.
    member internal _.QuadraticScale: float option =
        match power with
        | Some(scale, 2.0) when spread = 0.0 -> Some scale
        | _ -> None

    member internal _.SmoothMarginal(v: float) : struct (float * float) = smoothMarginal v

    /// G*(y) and H(y) = (G′)⁻¹(y) for y ≥ 0, which share their work.
    member internal _.Conjugate(y: float) : struct (float * float) =
        let v = rateAbove (y - spread)

        match power with
        | _ when v = 0.0 || not (Double.IsFinite v) -> struct (v, v)
        | Some(_, q) -> struct ((y - spread) * v * (1.0 - 1.0 / q), v)
        | None -> struct ((y - spread) * v - smoothValue v, v)

    /// Whether trading starts or turns between a marginal cost and a higher one.
    member internal _.HasCorner(low: float, high: float) : bool =
        (low < spread && spread < high) || (low < -spread && -spread < high)

    /// The means of H and of |H| between two marginal costs.
    member internal this.MeanRate(low: float, high: float) : struct (float * float) =
        let struct (below, _) = this.Conjugate(abs low)
        let struct (above, _) = this.Conjugate(abs high)
        let ofSpeed = Math.CopySign(above, high) - Math.CopySign(below, low)
        struct ((above - below) / (high - low), ofSpeed / (high - low))

    member internal _.Times(factor: float) : Cost =
        Cost(spread * factor, terms |> Array.map (fun (scale, shape) -> scale * factor, shape))

    /// The same cost, with rates in one unit and its values in another.
    member internal _.InUnits(rate: float, value: float) : Cost =
        let restate (scale: float, shape: Shape) =
            match shape with
            | Shape.Power q -> scale * rate ** q / value, shape
            | Shape.Crossover(q, threshold) -> scale * rate * rate / value, Shape.Crossover(q, threshold / rate)
            | Shape.Function given ->
                scale / value,
                Shape.Function { given with G = (fun v -> given.G(rate * v)); Floor = given.Floor / rate }

        Cost(spread * rate / value, Array.map restate terms)

    /// The cost with a further proportional part, in currency a share.
    member internal _.Plus(perShare: float) : Cost = Cost(spread + perShare, terms)

    /// The proportional part G′(0+), in currency a share. Zero for a smooth cost.
    member _.Spread: float = spread

    /// Whether the cost is purely proportional, so that trading happens in bursts at no finite rate.
    member _.IsProportional: bool = terms.Length = 0

    /// G(v): currency a day, at a trading rate in shares a day.
    member _.Value(rate: float) : float =
        if rate = 0.0 then 0.0 else spread * abs rate + smoothValue (abs rate)

    /// G′(v): currency a share. Zero at v = 0, where a proportional part has its corner.
    member _.Marginal(rate: float) : float =
        if rate = 0.0 then
            0.0
        else
            let struct (value, _) = smoothMarginal (abs rate)
            Math.CopySign(spread + value, rate)

    /// H(y) = (G′)⁻¹(y): the trading rate at a marginal cost. Zero within the spread; beyond it, infinite
    /// for a purely proportional cost.
    member _.Rate(marginalCost: float) : float =
        let v = rateAbove (abs marginalCost - spread)
        if marginalCost < 0.0 && v > 0.0 then -v else v

    /// The Legendre transform G*(y) = sup (vy − G(v)), in currency a day.
    member this.Legendre(marginalCost: float) : float =
        let struct (value, _) = this.Conjugate(abs marginalCost)
        value

    /// The largest y with G*(y) at most this value, which must not be negative.
    member _.InverseLegendre(value: float) : float =
        // G*(G′(v)) = v·G′(v) − G(v) rises with v, and needs no inner root.
        let conjugateAtRate (v: float) =
            let struct (marginal, elasticity) = smoothMarginal v
            let conjugate = v * marginal - smoothValue v
            struct (conjugate, v * marginal * elasticity / conjugate)

        match power with
        | _ when not (value >= 0.0) -> invalidArg (nameof value) ("G* is never " + show value + ".")
        | _ when value = 0.0 || terms.Length = 0 -> spread
        | Some(scale, q) -> spread + scale * (value * q / (scale * (q - 1.0))) ** (1.0 - 1.0 / q)
        | None ->
            let struct (marginal, _) = smoothMarginal (Roots.invertPowerLike conjugateAtRate value)
            spread + marginal

    /// Its formula in the trading rate v.
    override _.ToString() : string =
        let term (scale: float, shape: Shape) =
            match shape with
            | Shape.Power q -> $"{show scale}·|v|^{show q}/{show q}"
            | Shape.Crossover(q, threshold) -> $"{show scale}·crossover(v, {show q}, {show threshold})"
            | Shape.Function _ -> $"{show scale}·G(v)"

        let proportional = if spread > 0.0 then [| show spread + "·|v|" |] else [||]
        String.Join(" + ", Array.append proportional (Array.map term terms))

/// Builds trading costs.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Cost =
    let private checkExponent (exponent: float) : Result<unit, ModelError> =
        let isCovered = exponent > 1.0 && exponent <= 2.0
        require isCovered "exponent" exponent "above 1 and at most 2; 1 is a proportional cost"

    /// G(v) = λ·|v|, with the scale λ in currency a share.
    let proportional (scale: float) : Result<Cost, ModelError> =
        positive "cost scale" scale |> Result.map (fun () -> Cost(scale, [||]))

    /// G(v) = λ·|v|^q / q, with the exponent q in (1, 2].
    let power (scale: float) (exponent: float) : Result<Cost, ModelError> =
        all [ positive "cost scale" scale; checkExponent exponent ]
        |> Result.map (fun () -> Cost(0.0, [| scale, Shape.Power exponent |]))

    /// G(v) = (λv₀²/q)·((1 + (v/v₀)²)^(q/2) − 1): quadratic below the threshold v₀, a power q above it.
    let crossover (scale: float) (exponent: float) (threshold: float) : Result<Cost, ModelError> =
        let shape = if exponent = 2.0 then Shape.Power 2.0 else Shape.Crossover(exponent, threshold)

        all [ positive "cost scale" scale; checkExponent exponent; positive "threshold" threshold ]
        |> Result.map (fun () -> Cost(0.0, [| scale, shape |]))

    /// The sum of one or more costs.
    let sum (costs: Cost seq) : Result<Cost, ModelError> =
        let parts = Seq.toArray costs

        let merge (terms: (float * Shape) list) (scale: float, shape: Shape) =
            match shape, terms with
            | Shape.Power q, (other, Shape.Power p) :: rest when p = q -> (scale + other, shape) :: rest
            | _ -> (scale, shape) :: terms

        if parts.Length = 0 then
            invalid "The sum has no terms." "Give it at least one cost."
        else
            let terms = parts |> Array.collect _.Terms |> Array.fold merge []
            Ok(Cost(parts |> Array.sumBy _.Spread, List.toArray terms))

    /// The cost times a positive factor.
    let scale (factor: float) (cost: Cost) : Result<Cost, ModelError> =
        positive "cost scale" factor |> Result.map (fun () -> cost.Times factor)

    /// A cost given only by G, which must be pure. Its derivative, inverse and Legendre transform are found
    /// numerically. It is checked against the paper's assumptions, and the error says which one fails.
    let ofFunction (cost: float -> float) : Result<Cost, ModelError> =
        CostFunction.check cost |> Result.map (fun given -> Cost(0.0, [| 1.0, Shape.Function given |]))
