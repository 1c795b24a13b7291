namespace AssetPricing

open System

/// A market under one rate of a transaction tax.
[<NoEquality; NoComparison>]
type TaxOutcome =
    {
        /// The fraction of the price that is paid on each share bought or sold.
        Rate: float
        /// The long-run equilibrium with the tax as part of the cost.
        LongRun: LongRunEquilibrium
        /// What buyer and seller pay together, in currency a day.
        Revenue: float
        /// The welfare loss that the tax adds, less its revenue, in currency a day.
        DeadweightLoss: float
    }

/// A transaction tax: the rate times the economy's price, added to the cost as a proportional term. The agents stay
/// as they are. For its effect on prices, solve a finite horizon with the outcome's LongRun.Cost.
[<RequireQualifiedAccess>]
module Tax =
    /// What a tax does to the untaxed market's turnover and welfare.
    let apply (rate: float) (untaxed: LongRunEquilibrium) : Result<TaxOutcome, ModelError> =
        result {
            do! within "tax rate" 0.0 1.0 rate
            let perShare = rate * untaxed.Economy.Price
            let! taxed = LongRun.solve untaxed.Economy (Cost(untaxed.Cost.Spread + perShare, untaxed.Cost.Terms))
            let revenue = 2.0 * perShare * taxed.Turnover
            // The loss is concave in the tax, so only rounding could make this negative.
            let deadweight = Math.Max(0.0, taxed.WelfareLoss - untaxed.WelfareLoss - revenue)
            return { Rate = rate; LongRun = taxed; Revenue = revenue; DeadweightLoss = deadweight }
        }
