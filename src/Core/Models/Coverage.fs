namespace AssetPricing

/// Something that a market can have, and that a method may not cover.
type Feature =
    /// More than two agents.
    | ManyAgents = 0
    /// A cost other than λv²/2. Any tax makes a cost such a one.
    | NonQuadraticCost = 1
    /// A cost with no price impact, under which trades come in bursts.
    | PurelyProportionalCost = 2
    /// A cost with a proportional part or a tax, among more than two agents.
    | SpreadAmongManyAgents = 3
    /// Agents who pay other multiples of the cost than one.
    | CostFactors = 4
    /// Trading needs that fade.
    | FadingNeeds = 5
    /// A stated dividend.
    | StatedDividend = 6
    /// A dividend that is not linear in W.
    | NonlinearDividend = 7
    /// Fading needs under such a dividend, which makes W a second state beside the need.
    | FadingUnderNonlinearDividend = 8
    /// Endowments that are given as functions.
    | EndowmentFunctions = 9
    /// Random liquidity or volatility.
    | RandomFactors = 10
    /// A stock that pays dividends for ever.
    | PerpetualStock = 11
    /// Such a stock with needs that never fade.
    | PerpetualWithPermanentNeeds = 12

/// How a feature is recognised and spoken of.
[<NoEquality; NoComparison>]
type internal FeatureRule =
    {
        Feature: Feature
        Words: string
        IsIn: Model -> bool
        /// How to do without it.
        WayOut: string
    }

[<RequireQualifiedAccess>]
module internal FeatureRules =
    let private rule (feature: Feature) (words: string) (wayOut: string) (isIn: Model -> bool) : FeatureRule =
        { Feature = feature; Words = words; IsIn = isIn; WayOut = wayOut }

    let private isMany (model: Model) : bool = model.Economy.Agents.Length > 2

    /// The more particular ones come first, since a refusal names the first that it finds.
    let all: FeatureRule list =
        [
            rule
                Feature.FadingUnderNonlinearDividend
                "fading needs under a dividend that is not linear in W"
                "Keep the default dividend, state it as a polynomial of degree one, or let the needs be permanent."
                (fun model -> model.NeedReversion > 0.0 && model.LinearDividend.IsNone)
            rule
                Feature.SpreadAmongManyAgents
                "a proportional part or a tax among more than two agents"
                ("While nobody trades, that leaves the price undetermined. "
                 + "Use a power cost with an exponent such as 1.25.")
                (fun model -> isMany model && model.Cost.Spread > 0.0)
            rule
                Feature.PerpetualWithPermanentNeeds
                "a perpetual stock with permanent needs"
                ("Let the needs fade, by stating an elasticity of volume as with --elasticity -1. "
                 + "Or take a quadratic cost without a tax.")
                (fun model -> model.IsPerpetual && model.NeedReversion = 0.0)
            rule Feature.PerpetualStock "a perpetual stock" "Solve a finite horizon." _.IsPerpetual
            rule Feature.ManyAgents "more than two agents" "Let two agents stand for them all." isMany
            rule
                Feature.PurelyProportionalCost
                "a purely proportional cost"
                "Use a power cost with an exponent such as 1.25."
                _.Cost.IsProportional
            rule Feature.RandomFactors "random factors" "Leave out the factors." (fun model -> model.Factors.Length > 0)
            rule
                Feature.NonQuadraticCost
                "a tax, or any but a quadratic cost"
                "Use a quadratic cost without a tax."
                _.Cost.QuadraticScale.IsNone
            rule
                Feature.NonlinearDividend
                "a dividend that is not linear in W"
                "Keep the default dividend."
                _.LinearDividend.IsNone
            rule Feature.StatedDividend "a stated dividend" "Keep the default dividend." (fun model ->
                not model.Dividend.IsBachelier)
            rule
                Feature.EndowmentFunctions
                "endowments that are functions"
                "Give each agent an endowment β."
                _.Endowments.IsSome
            rule Feature.FadingNeeds "trading needs that fade" "Let the needs be permanent." (fun model ->
                model.NeedReversion > 0.0)
            rule
                Feature.CostFactors
                "cost factors"
                "Let all agents pay the same cost."
                (_.CostFactors >> Array.exists ((<>) 1.0))
        ]

/// What one method covers. That decides the automatic choice of a method, and every refusal with its way out.
[<Sealed>]
type internal Coverage(title: string, covered: Feature seq) =
    let features = Set covered

    static let usual = [ Feature.CostFactors; Feature.FadingNeeds ]
    static let anyCost = [ Feature.NonQuadraticCost; Feature.PurelyProportionalCost ]
    static let anyPayoffs = [ Feature.StatedDividend; Feature.NonlinearDividend; Feature.EndowmentFunctions ]

    static member val LongRun: Coverage = Coverage("long run", usual @ anyCost)

    static member val Riccati: Coverage =
        Coverage("Riccati solver", usual @ [ Feature.ManyAgents; Feature.StatedDividend ])

    static member val Grid: Coverage = Coverage("grid solver", usual @ anyCost @ anyPayoffs)
    static member val Deep: Coverage = Coverage("deep solver", usual @ anyPayoffs @ [ Feature.NonQuadraticCost ])

    static member val Field: Coverage =
        Coverage(
            "field solver",
            usual @ anyPayoffs @ [ Feature.NonQuadraticCost; Feature.ManyAgents; Feature.RandomFactors ]
        )

    static member val ExactEuler: Coverage = Coverage("exact Euler solution", usual @ [ Feature.StatedDividend ])

    static member val PerpetualFormula: Coverage =
        Coverage("perpetual closed form", usual @ [ Feature.PerpetualStock; Feature.PerpetualWithPermanentNeeds ])

    static member val PerpetualGrid: Coverage = Coverage("perpetual grid", usual @ anyCost @ [ Feature.PerpetualStock ])

    /// The methods of the automatic choice for a model's kind of horizon, from the best to the most general.
    static member Automatic(model: Model) : Coverage list =
        if model.IsPerpetual then
            [ Coverage.PerpetualFormula; Coverage.PerpetualGrid ]
        else
            [ Coverage.Riccati; Coverage.Grid; Coverage.Field ]

    /// Such as "grid solver".
    member _.Title: string = title

    member _.Covers(feature: Feature) : bool = features.Contains feature

    /// The first feature of a model that it does not cover.
    member _.Lacks(model: Model) : FeatureRule option =
        FeatureRules.all
        |> List.tryFind (fun rule -> not (features.Contains rule.Feature) && rule.IsIn model)

    member this.Covers(model: Model) : bool = (this.Lacks model).IsNone

    /// The automatic choice. None if no method covers the model.
    static member Best(model: Model) : Coverage option =
        Coverage.Automatic model |> List.tryFind (fun method -> method.Covers model)

    /// A refusal, with the method that does cover the model, or else how to change it so that one does.
    member this.Check(model: Model) : Result<unit, ModelError> =
        match this.Lacks model with
        | None -> Ok()
        | Some lacking ->
            let remedy =
                match Coverage.Best model, (List.last (Coverage.Automatic model)).Lacks model with
                | Some best, _ when obj.ReferenceEquals(this, Coverage.LongRun) ->
                    "Solve a long finite horizon instead, with the " + best.Title + "."
                | Some best, _ -> "Use the " + best.Title + "."
                | None, beyondAll -> (defaultArg beyondAll lacking).WayOut

            fail ErrorKind.NotApplicable ("The " + title + " does not cover " + lacking.Words + ".") remedy
