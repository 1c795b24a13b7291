namespace AssetPricing

open System

/// An economy and costs that match a panel.
[<Sealed>]
type CalibratedPanel
    internal
    (
        economy: AssetEconomy,
        shape: Cost,
        factors: float[],
        multiples: float[],
        alone: MarketFigures[],
        solved: AssetsLongRun,
        portfolios: Portfolios option
    ) =
    /// Those of its impact, if the cost is quadratic.
    member internal _.Portfolios: Portfolios option = portfolios

    /// Its long run.
    member internal _.Solved: AssetsLongRun = solved

    /// Two agents with opposite needs.
    member _.Economy: AssetEconomy = economy

    /// Each asset's cost, with its scale.
    member _.Costs: Cost list = [ for factor in factors -> shape.Times factor ]

    /// The factor by which the given cost was multiplied, for each asset.
    member _.ScaleFactors: float[] = Array.copy factors

    /// For each asset: 1, or the factor by which its cost was raised because hedging the other assets would trade more
    /// of it than is observed. The scale factors include it.
    member _.CostMultiples: float[] = Array.copy multiples

    /// Λ, if the cost is quadratic.
    member _.Impact: float[,] option =
        shape.QuadraticScale
        |> Option.map (fun scale -> SeveralAssets.ownImpact (Array.map ((*) scale) factors))

    /// Each asset's figures with the expected return that it has in this economy, to calibrate it alone with. That
    /// return is negative for an asset that hedges the market.
    member _.Alone: MarketFigures[] = Array.copy alone

