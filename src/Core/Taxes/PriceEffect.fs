namespace AssetPricing

/// What a change of tax does to the price of a stock that pays dividends for ever.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type PriceEffect internal (costOfCapital: Estimate, priceChange: Estimate, volatilityChange: Estimate option) =
    /// The change in the yearly return that holders ask for, as a fraction of the price.
    member _.CostOfCapital: Estimate = costOfCapital

    /// The change in the price, as a fraction of it.
    member _.PriceChange: Estimate = priceChange

    /// The change in the volatility, as a fraction of it. None where the tax is only capitalised.
    member _.VolatilityChange: Estimate option = volatilityChange

    member internal _.Summary: string =
        $"Price effect: price change {priceChange}, cost of capital {costOfCapital} a year"

    /// Both changes, with their errors.
    override this.ToString() : string = this.Summary

/// What a tax adds to no tax, in a perpetual stock's equilibrium.
[<NoEquality; NoComparison>]
type internal TaxRise =
    {
        /// Δ: the yearly return, as a fraction of the price.
        CostOfCapital: Estimate
        /// As a fraction of the volatility without tax.
        Volatility: Estimate
    }

    static member None: TaxRise =
        {
            CostOfCapital = Estimate(0.0, Some 0.0)
            Volatility = Estimate(0.0, Some 0.0)
        }

/// The two methods for a tax's effect on the price. Each gives the rise Δ in the yearly cost of capital over no tax,
/// and the price is in proportion to 1/(yield + Δ). They are no bounds: either can be the larger.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PriceEffect =
    let internal yieldOf (horizon: Horizon) : Result<float, ModelError> =
        match horizon.DividendYield with
        | Some yearly -> horizon.Check() |> Result.map (fun () -> yearly)
        | None -> invalid "A price effect is that of a perpetual stock." "Give it Horizon.perpetual."

    /// Holders leave the market once in a holding period, and sell to newcomers. Trades that hedge a need cancel on
    /// average, which leaves Amihud and Mendelson's formula: Δ is the tax on a round trip over the holding period. The
    /// horizon must be a perpetual one. It returns the changes in Δ and in the price.
    let internal capitalisedChanges (horizon: Horizon) (before: TaxRates) (after: TaxRates) : struct (float * float) =
        let rise (tax: TaxRates) = (tax.Buyer + tax.Seller) / horizon.HoldingPeriod
        let added = rise after - rise before
        struct (added, 0.0 - added / (horizon.DividendYield.Value + rise after))

    let internal ofHoldingPeriod (horizon: Horizon) (before: TaxRates) (after: TaxRates) : PriceEffect =
        let struct (ofCapital, ofPrice) = capitalisedChanges horizon before after
        PriceEffect(Estimate(ofCapital, Some 0.0), Estimate(ofPrice, Some 0.0), None)

    /// Holders bear the tax on one purchase and one sale in each of the horizon's holding periods.
    let capitalised (horizon: Horizon) (effect: TaxEffect) : Result<PriceEffect, ModelError> =
        yieldOf horizon
        |> Result.map (fun _ -> ofHoldingPeriod horizon effect.Before.Market.Tax effect.After.Market.Tax)

    /// One solution's error cancels against itself.
    let private change (before: Estimate) (after: Estimate) : Estimate =
        let error = if before.Value = after.Value then Some 0.0 else Option.map2 (+) before.Error after.Error
        Estimate(after.Value - before.Value, error)

    /// The horizon must be the perpetual one that both were solved for.
    let internal riseOver (horizon: Horizon) (untaxed: Solution) (taxed: Solution) : TaxRise =
        let premium (solved: Solution) =
            solved.LiquidityPremium(horizon.DividendYield.Value * horizon.Days)

        {
            CostOfCapital = change (premium untaxed) (premium taxed)
            Volatility =
                (change untaxed.VolatilityAdjustment taxed.VolatilityAdjustment).Times(1.0 / untaxed.Initial.Volatility)
        }

    /// The effect in equilibrium at a dividend yield.
    let internal ofRises (dividendYield: float) (before: TaxRise) (after: TaxRise) : Result<PriceEffect, ModelError> =
        let added = change before.CostOfCapital after.CostOfCapital
        let yieldAfter = dividendYield + after.CostOfCapital.Value
        let priceChange = 0.0 - added.Value / yieldAfter
        let errorOf (ofAdded: float) (ofAfter: float) = (ofAdded + abs priceChange * ofAfter) / yieldAfter
        let error = Option.map2 errorOf added.Error after.CostOfCapital.Error

        let ofVolatility =
            (change before.Volatility after.Volatility).Times(1.0 / (1.0 + before.Volatility.Value))

        if yieldAfter > 0.0 && dividendYield + before.CostOfCapital.Value > 0.0 then
            Ok(PriceEffect(added, Estimate(priceChange, error), Some ofVolatility))
        else
            fail
                ErrorKind.NoEquilibrium
                "The tax lowers the cost of capital by more than the dividend yield, so the price has no bound."
                "State a higher dividend yield, or a lower tax."

    /// The same from the market's solutions without any tax, before and after.
    let internal ofSolutions
        (horizon: Horizon)
        (untaxed: Solution)
        (before: Solution)
        (after: Solution)
        : Result<PriceEffect, ModelError> =
        yieldOf horizon
        |> Result.bind (fun yearly -> ofRises yearly (riseOver horizon untaxed before) (riseOver horizon untaxed after))

    /// The cost of capital rises with the liquidity premium, between a market's solutions for this horizon before and
    /// after. That works through the volatility, and is nearly proportional to the gap in risk aversion. If both bear a
    /// tax, it also solves the market without one.
    let inEquilibrium (horizon: Horizon) (before: Solution) (after: Solution) : Result<PriceEffect, ModelError> =
        let isOfHorizon (solved: Solution) =
            solved.Market.IsPerpetual && solved.Market.Days = horizon.Days

        result {
            let! _ = yieldOf horizon

            do!
                if isOfHorizon before && isOfHorizon after then
                    Ok()
                else
                    invalid "A solution is for another horizon." "Solve both markets for this one."

            let! untaxed =
                match [ before; after ] |> List.tryFind (fun solved -> solved.Market.Tax.Mean = 0.0) with
                | Some solved -> Ok solved
                | None -> before.Market |> Market.withTax Tax.none |> Market.solve horizon

            return! ofSolutions horizon untaxed before after
        }
