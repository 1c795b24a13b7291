namespace AssetPricing.Fading

open System
open AssetPricing

/// The sizes of the scaled units.
[<Sealed>]
type internal Units(penalty: float, noise: float, reversion: float) =
    let shares = abs noise / sqrt (2.0 * reversion)

    member _.Penalty: float = penalty
    member _.Noise: float = noise

    /// The standard deviation of the position that an agent wants.
    member _.Shares: float = shares

    /// In shares a day.
    member _.Rate: float = reversion * shares

    /// In currency a day.
    member _.Loss: float = penalty * shares * shares

    /// In currency a share.
    member _.MarginalCost: float = penalty * shares / reversion

    /// The scaled target at a need z.
    member _.Target(need: float) : float = -noise * need / shares

/// The long run of fading needs, in the units of the economy. Its state is the imbalance X = ψ + δz.
[<RequireQualifiedAccess>]
module internal FadingLongRun =
    /// The relative error to reach with price impact, and under a purely proportional cost.
    [<Literal>]
    let private Tolerance = 1e-4

    [<Literal>]
    let private ProportionalTolerance = 1e-3

    /// Fading changes the results by about the squared width. Below this width that is lost in their own error.
    [<Literal>]
    let private NegligibleWidth = 1e-4

    /// From this scaled spread on, trading counts as having ceased.
    [<Literal>]
    let CeasingSpread = 3.4

    /// The scaled turnover of the purely proportional cost is below this at that spread, and price impact lowers it.
    [<Literal>]
    let CeasedTurnover = 1e-5

    let private scaled (units: Units) (cost: Cost) : Cost = cost.InUnits(units.Rate, units.Loss)

    /// Whether needs fade so slowly that the long run is that of permanent ones.
    let isNegligible (units: Units) (cost: Cost) : bool =
        Continuation.permanentWidth (scaled units cost) < NegligibleWidth

    let private ceased: ScaledLongRun =
        {
            Averages = { Turnover = 0.0; SquaredGap = 1.0; CostPaid = 0.0; MarginalPaid = 0.0 }
            Error = 2.0 * CeasingSpread * CeasedTurnover
            TurnoverError = CeasedTurnover
            Policy = None
        }

    let private unscaled (units: Units) (cost: Cost) (solution: ScaledLongRun) : Result<SteadyState, ModelError> =
        let averages = solution.Averages
        let deviation = sqrt (units.Shares * units.Shares * averages.SquaredGap)
        let gapDensity = solution.Policy |> Option.map _.Density |> Option.defaultValue Averages.targetDensity

        let policy () : Policy =
            match solution.Policy with
            | Some found -> found
            | None -> invalidOp "Trading has ceased in this market, so no marginal cost or trading rate was solved for."

        let marginalCost (need: float) (state: float) : float =
            let target = units.Target need
            units.MarginalCost * policy().MarginalCost(target, target + state / units.Shares)

        let edges (need: float) : struct (float * float) =
            let target = units.Target need
            let lowest, highest = policy().LowestPosition target, -policy().LowestPosition -target
            struct (units.Shares * (lowest - target), units.Shares * (highest - target))

        // The state, while there is no need, up to which y is within the spread.
        let halfWidth =
            if cost.Spread = 0.0 || solution.Policy.IsNone then
                Some 0.0
            elif cost.IsProportional then
                let struct (_, highest) = edges 0.0
                Some highest
            else
                Roots.positiveRoot (fun state -> -(marginalCost 0.0 state) - cost.Spread) deviation

        match halfWidth with
        | None -> fail ErrorKind.NotConverged "The edge of the no-trade region was not found." "Check the cost's scale."
        | Some width ->
            Ok
                {
                    Cost = cost
                    Penalty = units.Penalty
                    Noise = units.Noise
                    Turnover = units.Rate * averages.Turnover
                    TurnoverError = units.Rate * solution.TurnoverError
                    RelativeError = solution.Error
                    StateStd = deviation
                    WelfareLoss = 2.0 * units.Loss * (0.5 * averages.SquaredGap + averages.CostPaid)
                    MarginalPaid = units.Loss * averages.MarginalPaid
                    NoTradeHalfWidth = width
                    Density = fun state -> gapDensity (state / units.Shares) / units.Shares
                    MarginalCost = marginalCost
                    Edges = edges
                    IsOnGrid = true
                    HasCeased = solution.Policy.IsNone
                }

    let solve (units: Units) (cost: Cost) : Result<SteadyState, ModelError> =
        let own = scaled units cost
        let tolerance = if cost.IsProportional then ProportionalTolerance else Tolerance

        let failure (finding: string) =
            fail
                ErrorKind.NotConverged
                ("The long run of fading needs did not converge" + finding + ".")
                ("Where the price impact is negligible beside a spread or a tax, use a proportional cost. "
                 + "Otherwise the needs fade too fast for anyone to trade: lower their reversion, or the cost.")

        let solution =
            if own.Spread >= CeasingSpread then Some ceased
            elif cost.IsProportional then Bands.solve own
            else Refinement.solve tolerance own

        match solution with
        | Some found when found.Error <= tolerance -> unscaled units cost found
        | Some found when Double.IsFinite found.Error -> failure (": its relative error is " + show found.Error)
        | _ -> failure ""
