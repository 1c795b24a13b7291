namespace AssetPricing

open System
open MathNet.Numerics

/// What a costing assumes.
[<NoEquality; NoComparison>]
type internal CostingAssumptions =
    {
        Targets: Targets
        /// The cost, of a trading rate that is a multiple of the stock's turnover.
        Shape: Cost
        /// The existing tax over the cost of the most traded stock.
        UsualRatio: float
        Horizon: Horizon
        SpeculativeShare: float
        /// Called now and then. It may throw to stop.
        Checkpoint: Action
    }

    member this.Surface() : VolumeSurface =
        VolumeSurface(this.Targets, this.Shape, this.UsualRatio, this.SpeculativeShare, this.Checkpoint)

/// Stocks on which a tax may fall, each as a market of its own. No trade moves between them. Build it with the Costing
/// module. It solves what it needs when it is first asked, and only once.
[<Sealed>]
type Costing internal (assumed: CostingAssumptions, stocks: TradedStock[], costLevel: float, surface: VolumeSurface) =
    let responseOf (stock: TradedStock) = StockResponse(stock, costLevel, assumed.Targets, surface)

    let responses =
        lazy
            (let all = Array.map responseOf stocks
             let existing = assumed.Targets.ExistingTax.Mean

             surface.Prepare(
                 all |> Seq.filter (fun one -> one.Base > 0.0) |> Seq.map (fun one -> existing / one.ShareCost)
             )

             all)

    member internal _.Assumed: CostingAssumptions = assumed
    member internal _.CostLevel: float = costLevel
    member internal _.Surface: VolumeSurface = surface
    member internal _.Responses: StockResponse[] = responses.Value
    member internal _.ResponseOf(stock: TradedStock) : StockResponse = responseOf stock

    /// Its stocks.
    member _.Stocks: TradedStock[] = Array.copy stocks

    /// What each is calibrated to, beside its own figures and cost.
    member _.Targets: Targets = assumed.Targets

