namespace AssetPricing

open System
open MathNet.Numerics

/// What a tax does to one stock in the long run. Rates are the mean of the two sides', and amounts are currency a day.
[<Sealed>]
type internal StockResponse(stock: TradedStock, costLevel: float, targets: Targets, surface: VolumeSurface) =
    /// Buyer and seller.
    [<Literal>]
    let Sides = 2.0

    /// Gauss–Legendre nodes for the area under the curve of turnover.
    [<Literal>]
    let AreaNodes = 32

    let taxBase = if stock.IsTaxed then (1.0 - targets.ExemptShare) * stock.ValueTraded else 0.0
    let cost = costLevel * defaultArg stock.ShareCost nan
    let existing = targets.ExistingTax.Mean

    let responseBy (order: Order) : float -> Result<Response, ModelError> =
        let atMultiple = lazy (surface.Response(order, existing / cost))
        fun rate -> if taxBase > 0.0 then atMultiple.Value(rate / cost) else Ok { Turnover = 1.0; Harm = 0.0 }

    let response = responseBy Usual

    member _.Stock: TradedStock = stock
    member _.Base: float = taxBase
    member _.ShareCost: float = cost

    /// What a rate brings in if a share of the base is left.
    member _.Revenue(rate: float, left: float) : float = Sides * rate * taxBase * left

    /// The share of the base that is left.
    member _.Left(rate: float) : Result<float, ModelError> = response rate |> Result.map _.Turnover

    /// The same with its error.
    member this.Estimate(rate: float) : Result<Estimate, ModelError> =
        result {
            let! left = this.Left rate
            let! rough = responseBy Lower rate
            return Estimate(left, Some(abs (left - rough.Turnover) + surface.SolverError left))
        }

    /// The share that a constant elasticity leaves. If none is stated, it is the model's own for this stock.
    member this.LeftByFormula(rate: float) : Result<float, ModelError> =
        targets.Elasticity
        |> Option.map Ok
        |> Option.defaultWith (fun () -> this.Left(cost + 2.0 * existing) |> Result.map Math.Log2)
        |> Result.map (fun elasticity ->
            if taxBase > 0.0 then ((cost + rate) / (cost + existing)) ** elasticity else 1.0)

    /// The loss grows with the rate as fast as its takings would at a fixed turnover. So the deadweight loss is the
    /// area between the curve of turnover and the turnover that is left, and what the tax changes in the harm of
    /// beliefs.
    member this.DeadweightLoss(rate: float) : Result<float, ModelError> =
        result {
            let! untaxed = response 0.0
            let! taxed = response rate

            // Every lower rate has been solved too.
            let lost (place: float) =
                (Result.defaultValue nan (this.Left(cost * (exp place - 1.0))) - taxed.Turnover) * exp place

            if taxBase > 0.0 then
                let area = Integrate.GaussLegendre(lost, 0.0, log (1.0 + rate / cost), AreaNodes)
                return taxBase * cost * (Sides * max 0.0 area + taxed.Harm - untaxed.Harm)
            else
                return 0.0
        }

    /// Holders bear the change in what the tax brings in.
    member this.Capitalised(horizon: Horizon, rate: float, left: Estimate) : Result<PriceEffect, ModelError> =
        match stock.MarketValue with
        | Some value ->
            let revenue = left.Times(this.Revenue(rate, 1.0))
            PriceEffect.ofRevenue horizon value (Estimate(revenue.Value - this.Revenue(existing, 1.0), revenue.Error))
        | None ->
            fail
                ErrorKind.NotApplicable
                "A price effect needs a share count."
                "Give one with --shares, --shares-column or --shares-file."
