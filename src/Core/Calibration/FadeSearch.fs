/// The whole calibration. It searches for the fading of needs at which volume has the stated elasticity.
module internal AssetPricing.FadeSearch

open System

/// The elasticity is matched to this, which is about what the errors of two turnovers leave in it.
[<Literal>]
let private Matched = 2e-4

/// The first guess of the fade, for each unit, up to one, by which the elasticity exceeds that of permanent needs.
[<Literal>]
let private FadePerElasticity = 0.6

/// The strongest elasticity is the one at the first of these fades that can be solved. At the first, a quadratic
/// cost is within 3% of its bound. Steeper costs stop all trade sooner.
let private strongestFades = [ 1e4; 100.0; 10.0; 4.0; 2.0; 1.0 ]

let check (targets: Targets) : Result<unit, ModelError> =
    let isShare (value: float) = value >= 0.0 && value < 1.0

    all
        [
            require (isShare targets.ExistingTax.Mean) "existing tax" targets.ExistingTax.Mean "from 0 to below 1"
            require (isShare targets.ExemptShare) "exempt share" targets.ExemptShare "from 0 to below 1"
            for elasticity in Option.toList targets.Elasticity do
                let isNegative = Double.IsFinite elasticity && elasticity < 0.0
                require isNegative "volume elasticity" elasticity "a number below zero, such as -1"
        ]

let private outOfRange (wanted: float) (weakest: float) (strongest: float option) : Result<'T, ModelError> =
    let rounded = show (Math.Round(weakest, 3))
    let upTo = strongest |> Option.fold (fun _ value -> " to about " + show (Math.Round(value, 1))) " down"

    fail
        ErrorKind.NotApplicable
        $"This cost cannot give volume an elasticity of {show wanted}. Its range is from {rounded}{upTo}."
        "State an elasticity in that range, or take another cost: a lower exponent has a wider range."

/// Finds the fade, given the match at any fade and its elasticity.
let private searchFade
    (wanted: float)
    (guess: float option)
    (attempt: float -> Result<Match * float, ModelError>)
    : Result<Match, ModelError> =
    result {
        let! permanent, weakest = attempt 0.0
        let excess = weakest - wanted
        let latest = ref (Ok permanent)

        // The excess grows in proportion to the fade at first, so its logarithm is nearly straight.
        let miss (logFade: float) =
            let outcome = if exp logFade > 2.0 * strongestFades.Head then None else Some(attempt (exp logFade))
            outcome |> Option.iter (fun tried -> latest.Value <- Result.map fst tried)

            match outcome with
            | Some(Ok(_, elasticity)) -> log ((weakest - elasticity) / excess)
            | _ -> nan

        let start = log (defaultArg guess (FadePerElasticity * min 1.0 excess))

        if abs excess <= Matched then
            return permanent
        elif excess > 0.0 && (Roots.secant miss start 1.0 (Matched / excess)).IsSome then
            return! latest.Value
        else
            let strongest = strongestFades |> List.tryPick (attempt >> Result.toOption) |> Option.map snd

            // Where no strong fade can be solved, nothing shows that the elasticity is out of reach.
            if excess > 0.0 && strongest |> Option.forall (fun value -> wanted >= value) then
                return!
                    fail
                        ErrorKind.NotConverged
                        ("The calibration to an elasticity of " + show wanted + " did not converge.")
                        "State an elasticity nearer to zero, or take another cost."
            else
                return! outOfRange wanted weakest strongest
    }

/// Risk aversions that match the mean return, and endowments and a fading that match the turnover and its
/// elasticity under the existing tax. If the scale is matched too, the mean marginal cost of a share traded is the
/// targets'. An earlier match of a like market shortens the search.
let fit
    (matchScale: bool)
    (earlier: Match option)
    (targets: Targets)
    (figures: MarketFigures)
    (cost: Cost)
    : Result<Match, ModelError> =
    let taxed = { figures with Turnover = (1.0 - targets.ExemptShare) * figures.Turnover }
    let tax = targets.ExistingTax.Mean * figures.MeanPrice
    let start = ref [| 0.0; 0.0 |]

    let atFade (fade: float) =
        Calibration.fit targets taxed cost matchScale tax fade start.Value

    let attempt (fade: float) =
        result {
            let! tried = atFade fade
            let! elasticity = LongRun.volumeElasticity tried.Alike
            start.Value <- tried.Point
            return tried.Found, elasticity
        }

    result {
        do! Calibration.check targets figures
        do! check targets

        match targets.Elasticity with
        | None when taxed.Turnover = 0.0 -> return Calibration.withoutTrade targets figures cost matchScale
        | None -> return! atFade 0.0 |> Result.map _.Found
        | Some wanted ->
            do! require (taxed.Turnover > 0.0) "turnover" taxed.Turnover "above zero for it to have an elasticity"
            let guess = earlier |> Option.map _.Fade |> Option.filter (fun fade -> fade > 0.0)
            return! searchFade wanted guess attempt
    }
