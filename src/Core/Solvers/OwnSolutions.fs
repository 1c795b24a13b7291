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

/// Makes solutions, for a method of your own.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Solution =
    /// A solution that is known at the start and along paths, which it simulates itself.
    let ofPaths (market: Market) (horizon: Horizon) (found: IEquilibrium) : Solution =
        let refuse _ _ _ _ =
            fail
                ErrorKind.NotApplicable
                ("The " + found.Solver + " solver knows the market only along its paths.")
                "Simulate it, or use another method."

        Solution(
            market.Over horizon,
            found.Solver,
            lazy found.Initial,
            Estimate(found.Initial.PriceAdjustment, Option.ofNullable found.PriceError),
            Estimate(found.Initial.VolatilityAdjustment, Option.ofNullable found.VolatilityError),
            {
                At = refuse
                IsAtHand = fun _ _ _ -> true
                Simulate = fun path steps -> found.Simulate(path, steps)
                FixedSteps = Option.ofNullable found.FixedSteps
            }
        )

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

                return
                    PolicySolution.create
                        setting
                        name
                        initial
                        (priceError, volatilityError)
                        (Policy.Everywhere backward)
            })
