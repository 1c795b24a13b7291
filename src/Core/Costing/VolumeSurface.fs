namespace AssetPricing

open System

/// A market that is calibrated in units in which the cost of a share, the taxed turnover and γσ² are all one.
[<NoEquality; NoComparison>]
type private UnitMarket =
    {
        Found: CalibratedMarket
        Curve: VolumeCurve
        /// Its place on that curve, and its turnover there, which is one but for the interpolation's error.
        Place: float
        Turnover: float
    }

/// How all stocks respond to a tax. With one shape of cost and one elasticity, they differ only in their units and in
/// the existing tax over their cost. So a few markets are calibrated, at evenly spaced logarithms of one plus that
/// ratio, and every stock is interpolated between them. Taxes are multiples of the cost of a share here.
[<Sealed>]
type internal VolumeSurface(targets: Targets, shape: Cost, speculativeShare: float, checkpoint: Action) =
    /// The distance between two calibrated markets.
    [<Literal>]
    let Spacing = 0.5

    [<Literal>]
    let Neighbours = 4

    /// The markets reach an existing tax of 100,000 times the cost.
    [<Literal>]
    let Markets = 24

    /// The stride of a curve, which is shorter in proportion for an elasticity beyond −1.
    [<Literal>]
    let Stride = 0.25

    /// The price in these units. It plays no part, but must be above any tax.
    [<Literal>]
    let UnitPrice = 1e6

    let settings = { ProportionalCost = 1.0 / UnitPrice; RiskAversionRatio = 1.0 }
    let figures = { MeanPrice = UnitPrice; MeanReturn = 0.5; Volatility = 1.0; Shares = 1.0; Turnover = 1.0 }
    let unitShape = shape.Times(1.0 / shape.Marginal 1.0)
    let places = Array.init Markets (fun node -> Spacing * float node)

    let calibrate (earlier: CalibratedMarket option) (place: float) : Result<UnitMarket, ModelError> =
        let observed =
            { ObservedCalibration.defaults with
                VolumeElasticity = targets.Elasticity
                ExistingTax = (exp place - 1.0) / UnitPrice
            }

        result {
            let! found = ObservedCalibration.fit (not shape.IsProportional) earlier observed settings figures unitShape

            let solve (tax: float) =
                checkpoint.Invoke()

                result {
                    let! taxed = LongRun.solveFading found.NeedReversion found.Economy (found.Cost.Plus tax)
                    let! loss = LongRun.trueLoss speculativeShare taxed
                    return { Turnover = taxed.Turnover; Harm = loss - taxed.WelfareLoss }
                }

            let curve = VolumeCurve(solve, Stride / max 1.0 -(defaultArg targets.Elasticity 0.0))
            let! own = curve.At(Usual, place)
            return { Found = found; Curve = curve; Place = place; Turnover = own.Turnover }
        }

    let untaxed = lazy (calibrate None 0.0)

    let markets =
        places
        |> Array.map (fun place ->
            if place = 0.0 then
                untaxed
            else
                lazy (calibrate (untaxed.Value |> Result.toOption |> Option.map _.Found) place))

    /// The markets that stand for an existing tax, each with its weight.
    let around (order: Order) (existing: float) : Result<(float * UnitMarket)[], ModelError> =
        if existing = 0.0 then
            untaxed.Value |> Result.map (fun market -> [| 1.0, market |])
        else
            let near = Lagrange.near places (if order.IsUsual then Neighbours else Neighbours - 1) (log (1.0 + existing))

            near.Value
            |> Seq.mapi (fun k weight -> markets[near.First + k].Value |> Result.map (fun market -> weight, market))
            |> collect

    /// Calibrates the markets that these existing taxes need, in parallel.
    member _.Prepare(existingTaxes: float seq) : unit =
        let needed (existing: float) =
            let near = Lagrange.near places Neighbours (log (1.0 + existing))
            if existing = 0.0 then [ 0 ] else [ near.First .. near.Last ]

        existingTaxes
        |> Seq.collect needed
        |> Seq.distinct
        |> Seq.toArray
        |> Parallel.map (fun node -> markets[node].Value)
        |> ignore

    /// The relative error of one solved turnover.
    member _.Tolerance: float = if shape.IsProportional then 1e-3 else 1e-4

    /// The response of a stock with an existing tax, as a function of the new one.
    member _.Response(order: Order, existing: float) : float -> Result<Response, ModelError> =
        let own = log (1.0 + existing)
        let weighted = around order existing

        // Each market is read at the same rise in the cost of a share, or at the same part of the way to no tax.
        let add (place: float) (sum: Result<Response, ModelError>) (weight: float, market: UnitMarket) =
            let alike = if place >= own then market.Place + (place - own) else market.Place * place / own

            match sum, market.Curve.At(order, alike) with
            | Ok before, Ok found ->
                Ok
                    {
                        Turnover = before.Turnover + weight * found.Turnover / market.Turnover
                        Harm = before.Harm + weight * found.Harm * exp (own - market.Place)
                    }
            | Error error, _
            | _, Error error -> Error error

        fun tax ->
            weighted
            |> Result.bind (Array.fold (add (log (1.0 + tax))) (Ok { Turnover = 0.0; Harm = 0.0 }))
            |> Result.map (fun sum -> { sum with Turnover = (if tax = existing then 1.0 else max 0.0 sum.Turnover) })

    /// A stock as a market of its own, under the targets' existing tax. Its cost is a fraction of its mean price.
    member _.MarketOf(sampled: MarketFigures, shareCost: float) : Result<Market, ModelError> =
        let own = { targets.Values.Settings with ProportionalCost = shareCost }
        let figures = targets.Adjust sampled

        result {
            do! Calibration.check own figures
            let! weighted = around Usual (targets.ExistingTax.Mean / shareCost)

            let between (read: CalibratedMarket -> float) =
                weighted |> Array.sumBy (fun (weight, market) -> weight * read market.Found)

            let penalty, _ = LongRun.coefficients (Calibration.economyWith own figures 0.0)
            let turnover = (1.0 - targets.ExemptShare) * figures.Turnover
            let paid = shareCost * figures.MeanPrice * turnover
            let state = sqrt (paid / penalty)
            let noise = exp (between (fun found -> log found.Economy.Agents.Head.Endowment)) * sqrt (state * turnover)
            let scale = exp (between (fun found -> log found.ScaleFactor))

            return
                Market.create (Calibration.economyWith own figures noise) (unitShape.InUnits(1.0 / turnover, 1.0 / (scale * paid)))
                |> Market.withFadingNeeds (max 0.0 (between _.NeedReversion) * turnover / state)
                |> Market.withCostFactors targets.CostFactors
                |> Market.withTax targets.ExistingTax
                |> Market.withExemptShare targets.ExemptShare
                |> Market.withSpeculativeShare speculativeShare
        }