/// The paper's calibration for several assets.
[<RequireQualifiedAccess>]
module PanelCalibration =
    /// On a grid the turnovers and the costs of a share are matched to this relative error.
    [<Literal>]
    let private MatchedOnGrid = 5e-5

    let private check (targets: Targets) (shareCosts: float[]) (panel: PanelFigures) : Result<unit, ModelError> =
        let checkMarket (name: string, market: MarketFigures) =
            all
                [
                    positive ("mean price of " + name) market.MeanPrice
                    finite ("mean return of " + name) market.MeanReturn
                    positive ("volatility of " + name) market.Volatility
                    positive ("number of shares of " + name) market.Shares
                    require
                        (Double.IsFinite market.Turnover && market.Turnover > 0.0)
                        ("turnover of " + name)
                        market.Turnover
                        "above zero: leave the asset out, or put it in a group"
                ]

        result {
            do! AssetChecks.count panel.Markets.Length
            do! AssetChecks.oneEach "costs" panel.Markets.Length shareCosts.Length
            do! all (shareCosts |> Seq.map (positive "proportional cost"))
            do! positive "risk-aversion ratio" targets.RiskAversionRatio
            do! all (Seq.map checkMarket panel.Markets)
            return! AssetChecks.covariance (panel.Markets |> List.map fst |> List.toArray) panel.Correlation
        }

    let private withNeeds (economy: AssetEconomy) (needs: float[]) : AssetEconomy =
        let give (sign: float) (agent: AssetAgent) = { agent with Needs = [ for need in needs -> sign * need ] }
        { economy with Agents = List.map2 give [ 1.0; -1.0 ] economy.Agents }

    /// γ̄ = s′μ / s′Σs matches the mean return of the whole market. The needs are still zero.
    let private economyOf (targets: Targets) (panel: PanelFigures) : Result<AssetEconomy, ModelError> =
        let markets = panel.Markets |> List.map snd |> List.toArray

        let covariance =
            AssetChecks.normalised panel.Correlation
            |> Array2D.mapi (fun row column value -> value * markets[row].Volatility * markets[column].Volatility)

        let mutable variance = 0.0

        for row in 0 .. markets.Length - 1 do
            for column in 0 .. markets.Length - 1 do
                variance <- variance + covariance[row, column] * markets[row].Shares * markets[column].Shares

        let gain = markets |> Array.sumBy (fun market -> market.Shares * market.MeanReturn)
        let ratio = targets.RiskAversionRatio
        let first = gain / variance * (1.0 + ratio) / ratio

        let agent (aversion: float) : AssetAgent =
            { RiskAversion = aversion; Needs = List.replicate markets.Length 0.0 }

        let asset (name: string, market: MarketFigures) : Asset =
            { Name = name; Shares = market.Shares; Price = market.MeanPrice }

        require
            (gain > 0.0)
            "mean return of all the assets together, in currency a day,"
            gain
            "above zero for risk-averse agents to hold them: state an expected return, or take another window"
        |> Result.map (fun () ->
            {
                Assets = List.map asset panel.Markets
                Covariance = covariance
                Agents = [ agent first; agent (ratio * first) ]
            })

    let private notConverged () : Result<'T, ModelError> =
        fail ErrorKind.NotConverged "The calibration of the assets did not converge." "Put the stocks in other groups."

    let private unmatched (names: string[]) : Result<'T, ModelError> =
        let listed = String.Join(", ", names)

        invalid
            $"No need matches the turnover of {listed}: hedging the other assets already trades more of it."
            "Take the quadratic cost, which is raised until it matches, or put the stocks in other groups."

    /// The needs, the factor by which each scale was raised, and the portfolios at those scales.
    let private quadraticNeeds
        (checkpoint: Action)
        (economy: AssetEconomy)
        (scales: float[])
        (turnovers: float[])
        : Result<float[] * float[] * Portfolios, ModelError> =
        let aversion = economy.MeanAversion
        let correlation = AssetChecks.normalised economy.Covariance

        let alone =
            Array.init scales.Length (fun k ->
                turnovers[k] * sqrt (Math.PI / sqrt (aversion * economy.Covariance[k, k] / scales[k])))

        let needsIn (portfolios: Portfolios) =
            NeedMatching.solve checkpoint portfolios correlation aversion turnovers alone

        let needsAt (multiples: float[]) (earlier: NeedMatching.Found) =
            let raised = Portfolios(economy.Covariance, SeveralAssets.ownImpact (Array.map2 (*) scales multiples))
            needsIn raised (Some earlier) (fun k -> multiples[k] > 1.0)

        result {
            let! portfolios = SeveralAssets.portfoliosOf economy.Covariance (SeveralAssets.ownImpact scales)

            match needsIn portfolios None (fun _ -> false) |> Option.bind (CostRaising.solve needsAt) with
            | Some(found, multiples) -> return Array.map2 (*) found.Needs alone, multiples, found.Portfolios
            | None -> return! notConverged ()
        }

    /// Under another cost, for one asset or two. It starts from the quadratic needs, changed as they would be for each
    /// asset alone. Returns the needs, the cost's factors, and the long run under them.
    let private fitOnGrid
        (checkpoint: Action)
        (targets: Targets[])
        (economy: AssetEconomy)
        (markets: MarketFigures[])
        (shape: Cost)
        (quadratic: float[])
        : Result<float[] * float[] * AssetsLongRun option, ModelError> =
        let firstGuess (targets: Targets) (market: MarketFigures) (need: float) =
            let atSameAversion =
                { market with
                    MeanReturn = economy.AggregateAversion * market.Shares * market.Volatility ** 2.0
                }

            let endowment (fitted: Match) = fitted.Economy.Agents.Head.Endowment

            result {
                let! own = FadeSearch.fit true None targets atSameAversion shape
                let! square = FadeSearch.fit true None targets atSameAversion (Cost(0.0, [| 1.0, Shape.Power 2.0 |]))
                return [| log (need * endowment own / endowment square); log own.ScaleFactor |]
            }

        // A point has the logarithms of each asset's need and factor in turn.
        let part (offset: int) (point: float[]) =
            Array.init markets.Length (fun k -> exp point[2 * k + offset])

        let misses (point: float[]) =
            SeveralAssets.longRunUnderWith
                checkpoint
                (withNeeds economy (part 0 point))
                [ for factor in part 1 point -> shape.Times factor ]
            |> Result.map (fun solved ->
                let ofAsset (k: int) (market: MarketFigures) =
                    let spread = targets[k].ShareCost * market.MeanPrice

                    [|
                        log (solved.Turnovers[k] / market.Turnover)
                        0.5 * log (solved.Means.MarginalPaid[k] / (spread * market.Turnover))
                    |]

                Array.concat (Array.mapi ofAsset markets), solved)

        let jacobian =
            Array.init (2 * markets.Length) (fun row ->
                let own =
                    Calibration.powerJacobian (Calibration.localExponent shape markets[row / 2].Turnover) 1.0 true

                Array.init (2 * markets.Length) (fun column ->
                    if column / 2 = row / 2 then own[row % 2][column % 2] else 0.0))

        result {
            let! start = Array.map3 firstGuess targets markets quadratic |> collect |> Result.map Array.concat
            let! first = misses start

            match! Broyden.solve misses jacobian MatchedOnGrid start first with
            | Some(point, solved) -> return part 0 point, part 1 point, Some solved
            | None -> return! notConverged ()
        }

    let private checkPaperTargets (targets: Targets) : Result<unit, ModelError> =
        let isUntaxed = targets.ExistingTax.Mean = 0.0 && targets.ExemptShare = 0.0

        let statesMore =
            targets.Elasticity.IsSome || targets.Values.ExpectedReturn.IsSome || targets.Values.KeepsScale

        if isUntaxed && targets.CostRatio = 1.0 && not statesMore then
            Ok()
        else
            fail
                ErrorKind.NotApplicable
                "Several assets are matched only to a cost of a share and a ratio of risk aversions."
                "Change Targets.paper in no other way. Panel.withYearlyReturn states a return."

    let internal matchingScalesWith
        (checkpoint: Action)
        (targets: Targets)
        (shareCosts: float[])
        (panel: PanelFigures)
        (cost: Cost)
        : Result<CalibratedPanel, ModelError> =
        let markets = panel.Markets |> List.map snd |> List.toArray
        let ownTargets = shareCosts |> Array.map (fun own -> Targets.withShareCost own targets)

        // The rule for the scale, where the trading rate is Gaussian.
        let scaleOf (shareCost: float) (market: MarketFigures) =
            2.0 / Math.PI * shareCost * market.MeanPrice / market.Turnover

        result {
            do! checkPaperTargets targets
            do! check targets shareCosts panel
            let scales = Array.map2 scaleOf shareCosts markets
            let! economy = economyOf targets panel
            do! SeveralAssets.checkCovered economy (List.replicate markets.Length cost)

            let! quadratic, multiples, portfolios =
                quadraticNeeds checkpoint economy scales (markets |> Array.map _.Turnover)

            let raised =
                AssetChecks.names economy |> Array.indexed |> Array.filter (fun (k, _) -> multiples[k] > 1.0)

            let! needs, factors, solved =
                match cost.QuadraticScale with
                | Some given ->
                    Ok(quadratic, Array.map2 (fun scale multiple -> multiple * scale / given) scales multiples, None)
                | None when raised.Length > 0 -> unmatched (Array.map snd raised)
                | None -> fitOnGrid checkpoint ownTargets economy markets cost quadratic

            let! returns = SeveralAssets.expectedReturns economy
            let alone = Array.map2 (fun market mean -> { market with MeanReturn = mean }) markets returns
            let matched = withNeeds economy needs

            if solved.IsSome then
                return CalibratedPanel(matched, cost, factors, multiples, alone, solved.Value, None)
            else
                let! longRun = SeveralAssets.longRunIn matched portfolios
                return CalibratedPanel(matched, cost, factors, multiples, alone, longRun, Some portfolios)
        }

    /// Risk aversions that match the mean return of the whole market, and needs that match every asset's turnover. Each
    /// asset gets the cost at the scale at which the mean marginal cost of a share traded is the proportional cost. A
    /// quadratic cost takes any number of assets, and is raised where no need can match one. Any other with price
    /// impact takes two.
    let matchingScales (targets: Targets) (panel: PanelFigures) (cost: Cost) : Result<CalibratedPanel, ModelError> =
        let shareCosts = Array.create panel.Markets.Length targets.ShareCost
        matchingScalesWith (Action ignore) targets shareCosts panel cost

    /// The same with each asset's own cost of a share, as a fraction of its price, in place of the targets' one.
    let matchingShareCosts
        (targets: Targets)
        (shareCosts: float seq)
        (panel: PanelFigures)
        (cost: Cost)
        : Result<CalibratedPanel, ModelError> =
        matchingScalesWith (Action ignore) targets (Seq.toArray shareCosts) panel cost
