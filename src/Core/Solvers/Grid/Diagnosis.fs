/// Tells the user why the grid has no answer, and how far it does reach.
module internal AssetPricing.Diagnosis

open System

/// A looser tolerance starts from coarser grids, so the one that is advised is this multiple of an error reached.
[<Literal>]
let private Margin = 1.5

/// Rounds up to one significant digit.
let private roundedUp (value: float) : float =
    let unit = 10.0 ** floor (log10 value)
    unit * ceil (value / unit)

let notConverged (message: string) (remedy: string) : ModelError =
    { Kind = ErrorKind.NotConverged; Message = message; Remedy = remedy }

let private noEquilibrium (cause: string) (remedy: string) : ModelError =
    {
        Kind = ErrorKind.NoEquilibrium
        Message = "No equilibrium was found: " + cause
        Remedy = remedy
    }

let explain (pair: Pair) (tolerance: float) (failure: GridFailure) : ModelError =
    let unsettled (cause: string) =
        let reached =
            match failure.LeastError with
            | Some error when error < 0.1 -> " The best grid has a relative error of " + show error + "."
            | _ -> ""

        noEquilibrium
            (cause + "." + reached)
            "Shorten the horizon, lower the cost, or bring the risk aversions closer together."

    let tooCoarse (error: float) =
        notConverged
            $"The best grid has a relative error of {show error}, above the tolerance of {show tolerance}."
            (if Margin * error < GridChoice.LargestTolerance then
                 "Raise the setting 'tolerance' to " + show (roundedUp (Margin * error)) + "."
             else
                 "Shorten the horizon, or lower the cost.")

    // While nobody trades, a need moves the price, which changes the volatility, which changes what the need is worth.
    let feedback =
        -pair.Heterogeneity * pair.RiskAversion * ((pair.At 0.0).Hedge 1.0 - (pair.At 0.0).Hedge 0.0)

    let damping = pair.Reversion + 1.0 / pair.Horizon

    match failure.Stop, failure.LeastError with
    | (Unstable _ | Oscillating _), None when pair.IsAlone ->
        notConverged
            "The grid did not converge, although the agent's problem has a solution."
            "Make its functions smoother, shorten the horizon, or add a little price impact to the cost."
    | (Unstable _ | Oscillating _), Some error when pair.IsAlone -> tooCoarse error
    | Unstable _, None when pair.IsPerpetual && pair.Endogenous && feedback >= damping ->
        noEquilibrium
            ($"while nobody trades, needs amplify the volatility at {show feedback} a day, "
             + $"and fading and discounting damp it at only {show damping}.")
            "Lower the cost or the tax, or bring the risk aversions closer together."
    | Unstable _, None when pair.IsPerpetual ->
        notConverged
            "Newton's method did not converge on the grid of the perpetual stock."
            "Let the needs fade faster, as a stronger elasticity does, or bring the risk aversions closer together."
    // Where needs fade, an unstable march may well be the grid's own failure.
    | Unstable left, None when pair.Fades ->
        notConverged
            ("The grid did not converge from " + show left + " days before the horizon.")
            "Shorten the horizon, lower the cost, or let the needs fade more slowly."
    | Unstable _, Some error when pair.Fades -> tooCoarse error
    | Unstable left, _ ->
        unsettled ("the grid's equations have no stable solution from " + show left + " days before the horizon")
    | Oscillating left, _ ->
        unsettled (
            "the equations break down at the large positions that this horizon reaches. There a change in volatility "
            + $"outweighs any trade, and the solution oscillates from {show (ceil left)} days before the horizon"
        )
    | OutOfReach, Some error -> tooCoarse error
    | OutOfReach, None ->
        notConverged
            ("The grid would need more work than is allowed to reach a tolerance of " + show tolerance + ".")
            "Shorten the horizon, or raise the setting 'tolerance'."

/// The search for the longest horizon solves so many markets, which finds it to about a tenth.
[<Literal>]
let private Trials = 5

/// Rounds down to two significant digits, so that the horizon that is stated is the very one that was solved.
let private rounded (days: float) : float =
    let digits = 1 - int (floor (log10 days))

    if digits > 0 then
        Math.Round(days, min digits 15, MidpointRounding.ToZero)
    else
        days - days % pown 10.0 -digits

/// Adds to the error the longest horizon that a bisection solves with no sign of trouble, below one at which the
/// equations broke down.
let withLongestHorizon
    (isSolved: float -> bool)
    (horizon: float)
    (failure: GridFailure)
    (error: ModelError)
    : ModelError =
    let rec search (trials: int) (low: float) (high: float) (longest: float option) =
        let middle = rounded (sqrt (low * high))

        if trials = 0 || longest = Some middle then longest
        elif isSolved middle then search (trials - 1) middle high (Some middle)
        else search (trials - 1) low middle longest

    match failure.Stop with
    | Unstable left
    | Oscillating left when left > 0.0 && error.Kind = ErrorKind.NoEquilibrium ->
        // A shorter horizon reaches smaller positions, so it breaks down later, if at all.
        match search Trials (0.5 * left) horizon None with
        | Some days ->
            { error with
                Message = error.Message + " The longest horizon without that is about " + show days + " days."
            }
        | None -> error
    | _ -> error
