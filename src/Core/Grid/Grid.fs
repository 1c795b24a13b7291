namespace AssetPricing

open System
open System.ComponentModel

/// The deterministic solver for two agents: finite differences in time, W and the position, for any cost, dividend,
/// endowments and horizon.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module Grid =
    let private explain
        (checkpoint: Action)
        (tolerance: float option)
        (model: Model)
        (pair: Pair)
        (failure: GridFailure, missed: float)
        : ModelError =
        let error = Diagnosis.explain pair missed failure
        let hasty = { Checkpoint = checkpoint; FollowsOscillations = false }

        let isSolved (horizon: float) =
            Setting.Of { model with Horizon = horizon }
            |> Result.exists (Pair.ofSetting >> GridChoice.solve hasty tolerance >> Result.isOk)

        if model.IsPerpetual then
            error
        // Where Riccati finds an equilibrium, an unstable march is the grid's own failure.
        elif error.Kind = ErrorKind.NoEquilibrium && (Riccati.solve model).IsOk then
            {
                Kind = ErrorKind.NotConverged
                Message = "The grid's equations are unstable in this market, although it has an equilibrium."
                Remedy = "Use the Riccati solver."
            }
        else
            Diagnosis.withLongestHorizon isSolved model.Horizon failure error

    /// As solve, calling checkpoint after every step, which may throw to stop. The tolerance has a default.
    let internal solveWith
        (checkpoint: Action)
        (tolerance: float option)
        (model: Model)
        : Result<Equilibrium, ModelError> =
        let backward (setting: Setting) (values: Values) =
            {
                MarginalCosts = setting.PairCosts values.Cost
                PriceAdjustment = values.Price
                VolatilityAdjustment = values.Adjustment
            }

        let mirrored (first: float) = [| first; -first |]

        // A perpetual stock's market is the same at all times.
        let onGrid (time: float) = if model.IsPerpetual then 0.0 else time

        Setting.Guard(fun () ->
            result {
                let! setting =
                    Setting.For((if model.IsPerpetual then Coverage.PerpetualGrid else Coverage.Grid), model)

                let pair = Pair.ofSetting setting
                do! GridChoice.check tolerance pair

                let! solution =
                    GridChoice.solve (Effort.Full checkpoint) tolerance pair
                    |> Result.mapError (explain checkpoint tolerance model pair)

                let priceError, volatilityError = setting.Frictionless.Errors
                // An error in the frictionless volatility passes into the adjustments in proportion.
                let inherited =
                    2.0 * volatilityError / (abs (setting.Frictionless.Volatility 0.0 0.0) + volatilityError + 1e-300)

                do! finite "error of the frictionless price" priceError

                return
                    Equilibrium(
                        setting,
                        "grid",
                        backward setting solution.Initial,
                        solution.Errors.Price + inherited * abs solution.Initial.Price,
                        solution.Errors.Adjustment + inherited * abs solution.Initial.Adjustment,
                        {
                            Backward =
                                fun time w at ->
                                    solution.Surface.At(onGrid time, w, at[0]) |> Option.map (backward setting)
                            Settle =
                                fun time w at -> solution.Surface.Settle(onGrid time, w, at[0]) |> Option.map mirrored
                        }
                    )
            })

    /// The equilibrium, refined until both initial adjustments are within a relative tolerance, such as 1e-4.
    let solve (tolerance: float) (model: Model) : Result<Equilibrium, ModelError> =
        solveWith (Action ignore) (Some tolerance) model

/// Solves finite-horizon markets by the best deterministic method.
[<RequireQualifiedAccess>]
[<EditorBrowsable(EditorBrowsableState.Never)>]
module FiniteHorizon =
    let internal solveWith
        (checkpoint: Action)
        (tolerance: float option)
        (model: Model)
        : Result<Equilibrium, ModelError> =
        match (if Coverage.Riccati.Covers model then Some(Riccati.solve model) else None) with
        | Some(Error error) when error.Kind = ErrorKind.NotConverged && Coverage.Grid.Covers model ->
            Grid.solveWith checkpoint tolerance model
        | Some exact -> exact
        | None -> Grid.solveWith checkpoint tolerance model

    /// The Riccati solution where it applies, and otherwise the grid's, to a relative tolerance of 1e-4. A purely
    /// proportional cost with needs that fade within the horizon is solved to 1e-3.
    let solve (model: Model) : Result<Equilibrium, ModelError> = solveWith (Action ignore) None model
