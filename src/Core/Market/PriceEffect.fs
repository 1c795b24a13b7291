namespace AssetPricing

/// What a change of tax does to the price of a stock that pays dividends for ever.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type PriceEffect internal (costOfCapital: Estimate, priceChange: Estimate, volatilityChange: Estimate option) =
    /// The change Δ in the yearly return that holders ask for, as a fraction of the price.
    member _.CostOfCapital: Estimate = costOfCapital

    /// The change in the price, as a fraction of it: −Δ/(yield + Δ).
    member _.PriceChange: Estimate = priceChange

    /// The change in the volatility, as a fraction of it. None where the tax is only capitalised.
    member _.VolatilityChange: Estimate option = volatilityChange

    /// The same with a further relative error.
    member internal _.Widened(relative: float) : PriceEffect =
        let widen (change: Estimate) =
            Estimate(change.Value, change.Error |> Option.map ((+) (relative * abs change.Value)))

        PriceEffect(widen costOfCapital, widen priceChange, Option.map widen volatilityChange)

    member internal _.Summary: string =
        $"Price effect: price change {priceChange}, cost of capital {costOfCapital} a year"

    /// Both changes, with their errors.
    override this.ToString() : string = this.Summary

/// The two methods for a tax's effect on the price. They are no bounds: either can be the larger.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PriceEffect =
    let private notPerpetual () : Result<'T, ModelError> =
        invalid "A price effect is that of a perpetual stock." "Give it Horizon.perpetual."

    let internal yieldOf (horizon: Horizon) : Result<float, ModelError> =
        match horizon.DividendYield with
        | Some yearly -> horizon.Check() |> Result.map (fun () -> yearly)
        | None -> notPerpetual ()

    let internal ofCostOfCapital
        (dividendYield: float)
        (volatilityChange: Estimate option)
        (added: Estimate)
        : Result<PriceEffect, ModelError> =
        let after = dividendYield + added.Value

        if after > 0.0 then
            let error = added.Error |> Option.map ((*) (dividendYield / (after * after)))
            Ok(PriceEffect(added, Estimate(0.0 - added.Value / after, error), volatilityChange))
        else
            fail
                ErrorKind.NoEquilibrium
                ("The cost of capital would fall by "
                 + show -added.Value
                 + " a year, which is more than the dividend yield, so the price would have no bound.")
                "State a higher dividend yield, or a smaller change of tax."

    /// Capitalises a change in the revenue of a day.
    let internal ofRevenue (horizon: Horizon) (marketValue: float) (added: Estimate) : Result<PriceEffect, ModelError> =
        match horizon.DividendYield with
        | Some yearly -> added.Times(yearly * horizon.Days / marketValue) |> ofCostOfCapital yearly None
        | None -> notPerpetual ()

    /// Holders bear all the tax that will ever be paid, as revenue estimators assume. The cost of capital then rises by
    /// the added revenue of a year over the market value.
    let capitalised (horizon: Horizon) (effect: TaxEffect) : Result<PriceEffect, ModelError> =
        horizon.Check()
        |> Result.bind (fun () -> ofRevenue horizon effect.Before.MarketValue effect.RevenueChange)

    /// The cost of capital rises by the change in the liquidity premium, between a market's solutions for this horizon
    /// before and after. That works through the volatility, and is nearly proportional to the gap in risk aversion.
    let inEquilibrium (horizon: Horizon) (before: Solution) (after: Solution) : Result<PriceEffect, ModelError> =
        let change (read: Solution -> Estimate) =
            let error =
                if obj.ReferenceEquals(before, after) then
                    Some 0.0
                else
                    Option.map2 (+) (read before).Error (read after).Error

            Estimate((read after).Value - (read before).Value, error)

        let isOfHorizon (solved: Solution) =
            solved.Model.IsPerpetual && solved.Model.Horizon = horizon.Days

        result {
            let! yearly = yieldOf horizon

            do!
                if isOfHorizon before && isOfHorizon after then
                    Ok()
                else
                    invalid "A solution is for another horizon." "Solve both markets for this one."

            let ofVolatility = (change _.VolatilityAdjustment).Times(1.0 / before.Initial.Volatility)

            return!
                change (fun solved -> solved.LiquidityPremium(yearly * horizon.Days))
                |> ofCostOfCapital yearly (Some ofVolatility)
        }
