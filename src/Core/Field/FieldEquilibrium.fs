namespace AssetPricing

open System

/// Where a path has come to, with W and what random volatility has added to the dividend on the way.
[<NoEquality; NoComparison>]
type internal FieldPathPoint = { Market: FieldState; Brownian: float; Accrued: float }

/// A market solved by the field solver. Its accuracy is checked where its paths go, and not elsewhere.
[<Sealed>]
type FieldEquilibrium internal (system: FieldSystem, network: Network, priceError: float, volatilityError: float) =
    /// A network says nothing about coordinates this many typical sizes out, which is far beyond all its samples.
    [<Literal>]
    let FarthestCoordinate = 12.0

    let model = system.Model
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
            Factor.advance model.Factors[index] before.Time dt shock normal value

        let after: FieldState =
            { before with
                Time = time
                Need = Need.advance model.NeedReversion dt shock before.Need
                Factors = Array.mapi advance before.Factors
            }

        {
            Market = after
            Brownian = point.Brownian + shock
            Accrued = point.Accrued + (system.Conditions before).Added * shock
        }

    member internal _.System: FieldSystem = system
    member internal _.Network: Network = network

    /// The name of the method that found it.
    member _.Solver: string = "field"

    /// The market at time zero.
    member val Initial: Snapshot = reader.Describe(reader.Start, 0.0, 0.0)

    /// An estimate of the absolute error in the initial price adjustment.
    member _.PriceError: float = priceError

    /// An estimate of the absolute error in the initial volatility adjustment.
    member _.VolatilityError: float = volatilityError

    /// The yearly return that trading costs add, as a fraction of the economy's price.
    member this.LiquidityPremium(daysPerYear: float) : float =
        Equilibrium.Premium(model, this.Initial.PriceAdjustment, daysPerYear)

    /// The market at a time, a value of W, the positions of all agents but the last, and the factors. The price leaves
    /// out what random volatility has added to the dividend on the way, which moves S and S̄ alike.
    /// Where needs fade, give their state z in the place of W, and not among the factors. Only the price depends on W
    /// itself: it is returned for W = z.
    member _.At(time: float, brownian: float, positions: float seq, factors: float seq) : Result<Snapshot, ModelError> =
        let values = Seq.toArray factors

        result {
            let! deviations = system.Setting.Point(time, brownian, positions)
            do! all (Seq.map (finite "factor") values)

            do!
                require
                    (values.Length = model.Factors.Length)
                    "number of factors"
                    (float values.Length)
                    (string model.Factors.Length)

            let state: FieldState = { Time = time; Need = brownian; Deviations = deviations; Factors = values }
            return! describe { Market = state; Brownian = brownian; Accrued = 0.0 } |> Trading.inside time brownian
        }

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon. The
    /// factors' own noise is fixed by the path. Where needs fade, their state z is each snapshot's last factor.
    member _.Simulate(path: BrownianPath, steps: int) : Result<Snapshot[], ModelError> =
        let rules: Trading.Rules<FieldPathPoint, Snapshot> =
            {
                Horizon = model.Horizon
                Start = start
                Initial = describe start
                TradesAtOnce = false
                Trade = trade
                Move = move path
                Describe = describe
            }

        Trading.simulate rules path steps

    /// Both adjustments with their errors.
    override this.ToString() : string =
        let price, volatility =
            Estimate(this.Initial.PriceAdjustment, Some priceError),
            Estimate(this.Initial.VolatilityAdjustment, Some volatilityError)

        $"Equilibrium by field: price adjustment {price}, volatility adjustment {volatility}"

    interface IEquilibrium with
        member this.Solver = this.Solver
        member this.Initial = this.Initial
        member this.PriceError = Nullable this.PriceError
        member this.VolatilityError = Nullable this.VolatilityError
        member _.FixedSteps = Nullable()
        member this.LiquidityPremium daysPerYear = this.LiquidityPremium daysPerYear
        member this.Simulate(path, steps) = this.Simulate(path, steps)
