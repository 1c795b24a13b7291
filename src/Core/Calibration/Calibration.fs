/// The calibration of the paper's Section 5, for any cost, at a given fading of needs.
module internal AssetPricing.Calibration

let check (targets: Targets) (figures: MarketFigures) : Result<unit, ModelError> =
    all
        [
            positive "mean price" figures.MeanPrice
            positive "volatility" figures.Volatility
            positive "number of shares" figures.Shares
            nonNegative "turnover" figures.Turnover
            positive "proportional cost" targets.ShareCost
            positive "risk-aversion ratio" targets.RiskAversionRatio
            require
                (System.Double.IsFinite figures.MeanReturn && figures.MeanReturn > 0.0)
                "mean return"
                figures.MeanReturn
                ("above zero for risk-averse agents to hold the asset: "
                 + "state an expected return, or take another window")
        ]

/// The factor that makes a purely proportional cost the stated one.
let proportionalScale (targets: Targets) (figures: MarketFigures) (cost: Cost) : float =
    targets.ShareCost * figures.MeanPrice / cost.Spread

/// γ̄ = μ/(sσ²) matches the mean return, and δ = β/σ.
let economyWith (targets: Targets) (figures: MarketFigures) (noise: float) : Economy =
    let ratio = targets.RiskAversionRatio
    let first = figures.MeanReturn / (figures.Shares * figures.Volatility ** 2.0) * (1.0 + ratio) / ratio
    let endowment = noise * figures.Volatility

    {
        Volatility = figures.Volatility
        Shares = figures.Shares
        Price = figures.MeanPrice
        Agents =
            [
                { RiskAversion = first; Endowment = endowment; Position = None }
                { RiskAversion = ratio * first; Endowment = 0.0 - endowment; Position = None }
            ]
    }

/// γσ² of the agents that match the mean return.
let penalty (targets: Targets) (figures: MarketFigures) : float =
    fst (LongRun.coefficients (economyWith targets figures 0.0))

/// The exponent of the power cost that looks like this one at a rate.
let localExponent (cost: Cost) (rate: float) : float = rate * cost.Marginal rate / cost.Value rate

/// Turnover and the cost of a share are matched to this relative error, which is near the long-run solver's own.
[<Literal>]
let private Matched = 1e-9

/// The same where needs fade.
[<Literal>]
let private MatchedOnGrid = 3e-5

/// A match on the way to a calibration.
[<NoEquality; NoComparison>]
type Attempt =
    {
        Found: Match
        /// The logarithms of δ and of the scale, from their first guesses.
        Point: float[]
        /// Its market with the tax as part of the cost, or one that differs from that only in its units.
        Alike: Market
    }

/// How the logarithms of turnover and of the root of the marginal cost paid change with those of δ and the scale.
/// It is exact for a power q that is all of the cost. Otherwise the power is a share of it, and the rest is a tax.
let powerJacobian (q: float) (share: float) (matchScale: bool) : float[][] =
    let blended = 3.0 + share * (q - 1.0)
    let byNoise, byScale = 4.0 / blended, -share / blended

    [|
        [| byNoise; byScale |]
        [| (if matchScale then 0.5 * q * byNoise else 0.0); 0.5 * (1.0 + q * byScale) |]
    |]

/// Matches the turnover, and with the scale the cost of a share, by Broyden's method on (log δ, log scale). The tax is
/// in currency a share. The fade is κ times the days over which the noise moves the state by its unit. At a fixed
/// fade an untaxed power cost is linear in both unknowns, so the first step is exact.
let fit
    (targets: Targets)
    (figures: MarketFigures)
    (cost: Cost)
    (matchScale: bool)
    (tax: float)
    (fade: float)
    (start: float[])
    : Result<Attempt, ModelError> =
    let turnover = figures.Turnover
    let spread = targets.ShareCost * figures.MeanPrice
    let penalty = penalty targets figures
    let isPower = cost.SinglePower.IsSome && cost.Spread = 0.0 && tax = 0.0
    let factor = if matchScale then spread / cost.Marginal turnover else 1.0
    let marginal = factor * cost.Marginal turnover
    let noise = (12.0 * turnover ** 3.0 * (marginal + tax) / penalty) ** 0.25
    let accuracy = if fade = 0.0 then Matched else MatchedOnGrid

    let candidate (point: float[]) =
        let ownNoise, ownFactor = noise * exp point[0], factor * exp point[1]
        let scaled = cost.Times ownFactor

        let reversion =
            if fade = 0.0 then
                0.0
            else
                fade * (ownNoise / ErgodicOde.stateUnit (scaled.Plus tax) penalty ownNoise) ** 2.0

        {
            Economy = economyWith targets figures ownNoise
            Cost = scaled
            ScaleFactor = ownFactor
            Reversion = reversion
            Fade = fade
        }

    let solveAt (point: float[]) =
        let trial = candidate point
        let market = Market.Of(trial.Economy, trial.Cost.Plus tax, trial.Reversion)

        LongRun.steadyState market
        |> Result.map (fun solved ->
            let paid = solved.MarginalPaid - tax * solved.Turnover
            let ofCost = if matchScale then 0.5 * log (paid / (spread * turnover)) else 0.0
            [| log (solved.Turnover / turnover); ofCost |], market)

    let jacobian = powerJacobian (localExponent cost turnover) (marginal / (marginal + tax)) matchScale

    result {
        let! first = solveAt start

        let misses (point: float[]) =
            if isPower then Ok([| 0.0; 0.0 |], snd first) else solveAt point

        match! Broyden.solve misses jacobian accuracy start first with
        | Some(point, alike) -> return { Found = candidate point; Point = point; Alike = alike }
        | None ->
            let remedy = "Give the cost a scale, or check its shape."
            return! fail ErrorKind.NotConverged "The calibration did not converge." remedy
    }

/// At zero turnover every scale matches, and the marginal cost of one share a day is set to the proportional cost.
let withoutTrade (targets: Targets) (figures: MarketFigures) (cost: Cost) (matchScale: bool) : Match =
    let factor = if matchScale then targets.ShareCost * figures.MeanPrice / cost.Marginal 1.0 else 1.0

    {
        Economy = economyWith targets figures 0.0
        Cost = cost.Times factor
        ScaleFactor = factor
        Reversion = 0.0
        Fade = 0.0
    }
