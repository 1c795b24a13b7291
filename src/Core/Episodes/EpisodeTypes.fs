namespace AssetPricing

open System

/// One day of a stock. What is not known is NaN.
[<Struct; RequireQualifiedAccess>]
type StockDay =
    {
        Date: DateOnly
        /// The close, adjusted for splits.
        Price: float
        /// The shares traded, on the same basis.
        Volume: float
        /// The day's highest price over its lowest.
        HighOverLow: float
    }

/// A stock's days, in order.
[<RequireQualifiedAccess>]
type StockHistory = { Name: string; Rows: StockDay[] }

/// A past change of tax, with the stocks that it fell on and those that it did not.
[<RequireQualifiedAccess>]
type Episode =
    {
        /// The first day under the new tax.
        Date: DateOnly
        /// The window on each side of it.
        Months: int
        /// The dates of other changes, for either side. No false date's window holds one.
        OtherChanges: DateOnly[]
        Taxed: StockHistory[]
        Controls: StockHistory[]
    }

/// The gap between taxed stocks and controls in one month, against the months before the change.
[<RequireQualifiedAccess>]
type MonthlyGap =
    {
        /// 0 is the first month under the new tax.
        Month: int
        /// In logarithms.
        Effect: float
        /// From the same month around the false dates, if there are enough.
        StandardError: float option
    }

/// What a change did to an outcome of the taxed stocks, against the controls.
[<RequireQualifiedAccess>]
type MeasuredEffect =
    {
        /// In logarithms.
        Effect: float
        /// The root mean square of the estimates at false dates. None with fewer than six.
        StandardError: float option
        /// The error if stocks were independent. They are not, so it understates the uncertainty.
        ClusteredError: float
        /// The false dates, each with its estimate.
        Placebos: (DateOnly * float)[]
        Months: MonthlyGap[]
        /// Whether the gap moved before the date by more than twice as much as it does before false ones.
        WasDrifting: bool
        /// The stocks with too few rows on a side of the date.
        LeftOut: string[]
    }

/// The taxed stocks' mean log return less the controls' on one day.
[<RequireQualifiedAccess>]
type NewsReturn =
    {
        /// The first day, from that of the news, on which both sides have prices.
        Date: DateOnly
        Effect: float
        /// The standard deviation of that gap over up to 250 days before.
        StandardError: float
    }

/// What a costing predicts for the mean stock, in logarithms, as an episode measures it.
[<RequireQualifiedAccess>]
type PredictedEffect = { Volume: float; Price: float option }
