namespace AssetPricing

/// What a tax does to one kind of trader. Amounts are in currency a day.
[<RequireQualifiedAccess>]
type TraderCosting =
    {
        /// The kind's.
        Name: string
        /// What they trade today.
        ValueTraded: float
        /// The change in that.
        ValueChange: float
        /// What they would pay.
        Revenue: float
        /// The loss that the tax adds to no tax, less that revenue.
        DeadweightLoss: float
    }

    /// The change in what they trade, as a fraction of it.
    member this.VolumeChange: float =
        if this.ValueTraded > 0.0 then this.ValueChange / this.ValueTraded else 0.0

/// A price effect, with the weight of the stocks for which it is known.
[<NoEquality; NoComparison>]
type internal WeightedEffect = { Effect: PriceEffect; Weight: float }

/// All that one proposal does to some stocks. Amounts are in currency a day.
[<NoEquality; NoComparison>]
type internal TaxCostingValues =
    {
        ValueTraded: float
        Base: float
        /// Of the stocks that have a share count.
        MarketValue: float
        RevenueToday: float
        StaticRevenue: float
        FormulaRevenue: float
        Traders: TraderCosting[]
        Capitalised: WeightedEffect option
        Equilibrium: WeightedEffect option
        Failure: ModelError option
    }

/// What a proposed tax does to one stock, or to several together. It replaces any existing tax. Revenue and volume are
/// closed forms, and so have no numerical error.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type TaxCosting internal (values: TaxCostingValues) =
    let ofAllKinds (read: TraderCosting -> float) = Array.sumBy read values.Traders

    member internal _.Values: TaxCostingValues = values

    /// The value traded today that would bear the tax, in currency a day. Each trade counts once.
    member _.Base: float = values.Base

    /// What the tax would bring in if nobody reacted, in currency a day.
    member _.StaticRevenue: float = values.StaticRevenue

    /// What it brings in after they do.
    member _.Revenue: Estimate = Estimate(ofAllKinds _.Revenue, Some 0.0)

    /// That less what today's law brings in.
    member this.RevenueChange: float = this.Revenue.Value - values.RevenueToday

    /// What it would bring in at one elasticity on all volume, as revenue estimators assume: the stated one, or −1.
    member _.FormulaRevenue: float = values.FormulaRevenue

    /// The welfare loss that the tax adds to no tax, less its revenue, in currency a day.
    member _.DeadweightLoss: float = ofAllKinds _.DeadweightLoss

    /// The change in the value traded, as a fraction of all of it, the exempt part included.
    member _.VolumeChange: Estimate =
        Estimate((if values.ValueTraded > 0.0 then ofAllKinds _.ValueChange / values.ValueTraded else 0.0), Some 0.0)

    /// Who pays, and who stops trading.
    member _.Traders: TraderCosting[] = Array.copy values.Traders

    /// The effect on the price if holders bear the tax. None for a total of stocks that have no weight.
    member _.Capitalised: PriceEffect option = values.Capitalised |> Option.map _.Effect

    /// The same in the investors' equilibrium. It needs share counts and a positive expected return.
    member _.Equilibrium: PriceEffect option = values.Equilibrium |> Option.map _.Effect

    /// The share of the market value that the capitalised effect covers.
    member _.CapitalisedCoverage: float = if values.Capitalised.IsSome then 1.0 else 0.0

    /// The share of the known market value that the effect in equilibrium covers.
    member _.EquilibriumCoverage: float =
        values.Equilibrium |> Option.fold (fun _ known -> known.Weight / values.MarketValue) 0.0

    /// Why the effect in equilibrium is missing, for the first stock that lacks it.
    member _.Failure: ModelError option = values.Failure

    member internal this.Summary: string =
        $"Tax costing: revenue {show this.Revenue.Value} a day, change in volume {show this.VolumeChange.Value}"

    /// The revenue and the change in volume.
    override this.ToString() : string = this.Summary

/// A whole market under one design.
[<Sealed>]
type CostingPoint
    internal
    (
        rate: float,
        elasticityMultiple: float,
        revenue: float,
        revenueChange: float,
        volumeChange: float,
        priceChange: float
    ) =
    /// The mean of the fractions of the price that buyer and seller pay.
    member _.Rate: float = rate

    /// The multiple of the elasticities that it assumes.
    member _.ElasticityMultiple: float = elasticityMultiple

    /// In currency a day.
    member _.Revenue: float = revenue

    /// That less what today's law brings in.
    member _.RevenueChange: float = revenueChange

    /// As a fraction of all the value traded.
    member _.VolumeChange: float = volumeChange

    /// The capitalised change in the price, weighted by market value, or without share counts by value traded.
    member _.PriceChange: float option = Some priceChange

    /// The rate and its revenue.
    override _.ToString() : string = $"A rate of {show rate} brings in {show revenue} a day"

/// Adds up costings.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TaxCosting =
    /// Errors are added too, since one solver gave them all.
    let private weighted (effects: WeightedEffect[]) : WeightedEffect option =
        let total = effects |> Array.sumBy _.Weight

        let mean (read: PriceEffect -> Estimate) =
            let parts = effects |> Array.map (fun one -> (read one.Effect).Times(one.Weight / total))
            Estimate(parts |> Array.sumBy _.Value, Some(parts |> Array.sumBy _.Error.Value))

        if total > 0.0 then
            let ofVolatility =
                effects[0].Effect.VolatilityChange |> Option.map (fun _ -> mean _.VolatilityChange.Value)

            Some
                {
                    Effect = PriceEffect(mean _.CostOfCapital, mean _.PriceChange, ofVolatility)
                    Weight = total
                }
        else
            None

    let private ofOneKind (parts: TraderCosting[]) : TraderCosting =
        {
            Name = parts[0].Name
            ValueTraded = parts |> Array.sumBy _.ValueTraded
            ValueChange = parts |> Array.sumBy _.ValueChange
            Revenue = parts |> Array.sumBy _.Revenue
            DeadweightLoss = parts |> Array.sumBy _.DeadweightLoss
        }

    /// The costing of several stocks under one proposal. Amounts are sums, and price effects are means by market value.
    let total (costings: TaxCosting seq) : TaxCosting =
        let parts = costings |> Seq.map _.Values |> Seq.toArray

        TaxCosting
            {
                ValueTraded = parts |> Array.sumBy _.ValueTraded
                Base = parts |> Array.sumBy _.Base
                MarketValue = parts |> Array.sumBy _.MarketValue
                RevenueToday = parts |> Array.sumBy _.RevenueToday
                StaticRevenue = parts |> Array.sumBy _.StaticRevenue
                FormulaRevenue = parts |> Array.sumBy _.FormulaRevenue
                Traders = parts |> Array.map _.Traders |> Array.transpose |> Array.map ofOneKind
                Capitalised = parts |> Array.choose _.Capitalised |> weighted
                Equilibrium = parts |> Array.choose _.Equilibrium |> weighted
                Failure = parts |> Array.tryPick _.Failure
            }
