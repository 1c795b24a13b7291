namespace AssetPricing

open System

/// σ̄, k and ξ at one time, as functions of W.
[<NoEquality; NoComparison>]
type internal Slice = { Volatility: float -> float; Hedge: float -> float; Total: float -> float }

/// A market with one position ψ as its state: two agents, who mirror each other, or one who takes prices as given.
///     dψ = H(Y) dt,   dY = γ·exposure dt + Z dW,   d(S − S̄) = (premium + θγ·exposure) dt + u dW
/// Where needs fade, their state z takes the place of W, here and throughout the grid.
[<NoEquality; NoComparison>]
type internal Pair =
    {
        /// The mean of the agents' costs at a time.
        CostAt: float -> Cost
        /// A cost at least as high as any of those, which sets the sizes of things.
        Cost: Cost
        /// The stretches in which neither the cost nor a function jumps. A perpetual stock's end at its last change.
        Stretches: Stretch[]
        /// Whether the functions jump or have short features in time.
        HasEvents: bool
        /// The standard deviations of the state up to which the solution must be right, at the frictionless positions
        /// there too. Without them it need be right only where the market goes.
        Covered: float option
        /// In days, so one over the discount rate for a perpetual stock.
        Horizon: float
        IsPerpetual: bool
        /// γ = (γ¹ + γ²)/2.
        RiskAversion: float
        /// θ = h/γ, which is (γ¹ − γ²)/(γ¹ + γ²) if both agents pay the same cost.
        Heterogeneity: float
        /// γ̄.
        Aggregate: float
        Shares: float
        /// Whether u is unknown. Otherwise it is zero.
        Endogenous: bool
        /// ψ at the start.
        Start: float
        At: float -> Slice
        /// Whether every slice is affine in W.
        IsAffine: bool
        /// κ, a day. The state drifts at −κ times itself.
        Reversion: float
    }

    member this.Fades: bool = this.Reversion > 0.0

    /// Whether it is one agent, whose problem is concave and so has a solution.
    member this.IsAlone: bool = this.Aggregate = 0.0

    member this.IsOver(time: float) : bool = not this.IsPerpetual && time >= this.Horizon

    /// The state's variance by the horizon, which is the horizon itself unless needs fade.
    member this.Variance: float = Need.variance this.Reversion this.Horizon

    /// The days until the horizon, each counted by the share of a need that is left by then.
    member this.FadedDays: float = Need.fadedDays this.Reversion this.Horizon

