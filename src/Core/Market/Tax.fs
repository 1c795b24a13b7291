namespace AssetPricing

/// What each side of a trade pays, as a fraction of the price.
[<RequireQualifiedAccess>]
type TaxRates =
    {
        /// On each share bought.
        Buyer: float
        /// On each share sold.
        Seller: float
    }

    /// Trades, revenue and welfare depend on this alone.
    member this.Mean: float = 0.5 * (this.Buyer + this.Seller)

/// Transaction taxes. A rate times the economy's price is added to the cost as a proportional term.
[<RequireQualifiedAccess>]
module Tax =
    /// No tax.
    let none: TaxRates = { Buyer = 0.0; Seller = 0.0 }

    /// Buyer and seller each pay this fraction of the price.
    let onEachSide (rate: float) : TaxRates = { Buyer = rate; Seller = rate }

    /// The buyer alone pays this fraction of the price.
    let onBuyers (rate: float) : TaxRates = { Buyer = rate; Seller = 0.0 }

    /// The seller alone pays this fraction of the price.
    let onSellers (rate: float) : TaxRates = { Buyer = 0.0; Seller = rate }

    let internal check (rates: TaxRates) : Result<unit, ModelError> =
        all [ within "buyer's tax rate" 0.0 1.0 rates.Buyer; within "seller's tax rate" 0.0 1.0 rates.Seller ]
