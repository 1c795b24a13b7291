/// What designs do to the prices of a costing's stocks, in the equilibrium of the investors who hold them.
[<RequireQualifiedAccess>]
module internal AssetPricing.EquilibriumEffects

/// Each design's effect, with a row for each stock. Every rate is solved once for a stock, and only if it is needed.
let ofDesigns
    (method: Method)
    (designs: TaxDesign[])
    (costing: Costing)
    (responses: StockResponse[])
    : Result<PriceEffect, ModelError>[][] =
    let horizon = costing.Values.Horizon
    let holdings = Array.map costing.HoldingOf responses

    let rateUnder (index: int) (design: TaxDesign) =
        let struct (rates, _) = TaxDesign.ratesOn responses[index].Stock design
        rates.Mean

    let neededRates (index: int) : float[] =
        let today = rateUnder index costing.Law

        match designs |> Array.map (rateUnder index) |> Array.filter ((<>) today) with
        | [||] -> [||]
        | others -> [| today; yield! others |] |> Array.distinct |> Array.filter (fun rate -> rate > 0.0)

    let asked =
        [|
            for index, holding in Array.indexed holdings do
                match holding, neededRates index with
                | Ok own, rates when rates.Length > 0 -> index, (own, rates)
                | _ -> ()
        |]

    let solver (persists: bool) (market: Market) =
        method.Solve
            {
                Market = market.Over horizon
                Tolerance = None
                Effort = { Checkpoint = costing.Values.Checkpoint; Persists = persists }
            }

    let solved =
        if Array.isEmpty asked then
            [||]
        else
            PanelPrices.solve horizon (solver true, solver false) costing.Pair (Array.map snd asked)

    let rises =
        readOnlyDict
            [
                for (index, (_, rates)), own in Array.zip asked solved do
                    for rate, rise in Array.zip rates own -> (index, rate), rise
            ]

    let effectOf (index: int) (design: TaxDesign) =
        let stock, today, proposed = responses[index].Stock, rateUnder index costing.Law, rateUnder index design
        let isUnchanged = stock.MarketValue.IsSome && (proposed = today || stock.ValueTraded = 0.0)

        let riseAt (rate: float) =
            if isUnchanged || rate = 0.0 then Ok TaxRise.None else rises[(index, rate)]

        result {
            do! if isUnchanged then Ok() else Result.map ignore holdings[index]
            let! after = riseAt proposed
            let! before = riseAt today
            return! PriceEffect.ofRises horizon.DividendYield.Value before after
        }

    Array.init responses.Length (fun index -> Array.map (effectOf index) designs)
