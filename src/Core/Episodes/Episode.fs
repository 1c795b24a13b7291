/// Measures a past change of tax against controls. Stocks of one market move together, so the error of an effect is
/// taken from false dates, at which nothing changed.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module AssetPricing.Episode

open System
open MathNet.Numerics.Statistics
open AssetPricing.TwoWayEffects

/// Fewer false dates give no standard error.
[<Literal>]
let FewestPlacebos = 6

/// A stock needs so many rows on each side of a date.
[<Literal>]
let FewestRows = 20

[<Literal>]
let private FewestStocks = 3

/// False dates lie up to so many months away, and no window is longer.
[<Literal>]
let private FarthestMonths = 60

/// A window may pass an end of the rows by so many days, as over a holiday.
[<Literal>]
let private HolidayDays = 7

/// The error of a day's return is taken from so many days before it.
[<Literal>]
let private ReturnDays = 250

/// The highest multiple of the elasticities that is searched.
[<Literal>]
let private HighestMultiple = 100.0

[<Literal>]
let private Bisections = 30

/// The first and the last date that both sides cover.
let span (episode: Episode) : DateOnly * DateOnly =
    let ends (stocks: StockHistory[]) =
        let rows = stocks |> Array.map _.Rows |> Array.filter (Array.isEmpty >> not)
        let first = rows |> Array.fold (fun first own -> min first own[0].Date) DateOnly.MaxValue
        first, rows |> Array.fold (fun last own -> max last (Array.last own).Date) DateOnly.MinValue

    let (taxedFirst, taxedLast), (first, last) = ends episode.Taxed, ends episode.Controls
    max first taxedFirst, min last taxedLast

let private holds (episode: Episode) (date: DateOnly) (change: DateOnly) : bool =
    date.AddMonths -episode.Months < change && change < date.AddMonths episode.Months

let private fits (episode: Episode) (first: DateOnly, last: DateOnly) (date: DateOnly) : bool =
    date.AddMonths -episode.Months >= first.AddDays -HolidayDays
    && date.AddMonths episode.Months <= last.AddDays HolidayDays

/// Whether the rows fill the window on both sides of the date, as they must for a false one.
let fillsWindow (episode: Episode) : bool = fits episode (span episode) episode.Date

let private falseDates (episode: Episode) (ends: DateOnly * DateOnly) : DateOnly[] =
    let changes = Array.append [| episode.Date |] episode.OtherChanges

    [| -FarthestMonths .. FarthestMonths |]
    |> Array.filter (fun months -> abs months >= episode.Months)
    |> Array.map episode.Date.AddMonths
    |> Array.filter (fun date -> fits episode ends date && not (Array.exists (holds episode date) changes))

let private check (episode: Episode) : Result<unit, ModelError> =
    let first, last = span episode

    let isOrdered (stock: StockHistory) =
        Seq.forall (fun row -> stock.Rows[row - 1].Date < stock.Rows[row].Date) (seq { 1 .. stock.Rows.Length - 1 })

    if episode.Months < 1 || episode.Months > FarthestMonths then
        invalid $"The window is {episode.Months} months." $"It must be 1 to {FarthestMonths}."
    elif min episode.Taxed.Length episode.Controls.Length < FewestStocks then
        invalid
            $"There are {episode.Taxed.Length} taxed stocks and {episode.Controls.Length} controls."
            $"Each side needs at least {FewestStocks}."
    elif not (Array.forall isOrdered episode.Taxed && Array.forall isOrdered episode.Controls) then
        invalid "A stock's rows are not in the order of their dates." "Sort them, with one row for each date."
    elif episode.Date <= first || episode.Date > last then
        invalid
            $"The date {episode.Date:O} is outside the rows, which both sides have from {first:O} to {last:O}."
            "Give the first day under the new tax, and rows on both sides of it."
    else
        match episode.OtherChanges |> Array.except [ episode.Date ] |> Array.tryFind (holds episode episode.Date) with
        | Some other ->
            invalid $"The other change on {other:O} lies within the window." "Take fewer months on each side."
        | None -> Ok()

/// The further months of rows, at the better end, that give enough false dates. None if no history would.
let monthsNeeded (episode: Episode) : int option =
    let first, last = span episode
    let isEnough (ends: DateOnly * DateOnly) = (falseDates episode ends).Length >= FewestPlacebos

    [ 0 .. 2 * FarthestMonths ]
    |> List.tryFind (fun more -> isEnough (first.AddMonths -more, last) || isEnough (first, last.AddMonths more))