/// The sizes of things in a market, which give the solvers their units.
type internal Scales =
    {
        /// How fast the frictionless position moves with W, in shares per √day.
        Noise: float
        /// The distance of the initial position from the frictionless one, in shares.
        Gap: float
        /// The distance from the frictionless position at which costs and risk balance, in shares.
        Balance: float
        /// The marginal cost at that distance, given time.
        BalanceCost: float
        /// The days it takes to trade that distance.
        Relaxation: float
        /// A typical marginal cost within the horizon.
        MarginalCost: float
        /// A typical volatility.
        Volatility: float
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Pair =
    /// The pair of a setting with two agents.
    let ofSetting (setting: Setting) : Pair =
        let market = setting.Market
        let aversion = Array.average setting.RiskAversions
        let loading = CostFactors.returnLoading market.Economy market.Values.CostFactors
        let factor = CostFactors.mean market.Values.CostFactors
        let periods = market.Periods
        let costs = periods |> Array.map (fun period -> period.TaxedCost.Times factor)
        let dearest = (periods |> Array.maxBy _.CostMultiple).TaxedCost
        let widestSpread = periods |> Array.map _.TaxedCost.Spread |> Array.max
        let lastChange = (Array.last periods).From

        let spanned =
            if not market.IsPerpetual then setting.Events
            elif lastChange > 0.0 then Stretch.whole lastChange
            else [||]

        {
            CostAt = Period.indexAt periods >> Array.get costs
            Cost = dearest.Plus(widestSpread - dearest.Spread).Times factor
            Stretches = Stretch.cutAt market.ChangeDays spanned
            HasEvents = (Stretch.pieces setting.Events).Length > 1
            Covered = None
            Horizon = market.Days
            IsPerpetual = market.IsPerpetual
            RiskAversion = aversion
            Heterogeneity = loading / aversion
            Aggregate = setting.Aggregate
            Shares = market.Economy.Shares
            Endogenous = market.Values.Endogenous && loading <> 0.0
            Start = setting.InitialDeviations[0]
            At =
                fun time ->
                    {
                        Volatility = setting.Frictionless.Volatility time
                        Hedge = fun w -> setting.Hedge(0, time, w)
                        Total = fun w -> setting.Total(time, w)
                    }
            IsAffine = setting.IsAffine
            Reversion = setting.Reversion
        }

    /// Values of W that stand for its spread by the horizon.
    let probes (pair: Pair) : float[] =
        Interpolation.spaced -2.0 2.0 9 |> Array.map (fun x -> x * sqrt pair.Variance)

    /// If the functions have events: a time within each piece of the horizon, and the share of it that this takes up.
    let eventTimes (pair: Pair) : (float * float)[] =
        (if pair.HasEvents then Stretch.pieces pair.Stretches else [||])
        |> Array.map (fun (early, late) -> 0.5 * (early + late), (late - early) / pair.Horizon)

    /// Checks the market's functions at values of W that it may well reach.
    let checkFinite (pair: Pair) : Result<unit, ModelError> =
        let check (time: float) =
            let slice = pair.At time
            let isFiniteAt (w: float) = Double.IsFinite(slice.Volatility w + slice.Hedge w)

            match probes pair |> Array.map ((*) 2.5) |> Array.tryFind (isFiniteAt >> not) with
            | None -> Ok()
            | Some w ->
                invalid
                    ($"A return, volatility or endowment is not a finite number at t = {show time}, "
                     + $"{Trading.stateName pair.Reversion} = {show w}.")
                    "Define them for every time and every state."

        all (
            Interpolation.spaced 0.0 pair.Horizon 7
            |> Seq.append (eventTimes pair |> Seq.map fst)
            |> Seq.map check
        )

    let private rootMeanSquare (values: float[]) : float = sqrt (Array.averageBy (fun x -> x * x) values)

    /// The frictionless ψ = −k/σ̄ at a time, kept finite where σ̄ vanishes.
    let target (pair: Pair) (time: float) : float -> float =
        let slice = pair.At time
        let floor = 0.25 * rootMeanSquare (Array.map slice.Volatility (probes pair))

        fun w ->
            let volatility = slice.Volatility w

            if volatility = 0.0 then
                0.0
            else
                -slice.Hedge w * volatility / max (volatility * volatility) (floor * floor)

    let scales (pair: Pair) : Scales =
        let times = [| 0.0; 0.3; 0.6; 0.9 |] |> Array.map (fun share -> share * pair.Horizon)
        let points = probes pair

        let volatility =
            times |> Array.collect (fun time -> Array.map (pair.At time).Volatility points) |> rootMeanSquare

        // Stored checkpoints are known by these sizes to the last bit, so the order of this arithmetic must stay.
        let noiseOver (moments: float[]) =
            let changesAt (time: float) =
                Array.map (target pair time) points |> Array.pairwise |> Array.map (fun (a, b) -> b - a)

            rootMeanSquare (Array.collect changesAt moments) / (points[1] - points[0])

        let gapAt (time: float) = abs (pair.Start - target pair time 0.0)

        // An event may lie between those times. It counts by its share of the horizon.
        let overEvents (size: float -> float) =
            sqrt (eventTimes pair |> Array.sumBy (fun (time, share) -> share * size time ** 2.0))

        let noise = max (noiseOver times) (overEvents (Array.singleton >> noiseOver))
        let gap = max (Array.max (Array.map gapAt times)) (overEvents gapAt)
        let penalty = max (pair.RiskAversion * volatility * volatility) 1e-300

        let balance =
            if noise * sqrt pair.Horizon > 1e-3 * gap then
                ErgodicOde.stateUnit pair.Cost penalty noise
            elif gap > 0.0 then
                gap
            else
                1e-3 * pair.Shares

        let costAt (distance: float) = pair.Cost.InverseLegendre(penalty * distance * distance)

        let reached =
            if noise > 0.0 || gap > 0.0 then
                max gap (min balance (noise * sqrt pair.Horizon))
            else
                balance

        {
            Noise = noise
            Gap = gap
            Balance = balance
            BalanceCost = costAt balance
            Relaxation = costAt balance / (penalty * balance)
            MarginalCost = min (penalty * reached * pair.Horizon) (costAt reached)
            Volatility = volatility
        }

    /// The lowest and the highest frictionless ψ at any time, up to so many standard deviations of the state.
    let targetRange (pair: Pair) (deviations: float) : float * float =
        let times =
            Array.append [| 0.0; 0.5 * pair.Horizon; 0.9 * pair.Horizon |] (eventTimes pair |> Array.map fst)

        let states = probes pair |> Array.map ((*) (0.5 * deviations))
        let targets = times |> Array.collect (fun time -> Array.map (target pair time) states)
        Array.min targets, Array.max targets

    /// States and positions at the start, across the region that must be covered, at which grids are compared. Under a
    /// spread there are none: Y is so steep across a narrow band that it would call for far more than the edges do.
    let farPoints (pair: Pair) : (float * float)[] =
        [|
            for deviations in pair.Covered |> Option.filter (fun _ -> pair.Cost.Spread = 0.0) |> Option.toArray do
                for share in [ -0.8; -0.4; 0.4; 0.8 ] do
                    let state = share * deviations * sqrt pair.Variance
                    let position = target pair 0.0 state
                    yield! [ state, position; state, pair.Start; 0.0, position ]
        |]

    /// γσ², at a typical volatility.
    let penalty (pair: Pair) (scales: Scales) : float = pair.RiskAversion * scales.Volatility * scales.Volatility

    /// How far the state drifts by the horizon in the price's equation, in √days.
    let priceDrift (pair: Pair) : float =
        let start = pair.At 0.0
        let pull = Equations.premiumSlope pair.Aggregate pair.Shares (start.Volatility 0.0) (start.Total 0.0)
        if pair.Endogenous then -pull * pair.FadedDays else 0.0
