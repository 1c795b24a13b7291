namespace AssetPricing

/// How a method lets its solution be read.
[<NoEquality; NoComparison>]
type internal Reader =
    {
        /// The market at a time, a need, the positions of all agents but the last, and the factors.
        At: float -> float -> float seq -> float seq -> Result<Snapshot, ModelError>
        /// Whether that needs no further solve, at a time, a need and those positions.
        IsAtHand: float -> float -> float seq -> bool
        Simulate: BrownianPath -> int -> Result<Snapshot[], ModelError>
        /// The number of equal steps at whose ends the solution is known, unless it is known at all times.
        FixedSteps: int option
    }

/// A market's equilibrium with prices, whichever method found it. A tax counts by the mean of its two sides, so every
/// price here is the one under a tax that buyer and seller share equally. QuotedPrice alone depends on who pays.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type Solution
    internal
    (market: Market, method: string, initial: Lazy<Snapshot>, price: Estimate, volatility: Estimate, reader: Reader) =

    /// The market over the horizon that was solved.
    member internal _.Market: Market = market

    member internal _.Reader: Reader = reader

    /// The name of the method that found it.
    member _.Method: string = method

    /// The market at time zero, after any bulk trade.
    member _.Initial: Snapshot = initial.Value

    /// S₀ − S̄₀: what trading costs add to the price, in currency, if both sides share any tax equally.
    member _.PriceAdjustment: Estimate = price

    /// σ₀ − σ̄₀: what they add to its volatility, in currency per √day.
    member _.VolatilityAdjustment: Estimate = volatility

    /// The price at which shares change hands at time zero, before tax. It is Initial.Price, less half of what the
    /// buyer pays more in tax than the seller. None if the agents pay different multiples of a one-sided tax.
    member _.QuotedPrice: Estimate option =
        market.QuoteShift |> Option.map (fun shift -> Estimate(initial.Value.Price + shift, price.Error))

    /// The yearly return that trading costs add, as a fraction of the price.
    member _.LiquidityPremium(daysPerYear: float) : Estimate = price.Times(market.Premium(1.0, daysPerYear))

    /// The market at a time, a need (z, or W if needs are permanent), the positions of all agents but the last, and the
    /// factors. Where needs fade, the price is the one at W = z. It leaves out what random volatility has added to the
    /// dividend on the way.
    member _.At(time: float, need: float, positions: float seq, factors: float seq) : Result<Snapshot, ModelError> =
        reader.At time need positions factors

    /// The same for two agents and no factors, given the first agent's shares.
    member _.At(time: float, need: float, position: float) : Result<Snapshot, ModelError> =
        reader.At time need [ position ] []

    /// Whether At needs no further solve there.
    member internal _.IsAtHand(time: float, need: float, position: float) : bool =
        reader.IsAtHand time need [ position ]

    /// The market along a Brownian path, at time zero and after each of some equal steps up to the horizon. For a
    /// perpetual stock each step is a day. Where needs fade, their state z is each snapshot's last factor.
    member _.Simulate(path: BrownianPath, steps: int) : Result<Snapshot[], ModelError> = reader.Simulate path steps

    member internal this.Summary: string =
        let life =
            if market.IsPerpetual then
                "of a perpetual stock"
            else
                "over " + show market.Days + " days"

        let quoted =
            match this.QuotedPrice with
            | Some quote when market.QuoteShift <> Some 0.0 ->
                $" under an equally shared tax, quoted price {show quote.Value}"
            | _ -> ""

        $"Equilibrium {life}, by {method}: price {show this.Initial.Price}{quoted}, "
        + $"price adjustment {price}, volatility adjustment {volatility}"

    /// The price and both adjustments, with their errors.
    override this.ToString() : string = this.Summary
