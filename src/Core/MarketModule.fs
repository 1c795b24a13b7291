namespace AssetPricing

open System

/// Calibrates, changes and solves markets. A change never fails; whatever solves the market checks it.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Market =
    /// The market of some agents under a cost, with permanent needs and no tax.
    let create (economy: Economy) (cost: Cost) : Market = Market.Of(economy, cost, 0.0)

    let private ofFit (speculativeShare: float) (fit: Fit) : Market =
        Market
            { Market.Of(fit.Found.Economy, fit.Cost.Cost, fit.Found.Reversion).Values with
                CostFactors = fit.Targets.CostFactors
                Tax = fit.Targets.ExistingTax
                ExemptShare = fit.Targets.ExemptShare
                SpeculativeShare = speculativeShare
                Fit = Some fit
            }

    let internal calibrateRecipe
        (targets: Targets)
        (recipe: CostRecipe)
        (figures: MarketFigures)
        : Result<Market, ModelError> =
        CostFitter.fit None targets recipe figures |> Result.map (ofFit 0.0)

    /// The market of two agents that matches a stock's figures and the targets, under a cost of the given shape.
    /// The cost's scale is replaced by the one that gives the targets' cost of a share, so Cost.power 1.0 1.5 and
    /// Cost.power 5e-6 1.5 give the same market. Targets.withStatedScale keeps the scale. The market bears the targets'
    /// existing tax. An elasticity that the cost cannot give is NotApplicable, with its range.
    let calibrate (targets: Targets) (cost: Cost) (figures: MarketFigures) : Result<Market, ModelError> =
        let isMatched = not targets.Values.KeepsScale
        calibrateRecipe targets { Shape = Some cost; Terms = [||]; Scale = None; IsMatched = isMatched } figures

    /// Calibrates a market's shape of cost again, to other targets or figures. It is far faster than starting afresh.
    let recalibrate (targets: Targets) (figures: MarketFigures) (market: Market) : Result<Market, ModelError> =
        match market.Values.Fit with
        | Some earlier ->
            CostFitter.fit (Some earlier) targets earlier.Recipe figures
            |> Result.map (ofFit market.SpeculativeShare)
        | None ->
            invalid "The market has no calibration to repeat." "Use Market.calibrate, and change it only afterwards."

    /// The same agents under another tax, which replaces any that the market bears. Exempt volume stays as it is.
    let withTax (rates: TaxRates) (market: Market) : Market = market.WithTax rates

    /// The tax or the cost changes on days that everyone knows from the start. These replace any earlier changes.
    /// Prices and the transition heed them, while the long run stays the one before the news.
    let withChanges (changes: Change seq) (market: Market) : Market =
        market.Sharing { market.Values with Changes = Seq.toArray changes }

    /// A grid's solution can be read up to so many standard deviations of the need, in place of five, and at the
    /// frictionless positions there.
    let withSolvedRegion (deviations: float) (market: Market) : Market =
        market.Sharing { market.Values with Covered = deviations }

    /// A share of the market's volume is traded beside the agents', and pays no tax.
    let withExemptShare (share: float) (market: Market) : Market =
        market.Sharing { market.Values with ExemptShare = share; Observed = None }

    /// A share of each trading need is a mistaken belief. That changes welfare alone, and takes needs that fade.
    let withSpeculativeShare (share: float) (market: Market) : Market =
        market.Sharing { market.Values with SpeculativeShare = share }

    /// A tax's revenue and the loss that it adds are then on the value that is really traded and held.
    let internal withPaid (paid: PaidMultiples) (market: Market) : Market =
        if paid = market.Values.Paid then
            market
        else
            market.Sharing { market.Values with Paid = paid }

    let private change (alter: MarketValues -> MarketValues) (market: Market) : Market =
        Market { alter market.Values with Fit = None }

    /// The market with other agents, or another stock. Their number must stay the same if they have cost factors.
    let withEconomy (economy: Economy) (market: Market) : Market =
        let factors =
            if market.CostFactors |> Array.forall ((=) 1.0) then
                CostFactors.equal economy
            else
                market.CostFactors

        market |> change (fun own -> { own with Economy = economy; CostFactors = factors })

    /// The same agents, with the same needs, under another cost, so their turnover changes. Any tax stays, and comes on
    /// top of it. To match the observed turnover at another cost, use Targets.withShareCost and Market.recalibrate.
    let withCost (cost: Cost) (market: Market) : Market = market |> change (fun own -> { own with Cost = cost })

    /// Each agent pays their own multiple of the cost, any tax included.
    let withCostFactors (factors: float seq) (market: Market) : Market =
        market |> change (fun own -> { own with CostFactors = Seq.toArray factors })

    /// Trading needs fade at the rate κ a day: each endowment volatility is β·z in place of β·W, where
    /// dz = −κz dt + dW starts at zero.
    let withFadingNeeds (reversion: float) (market: Market) : Market =
        market |> change (fun own -> { own with NeedReversion = reversion })

    /// Holds the volatility at the frictionless one, so that only the return clears the market.
    let withExogenousVolatility (market: Market) : Market =
        // The long run holds the volatility anyway.
        market.Sharing { market.Values with Endogenous = false; Fit = None }

    /// The dividend c₀ + c₁W_T + c₂W_T² + …. By default it is linear in W, with the economy's volatility and price.
    let withPolynomialDividend (coefficients: float seq) (market: Market) : Market =
        market |> change (fun own -> { own with Dividend = Dividend.Polynomial(Seq.toArray coefficients) })

    /// The dividend as a pure function of W_T.
    let withDividend (dividend: float -> float) (market: Market) : Market =
        market |> change (fun own -> { own with Dividend = Dividend.Function dividend })

    /// Each agent's endowment volatility as a pure function of the time and the need, in place of β times the need.
    let withEndowments (volatilities: (float -> float -> float) seq) (market: Market) : Market =
        market |> change (fun own -> { own with Endowments = Some(Seq.toArray volatilities) })

    /// Adds random liquidity or volatility.
    let withFactor (factor: Factor) (market: Market) : Market =
        market |> change (fun own -> { own with Factors = Array.append own.Factors [| factor |] })

    /// Turnover, welfare and revenue far from any horizon. The relative error is 1e-7 for permanent needs. For fading
    /// ones it is 1e-4, or 1e-3 under a purely proportional cost.
    let longRun (market: Market) : Result<LongRunSolution, ModelError> = LongRun.solution market

    /// Expected turnover and revenue on each of some days, from the news of the market's changes on. The market starts
    /// in the long run before that news, and the volatility is held.
    let transition (days: int) (market: Market) : Result<Transition, ModelError> =
        TransitionSolver.solve (Action ignore) days market

    /// The price and its volatility, by a method of your choice. A tax counts by the mean of its two sides.
    let solveBy (method: Method) (horizon: Horizon) (market: Market) : Result<Solution, ModelError> =
        method.Solve
            {
                Market = market.Over horizon
                Tolerance = None
                Effort = Effort.Full(Action ignore)
            }

    /// The price and its volatility, by the best deterministic method. A tax counts by the mean of its two sides.
    let solve (horizon: Horizon) (market: Market) : Result<Solution, ModelError> =
        solveBy Method.automatic horizon market

    /// How far the quoted price moves, in currency, beyond its move under the mean of the tax's two sides. It falls
    /// when the buyer pays more.
    let quoteShift (market: Market) : Result<float, ModelError> =
        match market.QuoteShift with
        | Some shift -> Ok shift
        | None ->
            fail
                ErrorKind.NotApplicable
                "No shift of the quoted price makes up for a one-sided tax to agents who pay different multiples of it."
                "Tax both sides alike, or let all agents pay the same cost."

    /// The elasticity E of volume: a tax that doubles the cost of a share multiplies turnover by 2^E.
    let volumeElasticity (market: Market) : Result<float, ModelError> = LongRun.volumeElasticity market

    /// What it does in the long run to replace the market's tax by another.
    let taxEffect (rates: TaxRates) (market: Market) : Result<TaxEffect, ModelError> =
        let changed = withTax rates market
        let netWelfare = TaxWelfare.net true

        result {
            let! before = longRun market
            let! after = longRun changed
            let! welfareBefore = netWelfare market
            let! welfareAfter = netWelfare changed
            return TaxEffect(before, after, market.Values.Paid.Traded * (welfareAfter - welfareBefore))
        }

    /// Revenue and net welfare by the rate on each side, against no tax, with the peak of each. The curve reaches at
    /// least the given rate, unless trade has all but ended before.
    let taxCurve (atLeast: float) (market: Market) : Result<TaxCurve, ModelError> =
        market.Check()
        |> Result.bind (fun () -> TaxCurve.solve atLeast market.Untaxed)
        |> Result.map (fun curve -> curve.Times market.Values.Paid.Traded)