let private rootMeanSquare (values: float[]) : float option =
    if values.Length >= FewestPlacebos then Some(values.RootMeanSquare()) else None

/// The later half of the months before a date, less the earlier half.
let private drift (months: int) (gaps: float option[]) : float option =
    match Array.choose id gaps[.. months / 2 - 1], Array.choose id gaps[months / 2 .. months - 1] with
    | [||], _
    | _, [||] -> None
    | early, late -> Some(Array.average late - Array.average early)

/// The effect on the logarithm of what is read from a stock's rows, where that is positive and something was traded.
let private measure (read: StockDay[] -> int -> float) (episode: Episode) : Result<MeasuredEffect, ModelError> =
    let outcome (isTreated: bool) (stock: StockHistory) : Outcome =
        let days, values = ResizeArray<int> stock.Rows.Length, ResizeArray<float> stock.Rows.Length

        for row in 0 .. stock.Rows.Length - 1 do
            let value = log (read stock.Rows row)

            if stock.Rows[row].Volume > 0.0 && Double.IsFinite value then
                days.Add stock.Rows[row].Date.DayNumber
                values.Add value

        {
            IsTreated = isTreated
            DayNumbers = days.ToArray()
            Observed = values.ToArray()
        }

    let outcomes =
        Array.append (Array.map (outcome true) episode.Taxed) (Array.map (outcome false) episode.Controls)

    let dayAt (date: DateOnly) (months: int) = (date.AddMonths months).DayNumber

    let isUsed (date: DateOnly) (stock: Outcome) =
        let rowAt (months: int) = firstFrom (dayAt date months) stock
        min (rowAt 0 - rowAt -episode.Months) (rowAt episode.Months - rowAt 0) >= FewestRows

    let estimate (date: DateOnly) : Result<Window * float * float option[], ModelError> =
        let used = outcomes |> Array.filter (isUsed date)
        let taxed, controls = used |> Array.partition _.IsTreated
        let edges = [| -episode.Months .. episode.Months |] |> Array.map (dayAt date)
        let rows = window edges[0] date.DayNumber (Array.last edges) used

        if min taxed.Length controls.Length < FewestStocks then
            invalid
                ($"Only {taxed.Length} taxed stocks and {controls.Length} controls have {FewestRows} days with trades "
                 + $"on both sides of {date:O}.")
                $"Each side needs at least {FewestStocks}."
        else
            match effect rows with
            | Some found -> Ok(rows, found, gaps edges date.DayNumber used)
            | None -> invalid "The taxed stocks and the controls have too few dates in common." "Take other controls."

    let placebo (date: DateOnly) =
        estimate date |> Result.toOption |> Option.map (fun (_, found, months) -> date, found, months)

    result {
        do! check episode
        let! rows, found, months = estimate episode.Date

        let! clustered =
            match clusteredError rows found with
            | Some error -> Ok error
            | None -> fail ErrorKind.NotConverged "The regression did not converge." "Take controls with fewer gaps."

        let placebos = falseDates episode (span episode) |> Array.choose placebo

        let usual (pick: float option[] -> float option) =
            placebos |> Array.choose (fun (_, _, own) -> pick own) |> rootMeanSquare

        let monthly (index: int) (gap: float) : MonthlyGap =
            {
                Month = index - episode.Months
                Effect = gap
                StandardError = usual (Array.item index)
            }

        let names = Array.append episode.Taxed episode.Controls |> Array.map _.Name

        return
            {
                MeasuredEffect.Effect = found
                StandardError = placebos |> Array.map (fun (_, own, _) -> own) |> rootMeanSquare
                ClusteredError = clustered
                Placebos = placebos |> Array.map (fun (date, own, _) -> date, own)
                Months = months |> Array.mapi (monthly >> Option.map) |> Array.choose id
                WasDrifting =
                    match drift episode.Months months, usual (drift episode.Months) with
                    | Some own, Some error -> abs own > 2.0 * error
                    | _ -> false
                LeftOut = Array.zip names outcomes |> Array.filter (snd >> isUsed episode.Date >> not) |> Array.map fst
            }
    }

/// The effect on the shares traded.
let volume (episode: Episode) : Result<MeasuredEffect, ModelError> = measure (fun rows row -> rows[row].Volume) episode

