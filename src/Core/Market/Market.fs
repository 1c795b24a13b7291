namespace AssetPricing

open System
open System.Collections.Concurrent

/// The model has one price, which is the mean of a series that may be adjusted for dividends or averaged over stocks.
/// These are the prices that were really paid, as multiples of it.
type internal PaidMultiples =
    {
        /// For a share that is traded. A tax's revenue and the loss that it adds are in proportion to it.
        Traded: float
        /// For a share that is held. The market value is in proportion to it.
        Held: float
    }

    static member None: PaidMultiples = { Traded = 1.0; Held = 1.0 }

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Dividend =
    /// bT + aW_T, with the frictionless price starting at the economy's price.
    | Bachelier
    | Polynomial of float[]
    | Function of (float -> float)

/// Keeps what has been solved for a market, so that it is solved once. It holds one value of each type.
[<Sealed>]
type internal Memo() =
    let kept = ConcurrentDictionary<Type, obj>()

    member _.Once(compute: unit -> 'T) : 'T =
        (kept.GetOrAdd(typeof<'T>, box (lazy (compute ()))) :?> Lazy<'T>).Value

/// All that makes a market.
[<NoEquality; NoComparison>]
type internal MarketValues =
    {
        Economy: Economy
        /// Without any tax.
        Cost: Cost
        /// The multiple of the cost that each agent pays.
        CostFactors: float[]
        /// κ, a day.
        NeedReversion: float
        Endowments: (float -> float -> float)[] option
        Dividend: Dividend
        /// Whether the volatility is part of the equilibrium.
        Endogenous: bool
        Factors: Factor[]
        /// What it is being solved for. The long run has no use for it.
        Horizon: Horizon
        /// The standard deviations of the need up to which a grid's solution can be read.
        Covered: float
        /// Before any change.
        Tax: TaxRates
        Changes: Change[]
        ExemptShare: float
        /// The market whose volume the exempt share refers to, if it is another.
        Observed: Market option
        SpeculativeShare: float
        Paid: PaidMultiples
        /// The calibration that gave it, until anything that was calibrated changes.
        Fit: Fit option
    }

/// A whole market: its agents, their cost, the fading of their needs, and any tax and exemption. Calibrate or create
/// one with the Market module. Its long run is solved when it is first asked for, and only then.
and [<Sealed; StructuredFormatDisplay("{Summary}")>] Market
    private (values: MarketValues, memo: Memo, untaxedMemo: Memo) =
    let perShare = values.Tax.Mean * values.Economy.Price
    let taxedCost = if perShare = 0.0 then values.Cost else values.Cost.Plus perShare

    let periods =
        lazy
            (let finish = if values.Horizon.DividendYield.IsSome then infinity else values.Horizon.Days
             Period.all values.Cost values.Economy.Price values.Tax finish values.Changes)

    /// The standard deviations of the need that a grid covers, unless the user asks for more.
    static member internal UsualCover: float = 5.0

    internal new(values: MarketValues) = Market(values, Memo(), Memo())

    /// The market of some agents under a cost, with needs that fade at a rate and no tax.
    static member internal Of(economy: Economy, cost: Cost, reversion: float) : Market =
        Market
            {
                Economy = economy
                Cost = cost
                CostFactors = CostFactors.equal economy
                NeedReversion = reversion
                Endowments = None
                Dividend = Dividend.Bachelier
                Endogenous = true
                Factors = [||]
                Horizon = Horizon.days infinity
                Covered = Market.UsualCover
                Tax = Tax.none
                Changes = [||]
                ExemptShare = 0.0
                Observed = None
                SpeculativeShare = 0.0
                Paid = PaidMultiples.None
                Fit = None
            }

    member internal _.Values: MarketValues = values

    /// What has been solved for its long run.
    member internal _.Memo: Memo = if perShare = 0.0 then untaxedMemo else memo

    member internal _.Check() : Result<unit, ModelError> =
        let exempt = values.ExemptShare

        all
            [
                Tax.check values.Tax
                require (exempt >= 0.0 && exempt < 1.0) "exempt share" exempt "from 0 to below 1"
                within "speculative share" 0.0 1.0 values.SpeculativeShare
                values.Horizon.Check()
                within "number of standard deviations to cover" 1.0 20.0 values.Covered
                yield! values.Changes |> Seq.map _.Check()
            ]

    /// A market in which the agents trade as in this one in the long run, unless its tax is another.
    member internal _.Sharing(other: MarketValues) : Market =
        Market(other, (if other.Tax.Mean = values.Tax.Mean then memo else Memo()), untaxedMemo)

    /// The same agents under another tax. Exempt volume stays as it is.
    member internal this.WithTax(rates: TaxRates) : Market =
        if rates = values.Tax then
            this
        else
            this.Sharing { values with Tax = rates; Observed = Some(defaultArg values.Observed this) }

    member internal this.Untaxed: Market = this.WithTax Tax.none

    /// The market as a solver takes it, with the horizon to solve it for.
    member internal this.Over(horizon: Horizon) : Market = this.Sharing { values with Horizon = horizon }

    member internal this.Over(days: float) : Market = this.Over(Horizon.days days)

    /// The days of its horizon. For a perpetual stock it is one over the daily discount rate r.
    member internal _.Days: float = values.Horizon.Days

    /// From day zero to the horizon, with any change on day zero made.
    member internal _.Periods: Period[] = periods.Value

    member internal this.PeriodAt(time: float) : Period = this.Periods[Period.indexAt this.Periods time]

    /// The days within the horizon on which the cost changes.
    member internal this.ChangeDays: float[] = this.Periods[1..] |> Array.map _.From

    /// The market in which a period's cost and tax last for ever.
    member internal this.During(period: Period) : Market =
        let lasting = this.Sharing({ values with Changes = [||] }).WithTax period.Rates

        if period.CostMultiple = 1.0 then
            lasting
        else
            Market { lasting.Values with Cost = values.Cost.Times period.CostMultiple; Fit = None }

    member internal _.IsPerpetual: bool = values.Horizon.DividendYield.IsSome

    /// r, a day. It is zero over a finite horizon.
    member internal this.Discount: float = if this.IsPerpetual then 1.0 / this.Days else 0.0

    /// The yearly return, as a fraction of the price, that a change of the price stands for over the horizon.
    member internal this.Premium(priceAdjustment: float, daysPerYear: float) : float =
        0.0 - priceAdjustment / this.Days * daysPerYear / values.Economy.Price

    /// c₀ and c₁ of a dividend that is linear in W. The level of the default dividend is left to the economy's price.
    member internal _.LinearDividend: (float * float) option =
        let isLinear (coefficients: float[]) =
            coefficients |> Seq.indexed |> Seq.forall (fun (i, c) -> i < 2 || c = 0.0)

        match values.Dividend with
        | Dividend.Bachelier -> Some(0.0, values.Economy.Volatility)
        | Dividend.Polynomial coefficients when isLinear coefficients ->
            let at (i: int) = Array.tryItem i coefficients |> Option.defaultValue 0.0
            Some(at 0, at 1)
        | _ -> None

    /// The tax that each side pays on average, in currency a share.
    member internal _.TaxPerSide: float = perShare

    /// What two agents pay together in tax on a share that changes hands.
    member internal _.TaxOnShare: float = Array.sum values.CostFactors * perShare

    /// How far the quoted price moves beyond its move under the mean of the tax's two sides. None where no shift makes
    /// up for a one-sided tax, because the agents pay different multiples of it.
    member internal this.QuoteShift: float option =
        let atStart = this.Periods[0].Rates
        let oneSided = 0.5 * (atStart.Seller - atStart.Buyer) * values.Economy.Price

        if oneSided <> 0.0 && CostFactors.areUnequal values.CostFactors then
            None
        else
            Some(values.CostFactors[0] * oneSided)

    /// μ − μ̄ for each share of the first agent's imbalance, for two agents at constant volatility.
    member internal _.ReturnLoading: float =
        CostFactors.returnLoading values.Economy values.CostFactors * values.Economy.Volatility ** 2.0

    /// The agents, and the stock's price, volatility and supply.
    member _.Economy: Economy = values.Economy

    /// The trading cost without any tax.
    member _.UntaxedCost: Cost = values.Cost

    /// The cost with the tax, under which the agents trade.
    member _.TaxedCost: Cost = taxedCost

    /// The multiple of the taxed cost that each agent pays.
    member _.CostFactors: float[] = Array.copy values.CostFactors

    /// The tax on each trade.
    member _.Tax: TaxRates = values.Tax

    /// The changes of its tax and cost on known days. Its own tax and cost hold until the first.
    member _.Changes: Change[] = Array.copy values.Changes

    /// κ: the rate at which trading needs fade, a day. Zero for the paper's permanent needs.
    member _.NeedReversion: float = values.NeedReversion

    /// The share of the observed volume that pays no tax.
    member _.ExemptShare: float = values.ExemptShare

    /// The share of each trading need that is a mistaken belief.
    member _.SpeculativeShare: float = values.SpeculativeShare

    /// Its random liquidity and volatility.
    member _.Factors: Factor[] = Array.copy values.Factors

    /// What it was calibrated to. None if it was created, or changed since in more than its tax.
    member _.Targets: Targets option = values.Fit |> Option.map _.Targets

    member internal _.Summary: string =
        let economy = values.Economy

        let needs =
            if values.NeedReversion > 0.0 then
                "fade at " + show values.NeedReversion + " a day"
            else
                "are permanent"

        $"Market of {economy.Agents.Length} agents: price {show economy.Price}, volatility {show economy.Volatility}, "
        + $"{show economy.Shares} shares; cost {values.Cost}; needs {needs}; "
        + $"tax {show values.Tax.Buyer} on buyers and {show values.Tax.Seller} on sellers"

    /// Its main parameters.
    override this.ToString() : string = this.Summary
