/// The solution that a network of the field solver gives. Its accuracy is checked where its paths go, and not
/// elsewhere.
module internal AssetPricing.NetworkSolution

open System

/// Where a path has come to, with W and what random volatility has added to the dividend on the way.
[<NoEquality; NoComparison>]
type private FieldPathPoint = { Market: FieldState; Brownian: float; Accrued: float }

/// A network says nothing about coordinates this many typical sizes out, which is far beyond all its samples.
[<Literal>]
let private FarthestCoordinate = 12.0

/// The errors are those of the two adjustments at the start.
let create (system: FieldSystem) (network: Network) (priceError: float) (volatilityError: float) : Solution =
    let market = system.Market
    let reader = FieldReader(system, network)
    let start = { Market = reader.Start; Brownian = 0.0; Accrued = 0.0 }

    let describe (point: FieldPathPoint) : Snapshot option =
        let positionsAndNeed = (system.Coordinates(point.Market, network.Tilt))[2 .. system.Agents + 1]

        if positionsAndNeed |> Array.forall (fun x -> abs x < FarthestCoordinate) then
            Some(reader.Describe(point.Market, point.Brownian, point.Accrued))
            |> Option.filter (fun at -> Double.IsFinite(at.Price + at.Return + Array.sum at.TradingRates))
        else
            None

    let trade (duration: float) (point: FieldPathPoint) : FieldPathPoint option =
        let holding (deviations: float[]) : FieldState = { point.Market with Deviations = deviations }

        let rates (deviations: float[]) =
            let _, found = reader.Trading(holding deviations)
            if Array.forall Double.IsFinite found then Some found else None

        Trading.flow rates duration 0 point.Market.Deviations
        |> Option.map (fun moved -> { point with Market = holding moved })

    let move (path: BrownianPath) (dt: float) (time: float) (point: FieldPathPoint) : FieldPathPoint =
        let before = point.Market
        let shock = path.At time - point.Brownian

        let advance (index: int) (value: float) =
            let ownNoise = path.Companion index
            let normal = (ownNoise.At time - ownNoise.At before.Time) / sqrt dt
            Factor.advance market.Values.Factors[index] before.Time dt shock normal value

        let after: FieldState =
            { before with
                Time = time
                Need = Need.advance market.NeedReversion dt shock before.Need
                Factors = Array.mapi advance before.Factors
            }

        {
            Market = after
            Brownian = point.Brownian + shock
            Accrued = point.Accrued + (system.Conditions before).Added * shock
        }

    let at (time: float) (brownian: float) (positions: float seq) (factors: float seq) =
        let values = Seq.toArray factors

        result {
            let! deviations = system.Setting.Point(time, brownian, positions)
            do! all (Seq.map (finite "factor") values)
            let wanted = market.Values.Factors.Length
            do! require (values.Length = wanted) "number of factors" (float values.Length) (string wanted)
            let state: FieldState = { Time = time; Need = brownian; Deviations = deviations; Factors = values }

            return!
                describe { Market = state; Brownian = brownian; Accrued = 0.0 }
                |> Trading.inside market.NeedReversion time brownian
        }

    let simulate (path: BrownianPath) (steps: int) =
        let rules: Trading.Rules<FieldPathPoint, Snapshot> =
            {
                Horizon = market.Days
                Start = start
                Initial = describe start
                TradesAtOnce = false
                Trade = trade
                Move = move path
                Describe = describe
            }

        Trading.simulate rules steps

    let initial = reader.Describe(reader.Start, 0.0, 0.0)

    Solution(
        market,
        "field",
        lazy initial,
        Estimate(initial.PriceAdjustment, Some priceError),
        Estimate(initial.VolatilityAdjustment, Some volatilityError),
        {
            At = at
            IsAtHand = (fun _ _ _ -> true)
            Simulate = simulate
            FixedSteps = None
        }
    )
