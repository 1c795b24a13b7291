namespace AssetPricing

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

/// All that makes a market.
[<NoEquality; NoComparison>]
type internal MarketValues =
    {
        /// The agents, the cost without any tax, the needs and the payoffs. Its horizon means nothing.
        Untaxed: Model
        Tax: TaxRates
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
    internal (values: MarketValues, untaxedLongRun: Lazy<Result<LongRunEquilibrium, ModelError>>) =

    let model = values.Untaxed
    let perShare = values.Tax.Mean * model.Economy.Price
    let taxedCost = if perShare = 0.0 then model.Cost else model.Cost.Plus perShare

    let check () : Result<unit, ModelError> =
        all
            [
                Tax.check values.Tax
                require
                    (values.ExemptShare >= 0.0 && values.ExemptShare < 1.0)
                    "exempt share"
                    values.ExemptShare
                    "from 0 to below 1"
                within "speculative share" 0.0 1.0 values.SpeculativeShare
            ]

    let longRun =
        lazy
            (check ()
             |> Result.bind (fun () ->
                 if perShare = 0.0 then
                     untaxedLongRun.Value
                 else
                     LongRun.ofModel { model with Cost = taxedCost }))

    let elasticity = lazy (longRun.Value |> Result.bind LongRun.volumeElasticity)

    let netWelfare =
        lazy
            (result {
                let! untaxed = untaxedLongRun.Value
                let! taxed = longRun.Value |> Result.bind (Tax.outcome values.Tax.Mean untaxed)
                return! Tax.netWelfare values.SpeculativeShare untaxed taxed
            })

    internal new(values: MarketValues) = Market(values, lazy (LongRun.ofModel values.Untaxed))

    member internal _.Values: MarketValues = values
    member internal _.Check() : Result<unit, ModelError> = check ()
    member internal _.LongRun: Result<LongRunEquilibrium, ModelError> = longRun.Value
    member internal _.UntaxedLongRun: Result<LongRunEquilibrium, ModelError> = untaxedLongRun.Value
    member internal _.Elasticity: Result<float, ModelError> = elasticity.Value

    /// The revenue of its tax less the true loss that it adds, in currency a day.
    member internal _.NetWelfare: Result<float, ModelError> = netWelfare.Value

    /// A market that differs in nothing on which the untaxed long run depends.
    member internal _.Sharing(other: MarketValues) : Market = Market(other, untaxedLongRun)

    /// The market over some days, with its tax as part of the cost.
    member internal _.Over(days: float) : Model = { model with Cost = taxedCost; Horizon = days }

    member internal this.Over(horizon: Horizon) : Model =
        { this.Over horizon.Days with IsPerpetual = horizon.DividendYield.IsSome }

    /// The shares a day that are traded beside the agents' and pay no tax. They stay as they are under another tax.
    member internal this.ExemptTurnover: Result<float, ModelError> =
        if values.ExemptShare = 0.0 then
            Ok 0.0
        else
            (defaultArg values.Observed this).LongRun
            |> Result.map (fun solved -> solved.Turnover * values.ExemptShare / (1.0 - values.ExemptShare))

    /// The agents, and the stock's price, volatility and supply.
    member _.Economy: Economy = model.Economy

    /// The trading cost without any tax.
    member _.UntaxedCost: Cost = model.Cost

    /// The cost with the tax, under which the agents trade.
    member _.TaxedCost: Cost = taxedCost

    /// The multiple of the taxed cost that each agent pays.
    member _.CostFactors: float[] = Array.copy model.CostFactors

    /// The tax on each trade.
    member _.Tax: TaxRates = values.Tax

    /// κ: the rate at which trading needs fade, a day. Zero for the paper's permanent needs.
    member _.NeedReversion: float = model.NeedReversion

    /// The share of the observed volume that pays no tax.
    member _.ExemptShare: float = values.ExemptShare

    /// The share of each trading need that is a mistaken belief.
    member _.SpeculativeShare: float = values.SpeculativeShare

    /// Its random liquidity and volatility.
    member _.Factors: Factor[] = Array.copy model.Factors

    /// What it was calibrated to. None if it was created, or changed since in more than its tax.
    member _.Targets: Targets option = values.Fit |> Option.map _.Targets

    member internal _.Summary: string =
        let economy = model.Economy

        let needs =
            if model.NeedReversion > 0.0 then
                "fade at " + show model.NeedReversion + " a day"
            else
                "are permanent"

        $"Market of {economy.Agents.Length} agents: price {show economy.Price}, volatility {show economy.Volatility}, "
        + $"{show economy.Shares} shares; cost {model.Cost}; needs {needs}; "
        + $"tax {show values.Tax.Buyer} on buyers and {show values.Tax.Seller} on sellers"

    /// Its main parameters.
    override this.ToString() : string = this.Summary
