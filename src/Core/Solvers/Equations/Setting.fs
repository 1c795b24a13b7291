namespace AssetPricing

open System

/// A checked market in the terms of Equations: what every finite-horizon solver starts from. Where needs fade, the
/// state is their z, which takes the place of W in every function of a state here and in the solvers.
[<Sealed>]
type internal Setting
    private
    (
        market: Market,
        endowments: (float -> float -> float)[],
        total: float -> float -> float,
        events: Stretch[],
        frictionless: FrictionlessPrice
    ) =

    let economy = market.Economy
    let aversions = economy.Agents |> List.map _.RiskAversion |> List.toArray
    let shares = Frictionless.toleranceShares economy
    let aggregate = Frictionless.aggregateRiskAversion economy

    let liquidities = market.Values.CostFactors |> Array.map (fun factor -> 1.0 / factor)
    let loading = market.LinearDividend |> Option.map snd |> Option.defaultValue 0.0

    let hedge (n: int) (time: float) (w: float) =
        Frictionless.unshared shares[n] (endowments[n] time w) (total time w)

    let initialDeviations =
        let targets =
            Array.init shares.Length (fun n -> 0.0 - hedge n 0.0 0.0 / frictionless.Volatility 0.0 0.0)

        let targets = if Array.forall Double.IsFinite targets then targets else Array.zeroCreate shares.Length
        let positions = Array.map2 (fun share target -> share * economy.Shares + target) shares targets
        Array.map2 (+) targets (Economy.initialGaps economy positions)

    member _.Market: Market = market

    /// The stretches up to the horizon in which the market's functions of time do not jump.
    member _.Events: Stretch[] = events

    member _.Count: int = aversions.Length
    member _.RiskAversions: float[] = aversions

    /// 1/cⁿ, by which means over the agents are weighted.
    member _.Liquidities: float[] = liquidities

    /// The last agent's value, given those of all the others, where the weighted mean is zero.
    member _.Balancing(others: float[]) : float =
        (0.0 - (others |> Array.mapi (fun n value -> value * liquidities[n]) |> Array.sum))
        / Array.last liquidities

    /// Both agents' marginal costs, from the first one's under the mean of their costs.
    member _.PairCosts(cost: float) : float[] =
        let mean = CostFactors.mean market.Values.CostFactors

        [|
            cost * (market.Values.CostFactors[0] / mean)
            0.0 - cost * (market.Values.CostFactors[1] / mean)
        |]

    /// The marginal costs Yⁿ/cⁿ, at which the cost itself gives each agent's trading rate.
    member _.PerFactor(marginalCosts: float[]) : float[] = Array.map2 (*) marginalCosts liquidities

    /// γ̄.
    member _.Aggregate: float = aggregate

    /// κ: the state drifts at −κ times itself.
    member _.Reversion: float = market.NeedReversion

    /// Whether needs fade, so that the state is z and not W.
    member _.Fades: bool = market.NeedReversion > 0.0

    /// S̄ and σ̄ at a state. Where needs fade, that price is the one at W = z.
    member _.Frictionless: FrictionlessPrice = frictionless

    /// S̄ at a value of W and a state. The dividend's loading on W is all that tells the two apart.
    member this.FrictionlessPrice(time: float, brownian: float, state: float) : float =
        let price = frictionless.Price time state
        if this.Fades then price + loading * (brownian - state) else price

    /// ψ at the start.
    member _.InitialDeviations: float[] = initialDeviations

    /// sγ̄/γⁿ, from which ψⁿ is measured.
    member _.FairShare(n: int) : float = shares[n] * economy.Shares

    /// kⁿ.
    member _.Hedge(n: int, time: float, w: float) : float = hedge n time w

    /// Every kⁿ.
    member _.Hedges(time: float, w: float) : float[] =
        let own = endowments |> Array.map (fun endowment -> endowment time w)
        let sum = Array.sum own
        own |> Array.mapi (fun n volatility -> Frictionless.unshared shares[n] volatility sum)

    /// Every ψ at a point that a user gives by the positions of all agents but the last.
    member this.Point(time: float, brownian: float, positions: float seq) : Result<float[], ModelError> =
        let stated =
            positions
            |> Seq.truncate this.Count
            |> Seq.mapi (fun n held -> held - this.FairShare n)
            |> Seq.toArray

        all
            [
                if market.IsPerpetual then nonNegative "time" time else within "time" 0.0 market.Days time
                finite ("value of " + Trading.stateName market.NeedReversion) brownian
                yield! Seq.map (finite "position") stated
                require
                    (stated.Length = this.Count - 1)
                    "number of positions"
                    (float stated.Length)
                    "one less than the number of agents"
            ]
        |> Result.map (fun () -> Array.append stated [| -(Array.sum stated) |])

    /// ξ.
    member _.Total(time: float, w: float) : float = total time w

    /// Whether σ̄, k and ξ are affine in W.
    member _.IsAffine: bool = frictionless.IsAffine && market.Values.Endowments.IsNone

    /// μ̄.
    member _.FrictionlessReturn(time: float, w: float) : float =
        Equations.premium aggregate economy.Shares 0.0 (frictionless.Volatility time w) (total time w)

    /// The drifts of Yⁿ − Ȳ, and μ − μ̄, at a volatility adjustment u.
    member this.Drifts(time: float, w: float, deviations: float[], adjustment: float) : Equations.Drifts =
        let baseline = frictionless.Volatility time w
        let hedges = this.Hedges(time, w)

        Equations.drifts
            aggregate
            economy.Shares
            aversions
            liquidities
            baseline
            adjustment
            deviations
            hedges
            (total time w)

    /// Turns an exception from a function that the user gave into an error.
    static member Guard(work: unit -> Result<'T, ModelError>) : Result<'T, ModelError> =
        try
            work ()
        with error when not (error.GetBaseException() :? OperationCanceledException || error :? OutOfMemoryException) ->
            invalid
                ("A function in the model failed: " + error.GetBaseException().Message)
                "Dividends, endowments and costs must return a number for every argument."

    /// The setting of a market, which leaves out any random factors.
    static member Of(market: Market) : Result<Setting, ModelError> =
        let agents = market.Economy.Agents

        let endowments =
            match market.Values.Endowments with
            | Some given -> given
            | None -> [| for agent in agents -> fun _ w -> agent.Endowment * w |]

        let total (time: float) (w: float) =
            let mutable sum = 0.0

            for endowment in endowments do
                sum <- sum + endowment time w

            sum

        Setting.Guard(fun () ->
            result {
                let! _ = Economy.validate market.Economy

                do! CostFactors.check market.Economy market.Values.CostFactors
                do! positive "horizon" market.Days
                do! if market.IsPerpetual then Ok() else within "horizon" 1e-6 Horizon.MostDays market.Days
                do! nonNegative "rate at which needs fade" market.NeedReversion

                do!
                    require
                        (endowments.Length = agents.Length)
                        "number of endowments"
                        (float endowments.Length)
                        "the number of agents"

                do! finite "total endowment volatility at the start" (total 0.0 0.0)

                let events =
                    let deviation = sqrt (Need.variance market.NeedReversion market.Days)

                    match market.Values.Endowments with
                    | Some given -> Events.findAcross market.Days deviation given
                    | None -> Stretch.whole market.Days

                let smooth: TotalEndowment = { At = total; Stretches = events }

                let! frictionless =
                    if market.IsPerpetual then PerpetualPrice.solve market
                    elif market.NeedReversion > 0.0 then FadingPrice.solve market smooth
                    else FrictionlessPrice.solve market smooth

                do! finite "frictionless price" (frictionless.Price 0.0 0.0)
                return Setting(market, endowments, total, events, frictionless)
            })

    /// The same, if a method covers the market.
    static member For(coverage: Coverage, market: Market) : Result<Setting, ModelError> =
        market.Check()
        |> Result.bind (fun () -> Economy.validate market.Economy)
        |> Result.bind (fun _ -> coverage.Check market)
        |> Result.bind (fun () -> Setting.Of market)
