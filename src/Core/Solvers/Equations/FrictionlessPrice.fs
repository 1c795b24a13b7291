namespace AssetPricing

open System
open MathNet.Numerics

/// The frictionless price S̄(t, W) of a finite-horizon market, and its volatility σ̄ = ∂S̄/∂W. Both take the time
/// first, and do that time's work once.
[<NoEquality; NoComparison>]
type internal FrictionlessPrice =
    {
        Price: float -> float -> float
        Volatility: float -> float -> float
        /// The absolute errors of the initial price and volatility.
        Errors: float * float
        /// Whether σ̄ is affine in W.
        IsAffine: bool
    }

    /// A closed form, whose volatility is affine.
    static member Affine (price: float -> float -> float) (volatility: float -> float -> float) : FrictionlessPrice =
        { Price = price; Volatility = volatility; Errors = 0.0, 0.0; IsAffine = true }

    /// With its distance from a rougher table as its errors.
    member this.Against(rough: FrictionlessPrice) : FrictionlessPrice =
        let distance (read: FrictionlessPrice -> float -> float -> float) = abs (read this 0.0 0.0 - read rough 0.0 0.0)
        { this with Errors = distance _.Price, distance _.Volatility }

    /// Shifted by the constant that gives it an initial price.
    member this.StartingAt(start: float) : FrictionlessPrice =
        let initial = this.Price 0.0 0.0
        { this with Price = fun time w -> start + (this.Price time w - initial) }

/// The total endowment volatility ξ as a function of the time and the need, and the stretches in which it is smooth.
[<NoEquality; NoComparison>]
type internal TotalEndowment = { At: float -> float -> float; Stretches: Stretch[] }

