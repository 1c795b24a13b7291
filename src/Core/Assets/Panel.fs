namespace AssetPricing

open System

/// One asset's days. All assets of a panel have the same days.
[<RequireQualifiedAccess>]
type AssetSeries =
    {
        /// Names it in results and messages.
        Name: string
        /// Shares outstanding.
        Shares: float
        /// In currency.
        Prices: float[]
        /// Shares traded. One that is not known is NaN.
        Volumes: float[]
    }

/// The figures of several assets that the calibration matches.
[<RequireQualifiedAccess>]
type PanelFigures =
    {
        /// Each asset's name, and its own figures.
        Markets: (string * MarketFigures) list
        /// Of the daily price changes.
        Correlation: float[,]
    }

/// Reads the figures of a panel.
[<RequireQualifiedAccess>]
module Panel =
    let private checkSeries (days: int) (series: AssetSeries) : Result<unit, ModelError> =
        let whose = " of " + series.Name

        let hasDays (what: string) (values: float[]) =
            require (values.Length = days) (what + whose) (float values.Length) (string days)

        result {
            do! hasDays "number of prices" series.Prices
            do! hasDays "number of volumes" series.Volumes
            let faulty = series.Prices |> Array.tryFind (Double.IsFinite >> not)
            return! finite ("price" + whose) (defaultArg faulty 0.0)
        }

    /// Of series that each have the mean zero and the variance one.
    let private correlations (shocks: float[][]) : float[,] =
        let changes = shocks[0].Length
        let found = Array2D.create shocks.Length shocks.Length 1.0

        let fill (row: int) =
            for column in 0 .. row - 1 do
                found[row, column] <- Square.rowProduct changes 0 shocks[row] shocks[column] / float (changes - 1)
                found[column, row] <- found[row, column]

        Parallel.map fill [| shocks.Length - 1 .. -1 .. 1 |] |> ignore
        found

    /// The figures of each asset, and the correlations of their daily price changes.
    let figures (assets: AssetSeries list) : Result<PanelFigures, ModelError> =
        result {
            do! AssetChecks.count assets.Length
            let days = assets.Head.Prices.Length
            do! all (assets |> Seq.map (checkSeries days))

            // The first day and the mean each take one.
            do!
                if days >= assets.Length + 2 then
                    Ok()
                else
                    invalid
                        $"There are {assets.Length} assets and only {days} days, too few for their covariances."
                        $"Take at least {assets.Length + 2} days, or put the stocks in groups."

            let markets =
                assets
                |> List.map (fun series ->
                    series.Name, Sample(series.Prices, series.Volumes, 1.0).Figures series.Shares)

            let varies (name: string, market: MarketFigures) =
                require
                    (Double.IsFinite market.Volatility && market.Volatility > 0.0)
                    ("volatility of " + name)
                    market.Volatility
                    "above zero: exclude the asset, or put it in a group"

            do! all (Seq.map varies markets)

            let shocks =
                (assets, markets)
                ||> List.map2 (fun series (_, market) ->
                    Array.init (days - 1) (fun day ->
                        (series.Prices[day + 1] - series.Prices[day] - market.MeanReturn) / market.Volatility))
                |> List.toArray

            return { Markets = markets; Correlation = correlations shocks }
        }

    let private mapMarkets (change: MarketFigures -> MarketFigures) (panel: PanelFigures) : PanelFigures =
        { panel with
            Markets = [ for name, market in panel.Markets -> name, change market ]
        }

    /// The figures for one day, from those of rows that each stand for so many days.
    let internal perDay (daysPerRow: float) (panel: PanelFigures) : PanelFigures =
        panel |> mapMarkets _.PerDay(daysPerRow)

    /// One asset's figures as a panel.
    let ofOne (name: string) (market: MarketFigures) : PanelFigures =
        { Markets = [ name, market ]; Correlation = array2D [ [ 1.0 ] ] }

    /// The figures with a yearly return, as a fraction of each mean price, in place of their own mean returns. The
    /// calibration uses only the return of the whole market.
    let withYearlyReturn (yearly: float) (daysPerYear: float) (panel: PanelFigures) : PanelFigures =
        panel |> mapMarkets _.WithYearlyReturn(yearly, daysPerYear)
