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
    /// A tax or a cost that changes on known days.
    | Changes = 13

/// How a feature is recognised and spoken of.
[<NoEquality; NoComparison>]
type internal FeatureRule =
    {
        Feature: Feature
        Words: string
        IsIn: Market -> bool
        /// How to do without it.
        WayOut: string
    }

[<RequireQualifiedAccess>]
module internal FeatureRules =
    let private rule (feature: Feature) (words: string) (wayOut: string) (isIn: Market -> bool) : FeatureRule =
        { Feature = feature; Words = words; IsIn = isIn; WayOut = wayOut }

    let private isMany (market: Market) : bool = market.Economy.Agents.Length > 2

    let private hasCost (isMeant: Cost -> bool) (market: Market) : bool =
        market.Periods |> Array.exists (_.TaxedCost >> isMeant)

    /// The more particular ones come first, since a refusal names the first that it finds.
    let all: FeatureRule list =
        [
            rule
                Feature.FadingUnderNonlinearDividend
                "fading needs under a dividend that is not linear in W"
                "Keep the default dividend, state it as a polynomial of degree one, or let the needs be permanent."
                (fun market -> market.NeedReversion > 0.0 && market.LinearDividend.IsNone)
            rule
                Feature.SpreadAmongManyAgents
                "a proportional part or a tax among more than two agents"
                ("While nobody trades, that leaves the price undetermined. "
                 + "Use a power cost with an exponent such as 1.25.")
                (fun market -> isMany market && hasCost (fun cost -> cost.Spread > 0.0) market)
            rule
                Feature.PerpetualWithPermanentNeeds
                "a perpetual stock with permanent needs"
                ("Let the needs fade, by stating an elasticity of volume as with --elasticity -1. "
                 + "Or take a quadratic cost without a tax.")
                (fun market -> market.IsPerpetual && market.NeedReversion = 0.0)
            rule Feature.PerpetualStock "a perpetual stock" "Solve a finite horizon." _.IsPerpetual
            rule Feature.ManyAgents "more than two agents" "Let two agents stand for them all." isMany
            rule
                Feature.PurelyProportionalCost
                "a purely proportional cost"
                "Use a power cost with an exponent such as 1.25."
                _.TaxedCost.IsProportional
            rule Feature.RandomFactors "random factors" "Leave out the factors." (fun market ->
                market.Values.Factors.Length > 0)
            rule
                Feature.NonQuadraticCost
                "a tax, or any but a quadratic cost"
                "Use a quadratic cost without a tax."
                (hasCost _.QuadraticScale.IsNone)
            rule
                Feature.NonlinearDividend
                "a dividend that is not linear in W"
                "Keep the default dividend."
                _.LinearDividend.IsNone
            rule Feature.StatedDividend "a stated dividend" "Keep the default dividend." (fun market ->
                not market.Values.Dividend.IsBachelier)
            rule
                Feature.EndowmentFunctions
                "endowments that are functions"
                "Give each agent an endowment β."
                _.Values.Endowments.IsSome
            rule Feature.Changes "changes on known days" "Leave out the changes." (fun market ->
                market.Values.Changes.Length > 0)
            rule Feature.FadingNeeds "trading needs that fade" "Let the needs be permanent." (fun market ->
                market.NeedReversion > 0.0)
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

    static let usual = [ Feature.CostFactors; Feature.FadingNeeds; Feature.Changes ]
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

    static member val PerpetualFormula: Coverage =
        Coverage("perpetual closed form", usual @ [ Feature.PerpetualStock; Feature.PerpetualWithPermanentNeeds ])

    static member val PerpetualGrid: Coverage = Coverage("perpetual grid", usual @ anyCost @ [ Feature.PerpetualStock ])

    /// The methods of the automatic choice for a market's kind of horizon, from the best to the most general.
    static member private Automatic(market: Market) : Coverage list =
        if market.IsPerpetual then
            [ Coverage.PerpetualFormula; Coverage.PerpetualGrid ]
        else
            [ Coverage.Riccati; Coverage.Grid; Coverage.Field ]

    /// Such as "grid solver".
    member _.Title: string = title

    member _.Covers(feature: Feature) : bool = features.Contains feature

    /// The first feature of a market that it does not cover.
    member _.Lacks(market: Market) : FeatureRule option =
        FeatureRules.all
        |> List.tryFind (fun rule -> not (features.Contains rule.Feature) && rule.IsIn market)

    member this.Covers(market: Market) : bool = (this.Lacks market).IsNone

    /// The automatic choice: the best method that covers a market, or else the most general one, which refuses it.
    static member Chosen(market: Market) : Coverage =
        let methods = Coverage.Automatic market

        methods
        |> List.tryFind (fun method -> method.Covers market)
        |> Option.defaultValue (List.last methods)

    /// A refusal, with the method that does cover the market, or else how to change it so that one does.
    member this.Check(market: Market) : Result<unit, ModelError> =
        match this.Lacks market with
        | None -> Ok()
        | Some lacking ->
            let chosen = Coverage.Chosen market

            let remedy =
                match chosen.Lacks market with
                | Some beyondAll -> beyondAll.WayOut
                | None when obj.ReferenceEquals(this, Coverage.LongRun) ->
                    "Solve a long finite horizon instead, with the " + chosen.Title + "."
                | None -> "Use the " + chosen.Title + "."

            fail ErrorKind.NotApplicable ("The " + title + " does not cover " + lacking.Words + ".") remedy
