namespace AssetPricing

open System
open System.ComponentModel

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

    /// While a tax lowers the turnover by less than this share, its deadweight loss is too small a difference of two
    /// losses that were solved on a grid.
    [<Literal>]
    let private SmallFall = 0.1

    /// The loss that a tax adds, less its revenue. The takings are what its rates would bring at the turnover without
    /// it, under it, and under half of it.
    let internal deadweight
        (isOnGrid: bool)
        (addedLoss: float)
        (without: float, under: float)
        (halfway: unit -> Result<float, ModelError>)
        : Result<float, ModelError> =
        // The loss is concave in the tax, so only rounding could make either negative.
        if isOnGrid && without - under < SmallFall * without then
            // The loss grows with the tax at the rate of the takings, so Simpson's rule gives it.
            halfway () |> Result.map (fun middle -> Math.Max(0.0, (without + 4.0 * middle - 5.0 * under) / 6.0))
        else
            Ok(Math.Max(0.0, addedLoss - under))

    let private taxedBy (rate: float) (untaxed: LongRunEquilibrium) : Result<LongRunEquilibrium, ModelError> =
        within "tax rate" 0.0 1.0 rate
        |> Result.bind (fun () -> LongRun.withFurther (rate * untaxed.Economy.Price) untaxed)

    let private takings (rate: float) (market: LongRunEquilibrium) : float =
        market.Payers * (rate * market.Economy.Price) * market.Turnover

    /// The outcome, with the deadweight loss as the difference of the welfare losses.
    let internal solve (rate: float) (untaxed: LongRunEquilibrium) : Result<TaxOutcome, ModelError> =
        taxedBy rate untaxed
        |> Result.map (fun taxed ->
            let lost = Math.Max(0.0, taxed.WelfareLoss - untaxed.WelfareLoss - takings rate taxed)

            {
                Rate = rate
                LongRun = taxed
                Revenue = takings rate taxed
                DeadweightLoss = lost
            })

    /// The outcome, given the long run without the tax and with it.
    let internal outcome
        (rate: float)
        (untaxed: LongRunEquilibrium)
        (taxed: LongRunEquilibrium)
        : Result<TaxOutcome, ModelError> =
        deadweight
            untaxed.Faded.IsSome
            (taxed.WelfareLoss - untaxed.WelfareLoss)
            (takings rate untaxed, takings rate taxed)
            (fun () -> taxedBy (0.5 * rate) untaxed |> Result.map (takings rate))
        |> Result.map (fun lost ->
            {
                Rate = rate
                LongRun = taxed
                Revenue = takings rate taxed
                DeadweightLoss = lost
            })

    /// What a tax that each side pays does to the untaxed market's turnover and welfare. Needs fade as they did.
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let apply (rate: float) (untaxed: LongRunEquilibrium) : Result<TaxOutcome, ModelError> =
        taxedBy rate untaxed |> Result.bind (outcome rate untaxed)

    /// How far the quoted price moves, in currency, beyond its move under the mean of both rates. It falls when the
    /// buyer pays more.
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let quoteShift (rates: TaxRates) (economy: Economy) : float = 0.5 * (rates.Seller - rates.Buyer) * economy.Price

    /// The revenue less the true loss that a tax adds, in currency a day, when a share of each trading need is a
    /// mistaken belief. Without such beliefs it is minus the deadweight loss.
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let netWelfare
        (speculativeShare: float)
        (untaxed: LongRunEquilibrium)
        (taxed: TaxOutcome)
        : Result<float, ModelError> =
        let harmOfBeliefs (market: LongRunEquilibrium) =
            LongRun.trueLoss speculativeShare market |> Result.map (fun loss -> loss - market.WelfareLoss)

        result {
            let! before = harmOfBeliefs untaxed
            let! after = harmOfBeliefs taxed.LongRun
            return before - after - taxed.DeadweightLoss
        }
