/// The frictionless price of a stock that pays dividends for ever. It is S̄ = a·W + B·z and a constant that starts it
/// at the economy's price. Here it is given at W = z.
module internal AssetPricing.PerpetualPrice

/// A total endowment β·z adds γ̄σ̄βz to the return, which fades at κ and is discounted at r. So (κ + r)·B = −γ̄βσ̄,
/// where σ̄ = a + B unless the volatility is held at a.
let solve (market: Market) : Result<FrictionlessPrice, ModelError> =
    let economy = market.Economy
    let pull = Frictionless.aggregateRiskAversion economy * Frictionless.totalEndowment economy
    let decay = market.NeedReversion + market.Discount

    let volatility =
        if market.Values.Endogenous then
            economy.Volatility * decay / (decay + pull)
        else
            economy.Volatility

    let slope = economy.Volatility - pull * volatility / decay

    if decay + pull > 0.0 || not market.Values.Endogenous then
        Ok(FrictionlessPrice.Affine (fun _ z -> economy.Price + slope * z) (fun _ _ -> volatility))
    else
        fail
            ErrorKind.NoEquilibrium
            ("There is no equilibrium, even without costs: the total endowment amplifies the volatility at "
             + $"{show -pull} a day, and fading and discounting damp it at only {show decay}.")
            "Let the endowments offset each other, or let the needs fade faster."
