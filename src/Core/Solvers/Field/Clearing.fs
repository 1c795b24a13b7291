namespace AssetPricing

open System
open System.Numerics

/// Finds the mean marginal cost m that clears the market: Σ H((Aⁿ + m)/(cⁿ·scale)) = 0, for deviations Aⁿ whose
/// mean is zero when they are weighted by the liquidities 1/cⁿ.
/// The table is of the cost without its tax. The scale multiplies that, and the tax is in currency a share.
/// It keeps its working arrays, so each thread needs its own.
[<Sealed>]
type internal Clearing(table: RateTable, liquidities: float[]) =
    /// Newton's method stops at a step of this share of the deviations' range, which is rounding in a sum of rates.
    [<Literal>]
    let SmallestChange = 1e-14

    /// Bisection stops at a bracket of this share of that range, a few units in the last place.
    [<Literal>]
    let NarrowestBracket = 1e-15

    /// Bisection alone needs 50 iterations. The rest are for Newton's slow steps where H is flat.
    [<Literal>]
    let MostIterations = 200

    let count = liquidities.Length
    let padded = (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count

    let costs = Array.zeroCreate<float> padded
    let rates = Array.zeroCreate<float> padded
    let slopes = Array.zeroCreate<float> padded

    /// Two agents mirror each other, and a quadratic cost's rate is linear.
    member val private IsTrivial: bool = count = 2 || table.Cost.QuadraticScale.IsSome

    /// The marginal cost at which the table gives the rate that y gives under the scaled and taxed cost.
    static member Usual(y: float, scale: float, tax: float) : float = (y - Math.Clamp(y, -tax, tax)) / scale

    /// Each agent's H, after Solve.
    member _.Rates: float[] = rates

    /// Each agent's H′/cⁿ, by the marginal cost before any random scale.
    member _.Slopes: float[] = slopes

    member this.Solve(deviations: float[], scale: float, tax: float) : float =
        let mutable low = infinity
        let mutable high = -infinity

        for n in 0 .. count - 1 do
            low <- min low -deviations[n]
            high <- max high -deviations[n]

        let width = high - low
        let mutable mean = 0.0
        let mutable remaining = MostIterations

        while remaining > 0 do
            for n in 0 .. count - 1 do
                costs[n] <- Clearing.Usual((deviations[n] + mean) * liquidities[n], scale, tax)

            table.Evaluate(costs, 0, padded, rates, slopes)
            let mutable excess = 0.0
            let mutable slope = 0.0

            for n in 0 .. count - 1 do
                excess <- excess + rates[n]
                slopes[n] <- if tax > 0.0 && costs[n] = 0.0 then 0.0 else slopes[n] * liquidities[n]
                slope <- slope + slopes[n]

            let change = -excess * scale / slope
            if excess > 0.0 then high <- mean else low <- mean

            let isOpen = abs change > SmallestChange * width && high - low > NarrowestBracket * width

            if this.IsTrivial || not isOpen then
                remaining <- 0
            else
                mean <- if mean + change > low && mean + change < high then mean + change else 0.5 * (low + high)
                remaining <- remaining - 1

        mean
