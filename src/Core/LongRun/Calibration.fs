namespace AssetPricing

open System.ComponentModel

/// What the calibration assumes. Start from Calibration.defaults.
type CalibrationSettings =
    {
        /// The cost of trading a share, as a fraction of the mean price.
        ProportionalCost: float
        /// How many times as risk averse as the first agent the second is.
        RiskAversionRatio: float
    }

/// An economy and a cost that match a market.
[<NoEquality; NoComparison>]
type Calibrated =
    {
        /// Two agents with opposite endowments.
        Economy: Economy
        /// The cost, with its scale.
        Cost: Cost
        /// The factor by which the given cost was multiplied.
        ScaleFactor: float
    }

/// The calibration of the paper's Section 5, for any cost.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module Calibration =
    /// The paper's choices: a cost of 0.25% of the price, and a second agent twice as risk averse.
    let defaults: CalibrationSettings = { ProportionalCost = 0.0025; RiskAversionRatio = 2.0 }

    let internal check (settings: CalibrationSettings) (market: MarketFigures) : Result<unit, ModelError> =
        all
            [
                positive "mean price" market.MeanPrice
                positive "volatility" market.Volatility
                positive "number of shares" market.Shares
                nonNegative "turnover" market.Turnover
                positive "proportional cost" settings.ProportionalCost
                positive "risk-aversion ratio" settings.RiskAversionRatio
                require
                    (System.Double.IsFinite market.MeanReturn && market.MeanReturn > 0.0)
                    "mean return"
                    market.MeanReturn
                    ("above zero for risk-averse agents to hold the asset: "
                     + "state an expected return, or take another window")
            ]

    /// The figures with a yearly return, as a fraction of the mean price, in place of their own mean return.
    let internal withYearlyReturn (yearly: float) (daysPerYear: float) (market: MarketFigures) : MarketFigures =
        { market with MeanReturn = yearly * market.MeanPrice / daysPerYear }

    /// The factor that makes a purely proportional cost the stated one.
    let internal proportionalScale (settings: CalibrationSettings) (market: MarketFigures) (cost: Cost) : float =
        settings.ProportionalCost * market.MeanPrice / cost.Spread

    /// γ̄ = μ/(sσ²) matches the mean return, and δ = β/σ.
    let internal economyWith (settings: CalibrationSettings) (market: MarketFigures) (noise: float) : Economy =
        let ratio = settings.RiskAversionRatio
        let first = market.MeanReturn / (market.Shares * market.Volatility ** 2.0) * (1.0 + ratio) / ratio
        let endowment = noise * market.Volatility

        {
            Volatility = market.Volatility
            Shares = market.Shares
            Price = market.MeanPrice
            Agents =
                [
                    { RiskAversion = first; Endowment = endowment; Position = None }
                    { RiskAversion = ratio * first; Endowment = 0.0 - endowment; Position = None }
                ]
        }

    /// The exponent of the power cost that looks like this one at a rate.
    let internal localExponent (cost: Cost) (rate: float) : float = rate * cost.Marginal rate / cost.Value rate

    /// Turnover and the cost of a share are matched to this relative error, which is near the long-run solver's own.
    [<Literal>]
    let private Matched = 1e-9

    /// The same where needs fade.
    [<Literal>]
    let private MatchedOnGrid = 3e-5

    let private notConverged () : Result<'T, ModelError> =
        fail ErrorKind.NotConverged "The calibration did not converge." "Give the cost a scale, or check its shape."

    /// A calibration at one fade, which is κ times the days over which the noise moves the state by its unit.
    [<NoEquality; NoComparison>]
    type internal Match =
        {
            Calibrated: Calibrated
            Reversion: float
            Fade: float
            /// The logarithms of δ and of the scale, from their first guesses.
            Point: float * float
            /// The long run of this market, or of one that differs from it only in its units.
            Alike: LongRunEquilibrium
        }

    /// How the logarithms of turnover and of the root of the marginal cost paid change with those of δ and the scale.
    /// It is exact for a power q that is all of the cost. Otherwise the power is a share of it, and the rest is a tax.
    let internal powerJacobian (q: float) (share: float) (matchScale: bool) : float[][] =
        let blended = 3.0 + share * (q - 1.0)
        let byNoise, byScale = 4.0 / blended, -share / blended

        [|
            [| byNoise; byScale |]
            [| (if matchScale then 0.5 * q * byNoise else 0.0); 0.5 * (1.0 + q * byScale) |]
        |]

    /// Broyden's method on (log δ, log scale), with a tax in currency a share. At a fixed fade an untaxed power cost
    /// is linear in these, so its first step is exact.
    let internal fit
        (allowedError: float)
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        (matchScale: bool)
        (tax: float)
        (fade: float)
        (start: float * float)
        : Result<Match, ModelError> =
        let turnover = market.Turnover
        let spread = settings.ProportionalCost * market.MeanPrice
        let penalty, _ = LongRun.coefficients (economyWith settings market 0.0)
        let isPower = cost.SinglePower.IsSome && cost.Spread = 0.0 && tax = 0.0
        let factor = if matchScale then spread / cost.Marginal turnover else 1.0
        let marginal = factor * cost.Marginal turnover
        let noise = (12.0 * turnover ** 3.0 * (marginal + tax) / penalty) ** 0.25
        let accuracy = if fade = 0.0 then Matched else MatchedOnGrid

        let candidate (a: float, b: float) =
            let economy = economyWith settings market (noise * exp a)
            let scaled = cost.Times(factor * exp b)

            let reversion =
                if fade = 0.0 then
                    0.0
                else
                    fade * (noise * exp a / ErgodicOde.stateUnit (scaled.Plus tax) penalty (noise * exp a)) ** 2.0

            { Economy = economy; Cost = scaled; ScaleFactor = factor * exp b }, reversion

        let solveAt (point: float[]) =
            let trial, reversion = candidate (point[0], point[1])

            LongRun.solveFadingWithin allowedError reversion trial.Economy (trial.Cost.Plus tax)
            |> Result.map (fun solved ->
                let paid = solved.MarginalPaid - tax * solved.Turnover
                let ofCost = if matchScale then 0.5 * log (paid / (spread * turnover)) else 0.0
                [| log (solved.Turnover / turnover); ofCost |], solved)

        let origin = [| fst start; snd start |]
        let jacobian = powerJacobian (localExponent cost turnover) (marginal / (marginal + tax)) matchScale

        result {
            let! first = solveAt origin

            let misses (point: float[]) =
                if isPower then Ok([| 0.0; 0.0 |], snd first) else solveAt point

            match! Broyden.solve misses jacobian accuracy origin first with
            | None -> return! notConverged ()
            | Some(point, solved) ->
                let calibrated, reversion = candidate (point[0], point[1])

                return
                    {
                        Calibrated = calibrated
                        Reversion = reversion
                        Fade = fade
                        Point = point[0], point[1]
                        Alike = solved
                    }
        }

    /// At zero turnover every scale matches, and the marginal cost of one share a day is set to the proportional cost.
    let internal withoutTrade
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        (matchScale: bool)
        : Calibrated =
        let factor =
            if matchScale then
                settings.ProportionalCost * market.MeanPrice / cost.Marginal 1.0
            else
                1.0

        {
            Economy = economyWith settings market 0.0
            Cost = cost.Times factor
            ScaleFactor = factor
        }

    let private calibrate (settings: CalibrationSettings) (market: MarketFigures) (cost: Cost) (matchScale: bool) =
        check settings market
        |> Result.bind (fun () ->
            if market.Turnover > 0.0 then
                fit 0.0 settings market cost matchScale 0.0 0.0 (0.0, 0.0) |> Result.map _.Calibrated
            else
                Ok(withoutTrade settings market cost matchScale))

    /// Risk aversions that match the mean return, and endowments that match turnover under this very cost.
    let withCost (settings: CalibrationSettings) (market: MarketFigures) (cost: Cost) : Result<Calibrated, ModelError> =
        calibrate settings market cost false

    /// As withCost, and the cost is also rescaled so that the state has the same stationary variance as under the
    /// proportional cost. At zero turnover every scale does so, and the marginal cost of one share a day is set to
    /// the proportional cost.
    let matchingScale
        (settings: CalibrationSettings)
        (market: MarketFigures)
        (cost: Cost)
        : Result<Calibrated, ModelError> =
        calibrate settings market cost true
