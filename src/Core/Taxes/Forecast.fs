namespace AssetPricing

open System

/// The years of a budget, and what is assumed of them.
[<RequireQualifiedAccess>]
type Forecast =
    {
        /// The first day of the first year.
        Start: DateOnly
        Years: int
        /// The yearly growth of the value traded.
        Growth: float
        /// The day at which the costing's amounts stand, such as the middle of its base year.
        BaseDate: DateOnly
        /// The share of a change in revenue that other taxes lose.
        Offset: float
        /// The trading days in a year.
        DaysPerYear: float
    }

/// One year of a forecast. Amounts are in the unit of the prices.
[<RequireQualifiedAccess>]
type ForecastYear =
    {
        Start: DateOnly
        Revenue: float
        /// Against today's law in the same year.
        RevenueChange: float
        /// What other taxes lose.
        Offset: float
        /// The change less the offset.
        NetChange: float
    }

/// A design over the years of a forecast.
[<RequireQualifiedAccess>]
type Projection =
    {
        Years: ForecastYear[]
        /// The sum of their net changes.
        NetChange: float
        /// The least and the greatest of that sum, at half to twice the elasticities.
        NetChangeRange: float * float
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Forecast =
    [<Literal>]
    let private MostYears = 100

    /// The law under which a share of the change of rates is in force. Any share above 0 has the design's scope.
    let private phased (today: TaxDesign) (design: TaxDesign) (share: float) : TaxDesign =
        let between (before: TaxRates) (after: TaxRates) : TaxRates =
            {
                Buyer = before.Buyer + share * (after.Buyer - before.Buyer)
                Seller = before.Seller + share * (after.Seller - before.Seller)
            }

        let intraday (law: TaxDesign) = defaultArg law.Intraday law.Rates
        let moved = TaxDesign.withRates (between today.Rates design.Rates) design

        if share = 0.0 then today
        elif share = 1.0 then design
        elif today.Intraday.IsNone && design.Intraday.IsNone then moved
        else TaxDesign.withIntraday (between (intraday today) (intraday design)) moved

    let private check (forecast: Forecast) (shares: float[]) : Result<unit, ModelError> =
        let years = forecast.Years

        let isShare (name: string) (value: float) =
            require (value >= 0.0 && value <= 1.0) name value "from 0 to 1"

        all
            [
                require (years >= 1 && years <= MostYears) "number of years" (float years) $"from 1 to {MostYears}"
                require
                    (forecast.Start.Year + years <= DateOnly.MaxValue.Year)
                    "first year"
                    (float forecast.Start.Year)
                    "an earlier one"
                require (abs forecast.Growth < 1.0) "growth" forecast.Growth "a fraction between −1 and 1"
                positive "number of days in a year" forecast.DaysPerYear
                isShare "offset" forecast.Offset
                yield! Seq.map (isShare "share of the change in force") shares
            ]

    /// A design year by year. The phase-in has the share of its change of rates that is in force in each first year.
    let project
        (forecast: Forecast)
        (phaseIn: float seq)
        (design: TaxDesign)
        (costing: Costing)
        : Result<Projection, ModelError> =
        let shares = Seq.toArray phaseIn
        let shareIn (year: int) = defaultArg (Array.tryItem year shares) 1.0

        let ofYear (year: int) (point: CostingPoint) : ForecastYear =
            let start = forecast.Start.AddYears year
            let middle = float (start.DayNumber + forecast.Start.AddYears(year + 1).DayNumber - 1) / 2.0
            let elapsed = (middle - float forecast.BaseDate.DayNumber) / Calendar.DaysInYear
            let scale = forecast.DaysPerYear * (1.0 + forecast.Growth) ** elapsed
            let change = scale * point.RevenueChange

            {
                Start = start
                Revenue = scale * point.Revenue
                RevenueChange = change
                Offset = forecast.Offset * change
                NetChange = (1.0 - forecast.Offset) * change
            }

        result {
            do! check forecast shares
            let inForce = Array.init forecast.Years shareIn
            let distinct = Array.distinct inForce

            let! ranges =
                distinct
                |> Seq.map (fun share -> Costing.range (phased costing.Law design share) costing)
                |> collect

            let byYear = inForce |> Array.map (fun share -> ranges[Array.IndexOf(distinct, share)])
            let paths = byYear |> Array.transpose |> Array.map (Array.mapi ofYear)
            let sums = paths |> Array.map (Array.sumBy _.NetChange)
            let central = paths.Length / 2

            return
                {
                    Projection.Years = paths[central]
                    NetChange = sums[central]
                    NetChangeRange = Array.min sums, Array.max sums
                }
        }
