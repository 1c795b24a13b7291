namespace AssetPricing

open System

/// Reads the market off a network.
[<Sealed>]
type internal FieldReader(system: FieldSystem, network: Network) =
    let setting, model, agents = system.Setting, system.Model, system.Agents
    let root = sqrt system.TimeUnit
    let unknowns (state: FieldState) = Network.evaluate system network state

    let clear (values: float[]) (state: FieldState) =
        Clearing(system.Rates, agents).Solve(Network.deviations system values, (system.Conditions state).CostScale)

    let added (values: float[]) = if values.Length > agents then values[agents] else 0.0

    /// S − S̄ + m.
    let level (values: float[]) =
        let shares = system.ToleranceShares

        values[agents - 1]
        + Seq.sum (Seq.init (agents - 1) (fun n -> (shares[agents - 1] - shares[n]) * values[n]))

    /// σ̄ and σ − σ̄ in each direction of noise.
    let volatilities (state: FieldState) (values: float[]) : (float * float)[] =
        let given = system.Conditions state

        Array.init system.Directions (fun k ->
            let h, wide = 1e-4 * root, system.Stride

            let slopes =
                Array.map2
                    (fun up down -> (up - down) / (2.0 * h))
                    (unknowns (system.Shocked(state, k, h)))
                    (unknowns (system.Shocked(state, k, -h)))

            let mean (shock: float) =
                clear
                    (Array.map2 (fun value slope -> value + shock * slope) values slopes)
                    (system.Shocked(state, k, shock))

            let dividend = if k = 0 then given.Baseline + given.Added else 0.0

            if model.Endogenous then
                dividend + added slopes, level slopes - (mean wide - mean -wide) / (2.0 * wide)
            else
                dividend, 0.0)

    let start = system.Start(volatilities system.Origin (unknowns system.Origin) |> Array.map fst)

    /// The default dividend starts the frictionless price at the economy's, whatever the factors add.
    let shift = if model.Dividend.IsBachelier then added (unknowns start) else 0.0

    member _.Start: FieldState = start

    /// Every agent's Y and trading rate. The rates sum to zero.
    member _.Trading(state: FieldState) : float[] * float[] =
        let values, scale = unknowns state, (system.Conditions state).CostScale
        let mean = clear values state
        let costs = Network.deviations system values |> Array.map ((+) mean)
        let rates = costs |> Array.map (fun y -> model.Cost.Rate(y / scale))
        let excess = Array.average rates
        costs, rates |> Array.map (fun rate -> rate - excess)

    /// The market at a state, given what random volatility has added to the dividend so far.
    member this.Describe(state: FieldState, accrued: float) : Snapshot =
        let values, given = unknowns state, system.Conditions state
        let parts = volatilities state values

        let length (vector: float[]) =
            if vector.Length = 1 then
                vector[0]
            else
                sqrt (Array.sumBy (fun part -> part * part) vector)

        let full = parts |> Array.map (fun (frictionless, adjustment) -> frictionless + adjustment)
        let adjustment = level values - clear values state
        let costs, rates = this.Trading state

        let drift (k: int) (volatility: float) =
            let alongW (value: float) = if k = 0 then value else 0.0

            let risk (n: int) =
                setting.RiskAversions[n]
                * Equations.exposure volatility state.Deviations[n] (alongW given.Hedges[n])

            Equations.premium setting.Aggregate model.Economy.Shares 0.0 volatility (alongW given.Total)
            + Array.average (Array.init agents risk)

        {
            Time = state.Time
            Brownian = state.W
            Price = setting.Frictionless.Price state.Time state.W + accrued + added values - shift + adjustment
            Volatility = length full
            Return = full |> Array.mapi drift |> Array.sum
            PriceAdjustment = adjustment + 0.0
            VolatilityAdjustment = length full - length (Array.map fst parts)
            Positions = state.Deviations |> Array.mapi (fun n psi -> setting.FairShare n + psi)
            MarginalCosts = costs
            TradingRates = rates
            Factors = state.Factors
        }

/// A market solved by the field solver. Its accuracy is checked where its paths go, and not elsewhere.
[<Sealed>]
type FieldEquilibrium internal (system: FieldSystem, network: Network, priceError: float, volatilityError: float) =
    let model = system.Model
    let reader = FieldReader(system, network)

    /// Far from its samples a network says nothing.
    let describe (state: FieldState) (accrued: float) : Result<Snapshot, ModelError> =
        let isNear =
            (system.Coordinates(state, network.Tilt))[2 .. system.Agents + 1]
            |> Array.forall (fun x -> abs x < 12.0)

        (if isNear then Some(reader.Describe(state, accrued)) else None)
        |> Option.filter (fun at -> Double.IsFinite(at.Price + at.Return + Array.sum at.TradingRates))
        |> Trading.inside state.Time state.W

    member internal _.System: FieldSystem = system
    member internal _.Network: Network = network

    /// The market at time zero.
    member val Initial: Snapshot = reader.Describe(reader.Start, 0.0)

    /// An estimate of the absolute error in the initial price adjustment.
    member _.PriceError: float = priceError

    /// An estimate of the absolute error in the initial volatility adjustment.
    member _.VolatilityError: float = volatilityError

    /// The yearly return that trading costs add, as a fraction of the economy's price.
    member this.LiquidityPremium(daysPerYear: float) : float =
        Equilibrium.Premium(model, this.Initial.PriceAdjustment, daysPerYear)

    /// The market at a time, a value of W, the positions of all agents but the last, and the factors. The price leaves
    /// out what random volatility has added to the dividend on the way, which moves S and S̄ alike.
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

            return! describe { Time = time; W = brownian; Deviations = deviations; Factors = values } 0.0
        }

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon. The factors'
    /// own noise is fixed by the path.
    member _.Simulate(path: BrownianPath, steps: int) : Result<Snapshot[], ModelError> =
        let dt = model.Horizon / float steps

        let trade (state: FieldState) =
            let rates (at: float[]) =
                Some(snd (reader.Trading { state with Deviations = at }))
                |> Option.filter (Array.forall Double.IsFinite)

            Trading.flow rates (0.5 * dt) 0 state.Deviations
            |> Option.map (fun moved -> { state with Deviations = moved })

        let advance (state: FieldState, accrued: float) (k: int) =
            let time = if k = steps then model.Horizon else dt * float k
            let shock = path.At time - state.W

            let normal (index: int) =
                ((path.Companion index).At time - (path.Companion index).At state.Time) / sqrt dt

            let factors =
                state.Factors
                |> Array.mapi (fun index -> Factor.advance model.Factors[index] state.Time dt shock (normal index))

            trade state
            |> Option.bind (fun traded -> trade { traded with Time = time; W = state.W + shock; Factors = factors })
            |> Option.map (fun next -> next, accrued + (system.Conditions state).Added * shock)
            |> Trading.inside time state.W

        within "number of steps" 1.0 1e6 (float steps)
        |> Result.bind (fun () ->
            seq { 1..steps }
            |> Seq.scan (fun before k -> before |> Result.bind (fun at -> advance at k)) (Ok(reader.Start, 0.0))
            |> Seq.map (Result.bind (fun (state, accrued) -> describe state accrued))
            |> collect)
