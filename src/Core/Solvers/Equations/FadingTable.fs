/// The frictionless price where needs fade and the endowments are any functions of the time and z. For a dividend
/// c₀ + c₁W_T it is c₀ + c₁W − γ̄sc₁²τ + F with τ days left, where
///     F_τ = ½F_zz − κzF_z − γ̄σ̄(sσ̄ + ξ) + γ̄sc₁²,   σ̄ = c₁ + F_z.
/// That is solved by fourth-order differences in z. Where the endowments offset each other, F is zero.
module internal AssetPricing.FadingTable

open System

/// The rough table's intervals in z. The fine one has twice as many, and their distance is its error estimate.
[<Literal>]
let private RoughIntervals = 60

/// A table reaches so many standard deviations beyond the drift of z, where no weight is left.
[<Literal>]
let private Margin = 8.0

/// The local tolerance in time, well below the errors in z.
[<Literal>]
let private StepTolerance = 1e-9

/// The most steps in time, which fill 50 MB. The noise limits their length, and a table takes about 100·κT.
[<Literal>]
let private MostSteps = 25_000

/// A volatility whose error is above this share of the dividend's has not converged.
[<Literal>]
let private MostError = 1e-4

let private notConverged () : Result<'T, ModelError> =
    fail
        ErrorKind.NotConverged
        "The frictionless price did not converge for these endowments and needs that fade."
        "Shorten the horizon, make the endowments smooth, or let them offset each other."

/// F at some points, against the days left. If the volatility is held, the return is that at σ̄ = c₁.
let private integrate
    (market: Market)
    (loading: float)
    (isHeld: bool)
    (total: TotalEndowment)
    (points: float[])
    : Ode.Outcome =
    let aggregate = Frictionless.aggregateRiskAversion market.Economy
    let last = points.Length - 1

    // The differences shorten towards the ends, where F goes on straight.
    let stencils =
        points
        |> Array.mapi (fun i z ->
            let side = Math.Clamp(min i (last - i), 1, 2)
            Lagrange.through points (max 0 (i - side)) (min last (i + side)) z)

    let field =
        Ode.Field(fun left values changes ->
            for i in 0..last do
                let z, stencil = points[i], stencils[i]
                let slope = stencil.Apply(stencil.Slope, ReadOnlySpan values)
                let endowment = total.At (market.Days - left) z
                let adjustment = if isHeld then 0.0 else slope
                let added = Equations.premium aggregate market.Economy.Shares loading adjustment endowment
                let curvature = stencil.Apply(stencil.Curvature, ReadOnlySpan values)
                let moved = 0.5 * curvature - market.NeedReversion * z * slope
                changes[i] <- moved - aggregate * loading * endowment - added)

    let floors = Array.create points.Length (abs loading * (points[1] - points[0]))

    let stops =
        Stretch.pieces total.Stretches |> Array.tail |> Array.rev |> Array.map (fst >> (-) market.Days)

    Ode.solve true stops field (Array.zeroCreate points.Length) floors market.Days StepTolerance MostSteps

/// F at one point of the table, by its index, with some days left. It is the cubic in time that has the values and
/// rates of the two accepted steps around. The field solver reads one z at each time, and a step of the integrator
/// would compute them all.
let private interpolate (table: Ode.Trajectory) : float -> int -> float =
    let ratesAt (offset: int) : float[][] =
        Array.init (table.Times.Length - 1) (fun step ->
            let changes = Array.zeroCreate table.Final.Length
            (table.FieldAfter step).Invoke(table.Times[step + offset], table.States[step + offset], changes)
            changes)

    let firstRates, lastRates = ratesAt 0, ratesAt 1

    fun left ->
        let step = Interpolation.interval table.Times left
        let length = table.Times[step + 1] - table.Times[step]
        let gone = (left - table.Times[step]) / length
        let rest = 1.0 - gone
        let before, after = table.States[step], table.States[step + 1]

        fun i ->
            let rise = after[i] - before[i]
            let bend = rest * (length * firstRates[step][i] - rise) - gone * (length * lastRates[step][i] - rise)
            before[i] + gone * (rise + rest * bend)

let private tabulate
    (market: Market)
    (loading: float)
    (isHeld: bool)
    (total: TotalEndowment)
    (intervals: int)
    : Result<FrictionlessPrice, ModelError> =
    let aggregate = Frictionless.aggregateRiskAversion market.Economy
    let shares = market.Economy.Shares
    let deviation = sqrt (Need.variance market.NeedReversion market.Days)
    let pull = Equations.premiumSlope aggregate shares (abs loading) (abs (total.At 0.0 deviation))
    let edge = Margin * deviation + pull * Need.fadedDays market.NeedReversion market.Days
    let points = Interpolation.spaced -edge edge (intervals + 1)

    match integrate market loading isHeld total points with
    | Ode.Reached table ->
        let rowAt = interpolate table

        let price (time: float) =
            let left = market.Days - time
            let row = rowAt left
            fun z -> loading * z - aggregate * shares * loading * loading * left + Interpolation.continued points row z

        let volatility (time: float) =
            let row = rowAt (market.Days - time)
            fun z -> if isHeld then loading else loading + (Interpolation.slopeWithin points z).Apply row

        Ok { Price = price; Volatility = volatility; Errors = 0.0, 0.0; IsAffine = false }
    | _ when points |> Array.forall (fun z -> Double.IsFinite(total.At 0.0 z + total.At market.Days z)) ->
        notConverged ()
    | _ ->
        invalid
            ("An endowment is not a finite number everywhere within " + show edge + " of z = 0.")
            "Define them for every value of z."

/// The price at W = z, given c₀, c₁, whether the volatility is held at c₁, and ξ.
let solve
    (market: Market)
    (level: float)
    (loading: float)
    (isHeld: bool)
    (total: TotalEndowment)
    : Result<FrictionlessPrice, ModelError> =
    result {
        let! rough = tabulate market loading isHeld total RoughIntervals
        let! fine = tabulate market loading isHeld total (2 * RoughIntervals)
        let price = fine.Against rough
        do! if snd price.Errors <= MostError * abs loading then Ok() else notConverged ()
        return { price with Price = fun time z -> level + fine.Price time z }
    }
