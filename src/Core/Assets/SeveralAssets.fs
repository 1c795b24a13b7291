namespace AssetPricing

open System
open AssetPricing.TwoAssets

/// Several assets under a tax on some of them.
[<Sealed>]
type AssetsTaxOutcome internal (untaxed: AssetsLongRun, taxed: AssetsLongRun, revenue: float, deadweightLoss: float) =
    /// The long run without the tax.
    member _.Untaxed: AssetsLongRun = untaxed

    /// The long run with the tax as part of the costs.
    member _.Taxed: AssetsLongRun = taxed

    /// What buyers and sellers pay together, in currency a day.
    member _.Revenue: float = revenue

    /// The welfare loss that the tax adds, less its revenue, in currency a day.
    member _.DeadweightLoss: float = deadweightLoss

/// Solves markets of several assets. Under quadratic costs, trading v shares a day costs ½v′Λv, and the matrix Λ is
/// called the impact.
[<RequireQualifiedAccess>]
module SeveralAssets =
    /// The most assets in one market.
    [<Literal>]
    let MaxAssets = AssetChecks.MaxAssets

    /// The relative error to reach for two assets under other costs.
    [<Literal>]
    let private Tolerance = 1e-4

    /// It leaves two digits to spare for the 1e-8 that finiteHorizon promises.
    [<Literal>]
    let private ScriptTolerance = 1e-10

    /// The impact of assets that each cost λv²/2 to trade, with no cross-impact.
    let ownImpact (scales: float seq) : float[,] =
        let own = Seq.toArray scales
        Array2D.init own.Length own.Length (fun row column -> if row = column then own[row] else 0.0)

    /// μ̄ = γ̄Σs: each asset's expected return without costs, in currency a day.
    let expectedReturns (economy: AssetEconomy) : Result<float[], ModelError> =
        AssetChecks.economy economy
        |> Result.map (fun () ->
            let shares = [| for asset in economy.Assets -> asset.Shares |]

            Array.init shares.Length (fun k ->
                economy.AggregateAversion
                * (shares |> Array.mapi (fun other held -> economy.Covariance[k, other] * held) |> Array.sum)))

    let internal portfoliosOf (covariance: float[,]) (impact: float[,]) : Result<Portfolios, ModelError> =
        let portfolios = Portfolios(covariance, impact)
        let least, most = Array.min portfolios.Variances, Array.max portfolios.Variances

        // Rounding leaves the least variance an error of 1e-16 of the largest, and the results promise 1e-8.
        if least > 1e-11 * most && Double.IsFinite most then
            Ok portfolios
        else
            invalid
                "Some portfolio of the assets would be traded over 300,000 times as fast as another."
                "Check the units of the costs, and group assets that move alike."

    let private prepare (economy: AssetEconomy) (impact: float[,]) : Result<Portfolios, ModelError> =
        result {
            do! AssetChecks.economy economy
            do! AssetChecks.impact (AssetChecks.names economy) impact
            return! portfoliosOf economy.Covariance impact
        }

    let internal longRunIn (economy: AssetEconomy) (portfolios: Portfolios) : Result<AssetsLongRun, ModelError> =
        let aversions = [| for agent in economy.Agents -> agent.RiskAversion |]
        let needs = [| for agent in economy.Agents -> List.toArray agent.Needs |]
        let means = QuadraticLongRun(portfolios, aversions).Means needs

        finite "scale of the results" (means.WelfareLoss + Array.sum means.Turnovers)
        |> Result.map (fun () -> AssetsLongRun(means, 0.0))

    /// The long run under quadratic costs, in closed form, for any number of assets and agents.
    let longRun (economy: AssetEconomy) (impact: float[,]) : Result<AssetsLongRun, ModelError> =
        prepare economy impact |> Result.bind (longRunIn economy)

    /// The equilibrium under quadratic costs over a horizon in days, with endogenous volatilities, to a relative error
    /// of 1e-8. It takes any number of assets and agents.
    let finiteHorizon
        (horizon: float)
        (economy: AssetEconomy)
        (impact: float[,])
        : Result<AssetsEquilibrium, ModelError> =
        prepare economy impact
        |> Result.bind (MatrixRiccati.solve (Action ignore) ScriptTolerance horizon economy)

    /// One asset's long run, if the others could not be held.
    let private alone (economy: AssetEconomy) (asset: int) (cost: Cost) : Result<SteadyState, ModelError> =
        let volatility = sqrt economy.Covariance[asset, asset]

        let agentOf (agent: AssetAgent) =
            {
                RiskAversion = agent.RiskAversion
                Endowment = agent.Needs[asset] * volatility
                Position = None
            }

        let own =
            {
                Volatility = volatility
                Shares = economy.Assets[asset].Shares
                Price = economy.Assets[asset].Price
                Agents = List.map agentOf economy.Agents
            }

        LongRun.steadyState (Market.create own cost)

    let private notCovered (message: string) (remedy: string) : Result<'T, ModelError> =
        fail ErrorKind.NotApplicable message remedy

    let internal checkCovered (economy: AssetEconomy) (costs: Cost list) : Result<unit, ModelError> =
        if costs |> List.forall _.QuadraticScale.IsSome then
            Ok()
        elif costs.Length > 1 && costs |> List.exists _.IsProportional then
            notCovered
                "Several assets are not solved under a purely proportional cost."
                "Take the quadratic cost or, for two groups, any cost with price impact."
        elif costs.Length > 2 || economy.Agents.Length > 2 then
            notCovered
                "A tax, or a cost that is not quadratic, is solved for two assets and two agents at most."
                "Put the assets in two groups, such as the taxed ones and the rest."
        else
            Ok()

    /// Two assets on a grid, even where a closed form would do.
    let internal onGrid
        (checkpoint: Action)
        (tolerance: float)
        (economy: AssetEconomy)
        (costs: Cost list)
        : Result<AssetsLongRun, ModelError> =
        let needs = economy.Agents.Head.Needs
        let correlation = (AssetChecks.normalised economy.Covariance)[0, 1]

        let problem (singles: SteadyState[]) =
            {
                Costs = List.toArray costs
                Penalty = economy.Covariance |> Array2D.map ((*) economy.MeanAversion)
                Noise =
                    array2D
                        [ [ needs[0]; 0.0 ]; [ needs[1] * correlation; needs[1] * sqrt (1.0 - correlation ** 2.0) ] ]
                Speeds = singles |> Array.map (fun single -> 0.5 * (single.Noise / single.StateStd) ** 2.0)
            }

        result {
            let! singles = costs |> List.mapi (alone economy) |> collect

            match Solver.solve checkpoint tolerance (problem singles) with
            | Some(means, error) when error <= tolerance -> return AssetsLongRun(means, error)
            | found ->
                let reached =
                    match found with
                    | Some(_, error) when Double.IsFinite error -> ": its relative error is " + show error
                    | _ -> ""

                return!
                    fail
                        ErrorKind.NotConverged
                        $"The long run of the two assets did not converge{reached}."
                        "Take a cost with a higher exponent, a lower tax, or assets that move less alike."
        }

    let internal longRunUnderWith
        (checkpoint: Action)
        (economy: AssetEconomy)
        (costs: Cost list)
        : Result<AssetsLongRun, ModelError> =
        let scales = costs |> List.choose _.QuadraticScale

        result {
            do! AssetChecks.economy economy
            do! AssetChecks.oneEach "costs" economy.Assets.Length costs.Length
            do! checkCovered economy costs

            if scales.Length = costs.Length then
                return! longRun economy (ownImpact scales)
            elif costs.Length = 1 then
                let! solved = alone economy 0 costs.Head

                let means =
                    {
                        Turnovers = [| solved.Turnover |]
                        MarginalPaid = [| solved.MarginalPaid |]
                        WelfareLoss = solved.WelfareLoss
                    }

                return AssetsLongRun(means, 0.0)
            elif economy.Agents.Head.Needs |> List.contains 0.0 then
                return!
                    notCovered
                        "An asset in which nobody has a need is solved only under quadratic costs."
                        "Give it a small need."
            else
                return! onGrid checkpoint Tolerance economy costs
        }

    /// The long run under a cost for each asset. Quadratic costs have the closed form. Under any others with price
    /// impact, two assets and two agents are solved on a grid, to a relative error of 1e-4.
    let longRunUnder (economy: AssetEconomy) (costs: Cost list) : Result<AssetsLongRun, ModelError> =
        longRunUnderWith (Action ignore) economy costs

    let internal taxWith
        (checkpoint: Action)
        (solveUntaxed: Func<Result<AssetsLongRun, ModelError>>)
        (rates: float list)
        (economy: AssetEconomy)
        (costs: Cost list)
        : Result<AssetsTaxOutcome, ModelError> =
        result {
            do! AssetChecks.oneEach "tax rates" costs.Length rates.Length
            do! all (rates |> List.map (within "tax rate" 0.0 1.0))
            let! untaxed = solveUntaxed.Invoke()
            let perShare = List.map2 (fun rate (asset: Asset) -> rate * asset.Price) rates economy.Assets

            let under (share: float) =
                List.map2 (fun (cost: Cost) tax -> cost.Plus(share * tax)) costs perShare
                |> longRunUnderWith checkpoint economy

            let revenueAt (market: AssetsLongRun) = 2.0 * (Seq.map2 (*) perShare market.Turnovers |> Seq.sum)
            let! taxed = under 1.0

            let! deadweight =
                TaxWelfare.deadweight
                    (taxed.RelativeError > 0.0)
                    (taxed.WelfareLoss - untaxed.WelfareLoss)
                    (revenueAt untaxed, revenueAt taxed)
                    (fun () -> under 0.5 |> Result.map revenueAt)

            return AssetsTaxOutcome(untaxed, taxed, revenueAt taxed, deadweight)
        }

    /// What a tax does in the long run. Each asset has a rate, the fraction of its price that buyer and seller each
    /// pay.
    let tax (rates: float list) (economy: AssetEconomy) (costs: Cost list) : Result<AssetsTaxOutcome, ModelError> =
        taxWith (Action ignore) (Func<_>(fun () -> longRunUnder economy costs)) rates economy costs
