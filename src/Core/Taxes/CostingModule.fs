namespace AssetPricing

open System
open MathNet.Numerics

/// Costs a tax on a whole market, stock by stock.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Costing =
    /// The elasticity of the estimators' formula, where none is stated.
    [<Literal>]
    let private FormulaElasticity = -1.0

    /// The record of past taxes allows the elasticities to be this many times as weak, or as strong.
    [<Literal>]
    let private RangeFactor = 2.0

    /// The peak is first sought among rates that each exceed the one before by this factor.
    [<Literal>]
    let private ScanFactor = 1.4

    /// That scan starts at this share of the lowest cost.
    [<Literal>]
    let private FirstShare = 0.02

    /// The peak's rate is then found to this relative error.
    [<Literal>]
    let private PeakAccuracy = 1e-5

    let private checkCost (stock: TradedStock) : Result<unit, ModelError> =
        match stock.ShareCost with
        | Some cost -> require (cost > 0.0 && Double.IsFinite cost) ("cost of " + stock.Name) cost "above zero"
        | None when stock.ValueTraded > 0.0 -> invalid (stock.Name + " has no cost.") "State one, or estimate it."
        | None -> Ok()

    /// The default kinds. A stated elasticity is given to both, with no added cost.
    let private tradersOf (targets: Targets) : TraderKind[] =
        let atStated (kind: TraderKind) =
            targets.Elasticity
            |> Option.fold (fun _ stated -> { kind with Elasticity = stated; AddedCost = 0.0 }) kind

        Array.map atStated [| TraderKind.investors; TraderKind.dayTraders |]

    /// A sum's terms, and a cost with a threshold, are taken as they are for this stock.
    let private shapeFor (targets: Targets) (recipe: CostRecipe) (stock: TradedStock) : Result<Cost, ModelError> =
        let own = stock.Values.Figures
        // The risk and the return play no part in the shape.
        let figures =
            { own with
                Volatility = own.MeanPrice
                MeanReturn = own.MeanPrice
                Shares = own.Turnover
            }

        let permanent = targets |> Targets.withPermanentNeeds |> Targets.withShareCost stock.ShareCost.Value

        recipe.Shape
        |> Option.map Ok
        |> Option.defaultWith (fun () -> CostFitter.fit None permanent recipe figures |> Result.map _.Cost.Cost)
        |> Result.map (fun cost -> cost.InUnits((1.0 - targets.ExemptShare) * own.Turnover, 1.0))

    let internal ofRecipe
        (checkpoint: Action)
        (speculativeShare: float)
        (targets: Targets)
        (recipe: CostRecipe)
        (horizon: Horizon)
        (stocks: TradedStock seq)
        : Result<Costing, ModelError> =
        let stocks = Seq.toArray stocks

        let today =
            {
                Traders = tradersOf targets
                IntradayShare = None
                ExemptShare = targets.ExemptShare
                CostLevel = 1.0
                Law = TaxDesign.ofRates targets.ExistingTax
            }

        result {
            do! positive "value traded" (stocks |> Array.sumBy _.ValueTraded)
            do! all (Seq.map checkCost stocks)
            do! Tax.check targets.ExistingTax
            do! FadeSearch.check (Targets.withPermanentNeeds targets)
            do! TraderKind.check today.Traders
            let! _ = PriceEffect.yieldOf horizon
            let! shape = shapeFor targets recipe (stocks |> Array.maxBy _.ValueTraded)

            return
                Costing
                    {
                        Stocks = stocks
                        Targets = targets
                        Shape = shape
                        Horizon = horizon
                        SpeculativeShare = speculativeShare
                        Today = today
                        ElasticityMultiple = 1.0
                        Receipts = None
                        Checkpoint = checkpoint
                    }
        }

    /// Each stock has investors and day traders, under the targets' existing tax. A stated elasticity is given to both
    /// kinds. The horizon is that of a perpetual stock, on which the price effects rest. The shape of cost matters only
    /// for the price in equilibrium.
    let create
        (targets: Targets)
        (cost: Cost)
        (horizon: Horizon)
        (stocks: TradedStock seq)
        : Result<Costing, ModelError> =
        let recipe = { Shape = Some cost; Terms = [||]; Scale = None; IsMatched = true }
        ofRecipe (Action ignore) 0.0 targets recipe horizon stocks

    /// The same with every stock's cost at a multiple of its own.
    let withCostLevel (multiple: float) (costing: Costing) : Result<Costing, ModelError> =
        positive "level of costs" multiple
        |> Result.map (fun () -> Costing { costing.Values with Today.CostLevel = multiple })

    /// The same with one elasticity for investors and day traders, and no added cost.
    let withElasticity (elasticity: float) (costing: Costing) : Costing =
        let targets = Targets.withElasticity elasticity costing.Targets
        Costing { costing.Values with Targets = targets; Today.Traders = tradersOf targets }

    /// The same with other kinds of trader. The first that is not intraday holds the stock.
    let withTraders (kinds: TraderKind seq) (costing: Costing) : Costing =
        Costing { costing.Values with Today.Traders = Seq.toArray kinds }

    /// Multiplies every kind's elasticity.
    let withElasticityMultiple (multiple: float) (costing: Costing) : Costing =
        Costing { costing.Values with ElasticityMultiple = multiple }

    /// States the intraday kinds' share of today's volume, beside any exempt share. Otherwise it follows from the
    /// kinds' shares without tax, and from today's law.
    let withIntradayShare (share: float) (costing: Costing) : Costing =
        Costing { costing.Values with Today.IntradayShare = Some share }

    /// The same with another holding period, in years, for the capitalised price.
    let withHoldingPeriod (years: float) (costing: Costing) : Costing =
        Costing
            { costing.Values with
                Horizon = Horizon.withHoldingPeriod years costing.Values.Horizon
            }

    /// States today's law, in place of the targets' existing tax on every trade.
    let withLaw (design: TaxDesign) (costing: Costing) : Costing = Costing { costing.Values with Today.Law = design }

    /// Scales every amount of money, so that today's law brings in this much a day.
    let withReceipts (receipts: float) (costing: Costing) : Costing =
        Costing { costing.Values with Receipts = Some receipts }

    /// The factor by which amounts are scaled to match the receipts. One if none are stated.
    let receiptsMultiple (costing: Costing) : Result<float, ModelError> =
        costing.Check() |> Result.map (fun () -> costing.Scale)

    let private checkDesigns (designs: TaxDesign seq) (costing: Costing) : Result<unit, ModelError> =
        costing.Check()
        |> Result.bind (fun () -> designs |> Seq.map (TaxDesign.check costing.Values.Stocks) |> all)

    /// One stock's investors as a market of their own, under today's law.
    let marketOf (stock: TradedStock) (costing: Costing) : Result<Market, ModelError> =
        result {
            do! positive ("value traded of " + stock.Name) stock.ValueTraded
            do! all [ checkCost stock; costing.Check() ]
            let! holding = costing.HoldingOf(costing.ResponseOf stock)
            let! market = costing.Pair.MarketOf holding
            let struct (rates, _) = TaxDesign.ratesOn stock costing.Law

            return
                market
                |> Market.withTax rates
                |> Market.withSpeculativeShare costing.Values.SpeculativeShare
                |> Market.withPaid stock.Values.Paid
        }

    /// All that a design does to one stock, but for its price in equilibrium.
    let private inClosedForm (design: TaxDesign) (response: StockResponse) (costing: Costing) : TaxCostingValues =
        let values = costing.Values
        let elasticity = values.ElasticityMultiple * defaultArg values.Targets.Elasticity FormulaElasticity

        { response.Costing(design, costing.Scale, values.SpeculativeShare, elasticity) with
            Capitalised =
                Some
                    {
                        Effect = response.Capitalised(values.Horizon, design)
                        Weight = costing.WeightOf response.Stock
                    }
        }

    /// What each design does to each of some stocks, with a row for each stock.
    let private withPrices (method: Method) (designs: TaxDesign[]) (costing: Costing) (responses: StockResponse[]) =
        let costOne (response: StockResponse) (design: TaxDesign) (equilibrium: Result<PriceEffect, ModelError>) =
            let found = inClosedForm design response costing

            match equilibrium with
            | Ok effect ->
                TaxCosting
                    { found with
                        Equilibrium = Some { Effect = effect; Weight = found.MarketValue }
                    }
            | Error error -> TaxCosting { found with Failure = Some error }

        EquilibriumEffects.ofDesigns method designs costing responses
        |> Array.map2 (fun response -> Array.map2 (costOne response) designs) responses

    /// What each design does to each stock, with a row for each design. The method solves the prices in equilibrium,
    /// and one that cannot be found is left out, with the cause.
    let ofStocks (method: Method) (designs: TaxDesign seq) (costing: Costing) : Result<TaxCosting[][], ModelError> =
        let designs = Seq.toArray designs

        checkDesigns designs costing
        |> Result.map (fun () -> withPrices method designs costing costing.Responses |> Array.transpose)

    /// The same for one stock, under today's law at each of some rates.
    let ofStock
        (method: Method)
        (proposals: TaxRates seq)
        (stock: TradedStock)
        (costing: Costing)
        : Result<TaxCosting[], ModelError> =
        let designs = [| for rates in proposals -> TaxDesign.withRates rates costing.Law |]

        all [ checkCost stock; costing.Check(); yield! Seq.map Tax.check proposals ]
        |> Result.map (fun () -> withPrices method designs costing [| costing.ResponseOf stock |] |> Array.exactlyOne)

    /// Each stock under one design, without the prices in equilibrium.
    let internal stocksInClosedForm (design: TaxDesign) (costing: Costing) : Result<TaxCosting[], ModelError> =
        let ofResponse (response: StockResponse) = TaxCosting(inClosedForm design response costing)
        checkDesigns [ design ] costing |> Result.map (fun () -> Array.map ofResponse costing.Responses)

    /// What a design does to the whole market, but for prices in equilibrium. It solves nothing, and so is fast.
    let ofDesign (design: TaxDesign) (costing: Costing) : Result<TaxCosting, ModelError> =
        stocksInClosedForm design costing |> Result.map TaxCosting.total

    let private addUp (design: TaxDesign) (costing: Costing) : CostingPoint =
        let mutable revenue, revenueToday, change, traded, priceChange, weights = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0

        for response in costing.Responses do
            let struct (ownRevenue, ownChange, ofPrice) = response.Under(costing.Values.Horizon, design)
            let weight = costing.WeightOf response.Stock
            revenue <- revenue + ownRevenue
            revenueToday <- revenueToday + response.RevenueToday
            change <- change + ownChange
            traded <- traded + response.Stock.ValueTraded
            priceChange <- priceChange + weight * ofPrice
            weights <- weights + weight

        let scale = costing.Scale

        CostingPoint(
            design.Rates.Mean,
            costing.ElasticityMultiple,
            scale * revenue,
            scale * (revenue - revenueToday),
            change / traded,
            priceChange / weights
        )

    /// The whole market's revenue, volume and capitalised price under a design, at each of some rates on each side.
    let curve (design: TaxDesign) (rates: float seq) (costing: Costing) : Result<CostingPoint[], ModelError> =
        let taxes = rates |> Seq.map Tax.onEachSide |> Seq.toArray

        all [ checkDesigns [ design ] costing; yield! Seq.map Tax.check taxes ]
        |> Result.map (fun () -> taxes |> Array.map (fun tax -> addUp (TaxDesign.withRates tax design) costing))

    /// The same under today's law at one rate.
    let pointAt (rate: float) (costing: Costing) : Result<CostingPoint, ModelError> =
        curve costing.Law [ rate ] costing |> Result.map Array.exactlyOne

    /// A design at half, once and twice the elasticities, which is the range that the record of past taxes allows.
    let range (design: TaxDesign) (costing: Costing) : Result<CostingPoint[], ModelError> =
        let at (multiple: float) =
            let other = withElasticityMultiple multiple costing
            checkDesigns [ design ] other |> Result.map (fun () -> addUp design other)

        let central = costing.ElasticityMultiple
        [ central / RangeFactor; central; central * RangeFactor ] |> List.distinct |> Seq.map at |> collect

    /// The rate on each side, up to 100%, at which a design brings in most. None if the rate falls on nobody, or if
    /// revenue grows without bound, as it does from any kind whose elasticity is above −1. At −1 it only levels off,
    /// and is highest at 100%.
    let peakOf (design: TaxDesign) (costing: Costing) : Result<CostingPoint option, ModelError> =
        let at (rate: float) =
            addUp (TaxDesign.withRates (Tax.onEachSide (min 1.0 rate)) design) costing

        let search (lowestCost: float) =
            // Unlike stocks can give the curve several humps, so the scan covers every rate.
            let steps = int (ceil (-log(FirstShare * lowestCost) / log ScanFactor))

            let near =
                Array.init (max 0 steps + 1) (fun step -> at (ScanFactor ** -(float step))) |> Array.maxBy _.Revenue

            let shortfall (logFactor: float) = -(at (near.Rate * exp logFactor)).Revenue
            let reach = log ScanFactor

            if near.Rate = 1.0 then
                near
            else
                at (near.Rate * exp (FindMinimum.OfScalarFunctionConstrained(shortfall, -reach, reach, PeakAccuracy)))

        checkDesigns [ design ] costing
        |> Result.map (fun () ->
            let payers = costing.Traders |> Array.filter (fun kind -> not kind.IsIntraday || design.Intraday.IsNone)

            let taxed =
                costing.Responses
                |> Array.filter (fun response ->
                    response.Stock.ValueTraded > 0.0 && TaxDesign.covers response.Stock design)

            if
                Array.isEmpty payers
                || Array.isEmpty taxed
                || payers |> Array.exists (fun kind -> kind.Elasticity > -1.0)
            then
                None
            else
                Some(search (taxed |> Seq.map _.ShareCost |> Seq.min)))

    /// The same for today's law.
    let peak (costing: Costing) : Result<CostingPoint option, ModelError> = peakOf costing.Law costing