/// Costs a tax on a whole market, stock by stock.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Costing =
    /// The peak is first sought among rates that each exceed the one before by this factor,
    [<Literal>]
    let private ScanFactor = 1.4

    /// from this share of the lowest cost on,
    [<Literal>]
    let private FirstShare = 0.02

    /// and then found to this relative error.
    [<Literal>]
    let private PeakAccuracy = 1e-5

    let private checkCost (stock: TradedStock) : Result<unit, ModelError> =
        match stock.ShareCost with
        | Some cost -> require (cost > 0.0 && Double.IsFinite cost) ("cost of " + stock.Name) cost "above zero"
        | None when stock.ValueTraded > 0.0 -> invalid (stock.Name + " has no cost.") "State one, or estimate it."
        | None -> Ok()

    let internal ofRecipe
        (checkpoint: Action)
        (speculativeShare: float)
        (targets: Targets)
        (recipe: CostRecipe)
        (horizon: Horizon)
        (stocks: TradedStock seq)
        : Result<Costing, ModelError> =
        let stocks = Seq.toArray stocks

        // A sum's terms, and a cost with a threshold, are taken as they are for the most traded stock.
        let shapeFor (stock: TradedStock) =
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

        result {
            do! positive "value traded" (stocks |> Array.sumBy _.ValueTraded)
            do! all (Seq.map checkCost stocks)
            do! Tax.check targets.ExistingTax
            do! ObservedCalibration.check targets.Observed
            let! _ = PriceEffect.yieldOf horizon
            let mostTraded = stocks |> Array.maxBy _.ValueTraded
            let! shape = shapeFor mostTraded

            let assumed =
                {
                    Targets = targets
                    Shape = shape
                    UsualRatio = targets.ExistingTax.Mean / mostTraded.ShareCost.Value
                    Horizon = horizon
                    SpeculativeShare = speculativeShare
                    Checkpoint = checkpoint
                }

            return Costing(assumed, stocks, 1.0, assumed.Surface())
        }

    /// Each stock is calibrated to the targets, at its own cost of a share and under the given shape of cost. The
    /// horizon is that of a perpetual stock, on which the price effects rest.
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
        |> Result.map (fun () -> Costing(costing.Assumed, costing.Stocks, multiple, costing.Surface))

    /// The same at another elasticity of volume.
    let withElasticity (elasticity: float) (costing: Costing) : Costing =
        if costing.Targets.Elasticity = Some elasticity then
            costing
        else
            let assumed =
                { costing.Assumed with
                    Targets = Targets.withElasticity elasticity costing.Targets
                }

            Costing(assumed, costing.Stocks, costing.CostLevel, assumed.Surface())

    /// One stock as a market of its own, under the existing tax.
    let marketOf (stock: TradedStock) (costing: Costing) : Result<Market, ModelError> =
        result {
            do! positive ("value traded of " + stock.Name) stock.ValueTraded
            do! checkCost stock
            let! market = costing.Surface.MarketOf(stock.Values.Figures, (costing.ResponseOf stock).ShareCost)
            return Market.withPaid stock.Values.Paid market
        }

    /// The effect in equilibrium of any tax. The market before it is solved once.
    let private inEquilibrium
        (method: Method)
        (response: StockResponse)
        (costing: Costing)
        : TaxRates -> Result<PriceEffect, ModelError> =
        let assumed = costing.Assumed
        let market = lazy (marketOf response.Stock costing)

        let solve (taxed: Market) =
            method.Solve
                {
                    Market = taxed
                    Horizon = assumed.Horizon
                    Tolerance = None
                    Checkpoint = assumed.Checkpoint
                }

        let before = lazy (Result.bind solve market.Value)

        fun rates ->
            if response.Base = 0.0 || rates.Mean = assumed.Targets.ExistingTax.Mean then
                let nothing = Estimate(0.0, Some 0.0)
                Ok(PriceEffect(nothing, nothing, Some nothing))
            else
                result {
                    let! after = market.Value |> Result.bind (Market.withTax rates >> solve)
                    let! before = before.Value
                    let! effect = PriceEffect.inEquilibrium assumed.Horizon before after

                    return
                        effect.Widened(
                            costing.Surface.MarketError(assumed.Targets.ExistingTax.Mean / response.ShareCost)
                        )
                }

    /// What each proposal does to one stock. The method solves its prices in equilibrium. A price effect that cannot be
    /// found is left out, with the cause.
    let ofStock
        (method: Method)
        (proposals: TaxRates seq)
        (stock: TradedStock)
        (costing: Costing)
        : Result<TaxCosting[], ModelError> =
        let response = costing.ResponseOf stock
        let equilibriumAt = inEquilibrium method response costing
        let marketValue = defaultArg stock.MarketValue 0.0

        let covered (effect: Result<PriceEffect, ModelError>) =
            effect |> Result.toOption |> Option.map (fun found -> { Effect = found; MarketValue = marketValue })

        let costOne (rates: TaxRates) =
            result {
                do! Tax.check rates
                let! left = response.Estimate rates.Mean
                let! byFormula = response.LeftByFormula rates.Mean
                let! deadweightLoss = response.DeadweightLoss rates.Mean
                let capitalised = response.Capitalised(costing.Assumed.Horizon, rates.Mean, left)
                let equilibrium = if stock.MarketValue.IsSome then equilibriumAt rates else capitalised

                return
                    TaxCosting
                        {
                            ValueTraded = stock.ValueTraded
                            Base = response.Base
                            MarketValue = marketValue
                            StaticRevenue = response.Revenue(rates.Mean, 1.0)
                            Revenue = left.Times(response.Revenue(rates.Mean, 1.0))
                            FormulaRevenue = response.Revenue(rates.Mean, byFormula)
                            DeadweightLoss = deadweightLoss
                            Change = Estimate(left.Value - 1.0, left.Error).Times response.Base
                            Capitalised = covered capitalised
                            Equilibrium = covered equilibrium
                            Failure =
                                match capitalised, equilibrium with
                                | Error error, _
                                | _, Error error -> Some error
                                | _ -> None
                        }
            }

        checkCost stock |> Result.bind (fun () -> proposals |> Seq.map costOne |> collect)

    /// The whole market's revenue, volume and capitalised price under a rate on each side. It solves no prices, and so
    /// is fast.
    let pointAt (rate: float) (costing: Costing) : Result<CostingPoint, ModelError> =
        let addUp (lefts: float[]) =
            let mutable revenue, change, traded, priceChange, covered = 0.0, 0.0, 0.0, 0.0, 0.0

            for index in 0 .. lefts.Length - 1 do
                let response, left = costing.Responses[index], lefts[index]
                revenue <- revenue + response.Revenue(rate, left)
                change <- change + response.Base * (left - 1.0)
                traded <- traded + response.Stock.ValueTraded

                match response.Capitalised(costing.Assumed.Horizon, rate, Estimate(left, None)) with
                | Ok effect ->
                    priceChange <- priceChange + response.Stock.MarketValue.Value * effect.PriceChange.Value
                    covered <- covered + response.Stock.MarketValue.Value
                | Error _ -> ()

            CostingPoint(rate, revenue, change / traded, (if covered > 0.0 then Some(priceChange / covered) else None))

        Tax.check (Tax.onEachSide rate)
        |> Result.bind (fun () -> costing.Responses |> Seq.map (fun response -> response.Left rate) |> collect)
        |> Result.map addUp

    /// The rate on each side that brings in most. None if revenue still rises at a rate of 100%, as it does for
    /// permanent needs, or if nothing is taxed.
    let peak (costing: Costing) : Result<CostingPoint option, ModelError> =
        let taxed = costing.Responses |> Array.filter (fun response -> response.Base > 0.0)

        // Unlike stocks can give the curve several humps. It only falls once the costliest is past its own peak.
        let rec scan (costliest: StockResponse) (rate: float) (before: float) (points: CostingPoint list) =
            result {
                let! point = pointAt (min rate 1.0) costing
                let! left = costliest.Left point.Rate

                if point.Rate * left < before || rate >= 1.0 then
                    return point :: points
                else
                    return! scan costliest (ScanFactor * rate) (rate * left) (point :: points)
            }

        let refine (near: CostingPoint) =
            let shortfall (logRate: float) =
                pointAt (min 1.0 (near.Rate * exp logRate)) costing |> Result.map (fun point -> -point.Revenue)

            let reach = log ScanFactor

            let best =
                FindMinimum.OfScalarFunctionConstrained(
                    shortfall >> Result.defaultValue 0.0,
                    -reach,
                    reach,
                    PeakAccuracy
                )

            pointAt (min 1.0 (near.Rate * exp best)) costing

        if costing.Targets.Elasticity.IsNone || Array.isEmpty taxed then
            Ok None
        else
            let lowest = taxed |> Seq.map _.ShareCost |> Seq.min

            scan (taxed |> Array.maxBy _.ShareCost) (FirstShare * lowest) 0.0 []
            |> Result.map (List.maxBy _.Revenue)
            |> Result.bind (fun best -> if best.Rate >= 1.0 then Ok None else refine best |> Result.map Some)
