namespace AssetPricing

open System
open System.ComponentModel

/// What is known of the trading that a market's volume shows. Start from ObservedCalibration.defaults.
type ObservedTrading =
    {
        /// Negative: a tax that doubles the cost of a share, any existing tax included, multiplies turnover by 2 to
        /// this power. None keeps the paper's permanent needs.
        VolumeElasticity: float option
        /// The tax that the volume already bears, as a fraction of the price: the mean of the buyer's and the seller's.
        ExistingTax: float
        /// The share of the volume that pays no tax, such as market makers'. The agents are matched to the rest.
        ExemptShare: float
    }

/// An economy, a cost and a fading of needs that match a market.
[<Sealed>]
type CalibratedMarket internal (calibrated: Calibrated, tax: float, reversion: float, fade: float) =
    /// Two agents with opposite endowments.
    member _.Economy: Economy = calibrated.Economy

    /// The cost with its scale, without any tax.
    member _.Cost: Cost = calibrated.Cost

    /// The cost with the existing tax, under which the agents trade as observed.
    member _.TaxedCost: Cost = calibrated.Cost.Plus tax

    /// The factor by which the given cost was multiplied.
    member _.ScaleFactor: float = calibrated.ScaleFactor

    /// κ: the rate at which trading needs fade, a day.
    member _.NeedReversion: float = reversion

    /// κ in the market's own unit of time. It is the same for all markets of one elasticity and shape of cost.
    member internal _.Fade: float = fade

/// The calibration of a market that may bear a tax already, and whose volume has a stated elasticity.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module ObservedCalibration =
    /// Permanent needs, no tax and no exemption, which is the paper's calibration.
    let defaults: ObservedTrading = { VolumeElasticity = None; ExistingTax = 0.0; ExemptShare = 0.0 }

    /// The elasticity is matched to this, which is about what the errors of two turnovers leave in it.
    [<Literal>]
    let private Matched = 2e-4

    /// The first guess of the fade, for each unit, up to one, by which the elasticity exceeds that of permanent needs.
    [<Literal>]
    let private FadePerElasticity = 0.6

    /// The strongest elasticity is the one at the first of these fades that can be solved. At the first, a quadratic
    /// cost is within 3% of its bound. Steeper costs stop all trade sooner.
    let private strongestFades = [ 1e4; 100.0; 10.0; 4.0; 2.0; 1.0 ]

    let internal check (observed: ObservedTrading) : Result<unit, ModelError> =
        let isShare (value: float) = value >= 0.0 && value < 1.0

        all
            [
                require (isShare observed.ExistingTax) "existing tax" observed.ExistingTax "from 0 to below 1"
                require (isShare observed.ExemptShare) "exempt share" observed.ExemptShare "from 0 to below 1"
                for elasticity in Option.toList observed.VolumeElasticity do
                    require
                        (Double.IsFinite elasticity && elasticity < 0.0)
                        "volume elasticity"
                        elasticity
                        "a number below zero, such as -1"
            ]

    let private outOfRange (wanted: float) (weakest: float) (strongest: float option) : Result<'T, ModelError> =
        let rounded (value: float) = show (Math.Round(value, 3))
        let upTo = strongest |> Option.map (fun value -> " to about " + show (Math.Round(value, 1)))

        fail
            ErrorKind.NotApplicable
            ("This cost cannot give volume an elasticity of "
             + show wanted
             + ". Its range is from "
             + rounded weakest
             + defaultArg upTo " down"
             + ".")
            "State an elasticity in that range, or take another cost: a lower exponent has a wider range."

    /// Finds the fade, given the match at any fade and its elasticity.
    let private searchFade
        (wanted: float)
        (guess: float option)
        (attempt: float -> Result<Calibration.Match * float, ModelError>)
        : Result<Calibration.Match, ModelError> =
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

    /// Calibrates with or without the cost's scale. An earlier result for a like market shortens the search, and so
    /// does an allowed error above the long run's usual one.
    let internal fitWithin
        (allowedError: float)
        (matchScale: bool)
        (earlier: CalibratedMarket option)
        (observed: ObservedTrading)
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        : Result<CalibratedMarket, ModelError> =
        let taxed = { market with Turnover = (1.0 - observed.ExemptShare) * market.Turnover }
        let tax = observed.ExistingTax * market.MeanPrice

        let finish (found: Calibration.Match) =
            CalibratedMarket(found.Calibrated, tax, found.Reversion, found.Fade)

        let start = ref (0.0, 0.0)

        let attempt (fade: float) =
            result {
                let! found = Calibration.fit allowedError settings taxed cost matchScale tax fade start.Value
                let! elasticity = LongRun.volumeElasticity found.Alike
                start.Value <- found.Point
                return found, elasticity
            }

        result {
            do! Calibration.check settings market
            do! check observed

            match observed.VolumeElasticity with
            | None when taxed.Turnover = 0.0 ->
                return CalibratedMarket(Calibration.withoutTrade settings market cost matchScale, tax, 0.0, 0.0)
            | None ->
                return!
                    Calibration.fit allowedError settings taxed cost matchScale tax 0.0 start.Value |> Result.map finish
            | Some wanted ->
                do! require (taxed.Turnover > 0.0) "turnover" taxed.Turnover "above zero for it to have an elasticity"
                let guess = earlier |> Option.map _.Fade |> Option.filter (fun fade -> fade > 0.0)
                return! searchFade wanted guess attempt |> Result.map finish
        }

    /// Risk aversions that match the mean return, and endowments and a fading that match turnover and its elasticity
    /// under this very cost and the existing tax. An elasticity that the cost cannot give is NotApplicable, with the
    /// range that it can.
    let withCost
        (observed: ObservedTrading)
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        : Result<CalibratedMarket, ModelError> =
        fitWithin 0.0 false None observed settings market cost

    /// As withCost, and the cost is also rescaled so that the mean marginal cost of a share traded, without the tax, is
    /// the proportional cost. For permanent needs and no tax, that is the rule of Calibration.matchingScale.
    let matchingScale
        (observed: ObservedTrading)
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        : Result<CalibratedMarket, ModelError> =
        fitWithin 0.0 true None observed settings market cost
