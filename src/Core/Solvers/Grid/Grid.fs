/// The deterministic solver for two agents: finite differences in time, W and the position, for any cost, dividend,
/// endowments and horizon.
module internal AssetPricing.Grid

open System

let private explain
    (checkpoint: Action)
    (tolerance: float option)
    (market: Market)
    (pair: Pair)
    (failure: GridFailure, missed: float)
    : ModelError =
    let error = Diagnosis.explain pair missed failure
    let hasty = { Checkpoint = checkpoint; Persists = false }

    let isSolved (horizon: float) =
        Setting.Of(market.Over horizon)
        |> Result.exists (Pair.ofSetting >> GridChoice.solve hasty tolerance >> Result.isOk)

    if market.IsPerpetual then
        error
    // Where Riccati finds an equilibrium, an unstable march is the grid's own failure.
    elif error.Kind = ErrorKind.NoEquilibrium && (Riccati.solve market).IsOk then
        Diagnosis.notConverged
            "The grid's equations are unstable in this market, although it has an equilibrium."
            "Use the Riccati solver."
    else
        Diagnosis.withLongestHorizon isSolved market.Days failure error

/// The equilibrium, refined until both initial adjustments are within a relative tolerance, which has a default.
let solve (effort: Effort) (tolerance: float option) (market: Market) : Result<Solution, ModelError> =
    let backward (setting: Setting) (values: Values) =
        {
            MarginalCosts = setting.PairCosts values.Cost
            PriceAdjustment = values.Price
            VolatilityAdjustment = values.Adjustment
        }

    let mirrored (first: float) = [| first; -first |]

    Setting.Guard(fun () ->
        result {
            let! setting =
                Setting.For((if market.IsPerpetual then Coverage.PerpetualGrid else Coverage.Grid), market)

            let pair = Pair.ofSetting setting
            do! GridChoice.check tolerance pair

            let! solution =
                GridChoice.solve effort tolerance pair
                |> Result.mapError (explain effort.Checkpoint tolerance market pair)

            let priceError, volatilityError = setting.Frictionless.Errors
            // An error in the frictionless volatility passes into the adjustments in proportion.
            let inherited =
                2.0 * volatilityError / (abs (setting.Frictionless.Volatility 0.0 0.0) + volatilityError + 1e-300)

            do! finite "error of the frictionless price" priceError

            let errors =
                solution.Errors.Price + inherited * abs solution.Initial.Price,
                solution.Errors.Adjustment + inherited * abs solution.Initial.Adjustment

            let surface = solution.Surface
            let covered = market.Values.Covered

            // The grid is placed where the market goes. A point beyond that takes a wider one, which is solved once.
            let wide =
                lazy
                    (GridChoice.solve (Effort.Full(Action ignore)) tolerance { pair with Covered = Some covered }
                     |> Result.toOption)

            let isAtHand (time: float) (state: float) (position: float) : bool =
                pair.IsOver time || surface.IsWithin(time, state, position)

            let asked (time: float) (state: float) (position: float) : Values option =
                if isAtHand time state position then
                    surface.At(time, state, position)
                elif abs state <= covered * sqrt pair.Variance then
                    wide.Value |> Option.bind _.Surface.At(time, state, position)
                else
                    None

            let policy =
                {
                    Backward = fun time w at -> surface.At(time, w, at[0]) |> Option.map (backward setting)
                    Asked = fun time w at -> asked time w at[0] |> Option.map (backward setting)
                    IsAtHand = fun time w at -> isAtHand time w at[0]
                    Settle = fun time w at -> surface.Settle(time, w, at[0]) |> Option.map mirrored
                }

            return PolicySolution.create setting "grid" (backward setting solution.Initial) errors policy
        })
