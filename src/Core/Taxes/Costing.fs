namespace AssetPricing

open System

/// What a costing assumes.
[<NoEquality; NoComparison>]
type internal CostingValues =
    {
        Stocks: TradedStock[]
        Targets: Targets
        /// The investors' cost, of a trading rate that is a multiple of their turnover.
        Shape: Cost
        Horizon: Horizon
        SpeculativeShare: float
        /// Its traders are without the multiple of their elasticities.
        Today: MarketToday
        ElasticityMultiple: float
        /// What today's law really brings in, in currency a day.
        Receipts: float option
        /// Called now and then. It may throw to stop.
        Checkpoint: Action
    }

/// Stocks on which a tax may fall, each a market of its own with several kinds of trader. No trade moves between them.
/// Build it with the Costing module. A change never fails; whatever takes a result from it checks it.
[<Sealed>]
type Costing internal (values: CostingValues) =
    let stocks = values.Stocks

    let today =
        let multiplied (kind: TraderKind) =
            { kind with Elasticity = values.ElasticityMultiple * kind.Elasticity }

        { values.Today with Traders = Array.map multiplied values.Today.Traders }

    let investors = today.Traders |> Array.tryFindIndex (fun kind -> not kind.IsIntraday)
    let responses = lazy (stocks |> Array.map (fun stock -> StockResponse(today, stock)))
    let revenueToday = lazy (responses.Value |> Array.sumBy _.RevenueToday)

    let pair = lazy (InvestorPair(values.Targets, values.Shape, today.Traders[investors.Value].Elasticity))

    /// A stock without a share count is taken to turn over as often as those that have one.
    let marketValuePerValueTraded =
        let counted = stocks |> Array.filter _.MarketValue.IsSome
        let ratio = (counted |> Array.sumBy _.MarketValue.Value) / (counted |> Array.sumBy _.ValueTraded)
        if Double.IsNormal ratio then ratio else 1.0

    let checkIntradayShare (share: float) : Result<unit, ModelError> =
        let hasKind (isIntraday: bool) =
            today.Traders |> Array.exists (fun kind -> kind.IsIntraday = isIntraday)

        if (share > 0.0 && not (hasKind true)) || (share < 1.0 && not (hasKind false)) then
            invalid "An intraday share needs both intraday traders and others." "State such kinds, or leave it out."
        else
            within "intraday share" 0.0 1.0 share

    let checkResponses () : Result<unit, ModelError> =
        if not (responses.Value |> Array.forall (fun response -> Array.forall Double.IsFinite response.Untaxed)) then
            invalid
                "At these elasticities today's tax would leave no trade at all."
                "State elasticities nearer to zero."
        elif values.Receipts.IsSome && revenueToday.Value = 0.0 then
            invalid "Receipts are stated, but today's law brings in nothing." "State it, as with --existing-tax."
        else
            Ok()

    let soundness =
        lazy
            (all
                [
                    values.Horizon.Check()
                    TraderKind.check values.Today.Traders
                    nonNegative "multiple of the elasticities" values.ElasticityMultiple
                    TaxDesign.check stocks today.Law
                    yield! today.IntradayShare |> Option.map checkIntradayShare |> Option.toList
                    yield! values.Receipts |> Option.map (positive "amount of receipts") |> Option.toList
                ]
             |> Result.bind checkResponses)

    member internal _.Values: CostingValues = values
    member internal _.Check() : Result<unit, ModelError> = soundness.Value
    member internal _.Responses: StockResponse[] = responses.Value
    member internal _.ResponseOf(stock: TradedStock) : StockResponse = StockResponse(today, stock)

    /// The factor on every amount of money, which makes today's revenue the stated receipts.
    member internal _.Scale: float =
        values.Receipts |> Option.fold (fun _ receipts -> receipts / revenueToday.Value) 1.0

    /// A stock's weight in the mean change of prices.
    member internal _.WeightOf(stock: TradedStock) : float =
        defaultArg stock.MarketValue (marketValuePerValueTraded * stock.ValueTraded)

    /// It exists if any stock has a holding.
    member internal _.Pair: InvestorPair = pair.Value

    /// A stock as the first kind that is not intraday trades it. They are the ones who hold it.
    member internal _.HoldingOf(response: StockResponse) : Result<Holding, ModelError> =
        let stock = response.Stock

        match investors with
        | _ when stock.MarketValue.IsNone ->
            fail
                ErrorKind.NotApplicable
                "A price in equilibrium needs a share count."
                "Give one with --shares, --shares-column or --shares-file."
        | None -> fail ErrorKind.NotApplicable "No kind of trader holds the stock." "Add one that is not intraday."
        | Some index ->
            let own = stock.Values.Figures

            let figures =
                values.Targets.Adjust
                    { own with
                        Turnover = own.Turnover * response.Untaxed[index] / stock.ValueTraded
                    }

            all [ positive "investors' turnover" figures.Turnover; Calibration.check values.Targets figures ]
            |> Result.map (fun () ->
                {
                    Figures = figures
                    ShareCost = response.ShareCost + today.Traders[index].AddedCost
                })

    /// Its stocks.
    member _.Stocks: TradedStock[] = Array.copy stocks

    /// What each is calibrated to, beside its own figures and cost.
    member _.Targets: Targets = values.Targets

    /// Its kinds of trader, with any multiple of their elasticities.
    member _.Traders: TraderKind[] = Array.copy today.Traders

    /// That multiple.
    member _.ElasticityMultiple: float = values.ElasticityMultiple

    /// Today's law.
    member _.Law: TaxDesign = today.Law
