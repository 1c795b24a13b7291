/// The frictionless price where trading needs fade. For a dividend c₀ + c₁W_T it is S̄ = c₁W + F(t, z), with the
/// volatility σ̄ = c₁ + F_z, so nothing but the price's level depends on W. Here it is given at W = z.
module internal AssetPricing.FadingPrice

open MathNet.Numerics

/// Gauss–Legendre nodes. They integrate an exponential that changes by a factor of e² to rounding.
[<Literal>]
let private Nodes = 8

/// For ξ = β·z. With τ days left, dσ̄/dτ = κc₁ − (κ + γ̄β)σ̄, and the price's level falls at the rate γ̄sσ̄².
let private affine (market: Market) (level: float) (loading: float) : FrictionlessPrice =
    let aggregate = Frictionless.aggregateRiskAversion market.Economy
    let pull = aggregate * Frictionless.totalEndowment market.Economy
    let rate = market.NeedReversion + pull

    let share (left: float) = 1.0 - pull * Need.fadedDays rate left

    let sumOfSquares (left: float) =
        if pull = 0.0 then
            left
        elif abs rate * left < 1.0 then
            // The closed form below would cancel.
            Integrate.GaussLegendre((fun days -> share days ** 2.0), 0.0, left, Nodes)
        else
            let lasting, passing = market.NeedReversion / rate, pull / rate

            lasting * lasting * left
            + 2.0 * lasting * passing * Need.fadedDays rate left
            + passing * passing * Need.fadedDays (2.0 * rate) left

    let price (time: float) =
        let left = market.Days - time
        let constant = level - aggregate * market.Economy.Shares * loading * loading * sumOfSquares left
        let slope = loading * share left
        fun z -> constant + slope * z

    let volatility (time: float) =
        let slope = loading * share (market.Days - time)
        fun (_: float) -> slope

    FrictionlessPrice.Affine price volatility

/// The expected dividend less the expected returns, at the economy's volatility.
let private exogenous (market: Market) : FrictionlessPrice =
    let economy = market.Economy
    let a = economy.Volatility

    let price (time: float) (z: float) =
        let left = market.Days - time
        let expected = Frictionless.totalEndowment economy * z * Need.fadedDays market.NeedReversion left
        a * z - Frictionless.aggregateRiskAversion economy * a * (economy.Shares * a * left + expected)

    FrictionlessPrice.Affine price (fun _ _ -> a)

let solve (market: Market) (total: TotalEndowment) : Result<FrictionlessPrice, ModelError> =
    let isDefault = market.Values.Dividend.IsBachelier
    let isHeld = isDefault && not market.Values.Endogenous

    match market.LinearDividend with
    | None -> invalid "Fading needs take a dividend that is linear in W." "Keep the default dividend."
    | Some(level, loading) ->
        result {
            do! all [ finite "dividend coefficient" level; finite "dividend coefficient" loading ]

            let! price =
                if market.Values.Endowments.IsSome then
                    FadingTable.solve market level loading isHeld total
                elif isHeld then
                    Ok(exogenous market)
                else
                    Ok(affine market level loading)

            return if isDefault then price.StartingAt market.Economy.Price else price
        }
