namespace AssetPricing

open System
open MathNet.Numerics.Statistics

/// The figures of a stock that the calibration matches.
type MarketFigures =
    {
        /// The mean price, in currency.
        MeanPrice: float
        /// The mean daily price change, in currency.
        MeanReturn: float
        /// The standard deviation of daily price changes, in currency.
        Volatility: float
        /// Shares outstanding.
        Shares: float
        /// The mean number of shares traded a day.
        Turnover: float
    }

    /// The figures with a yearly return, as a fraction of the mean price, in place of their own mean return.
    member internal this.WithYearlyReturn(yearly: float, daysPerYear: float) : MarketFigures =
        { this with MeanReturn = yearly * this.MeanPrice / daysPerYear }

    /// The figures for one day, from those of rows that each stand for so many days.
    member internal this.PerDay(daysPerRow: float) : MarketFigures =
        { this with
            MeanReturn = this.MeanReturn / daysPerRow
            Volatility = this.Volatility / sqrt daysPerRow
            Turnover = this.Turnover / daysPerRow
        }

/// A stock's prices and volumes, on rows that each stand for so many days. A volume that is not known is NaN.
[<Sealed>]
type internal Sample(prices: float[], volumes: float[], daysPerRow: float) =
    let changes = Array.init (prices.Length - 1) (fun i -> prices[i + 1] - prices[i])

    let figures (shares: float) (levels: float[]) (moves: float[]) (traded: float[]) : MarketFigures =
        let stated = traded |> Array.filter (Double.IsNaN >> not)

        {
            MeanPrice = Array.average levels
            MeanReturn = Array.average moves
            Volatility = ArrayStatistics.StandardDeviation moves
            Shares = shares
            Turnover = if stated.Length = 0 then nan else Array.average stated
        }
            .PerDay(daysPerRow)

    member _.Changes: int = changes.Length

    member _.Figures(shares: float) : MarketFigures =
        { figures shares prices changes volumes with
            MeanReturn = (Array.last prices - prices[0]) / (float changes.Length * daysPerRow)
        }

    /// The figures of one circular block resample. A day keeps its price, its price change and its volume together.
    /// Turnover moves in proportion from the given one, which need not be the sample's.
    member this.Resample(whole: MarketFigures, blockLength: int, seed: int64, index: int) : MarketFigures =
        let key = Noise.derive (Noise.stream seed "bootstrap") (int64 index)

        let days =
            Array.init changes.Length (fun i ->
                let start = int (Noise.uniform key (int64 (i / blockLength)) * float changes.Length)
                (start + i % blockLength) % changes.Length)

        let pick (values: float[]) (offset: int) = days |> Array.map (fun day -> values[day + offset])
        let drawn = figures whole.Shares (pick prices 1) (pick changes 0) (pick volumes 1)
        let change = drawn.Turnover / this.Figures(whole.Shares).Turnover

        { drawn with
            Turnover = whole.Turnover * (if Double.IsFinite change then change else 1.0)
        }

/// Statistics of daily series.
module internal Series =
    /// The autocorrelation at lags 0 to the given one, or nothing if the series is constant.
    let autocorrelation (values: float[]) (lags: int) : float[] =
        let mean = Array.average values
        let centred = values |> Array.map (fun value -> value - mean)

        let covariance (lag: int) =
            let mutable sum = 0.0

            for i in lag .. centred.Length - 1 do
                sum <- sum + centred[i] * centred[i - lag]

            sum

        let variance = covariance 0
        // Rounding in the mean leaves a constant series with a variance.
        let varies = variance > 0.0 && Array.min values < Array.max values

        if varies then
            Array.init (min (lags + 1) values.Length) (fun lag -> covariance lag / variance)
        else
            [||]

    /// The central percentile interval that covers a share of the values.
    let interval (values: float[]) (level: float) : float * float =
        Statistics.Quantile(values, 0.5 - 0.5 * level), Statistics.Quantile(values, 0.5 + 0.5 * level)