/// Whether most stocks on each side have highs and lows.
let hasRanges (episode: Episode) : bool =
    let hasRange (stock: StockHistory) =
        stock.Rows |> Array.exists (fun day -> day.HighOverLow > 1.0)

    [ episode.Taxed; episode.Controls ]
    |> List.forall (fun stocks -> 2 * (Array.filter hasRange stocks).Length > stocks.Length)

/// The effect on the day's range, log(high/low). Without highs and lows, it is on the size of the day's log return.
let volatility (episode: Episode) : Result<MeasuredEffect, ModelError> =
    if hasRanges episode then
        measure (fun rows row -> log rows[row].HighOverLow) episode
    else
        measure (fun rows row -> if row = 0 then nan else abs (log (rows[row].Price / rows[row - 1].Price))) episode

/// The return on the day of the news. Returns run between the dates on which both sides have prices, so the holiday of
/// one side loses nothing.
let newsReturn (news: DateOnly) (episode: Episode) : Result<NewsReturn, ModelError> =
    let pricesOf (stock: StockHistory) : Collections.Generic.IDictionary<int, float> =
        stock.Rows
        |> Array.filter (fun day -> abs (day.Date.DayNumber - news.DayNumber) < 2 * ReturnDays && day.Price > 0.0)
        |> Array.map (fun day -> day.Date.DayNumber, day.Price)
        |> dict

    let taxed, controls = Array.map pricesOf episode.Taxed, Array.map pricesOf episode.Controls

    let meanReturn (before: int, day: int) (stocks: Collections.Generic.IDictionary<int, float>[]) : float option =
        let listed = stocks |> Array.filter (fun prices -> prices.ContainsKey before && prices.ContainsKey day)

        if listed.Length < FewestStocks then
            None
        else
            Some(listed |> Array.averageBy (fun prices -> log (prices[day] / prices[before])))

    let gap (days: int * int) =
        Option.map2 (-) (meanReturn days taxed) (meanReturn days controls)

    let earlier, later =
        [| news.DayNumber - 2 * ReturnDays .. news.DayNumber + 2 * HolidayDays |]
        |> Array.filter (fun day -> (gap (day, day)).IsSome)
        |> Array.pairwise
        |> Array.partition (fun (_, day) -> day < news.DayNumber)

    let usual = earlier |> Array.choose gap |> Array.rev |> Array.truncate ReturnDays

    match later |> Array.tryHead |> Option.bind gap with
    | Some found when usual.Length >= FewestRows ->
        Ok
            {
                Date = DateOnly.FromDayNumber(snd later[0])
                Effect = found
                StandardError = usual.StandardDeviation()
            }
    | _ ->
        invalid
            $"The news on {news:O} is outside the rows, or has fewer than {FewestRows} days before it."
            "Give the first trading day after the announcement, and earlier rows."

/// What a costing predicts for a design. Each stock counts alike, as it does in the measurement.
let predict (design: TaxDesign) (costing: Costing) : Result<PredictedEffect, ModelError> =
    let mean (stocks: TaxCosting[]) : PredictedEffect =
        let prices =
            stocks
            |> Array.choose _.Capitalised
            |> Array.map (fun effect -> log (1.0 + effect.PriceChange.Value))

        {
            Volume = stocks |> Array.averageBy (fun stock -> log (1.0 + stock.VolumeChange.Value))
            Price = if Array.isEmpty prices then None else Some(Array.average prices)
        }

    Costing.stocksInClosedForm design costing |> Result.map mean

/// The multiple of the elasticities at which the prediction meets an effect on volume. It is 0 for an effect of the
/// other sign, and None if no multiple reaches it.
let impliedMultiple (effect: float) (design: TaxDesign) (costing: Costing) : float option =
    let at (multiple: float) : float =
        match predict design (Costing.withElasticityMultiple multiple costing) with
        | Ok predicted -> predicted.Volume
        | Error _ -> nan

    let direction = at 1.0
    let reaches (multiple: float) = direction * (at multiple - effect) >= 0.0

    let rec bisect (steps: int) (low: float) (high: float) : float =
        let middle = 0.5 * (low + high)

        if steps = 0 then middle
        elif reaches middle then bisect (steps - 1) low middle
        else bisect (steps - 1) middle high

    if not (abs direction > 0.0) then
        None
    elif direction * effect <= 0.0 then
        Some 0.0
    else
        Seq.initInfinite (fun doublings -> 2.0 ** float doublings)
        |> Seq.takeWhile (fun multiple -> multiple <= HighestMultiple)
        |> Seq.tryFind reaches
        |> Option.map (bisect Bisections 0.0)
