namespace AssetPricing

/// Who trades in a market today, and under what law.
[<NoEquality; NoComparison>]
type internal MarketToday =
    {
        Traders: TraderKind[]
        /// The intraday kinds' part of the volume that is not exempt, if it is stated.
        IntradayShare: float option
        ExemptShare: float
        /// The multiple of every stock's own cost.
        CostLevel: float
        Law: TaxDesign
    }

/// How the traders in one stock respond to any design. Each kind's volume without tax follows from today's, and every
/// design is computed from that, so no answer depends on where one starts. Amounts are in currency a day.
[<Sealed>]
type internal StockResponse(today: MarketToday, stock: TradedStock) =
    /// Buyer and seller.
    [<Literal>]
    let Sides = 2.0

    let kinds = today.Traders

    // A stock that is never traded has no cost, and any will do for it.
    let shareCost = today.CostLevel * defaultArg stock.ShareCost 1.0

    let rateOf (ofHolders: TaxRates) (intraday: TaxRates) (kind: TraderKind) : float =
        if kind.IsIntraday then intraday.Mean else ofHolders.Mean

    /// The mean rate that each kind pays.
    let ratesUnder (design: TaxDesign) : float[] =
        let struct (ofHolders, intraday) = TaxDesign.ratesOn stock design
        Array.map (rateOf ofHolders intraday) kinds

    let struct (holdersToday, _) = TaxDesign.ratesOn stock today.Law
    let ratesToday = ratesUnder today.Law
    let leftToday = Array.map2 (TraderKind.volumeLeft shareCost) ratesToday kinds

    /// Some kinds divide a part of today's volume in proportion to their shares times what today's tax leaves of them.
    let untaxedOf (kind: TraderKind) : float =
        let part, isRival =
            match today.IntradayShare with
            | Some share ->
                (if kind.IsIntraday then share else 1.0 - share),
                fun (other: TraderKind) -> other.IsIntraday = kind.IsIntraday
            | None -> 1.0, fun _ -> true

        let rivals =
            Array.fold2
                (fun sum other left -> if isRival other then sum + other.Share * left else sum)
                0.0
                kinds
                leftToday

        part * (1.0 - today.ExemptShare) * stock.ValueTraded * kind.Share / rivals

    let untaxed = Array.map untaxedOf kinds
    let observed = Array.map2 (*) untaxed leftToday

    let takings (rates: float[]) (values: float[]) : float =
        Array.fold2 (fun sum rate value -> sum + Sides * rate * value) 0.0 rates values

    member _.Stock: TradedStock = stock
    member _.ShareCost: float = shareCost

    /// What each kind would trade without any tax.
    member _.Untaxed: float[] = untaxed

    member val RevenueToday: float = takings ratesToday observed

    /// The revenue under a design, the change in the value traded, and that in the capitalised price.
    member _.Under(horizon: Horizon, design: TaxDesign) : struct (float * float * float) =
        let struct (ofHolders, intraday) = TaxDesign.ratesOn stock design
        let mutable revenue = 0.0
        let mutable change = 0.0

        for k in 0 .. kinds.Length - 1 do
            let rate = rateOf ofHolders intraday kinds[k]
            let traded = untaxed[k] * TraderKind.volumeLeft shareCost rate kinds[k]
            revenue <- revenue + Sides * rate * traded
            change <- change + (traded - observed[k])

        let struct (_, ofPrice) = PriceEffect.capitalisedChanges horizon holdersToday ofHolders
        struct (revenue, change, ofPrice)

    /// Day traders hold none of the supply on average, so what they pay is not in the price.
    member _.Capitalised(horizon: Horizon, design: TaxDesign) : PriceEffect =
        let struct (after, _) = TaxDesign.ratesOn stock design
        PriceEffect.ofHoldingPeriod horizon holdersToday after

    /// All that a design does but for its price effects, with every amount multiplied by a scale.
    member this.Costing
        (design: TaxDesign, scale: float, speculativeShare: float, formulaElasticity: float)
        : TaxCostingValues =
        let rates = ratesUnder design

        let ofKind (k: int) (kind: TraderKind) : TraderCosting =
            let traded = untaxed[k] * TraderKind.volumeLeft shareCost rates[k] kind

            {
                Name = kind.Name
                ValueTraded = scale * observed[k]
                ValueChange = scale * (traded - observed[k])
                Revenue = scale * (Sides * rates[k] * traded)
                DeadweightLoss = scale * untaxed[k] * TraderKind.deadweightLoss speculativeShare shareCost rates[k] kind
            }

        let byFormula (k: int) (value: float) =
            value * ((shareCost + rates[k]) / (shareCost + ratesToday[k])) ** formulaElasticity

        {
            ValueTraded = scale * stock.ValueTraded
            Base =
                scale
                * Array.fold2 (fun sum rate value -> if rate > 0.0 then sum + value else sum) 0.0 rates observed
            MarketValue = defaultArg stock.MarketValue 0.0
            RevenueToday =
                Array.fold2 (fun sum rate value -> sum + scale * (Sides * rate * value)) 0.0 ratesToday observed
            StaticRevenue = scale * takings rates observed
            FormulaRevenue = scale * takings rates (Array.mapi byFormula observed)
            Traders = Array.mapi ofKind kinds
            Capitalised = None
            Equilibrium = None
            Failure = None
        }
