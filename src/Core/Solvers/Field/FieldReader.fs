namespace AssetPricing

/// Reads the market off a network.
[<Sealed>]
type internal FieldReader(system: FieldSystem, network: Network) =
    let setting = system.Setting
    let market = system.Market
    let agents = system.Agents
    let root = sqrt system.TimeUnit
    let unknowns (state: FieldState) = Network.evaluate system network state

    let clear (values: float[]) (state: FieldState) =
        let given = system.Conditions state
        Clearing(system.Rates, setting.Liquidities).Solve(Network.deviations system values, given.CostScale, given.Tax)

    let added (values: float[]) = if values.Length > agents then values[agents] else 0.0

    /// S − S̄ + m.
    let level (values: float[]) =
        values[agents - 1] + Seq.sum (Seq.init (agents - 1) (fun n -> system.PriceWeights[n] * values[n]))

    /// σ̄ and σ − σ̄ in each direction of noise.
    let volatilities (state: FieldState) (values: float[]) : (float * float)[] =
        let given = system.Conditions state

        Array.init system.Directions (fun k ->
            let h = 1e-4 * root
            let wide = system.Stride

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

            if market.Values.Endogenous then
                dividend + added slopes, level slopes - (mean wide - mean -wide) / (2.0 * wide)
            else
                dividend, 0.0)

    let start = system.Start(volatilities system.Origin (unknowns system.Origin) |> Array.map fst)

    /// The default dividend starts the frictionless price at the economy's, whatever the factors add.
    let shift = if market.Values.Dividend.IsBachelier then added (unknowns start) else 0.0

    member _.Start: FieldState = start

    /// Every agent's Y and trading rate. The rates sum to zero.
    member _.Trading(state: FieldState) : float[] * float[] =
        let values = unknowns state
        let given = system.Conditions state
        let mean = clear values state
        let costs = Network.deviations system values |> Array.map ((+) mean)

        let rates =
            setting.PerFactor costs
            |> Array.map (fun y -> market.UntaxedCost.Rate(Clearing.Usual(y, given.CostScale, given.Tax)))

        let excess = Array.average rates
        costs, rates |> Array.map (fun rate -> rate - excess)

    /// The market at a state, given W and what random volatility has added to the dividend so far.
    member this.Describe(state: FieldState, brownian: float, accrued: float) : Snapshot =
        let values = unknowns state
        let given = system.Conditions state
        let parts = volatilities state values

        let length (vector: float[]) =
            if vector.Length = 1 then
                vector[0]
            else
                sqrt (Array.sumBy (fun part -> part * part) vector)

        let full = parts |> Array.map (fun (frictionless, adjustment) -> frictionless + adjustment)
        let adjustment = level values - clear values state
        let costs, rates = this.Trading state

        // One direction's part of the whole return. Endowments move with W alone.
        let drift (k: int) (volatility: float) =
            let hedges = if k = 0 then given.Hedges else Array.zeroCreate agents
            let total = if k = 0 then given.Total else 0.0
            let supply = market.Economy.Shares

            let drifts =
                Equations.drifts
                    setting.Aggregate
                    supply
                    setting.RiskAversions
                    setting.Liquidities
                    0.0
                    volatility
                    state.Deviations
                    hedges
                    total

            drifts.Price

        let frictionless = setting.FrictionlessPrice(state.Time, brownian, state.Need)

        {
            Time = state.Time
            Brownian = brownian
            Price = frictionless + accrued + added values - shift + adjustment
            Volatility = length full
            Return = full |> Array.mapi drift |> Array.sum
            PriceAdjustment = adjustment + 0.0
            VolatilityAdjustment = length full - length (Array.map fst parts)
            Positions = state.Deviations |> Array.mapi (fun n psi -> setting.FairShare n + psi)
            MarginalCosts = costs
            TradingRates = rates
            Factors = if setting.Fades then Array.append state.Factors [| state.Need |] else state.Factors
        }