/// Solves dS̄ = γ̄σ̄(sσ̄ + ξ)dt + σ̄dW through the dividend's Laplace transform (Section 6.2):
///     S̄ = −log E[exp(−2γ̄s·dividend)] / (2γ̄s),   where W has the drift −γ̄ξ.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal FrictionlessPrice =
    /// The rough table's intervals in W. The fine table has twice as many in W and in time, and since its errors are
    /// at most half as large, the distance between the two is its error estimate.
    [<Literal>]
    let private RoughIntervals = 500

    /// The rough table's steps in time. They crowd at the horizon, where a dividend's kink is not yet smoothed.
    [<Literal>]
    let private RoughSteps = 48

    /// Its steps in a short stretch, or across a short event.
    [<Literal>]
    let private FewestSteps = 6

    /// A table reaches this many times 2√T beyond the drift of W: ten standard deviations, where no weight is left.
    [<Literal>]
    let private Margin = 5.0

    /// The farthest reach, in the same unit. A wider table would have too few points near the start.
    [<Literal>]
    let private FarthestReach = 30.0

    /// Losses that outgrow the normal density this many standard deviations out put the transform's weight half as
    /// far out, at the edge of the widest table.
    [<Literal>]
    let private TooRiskyDeviations = 100.0

    /// Losses that still outgrow it this far out are taken to do so for ever, which makes the transform infinite.
    [<Literal>]
    let private UnboundedDeviations = 1e5

    /// Gauss–Legendre nodes for the expected returns until the horizon: exact up to degree 15 in time.
    [<Literal>]
    let private ReturnNodes = 8

    let private unbounded () : Result<'T, ModelError> =
        fail
            ErrorKind.NoEquilibrium
            "No equilibrium exists: the dividend's losses grow so fast that its Laplace transform is infinite."
            "Bound the dividend from below, or shorten the horizon."

    /// eˣ − 1 to rounding. Math.NET's Expm1 cuts its series short, and Double.ExpM1 cancels near zero.
    let private expm1 (x: float) : float =
        if abs x < 0.5 then 2.0 * exp (0.5 * x) * sinh (0.5 * x) else exp x - 1.0

    /// The Gaussian integral, for c₀ + c₁W + c₂W² and ξ = β·W.
    let private quadratic (market: Market) (c0: float) (c1: float) (c2: float) : Result<FrictionlessPrice, ModelError> =
        let aggregate = Frictionless.aggregateRiskAversion market.Economy
        let aversion = aggregate * market.Economy.Shares
        let reversion = aggregate * Frictionless.totalEndowment market.Economy

        let variance (time: float) =
            let left = market.Days - time
            if reversion = 0.0 then left else -expm1(-2.0 * reversion * left) / (2.0 * reversion)

        let coefficients (time: float) =
            let decay = exp (-reversion * (market.Days - time))
            let tilt = 4.0 * aversion * c2 * variance time
            let convexity = SpecialFunctions.Log1p tilt / (4.0 * aversion)
            let divisor = 1.0 + tilt

            c0 + convexity - aversion * c1 * c1 * variance time / divisor,
            c1 * decay / divisor,
            c2 * decay * decay / divisor

        if not (1.0 + 4.0 * aversion * c2 * variance 0.0 > 0.0) then
            unbounded ()
        else
            let price (time: float) =
                let constant, slope, curvature = coefficients time
                fun w -> constant + w * (slope + w * curvature)

            let volatility (time: float) =
                let _, slope, curvature = coefficients time
                fun w -> slope + 2.0 * curvature * w

            Ok(FrictionlessPrice.Affine price volatility)

    /// The seven-point Gauss–Hermite rule for a standard normal variable.
    let private rule: (float * float)[] =
        let outer =
            [|
                1.1544053947399682, 0.24012317860501264
                2.366759410734541, 0.030757123967586515
                3.750439717725742, 0.000548268855972217
            |]

        Array.concat [ [| 0.0, 16.0 / 35.0 |]; outer; outer |> Array.map (fun (x, weight) -> -x, weight) ]

    /// The transform taken step by step back from the horizon, on a table in time and W.
    let private tabulate (market: Market) (dividend: float -> float) (total: TotalEndowment) (fineness: int) =
        let aggregate = Frictionless.aggregateRiskAversion market.Economy
        let tilt = 2.0 * aggregate * market.Economy.Shares
        let root = sqrt market.Days

        let drift =
            tilt * abs (dividend root - dividend -root) / (2.0 * root)
            + aggregate * abs (total.At 0.0 (3.0 * root))

        let reach = Math.Asinh(min FarthestReach (Margin + drift * root))

        let points =
            Interpolation.spaced -reach reach (RoughIntervals * fineness + 1)
            |> Array.map (fun x -> 2.0 * root * sinh x)

        let daysLeftIn (stretch: Stretch) : float[] =
            let steps =
                fineness * max FewestSteps (int (ceil (float RoughSteps * sqrt (stretch.Days / market.Days))))

            let times =
                Interpolation.spaced 1.0 0.0 (steps + 1)
                |> Array.map (fun s -> stretch.Finish - stretch.Days * s * s)

            stretch.Subdivide(1.0 / float (fineness * FewestSteps), times)
            |> Array.rev
            |> Array.map ((-) market.Days)

        let byStretch = total.Stretches |> Array.map daysLeftIn
        let daysLeft = [| 0.0; yield! byStretch |> Array.rev |> Array.collect Array.tail |]
        let firstRows = Array.scanBack (fun (own: float[]) first -> first + own.Length - 1) byStretch 0

        // The price has a kink in time where ξ jumps, so each stretch is interpolated by itself.
        let weightsAt (time: float) : Interpolation.Stencil =
            let index = Stretch.indexAt total.Stretches time
            let weights = Interpolation.cubic byStretch[index] (market.Days - time)
            { weights with First = weights.First + firstRows[index + 1] }

        let read (row: float[]) (w: float) = Interpolation.continued points (fun i -> row[i]) w

        let stepBack (later: float[]) (k: int) =
            let dt = daysLeft[k] - daysLeft[k - 1]
            let time = market.Days - daysLeft[k]

            let flow (start: float) (w: float) =
                w
                - 0.5
                  * dt
                  * aggregate
                  * total.At (start + 0.25 * dt) (w - 0.25 * dt * aggregate * total.At (start + Stretch.Margin) w)

            let moved = points |> Array.map (fun w -> read later (flow (time + 0.5 * dt) w))

            points
            |> Array.map (fun w ->
                let centre = flow time w
                let values = rule |> Array.map (fun (x, _) -> read moved (centre + x * sqrt dt))
                let lowest = Array.min values

                let sum =
                    Array.fold2 (fun sum (_, weight) v -> sum + weight * expm1 (tilt * (lowest - v))) 0.0 rule values

                lowest - SpecialFunctions.Log1p sum / tilt)

        let rows = Array.scan stepBack (Array.map dividend points) [| 1 .. daysLeft.Length - 1 |]

        let price (time: float) =
            let inTime = weightsAt time
            fun w -> if time = market.Days then dividend w else inTime.Apply(fun k -> read rows[k] w)

        let volatility (time: float) =
            let inTime = weightsAt time

            fun w ->
                let slope = Interpolation.slopeWithin points w
                inTime.Apply(fun k -> slope.Apply(fun i -> rows[k][i]))

        if rows |> Array.forall (Array.forall Double.IsFinite) then
            Ok { Price = price; Volatility = volatility; Errors = 0.0, 0.0; IsAffine = false }
        else
            invalid
                "The dividend or an endowment is not a finite number at every W that the market can reach."
                "Define them for every value of W."

    let private general (market: Market) (dividend: float -> float) (total: TotalEndowment) =
        let tilt = 2.0 * Frictionless.aggregateRiskAversion market.Economy * market.Economy.Shares

        let outgrowsDensity (deviations: float) =
            tilt * (dividend 0.0 - dividend (deviations * sqrt market.Days)) > 0.5 * deviations * deviations

        if outgrowsDensity -UnboundedDeviations || outgrowsDensity UnboundedDeviations then
            unbounded ()
        elif outgrowsDensity -TooRiskyDeviations || outgrowsDensity TooRiskyDeviations then
            fail
                ErrorKind.NotConverged
                "The dividend is so risky that its price rests on values of W over 50 standard deviations out."
                "Shorten the horizon, or state the dividend as a polynomial of degree two at most."
        else
            result {
                let! rough = tabulate market dividend total 1
                let! fine = tabulate market dividend total 2
                return fine.Against rough
            }

    let private polynomial (market: Market) (coefficients: float[]) (total: TotalEndowment) =
        let degree = coefficients |> Array.tryFindIndexBack (fun c -> c <> 0.0) |> Option.defaultValue 0
        let at (i: int) = if i < coefficients.Length then coefficients[i] else 0.0

        if degree > 2 && (degree % 2 = 1 || at degree < 0.0) then
            unbounded ()
        elif degree <= 2 && market.Values.Endowments.IsNone then
            quadratic market (at 0) (at 1) (at 2)
        else
            general market (fun w -> Array.foldBack (fun c sum -> c + w * sum) coefficients 0.0) total

    /// The expected dividend less the expected returns, at the economy's volatility.
    let private exogenous (market: Market) (total: TotalEndowment) : FrictionlessPrice =
        let economy = market.Economy
        let aggregate = Frictionless.aggregateRiskAversion economy
        let a = economy.Volatility

        let remaining (time: float) (w: float) =
            let expected (later: float) =
                rule
                |> Array.sumBy (fun (x, weight) -> weight * total.At later (w + x * sqrt (max 0.0 (later - time))))

            let ofEndowment =
                Stretch.pieces total.Stretches
                |> Array.filter (fun (_, late) -> late > time)
                |> Array.sumBy (fun (early, late) ->
                    Integrate.GaussLegendre(expected, max early time, late, ReturnNodes))

            aggregate * a * (economy.Shares * a * (market.Days - time) + ofEndowment)

        let start = economy.Price + remaining 0.0 0.0
        FrictionlessPrice.Affine (fun time w -> start + a * w - remaining time w) (fun _ _ -> a)

    let solve (market: Market) (total: TotalEndowment) : Result<FrictionlessPrice, ModelError> =
        match market.Values.Dividend with
        | Dividend.Bachelier when not market.Values.Endogenous -> Ok(exogenous market total)
        | Dividend.Bachelier ->
            polynomial market [| 0.0; market.Economy.Volatility |] total
            |> Result.map _.StartingAt(market.Economy.Price)
        | Dividend.Polynomial coefficients ->
            all (Seq.map (finite "dividend coefficient") coefficients)
            |> Result.bind (fun () -> polynomial market coefficients total)
        | Dividend.Function dividend -> general market dividend total
