/// An independent method for two agents with opposite endowments, fading needs and a cost with price impact. It shares
/// nothing with the grids: Strang splitting on a plain rectangle, with explicit steps for the noise, and trade followed
/// along its characteristics.
module AssetPricing.Tests.Splitting

open System
open AssetPricing

/// The cubic through four equally spaced values, at a place counted in their spacing.
let private cubic (values: float[]) (place: float) : float =
    let second = Math.Clamp(int place, 1, values.Length - 3)
    let t = place - float second
    let outer = t * (t - 1.0) * ((t + 1.0) * values[second + 2] - (t - 2.0) * values[second - 1]) / 6.0
    outer + (t + 1.0) * (t - 2.0) * ((t - 1.0) * values[second] - t * values[second + 1]) / 2.0

/// Y and S − S̄, by need and position. Each has so many points on either side of zero.
type private Rectangle(market: Market, points: int) =
    let first, second = market.Economy.Agents[0], market.Economy.Agents[1]
    let a, kappa = market.Economy.Volatility, market.NeedReversion
    let premium = Frictionless.aggregateRiskAversion market.Economy * market.Economy.Shares
    let reach = 5.5 / sqrt (2.0 * kappa) + 2.0 * premium * a / kappa
    let needStep = reach / float points
    let positionStep = 0.6 * needStep * abs first.Endowment / a
    let last = 2 * points

    let field () =
        Array.init (last + 1) (fun _ -> Array.zeroCreate<float>(last + 1))

    let costs, prices = field (), field ()

    /// Writes a start plus some days times the change that the noise and the sources cause at other values.
    let advance (days: float) (y: float[][], p: float[][]) (newY: float[][], newP: float[][]) =
        for i in 0..last do
            let below, above = max 0 (i - 1), min last (i + 1)
            let z = float (i - points) * needStep
            let perSlope = 1.0 / (float (above - below) * needStep)
            let perCurvature = if above - below = 2 then 0.5 / (needStep * needStep) else 0.0

            for j in 0..last do
                let inline noise (u: float[][]) =
                    perCurvature * (u[above].[j] - 2.0 * u[i].[j] + u[below].[j])
                    - kappa * z * perSlope * (u[above].[j] - u[below].[j])

                let sigma = a + perSlope * (p[above].[j] - p[below].[j])
                let exposure = sigma * (sigma * float (j - points) * positionStep + first.Endowment * z)
                let ofCost = 0.5 * (first.RiskAversion + second.RiskAversion) * exposure
                let ofPrice = 0.5 * (first.RiskAversion - second.RiskAversion) * exposure
                newY[i][j] <- costs[i][j] + days * (noise y - ofCost)
                newP[i][j] <- prices[i][j] + days * (noise p - ofPrice - premium * (sigma * sigma - a * a))

    let middle, next = (field (), field ()), (field (), field ())

    /// The midpoint rule, in steps short enough to be stable.
    member _.Diffuse(days: float) : unit =
        let steps = int (ceil (days / (0.9 * needStep * needStep)))

        for _ in 1..steps do
            advance (0.5 * days / float steps) (costs, prices) middle
            advance (days / float steps) middle next

            for i in 0..last do
                (fst next).[i].CopyTo(costs[i], 0)
                (snd next).[i].CopyTo(prices[i], 0)

    /// Y and the price are constant along ψ + H(Y)·t, so each point takes the values of where its trade ends.
    member _.Trade(days: float) : unit =
        for i in 0..last do
            let y, p = Array.copy costs[i], Array.copy prices[i]

            let startOf (place: float) =
                place - market.TaxedCost.Rate(cubic y place) * days / positionStep

            let starts = Array.init (last + 1) (float >> startOf)

            for j in 0..last do
                if starts[j] <> float j then
                    let cell = Interpolation.interval starts (float j)
                    let ending = Roots.between (fun place -> startOf place - float j) (float cell) (float cell + 1.0)
                    let place = defaultArg ending (if cell = 0 then 0.0 else float last)
                    costs[i][j] <- cubic y place
                    prices[i][j] <- cubic p place

    /// S₀ − S̄₀ and σ₀ − a.
    member _.Adjustments: float * float =
        prices[points][points], (prices[points + 1][points] - prices[points - 1][points]) / (2.0 * needStep)

let private solveOn (points: int) (steps: int) (market: Market) : float * float =
    let rectangle = Rectangle(market, points)
    let days = market.Days / float steps

    for _ in 1..steps do
        rectangle.Diffuse(0.5 * days)
        rectangle.Trade days
        rectangle.Diffuse(0.5 * days)

    rectangle.Adjustments

/// S₀ − S̄₀ and σ₀ − a, extrapolated from two grids with so many and twice as many points and steps for each 1/κ.
let solve (points: int) (stepsPerFading: float) (market: Market) : float * float =
    let steps = int (ceil (stepsPerFading * market.NeedReversion * market.Days))

    let (coarsePrice, coarseVolatility), (price, volatility) =
        solveOn points steps market, solveOn (2 * points) (2 * steps) market

    price + (price - coarsePrice) / 3.0, volatility + (volatility - coarseVolatility) / 3.0
