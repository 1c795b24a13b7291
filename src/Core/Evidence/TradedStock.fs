namespace AssetPricing

open System
open MathNet.Numerics.Statistics

/// All that is known of one stock.
[<NoEquality; NoComparison>]
type internal StockValues =
    {
        Name: string
        /// Over its own days. A figure that is not known is NaN.
        Figures: MarketFigures
        Paid: PaidMultiples
        /// The days in a year of those figures.
        DaysPerYear: float
        /// Its rows, as a share of the panel's days.
        Presence: float
        /// The time from its first row to its last, as a multiple of the panel's.
        Listed: float
        /// The volatility of its log returns, for one of 250 days a year. NaN if it has too few rows.
        LogVolatility: float
        /// A measured spread, as a fraction of the price.
        Spread: (float * CostSource) option
        Cost: (float * CostSource) option
        IsTaxed: bool
    }

/// One stock of a market on which a tax falls. Build it with the TradedStock module.
[<Sealed>]
type TradedStock internal (values: StockValues) =
    let figures = values.Figures

    member internal _.Values: StockValues = values

    /// The value traded on one of its own days.
    member internal _.OwnValueTraded: float =
        if figures.Turnover > 0.0 then
            values.Paid.Traded * figures.MeanPrice * figures.Turnover
        else
            0.0

    /// Names it in results and messages.
    member _.Name: string = values.Name

    /// The share of the panel's days on which it has a price.
    member _.Presence: float = values.Presence

    /// The price paid times the volume, in currency for each of the panel's days. Zero if no volume is known.
    member this.ValueTraded: float = values.Listed * this.OwnValueTraded

    /// Its mean market value over its own days, in currency. None without a share count.
    member _.ListedValue: float option =
        if figures.Shares > 0.0 then
            Some(values.Paid.Held * figures.MeanPrice * figures.Shares)
        else
            None

    /// The same over all the panel's days, which is its weight in the market.
    member this.MarketValue: float option = this.ListedValue |> Option.map ((*) (min 1.0 values.Listed))

    /// Whether its prices show a volatility. Otherwise its cost is estimated from the other stocks'.
    member _.HasVolatility: bool = values.LogVolatility > 0.0

    /// What one side pays to trade a share, without tax, as a fraction of the price. None until it is stated or
    /// estimated, and for a stock that is never traded.
    member _.ShareCost: float option = values.Cost |> Option.map fst

    /// Where that cost comes from.
    member _.CostSource: CostSource option = values.Cost |> Option.map snd

    /// False if it is exempt under every design, today's law included.
    member _.IsTaxed: bool = values.IsTaxed

    /// Its name, value traded and cost.
    override this.ToString() : string =
        let cost = this.ShareCost |> Option.map show |> Option.defaultValue "unknown"
        $"{this.Name}: {show this.ValueTraded} traded a day, cost of a share {cost}"

