namespace AssetPricing

open System

/// A state of the market: the time, the needs' state z, every agent's ψ, and the factors. Unless needs fade, z is W.
[<NoEquality; NoComparison>]
type internal FieldState = { Time: float; Need: float; Deviations: float[]; Factors: float[] }

/// What is given at a state.
[<NoEquality; NoComparison>]
type internal Conditions =
    {
        /// σ̄ without factors, and what they add to the dividend's volatility.
        Baseline: float
        Added: float
        Hedges: float[]
        Total: float
        /// What the cost without its tax is multiplied by, and the tax in currency a share.
        CostScale: float
        Tax: float
    }

/// A market of any number of agents and factors, in the terms of the field solver.
///
/// Its unknowns are Aⁿ = Yⁿ − Ȳ for all agents but the last; Q = S − S̄ + Σ(γ̄/γⁿ)Yⁿ, whose drift is the premium of
/// Equations alone; and, where a factor moves the dividend's volatility, what that adds to S̄. All vanish at the
/// horizon. Noise has one direction for W and one for each factor, and the drifts add up over them.
[<Sealed>]
type internal FieldSystem private (market: Market, setting: Setting) =
    let count = setting.Count
    let factors = market.Values.Factors
    let economy = market.Economy
    let shares = Frictionless.toleranceShares economy

    let product (scale: Factor -> float -> float) (values: float[]) =
        Array.fold2 (fun total factor f -> total * scale factor f) 1.0 factors values

    let initialFactors = factors |> Array.map _.Initial

    let movesVolatility = Array.exists Factor.movesVolatility factors

    /// What the factors add to the dividend's volatility.
    let addedVolatility (state: FieldState) : float =
        let scale = product _.VolatilityScale state.Factors

        if scale <> 1.0 && not movesVolatility then
            invalidOp "A factor's volatility scale differs from one only on a range too narrow to be resolved."

        economy.Volatility * (scale - 1.0)

    let liquidities = setting.Liquidities
    let lastPerOwn = liquidities |> Array.map (fun own -> own / Array.last liquidities)

    let changes = market.ChangeDays
    let taxOf (period: Period) : float = period.Rates.Mean * economy.Price

    let initialCost =
        let first = market.Periods[0]
        market.UntaxedCost.Times(first.CostMultiple * product _.CostScale initialFactors).Plus(taxOf first)

    let scalesOfAgents (pursued: float) : Scales[] =
        let scale = product _.VolatilityScale initialFactors

        let cost = initialCost.Times(CostFactors.mean market.Values.CostFactors)

        let ofAgent (n: int) =
            Pursuit.scales
                pursued
                {
                    CostAt = fun _ -> cost
                    Cost = cost
                    Stretches = setting.Events
                    HasEvents = false
                    Covered = None
                    Horizon = market.Days
                    RiskAversion = Array.average setting.RiskAversions
                    IsPerpetual = false
                    Heterogeneity = 0.0
                    Aggregate = setting.Aggregate
                    Shares = economy.Shares
                    Endogenous = false
                    Start = setting.InitialDeviations[n]
                    At =
                        fun time ->
                            {
                                Volatility = setting.Frictionless.Volatility time >> (*) scale
                                Hedge = fun w -> setting.Hedge(n, time, w)
                                Total = fun w -> setting.Total(time, w)
                            }
                    IsAffine = setting.IsAffine
                    Reversion = setting.Reversion
                }

        Array.init count ofAgent

    /// The standard deviation of z after some days.
    let needSpread (days: float) : float = sqrt (Need.variance market.NeedReversion days)

    let finalSpread = needSpread market.Days

    /// How far an agent's target gets from their initial position.
    let need (own: Scales) : float = own.Noise * finalSpread + own.Gap

    /// The share of their needs that the agents pursue.
    let pursued =
        if setting.Fades then
            Pursuit.share market.NeedReversion market.Days (Array.maxBy need (scalesOfAgents 1.0))
        else
            1.0

    let agentScales = scalesOfAgents pursued

    /// The scales of the agent with the most reason to trade.
    let scales = Array.maxBy need agentScales

    let timeUnit = min market.Days scales.Relaxation
    let spread = min scales.Balance (scales.Noise * finalSpread)
    let positionUnit = if spread + scales.Gap > 0.0 then max spread (0.5 * scales.Gap) else scales.Balance

    /// The days over which the solution settles, away from the horizon. Its part in the positions takes the relaxation
    /// time, and its part in z the pursued share of that. This is their geometric mean.
    let settling = scales.Relaxation * sqrt pursued

    let settled (left: float) = tanh (left / settling)
    let settledAtStart = settled market.Days

    let age (left: float) =
        2.0 * left / (left + settling) * (1.0 + settling / market.Days) - 1.0

    /// The time, from −1 to 1. The solution has a kink in time at each change of the cost, and so has this.
    let clock (time: float) : float =
        let faded = Need.fadedDays (1.0 / settling)
        let nearness (day: float) = 1.0 - faded (max 0.0 (day - time)) / faded day
        2.0 * (time / market.Days + Array.sumBy nearness changes) / float (1 + changes.Length) - 1.0

    let isRough = count > 2 && initialCost.QuadraticScale.IsNone

    /// How far the agents' shares of the risk differ from their weights in the return. Prices move in proportion.
    let unequal =
        let total = Array.sum liquidities
        let gaps = Array.map2 (fun share own -> share - (own / total - 1.0 / float count)) shares liquidities
        Array.max gaps - Array.min gaps + (if isRough then 0.2 else 0.0)

    let units =
        let perVolatility = 2.0 * setting.Aggregate * economy.Shares * scales.Volatility

        [|
            yield! Array.create (count - 1) scales.MarginalCost
            perVolatility * sqrt timeUnit * scales.MarginalCost * (if unequal > 0.0 then unequal else 1.0)
            if movesVolatility then
                0.2 * perVolatility * scales.Volatility * timeUnit
        |]

    /// Functions of the time that vanish at the horizon. The second keeps growing away from it, and the rest settle.
    static member Envelopes: int = 8

    member _.Market: Market = market

    /// The market without its factors.
    member _.Setting: Setting = setting

    /// Whether the mean marginal cost is other than zero. Its corner, where nobody trades, makes the equations rough.
    member _.IsRough: bool = isRough

    /// About the size of the price adjustment's dependence on the state.
    member _.PriceSize: float = unequal * scales.MarginalCost

    /// About the size of the volatility adjustment.
    member _.VolatilitySize: float = unequal * scales.MarginalCost / sqrt timeUnit

    /// The shock over which the slope of the mean marginal cost is taken. At its corner the slope itself would depend
    /// on rounding.
    member val Stride: float = 0.1 * needSpread timeUnit

    /// The standard deviation of z after some days.
    member _.NeedSpread(days: float) : float = needSpread days

    /// Each agent's reason to trade, as a share of the largest. One who has none still takes a part of others' trades.
    member val AgentSizes: float[] =
        agentScales
        |> Array.map (fun own -> if need scales > 0.0 then max (need own / need scales) (1.0 / float count) else 1.0)

    member _.Scales: Scales = scales
    member _.Agents: int = count

    /// By how much the last agent's A falls as each other's rises.
    member _.LastPerOwn: float[] = lastPerOwn

    /// By how much S − S̄ + Ȳ rises with each A, at a given Q.
    member val PriceWeights: float[] =
        Array.map2 (fun ratio share -> Array.last shares * ratio - share) lastPerOwn shares

    member _.Directions: int = 1 + factors.Length

    /// Two of time, one for each agent but the last, z, and the factors.
    member _.Inputs: int = count + 2 + factors.Length

    /// What each unknown is measured in.
    member _.Units: float[] = units

    member _.TimeUnit: float = timeUnit
    member _.PositionUnit: float = positionUnit
    member val Rates: RateTable = RateTable(market.UntaxedCost, scales.Balance / scales.Relaxation)

    /// The first is followed by its products with Chebyshev's polynomials in the age.
    member _.EnvelopesAt(time: float) : float[] =
        let left = market.Days - time
        let cosine = age left
        let envelopes = Array.zeroCreate FieldSystem.Envelopes
        envelopes[0] <- settled left / settledAtStart
        envelopes[1] <- left / market.Days
        let mutable before = cosine
        let mutable chebyshev = 1.0

        for index in 2 .. envelopes.Length - 1 do
            let next = 2.0 * cosine * chebyshev - before
            before <- chebyshev
            chebyshev <- next
            envelopes[index] <- envelopes[0] * chebyshev

        envelopes

    /// What the cost without its tax is multiplied by, and the tax in currency a share.
    member _.CostAt(state: FieldState) : struct (float * float) =
        let period = market.PeriodAt state.Time
        struct (period.CostMultiple * product _.CostScale state.Factors, taxOf period)

    member this.Conditions(state: FieldState) : Conditions =
        let struct (costScale, tax) = this.CostAt state

        {
            Baseline = setting.Frictionless.Volatility state.Time state.Need
            Added = addedVolatility state
            Hedges = setting.Hedges(state.Time, state.Need)
            Total = setting.Total(state.Time, state.Need)
            CostScale = costScale
            Tax = tax
        }

    /// The ψ at which nobody would want to trade, if trading costs added the tilt to the volatility. Where
    /// needs fade, it hedges only the share of them that is pursued.
    member _.Targets(state: FieldState, tilt: float) : float[] =
        let need = pursued * state.Need
        let tilted = tilt * (settled (market.Days - state.Time) / settledAtStart)
        let volatility = setting.Frictionless.Volatility state.Time need + addedVolatility state + tilted
        let inverse = volatility / max (volatility * volatility) (0.04 * scales.Volatility * scales.Volatility)
        setting.Hedges(state.Time, need) |> Array.map (fun hedge -> -hedge * inverse)

    /// The network's inputs.
    member this.Coordinates(state: FieldState, tilt: float) : float[] =
        this.CoordinatesFrom(state, this.Targets(state, tilt))

    /// The same, where the targets are known.
    member this.CoordinatesFrom(state: FieldState, targets: float[]) : float[] =
        Array.init this.Inputs (fun i ->
            if i = 0 then age (market.Days - state.Time)
            elif i = 1 then clock state.Time
            elif i <= count then (state.Deviations[i - 2] - targets[i - 2]) / positionUnit
            elif i = count + 1 then state.Need / finalSpread
            else state.Factors[i - count - 2])

    /// The state after a shock in one direction of noise.
    member _.Shocked(state: FieldState, direction: int, shock: float) : FieldState =
        let loading (k: int) (factor: Factor) =
            if direction = 0 then factor.Correlation
            elif direction = k + 1 then sqrt (1.0 - factor.Correlation * factor.Correlation)
            else 0.0

        { state with
            Need = if direction = 0 then state.Need + shock else state.Need
            Factors =
                state.Factors
                |> Array.mapi (fun k f -> f + shock * loading k factors[k] * factors[k].Volatility state.Time f)
        }

    /// The start, where the frictionless market's volatility is what the factors make it.
    member this.Start(frictionless: float[]) : FieldState =
        let hedges = setting.Hedges(0.0, 0.0)
        let variance = Array.sumBy (fun part -> part * part) frictionless

        let targets =
            hedges
            |> Array.map (fun hedge -> if variance > 0.0 then 0.0 - hedge * frictionless[0] / variance else 0.0)

        let gaps =
            Economy.initialGaps economy (targets |> Array.mapi (fun n target -> setting.FairShare n + target))

        { this.Origin with Deviations = Array.map2 (+) targets gaps }

    /// The start, for drawing samples.
    member _.Origin: FieldState =
        {
            Time = 0.0
            Need = 0.0
            Deviations = setting.InitialDeviations
            Factors = initialFactors
        }

    /// Numbers that tell this market from others. It may hold functions, so they are read at some points.
    member this.Fingerprint: float[] =
        [|
            market.Days
            (if market.Values.Endogenous then 1.0 else 0.0)
            economy.Shares
            yield! setting.RiskAversions
            yield! setting.InitialDeviations |> Array.map (fun psi -> psi + economy.Shares)
            for share in [ 0.0; 0.37; 0.81 ] do
                let time = share * market.Days
                let w = (2.0 * share - 0.9) * sqrt market.Days
                let by = share - 0.4

                let given =
                    this.Conditions
                        { this.Origin with
                            Time = time
                            Need = w
                            Factors = initialFactors |> Array.map ((+) by)
                        }

                market.TaxedCost.Value(economy.Shares / market.Days * 1e-3 ** (2.0 * share))
                yield! [ given.Baseline; given.Added; given.Total; given.CostScale ]
                yield! given.Hedges

                for factor in factors do
                    let value = factor.Initial + by
                    yield! [ factor.Initial; factor.Correlation; factor.Drift time value; factor.Volatility time value ]
            // Permanent needs add nothing, so files from before needs could fade keep their fingerprint.
            if setting.Fades then
                market.NeedReversion
            // Nor do agents who all pay the cost itself.
            if market.Values.CostFactors |> Array.exists ((<>) 1.0) then
                yield! market.Values.CostFactors
            // Only random liquidity tells a tax from the cost's own proportional part.
            if
                market.TaxPerSide > 0.0
                && factors |> Array.exists (fun own -> own.CostScale(own.Initial + 1.0) <> 1.0)
            then
                market.TaxPerSide
            if market.Values.Changes.Length > 0 then
                for period in market.Periods do
                    yield! [ period.From; period.CostMultiple; taxOf period ]
        |]

    /// A network is smooth in time, and follows nothing shorter than a twentieth of the horizon.
    static member private CheckSmooth(events: Stretch[]) : Result<unit, ModelError> =
        let early, late = Stretch.pieces events |> Array.minBy (fun (early, late) -> late - early)

        if events.Length = 1 && late - early >= events[0].Days / 20.0 then
            Ok()
        else
            let day = if events.Length > 1 then events[1].Start else early

            fail
                ErrorKind.NotApplicable
                ("The field solver cannot resolve the jump or short event near day " + show day + ".")
                "Use the grid solver, or spread the event over more days."

    static member Of(market: Market) : Result<FieldSystem, ModelError> =
        Setting.Guard(fun () ->
            result {
                let! setting = Setting.For(Coverage.Field, market)
                do! within "number of factors" 0.0 (float Factor.MaxFactors) (float market.Values.Factors.Length)
                do! all (Seq.map Factor.check market.Values.Factors)
                let ofFactors = market.Values.Factors |> Seq.collect (fun own -> [ own.Drift; own.Volatility ])
                do! FieldSystem.CheckSmooth setting.Events
                do! FieldSystem.CheckSmooth(Events.findAcross market.Days 1.0 ofFactors)
                return FieldSystem(market, setting)
            })
