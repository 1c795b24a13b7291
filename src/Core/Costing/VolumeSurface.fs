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
/// the existing tax over their cost. So a few markets are calibrated, at some logarithms of one plus that ratio, and
/// every stock is interpolated between them. One of them has the given usual ratio, so that a lone stock, or stocks of
/// one cost, need no interpolation. Taxes are multiples of the cost of a share here.
[<Sealed>]
type internal VolumeSurface(targets: Targets, shape: Cost, usual: float, speculativeShare: float, checkpoint: Action) =
    /// The distance between the first two calibrated markets.
    [<Literal>]
    let Spacing = 0.3

    /// Each further one is so much longer, since the markets grow alike as the tax outweighs the cost.
    [<Literal>]
    let Widening = 0.09

    [<Literal>]
    let Neighbours = 4

    /// The markets reach an existing tax of about 50,000 times the cost.
    [<Literal>]
    let Markets = 14

    /// The stride of a curve, which is shorter in proportion for an elasticity beyond −1.
    [<Literal>]
    let Stride = 0.25

    /// The relative error that the long run may have at the observed turnover. The solver's estimate is cautious, and
    /// its usual tolerance takes several times as long under a large tax.
    [<Literal>]
    let Tolerance = 1e-3

    /// The same where little turnover is left.
    [<Literal>]
    let LoosestTolerance = 2e-2

    /// Needs that fade more slowly than this are as good as permanent.
    [<Literal>]
    let LeastReversion = 1e-9

    /// The price in these units. It plays no part, but must be above any tax.
    [<Literal>]
    let UnitPrice = 1e6

    let settings = { ProportionalCost = 1.0 / UnitPrice; RiskAversionRatio = 1.0 }

    let figures =
        {
            MeanPrice = UnitPrice
            MeanReturn = 0.5
            Volatility = 1.0
            Shares = 1.0
            Turnover = 1.0
        }

    let unitShape = shape.Times(1.0 / shape.Marginal 1.0)

    let places =
        let even = Array.init Markets (fun node -> float node * (Spacing + 0.5 * Widening * float (node - 1)))
        let own = log (1.0 + usual)
        let nearest = even |> Array.minBy (fun place -> abs (place - own))
        even |> Array.map (fun place -> if nearest = 0.0 then place else place / nearest * own)

    let toleranceAt (turnover: float) : float =
        Math.Clamp(Tolerance / sqrt turnover, Tolerance, LoosestTolerance)

    let calibrate (earlier: CalibratedMarket option) (place: float) : Result<UnitMarket, ModelError> =
        let observed =
            { ObservedCalibration.defaults with
                VolumeElasticity = targets.Elasticity
                ExistingTax = (exp place - 1.0) / UnitPrice
            }

        result {
            let! found =
                ObservedCalibration.fitWithin
                    Tolerance
                    (not shape.IsProportional)
                    earlier
                    observed
                    settings
                    figures
                    unitShape

            let solve (before: float) (tax: float) =
                checkpoint.Invoke()

                result {
                    let! taxed =
                        LongRun.solveFadingWithin
                            (toleranceAt before)
                            found.NeedReversion
                            found.Economy
                            (found.Cost.Plus tax)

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
            let near =
                Lagrange.near places (if order.IsUsual then Neighbours else Neighbours - 1) (log (1.0 + existing))

            near.Value
            |> Seq.mapi (fun k weight -> markets[near.First + k].Value |> Result.map (fun market -> weight, market))
            |> collect

    let between (weighted: (float * UnitMarket)[]) (read: CalibratedMarket -> float) : float =
        weighted |> Array.sumBy (fun (weight, market) -> weight * read market.Found)

    let logNoise (found: CalibratedMarket) : float = log found.Economy.Agents.Head.Endowment
    let logScale (found: CalibratedMarket) : float = log found.ScaleFactor
    let logReversion (found: CalibratedMarket) : float = log (max found.NeedReversion LeastReversion)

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

    /// What the solver and the match of the elasticity may leave in a turnover. It grows from nothing as that moves.
    member _.SolverError(turnover: float) : float =
        if turnover > 0.0 then
            toleranceAt turnover * turnover * min 1.0 (abs (log turnover))
        else
            0.0

    /// The response of a stock with an existing tax, as a function of the new one.
    member _.Response(order: Order, existing: float) : float -> Result<Response, ModelError> =
        let own = log (1.0 + existing)
        let weighted = around order existing

        // Each market is read at the same rise in the cost of a share, or at the same part of the way to no tax. A cut
        // multiplies turnover by a factor that grows exponentially from market to market, so it is added in logarithms.
        let add (place: float) (sum: Result<Response, ModelError>) (weight: float, market: UnitMarket) =
            let alike = if place >= own then market.Place + (place - own) else market.Place * place / own

            match sum, market.Curve.At(order, alike) with
            | Ok before, Ok found ->
                let left = found.Turnover / market.Turnover

                Ok
                    {
                        Turnover = before.Turnover + weight * (if place >= own then left else log left)
                        Harm = before.Harm + weight * found.Harm * exp (own - market.Place)
                    }
            | Error error, _
            | _, Error error -> Error error

        fun tax ->
            let place = log (1.0 + tax)

            let turnoverOf (sum: float) =
                if place = own then 1.0
                elif place > own then max 0.0 sum
                else exp sum

            weighted
            |> Result.bind (Array.fold (add place) (Ok { Turnover = 0.0; Harm = 0.0 }))
            |> Result.map (fun sum -> { sum with Turnover = turnoverOf sum.Turnover })

    /// The relative error that the interpolation leaves in the parameters of a stock with an existing tax.
    member _.MarketError(existing: float) : float =
        match around Usual existing, around Lower existing with
        | Ok usual, Ok lower ->
            [ logNoise; logScale; logReversion ]
            |> List.sumBy (fun read -> abs (between usual read - between lower read))
        | _ -> 0.0

    /// A stock as a market of its own, under the targets' existing tax. Its cost is a fraction of its mean price.
    member _.MarketOf(sampled: MarketFigures, shareCost: float) : Result<Market, ModelError> =
        let own = { targets.Values.Settings with ProportionalCost = shareCost }
        let figures = targets.Adjust sampled

        result {
            do! Calibration.check own figures
            let! weighted = around Usual (targets.ExistingTax.Mean / shareCost)

            let penalty, _ = LongRun.coefficients (Calibration.economyWith own figures 0.0)
            let turnover = (1.0 - targets.ExemptShare) * figures.Turnover
            let paid = shareCost * figures.MeanPrice * turnover
            let state = sqrt (paid / penalty)
            let noise = exp (between weighted logNoise) * sqrt (state * turnover)
            let scale = exp (between weighted logScale)
            let reversion = if targets.Elasticity.IsSome then exp (between weighted logReversion) else 0.0

            return
                Market.create
                    (Calibration.economyWith own figures noise)
                    (unitShape.InUnits(1.0 / turnover, 1.0 / (scale * paid)))
                |> Market.withFadingNeeds (reversion * turnover / state)
                |> Market.withCostFactors targets.CostFactors
                |> Market.withTax targets.ExistingTax
                |> Market.withExemptShare targets.ExemptShare
                |> Market.withSpeculativeShare speculativeShare
        }
