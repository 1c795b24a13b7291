/// Roots of increasing functions whose scale is not known in advance.
module internal AssetPricing.Roots

open System
open MathNet.Numerics.RootFinding

/// Beyond this, the exponential of a logarithm leaves the floating-point range.
[<Literal>]
let private LogLimit = 700.0

/// The x > 0 at which the increasing function f crosses zero, searched outward from a guess.
/// Zero or infinity if f has one sign throughout.
let positiveRoot (f: float -> float) (guess: float) : float =
    let g (t: float) = Math.Clamp(f (exp t), -1e300, 1e300)
    let start = log guess
    let direction = if g start < 0.0 then 1.0 else -1.0

    let rec expand (near: float) (stride: float) =
        let far = Math.Clamp(near + direction * stride, -LogLimit, LogLimit)

        if direction * g far >= 0.0 then
            match Brent.TryFindRoot(g, min near far, max near far, 1e-15, 300) with
            | _, root -> exp root
        elif abs far < LogLimit then
            expand far (2.0 * stride)
        elif direction > 0.0 then
            infinity
        else
            0.0

    expand start 1.0

/// The x > 0 with f(x) = target, for an increasing f that is close to a power of x; f also returns its
/// elasticity x·f′/f. Newton's method on the logarithms, kept inside a bracket.
let inline invertPowerLike ([<InlineIfLambda>] f: float -> struct (float * float)) (target: float) : float =
    let mutable low = -700.0
    let mutable high = 700.0
    let mutable t = 0.0
    let mutable remaining = 100

    while remaining > 0 do
        let struct (value, elasticity) = f (exp t)
        let miss = log (value / target)
        if miss < 0.0 then low <- t else high <- t
        let next = t - miss / elasticity
        remaining <- if abs (next - t) < 1e-9 || high - low < 1e-13 then 0 else remaining - 1
        // After many steps Newton is cycling, so every other step bisects.
        let trusted = next >= low && next <= high && (remaining = 0 || remaining > 85 || remaining % 2 = 0)
        t <- if trusted then next else 0.5 * (low + high)

    exp t
