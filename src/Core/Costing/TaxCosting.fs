namespace AssetPricing

/// A price effect, over the market value for which it is known.
[<NoEquality; NoComparison>]
type internal CoveredEffect = { Effect: PriceEffect; MarketValue: float }

/// All that one proposal does to some stocks. Amounts are in currency a day.
[<NoEquality; NoComparison>]
type internal CostingValues =
    {
        ValueTraded: float
        Base: float
        MarketValue: float
        StaticRevenue: float
        Revenue: Estimate
        FormulaRevenue: float
        DeadweightLoss: float
        /// The change in the value traded.
        Change: Estimate
        Capitalised: CoveredEffect option
        Equilibrium: CoveredEffect option
        Failure: ModelError option
    }

/// What a proposed tax does to one stock, or to several together. It replaces any existing tax.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type TaxCosting internal (values: CostingValues) =
    member internal _.Values: CostingValues = values

    /// The value traded today that would bear the tax, in currency a day. Each trade counts once.
    member _.Base: float = values.Base

    /// What the tax would bring in if nobody reacted, in currency a day.
    member _.StaticRevenue: float = values.StaticRevenue

    /// What it brings in after they do.
    member _.Revenue: Estimate = values.Revenue

    /// What it would bring in at a constant elasticity, as revenue estimators assume.
    member _.FormulaRevenue: float = values.FormulaRevenue

    /// The welfare loss that the tax adds to no tax, less its revenue, in currency a day.
    member _.DeadweightLoss: float = values.DeadweightLoss

    /// The change in the value traded, as a fraction of all of it, the exempt part included.
    member _.VolumeChange: Estimate =
        values.Change.Times(if values.ValueTraded > 0.0 then 1.0 / values.ValueTraded else 0.0)

    /// The effect on the price if holders bear all the tax, weighted by market value. It needs share counts.
    member _.Capitalised: PriceEffect option = values.Capitalised |> Option.map _.Effect

    /// The same in equilibrium. It also needs a positive expected return, and for most costs an elasticity.
    member _.Equilibrium: PriceEffect option = values.Equilibrium |> Option.map _.Effect

    /// The share of the known market value that the capitalised effect covers.
    member _.CapitalisedCoverage: float =
        values.Capitalised |> Option.fold (fun _ known -> known.MarketValue / values.MarketValue) 0.0

    /// The share of it that the effect in equilibrium covers.
    member _.EquilibriumCoverage: float =
        values.Equilibrium |> Option.fold (fun _ known -> known.MarketValue / values.MarketValue) 0.0

    /// Why a price effect is missing, for the first stock that lacks one.
    member _.Failure: ModelError option = values.Failure

    member internal this.Summary: string =
        $"Tax costing: revenue {this.Revenue} a day, change in volume {this.VolumeChange}"

    /// The revenue and the change in volume, with their errors.
    override this.ToString() : string = this.Summary

/// A whole market under one rate on each side.
[<Sealed>]
type CostingPoint internal (rate: float, revenue: float, volumeChange: float, priceChange: float option) =
    /// The fraction of the price that each side pays.
    member _.Rate: float = rate

    /// In currency a day.
    member _.Revenue: float = revenue

    /// As a fraction of all the value traded.
    member _.VolumeChange: float = volumeChange

    /// The capitalised change in the price, weighted by market value. None without share counts.
    member _.PriceChange: float option = priceChange

    /// The rate and its revenue.
    override _.ToString() : string = $"A rate of {show rate} brings in {show revenue} a day"

/// Adds up costings.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TaxCosting =
    /// Errors are added too, since the stocks share the curves from which they come.
    let private add (estimates: Estimate[]) : Estimate =
        Estimate(Array.sumBy (fun (one: Estimate) -> one.Value) estimates, Some(estimates |> Array.sumBy _.Error.Value))

    let private weighted (effects: CoveredEffect[]) : CoveredEffect option =
        let total = effects |> Array.sumBy _.MarketValue

        let mean (read: PriceEffect -> Estimate) =
            effects |> Array.map (fun one -> (read one.Effect).Times(one.MarketValue / total)) |> add

        Array.tryHead effects
        |> Option.map (fun first ->
            let ofVolatility = first.Effect.VolatilityChange |> Option.map (fun _ -> mean _.VolatilityChange.Value)

            {
                Effect = PriceEffect(mean _.CostOfCapital, mean _.PriceChange, ofVolatility)
                MarketValue = total
            })

    /// The costing of several stocks under one proposal. Amounts are sums, and price effects are means by market value.
    let total (costings: TaxCosting seq) : TaxCosting =
        let parts = costings |> Seq.map _.Values |> Seq.toArray

        TaxCosting
            {
                ValueTraded = parts |> Array.sumBy _.ValueTraded
                Base = parts |> Array.sumBy _.Base
                MarketValue = parts |> Array.sumBy _.MarketValue
                StaticRevenue = parts |> Array.sumBy _.StaticRevenue
                Revenue = parts |> Array.map _.Revenue |> add
                FormulaRevenue = parts |> Array.sumBy _.FormulaRevenue
                DeadweightLoss = parts |> Array.sumBy _.DeadweightLoss
                Change = parts |> Array.map _.Change |> add
                Capitalised = parts |> Array.choose _.Capitalised |> weighted
                Equilibrium = parts |> Array.choose _.Equilibrium |> weighted
                Failure = parts |> Array.tryPick _.Failure
            }
