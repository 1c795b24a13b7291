/// Agents pursue only a share of a need that fades, since the rest is gone before they could trade it. That makes
/// positions and marginal costs smaller, and both network solvers choose their units to match. No equation uses it.
module internal AssetPricing.Pursuit

/// That share, roughly, from the scales of the whole needs. It is 1 at κ = 0. For a quadratic cost and a
/// long horizon it is exactly k/(k + κ), where positions adjust at the rate k = √2/relaxation.
let share (reversion: float) (horizon: float) (whole: Scales) : float =
    1.0 / (1.0 + reversion * min horizon whole.Relaxation / sqrt 2.0)

/// The scales of a market whose agents pursue this share of their needs.
let scales (share: float) (pair: Pair) : Scales =
    let pursued (time: float) : Slice =
        let whole = pair.At time
        { whole with Hedge = fun z -> whole.Hedge(share * z) }

    Pair.scales { pair with At = pursued }