/// Describes stocks, and estimates what it costs to trade them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TradedStock =
    /// A stock with these figures on every day of the panel. Shares that are not known are NaN.
    let ofFigures (name: string) (figures: MarketFigures) : TradedStock =
        TradedStock
            {
                Name = name
                Figures = figures
                Paid = PaidMultiples.None
                DaysPerYear = Calendar.TradingDays
                Presence = 1.0
                Listed = 1.0
                LogVolatility = figures.Volatility / figures.MeanPrice
                Spread = None
                Cost = None
                IsTaxed = true
            }

    /// A stock from one or more rows that are each so many days long.
    let private ofRows (daysPerYear: float) (daysPerRow: float) (series: AssetSeries) : TradedStock =
        let prices = series.Prices
        let meanPrice = Array.average prices
        let returns = Array.init (prices.Length - 1) (fun i -> log (prices[i + 1] / prices[i]))
        let dailyVolatility = StockCost.volatility returns / sqrt daysPerRow

        let figures =
            {
                MeanPrice = meanPrice
                MeanReturn = (Array.last prices - prices[0]) / (float returns.Length * daysPerRow)
                Volatility = dailyVolatility * meanPrice
                Shares = series.Shares
                Turnover = ArrayStatistics.Mean(series.Volumes |> Array.filter (Double.IsNaN >> not)) / daysPerRow
            }

        TradedStock
            { (ofFigures series.Name figures).Values with
                DaysPerYear = daysPerYear
                LogVolatility = dailyVolatility * sqrt (daysPerYear / Calendar.TradingDays)
            }

    /// A stock as it is in a base year, from all its rows and their day numbers. It may have none in that year. Only
    /// its mean return, which one year cannot tell, is that of all the rows.
    let internal ofDates (daysPerYear: float) (period: BaseYear) (days: int[]) (series: AssetSeries) : TradedStock =
        let inside = [| 0 .. days.Length - 1 |] |> Array.filter (fun row -> period.Contains days[row])
        let pick (values: 'T[]) : 'T[] = inside |> Array.map (Array.get values)

        if Array.isEmpty inside then
            let unknown =
                {
                    MeanPrice = nan
                    MeanReturn = nan
                    Volatility = nan
                    Shares = nan
                    Turnover = nan
                }

            TradedStock { (ofFigures series.Name unknown).Values with Presence = 0.0; Listed = 0.0 }
        else
            let years = Calendar.years (pick days)
            let own = { series with Prices = pick series.Prices; Volumes = pick series.Volumes }
            let values = (ofRows daysPerYear (years * daysPerYear / float inside.Length) own).Values
            let growth = (Array.last series.Prices - series.Prices[0]) / Array.average series.Prices

            TradedStock
                { values with
                    Figures.MeanReturn = growth * values.Figures.MeanPrice / (Calendar.years days * daysPerYear)
                    Presence = min 1.0 (float inside.Length / float period.Days.Length)
                    Listed = years / Calendar.years period.Days
                }

    /// The stock with its mean prices that were really paid, for a share traded and for a share held.
    let internal withPaidPrices (traded: float option) (held: float option) (stock: TradedStock) : TradedStock =
        let multiple (before: float) =
            Option.fold (fun _ price -> price / stock.Values.Figures.MeanPrice) before

        let paid = stock.Values.Paid

        TradedStock
            { stock.Values with
                Paid = { Traded = multiple paid.Traded traded; Held = multiple paid.Held held }
            }

    let internal withName (name: string) (stock: TradedStock) : TradedStock =
        TradedStock { stock.Values with Name = name }

    /// The stock with a stated share count and turnover in place of its own.
    let internal withCounts (shares: float option) (turnover: float option) (stock: TradedStock) : TradedStock =
        let figures = stock.Values.Figures

        TradedStock
            { stock.Values with
                Figures.Shares = defaultArg shares figures.Shares
                Figures.Turnover = defaultArg turnover figures.Turnover
            }

    /// A stock from the prices paid and its volumes on each of a panel's days. Its price is NaN on a day on which it is
    /// not listed, and its shares are NaN if they are not known.
    let ofSeries (series: AssetSeries) : Result<TradedStock, ModelError> =
        let days =
            [| 0 .. series.Prices.Length - 1 |]
            |> Array.filter (fun day -> not (Double.IsNaN series.Prices[day]))

        let onDays (values: float[]) = days |> Array.map (Array.get values)
        let whose = " of " + series.Name

        result {
            let count = series.Volumes.Length
            do! require (count = series.Prices.Length) ("number of volumes" + whose) (float count) "that of the prices"
            do! positive ("number of prices" + whose) (float days.Length)
            let own = { series with Prices = onDays series.Prices; Volumes = onDays series.Volumes }
            let traded = Array.zip own.Prices own.Volumes |> Array.filter (snd >> Double.IsNaN >> not)
            do! all (own.Prices |> Seq.map (positive ("price" + whose)))
            do! all (traded |> Seq.map (snd >> nonNegative ("volume" + whose)))
            let volume = Array.sumBy snd traded

            let paid =
                if volume > 0.0 then
                    Some(Array.sumBy (fun (price, shares) -> price * shares) traded / volume)
                else
                    None

            let presence = float days.Length / float count
            let values = (ofRows Calendar.TradingDays 1.0 own).Values
            return TradedStock { values with Presence = presence; Listed = presence } |> withPaidPrices paid None
        }

    /// Gives the usual quoted spread over the midpoint, which comes before any other in the estimate of its cost.
    let withQuotedSpread (spread: float) (stock: TradedStock) : TradedStock =
        TradedStock { stock.Values with Spread = Some(spread, CostSource.Quotes) }

    let internal withBarArray (bars: Edge.Bar[]) (stock: TradedStock) : TradedStock =
        let measured () =
            StockCost.spreadOfBars bars |> Option.map (fun spread -> spread, CostSource.Edge)

        TradedStock { stock.Values with Spread = stock.Values.Spread |> Option.orElseWith measured }

    /// Gives each period's open, high, low and close, in order, with NaN for one that is not known. The estimate of its
    /// cost takes the spread that they show, if that can be told from noise.
    let withBars (bars: (float * float * float * float) seq) (stock: TradedStock) : TradedStock =
        let barOf (opening: float, high: float, low: float, close: float) : Edge.Bar =
            { Open = opening; High = high; Low = low; Close = close }

        withBarArray (bars |> Seq.map barOf |> Seq.toArray) stock

    /// States what one side pays to trade a share, without tax, as a fraction of the price.
    let withShareCost (fraction: float) (stock: TradedStock) : TradedStock =
        TradedStock { stock.Values with Cost = Some(fraction, CostSource.Stated) }

    /// Exempts the stock from every tax, an existing one included. TaxDesign.withExempt does so for one design.
    let exempt (stock: TradedStock) : TradedStock = TradedStock { stock.Values with IsTaxed = false }

    /// The mean cost of a share of those that have one, weighted by value traded. Zero if none is traded.
    let meanShareCost (stocks: TradedStock seq) : float =
        let known =
            stocks |> Seq.filter (fun stock -> stock.ShareCost.IsSome && stock.ValueTraded > 0.0) |> Seq.toArray

        let total = known |> Array.sumBy _.ValueTraded
        known |> Array.sumBy (fun stock -> stock.ValueTraded / total * stock.ShareCost.Value)

    /// Estimates the cost of each stock that is traded and has no stated one. The formula is in dollars, so it takes
    /// the dollars for one unit of the prices. A stock without a volatility is given the median of the others'.
    let estimateCosts (dollarRate: float) (stocks: TradedStock seq) : Result<TradedStock[], ModelError> =
        let stocks = Seq.toArray stocks

        let usualVolatility =
            stocks
            |> Array.filter _.HasVolatility
            |> Array.map _.Values.LogVolatility
            |> ArrayStatistics.MedianInplace

        let estimate (stock: TradedStock) =
            let volatility = if stock.HasVolatility then stock.Values.LogVolatility else usualVolatility
            let dollars = dollarRate * stock.OwnValueTraded * stock.Values.DaysPerYear / Calendar.TradingDays

            if stock.ShareCost.IsSome || stock.OwnValueTraded = 0.0 then
                Ok stock
            elif volatility > 0.0 then
                let cost = StockCost.estimate volatility dollars stock.Values.Spread
                Ok(TradedStock { stock.Values with Cost = Some cost })
            else
                invalid
                    ("The prices of " + stock.Name + " show no volatility, so its cost cannot be estimated.")
                    "State a cost, or give more days."

        positive "dollar rate" dollarRate |> Result.bind (fun () -> stocks |> Seq.map estimate |> collect)
