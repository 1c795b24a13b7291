namespace AssetPricing

open System

/// What a method has found at one point. Only a method of your own needs to build one.
[<Sealed>]
type PolicyValue(marginalCosts: float[], priceAdjustment: float, volatilityAdjustment: float) =
    member internal _.Backward: Backward =
        {
            MarginalCosts = marginalCosts
            PriceAdjustment = priceAdjustment
            VolatilityAdjustment = volatilityAdjustment
        }

/// The market at a time, a need, the positions of all agents but the last, and the factors.
type internal Evaluation = float -> float -> float seq -> float seq -> Result<Snapshot, ModelError>

/// A market's equilibrium with prices, whichever method found it.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type Solution internal (market: Market, horizon: Horizon, found: IEquilibrium, evaluation: Evaluation option) =
    let model = market.Over horizon

    member internal _.Market: Market = market
    member internal _.Model: Model = model
    member internal _.Found: IEquilibrium = found

    /// The name of the method that found it.
    member _.Method: string = found.Solver

    /// The market at time zero, after any bulk trade.
    member _.Initial: Snapshot = found.Initial

    /// S₀ − S̄₀: what trading costs add to the price, in currency.
    member _.PriceAdjustment: Estimate =
        Estimate(found.Initial.PriceAdjustment, Option.ofNullable found.PriceError)

    /// σ₀ − σ̄₀: what they add to its volatility, in currency per √day.
    member _.VolatilityAdjustment: Estimate =
        Estimate(found.Initial.VolatilityAdjustment, Option.ofNullable found.VolatilityError)

    /// The yearly return that trading costs add, as a fraction of the price.
    member this.LiquidityPremium(daysPerYear: float) : Estimate =
        this.PriceAdjustment.Times(Equilibrium.Premium(model, 1.0, daysPerYear))

    /// The market at a time, a need (z, or W if needs are permanent), the positions of all agents but the last, and the
    /// factors. Where needs fade, the price is the one at W = z.
    member _.At(time: float, need: float, positions: float seq, factors: float seq) : Result<Snapshot, ModelError> =
        match evaluation with
        | Some at -> at time need positions factors
        | None ->
            fail
                ErrorKind.NotApplicable
                ("The " + found.Solver + " solver knows the market only along its paths.")
                "Simulate it, or use another method."

    /// The same for two agents and no factors, given the first agent's shares.
    member this.At(time: float, need: float, position: float) : Result<Snapshot, ModelError> =
        this.At(time, need, [ position ], [])

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon. For a
    /// perpetual stock each step is a day.
    member _.Simulate(path: BrownianPath, steps: int) : Result<Snapshot[], ModelError> = found.Simulate(path, steps)

    member internal this.Summary: string =
        let life =
            if model.IsPerpetual then
                "of a perpetual stock"
            else
                "over " + show model.Horizon + " days"

        $"Equilibrium {life}, by {found.Solver}: price {show found.Initial.Price}, "
        + $"price adjustment {this.PriceAdjustment}, volatility adjustment {this.VolatilityAdjustment}"

    /// The price and both adjustments, with their errors.
    override this.ToString() : string = this.Summary

/// Makes solutions, for a method of your own.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Solution =
    let internal ofSolved (market: Market) (horizon: Horizon) (solved: Equilibrium) : Solution =
        let at: Evaluation =
            fun time need positions factors ->
                require (Seq.isEmpty factors) "number of factors" (float (Seq.length factors)) "0"
                |> Result.bind (fun () -> solved.At(time, need, positions))

        Solution(market, horizon, solved, Some at)

    let internal ofField (market: Market) (horizon: Horizon) (solved: FieldEquilibrium) : Solution =
        Solution(
            market,
            horizon,
            solved,
            Some(fun time need positions factors -> solved.At(time, need, positions, factors))
        )

    /// A solution that is known at the start and along paths, which it simulates itself.
    let ofPaths (market: Market) (horizon: Horizon) (found: IEquilibrium) : Solution =
        Solution(market, horizon, found, None)

    /// A solution from a policy: a function of the time, the need and every agent's shares. It is then evaluated and
    /// simulated like any other. The errors are those of the initial price and volatility adjustments. The market must
    /// have price impact and no random factors.
    let ofPolicy
        (name: string)
        (priceError: float, volatilityError: float)
        (market: Market)
        (horizon: Horizon)
        (policy: Func<float, float, float[], PolicyValue>)
        : Result<Solution, ModelError> =
        let covered =
            Enum.GetValues<Feature>()
            |> Seq.except
                [ Feature.PurelyProportionalCost; Feature.RandomFactors; Feature.FadingUnderNonlinearDividend ]

        Setting.Guard(fun () ->
            result {
                let! setting = Setting.For(Coverage("solution from a policy", covered), market.Over horizon)

                let backward (time: float) (need: float) (deviations: float[]) =
                    policy
                        .Invoke(time, need, deviations |> Array.mapi (fun n psi -> setting.FairShare n + psi))
                        .Backward

                let initial = backward 0.0 0.0 setting.InitialDeviations
                let count = initial.MarginalCosts.Length
                do! require (count = setting.Count) "number of marginal costs" (float count) "the number of agents"

                let given =
                    {
                        Backward = (fun time need at -> Some(backward time need at))
                        Settle = fun _ _ at -> Some at
                    }

                return
                    ofSolved market horizon (Equilibrium(setting, name, initial, priceError, volatilityError, given))
            })
