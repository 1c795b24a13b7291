/// Least squares with an effect for each stock and one for each date, and an indicator of treatment.
module internal AssetPricing.TwoWayEffects

/// One stock's values of an outcome, by day numbers in order.
type Outcome = { IsTreated: bool; DayNumbers: int[]; Observed: float[] }

/// The rows of a window, stock after stock.
type Window =
    {
        /// Where each stock's rows begin, and then the number of all rows.
        Starts: int[]
        /// Each row's day, counted from the window's first.
        DayOfRow: int[]
        Response: float[]
        /// 1 for a treated stock from the date on, and otherwise 0.
        Treatment: float[]
        /// The days that the window spans.
        Span: int
    }

/// The projections have converged once no date's mean is larger.
[<Literal>]
let private Settled = 1e-8

[<Literal>]
let private MostSweeps = 2000

/// An indicator with less variation left than this, for each row, is explained by the effects alone.
[<Literal>]
let private LeastVariation = 1e-6

/// The index of the first row on or after a day.
let firstFrom (day: int) (outcome: Outcome) : int =
    let found = System.Array.BinarySearch(outcome.DayNumbers, day)
    if found >= 0 then found else ~~~found

/// The rows from the first day up to, but without, the last.
let window (first: int) (date: int) (last: int) (stocks: Outcome[]) : Window =
    let starts =
        stocks |> Array.scan (fun start stock -> start + firstFrom last stock - firstFrom first stock) 0

    let rows = Array.last starts
    let days, response, treatment = Array.zeroCreate rows, Array.zeroCreate rows, Array.zeroCreate rows

    for index in 0 .. stocks.Length - 1 do
        let stock = stocks[index]
        let shift = firstFrom first stock - starts[index]

        for row in starts[index] .. starts[index + 1] - 1 do
            let day = stock.DayNumbers[row + shift]
            days[row] <- day - first
            response[row] <- stock.Observed[row + shift]
            treatment[row] <- if stock.IsTreated && day >= date then 1.0 else 0.0

    {
        Starts = starts
        DayOfRow = days
        Response = response
        Treatment = treatment
        Span = last - first
    }

/// What both sets of effects leave of some values, by alternating projections. None if those do not converge.
let private residuals (window: Window) (values: float[]) : float[] option =
    let left, days = Array.copy values, window.DayOfRow
    let counts: float[] = Array.zeroCreate window.Span
    let dateMeans: float[] = Array.zeroCreate window.Span
    let dateSums: float[] = Array.zeroCreate window.Span

    for day in days do
        counts[day] <- counts[day] + 1.0

    let sweep () : float =
        for stock in 0 .. window.Starts.Length - 2 do
            let first, next = window.Starts[stock], window.Starts[stock + 1]
            let mutable sum = 0.0

            for row in first .. next - 1 do
                sum <- sum + left[row] - dateMeans[days[row]]

            let mean = sum / float (next - first)

            for row in first .. next - 1 do
                left[row] <- left[row] - dateMeans[days[row]] - mean
                dateSums[days[row]] <- dateSums[days[row]] + left[row]

        let mutable largest = 0.0

        for day in 0 .. window.Span - 1 do
            dateMeans[day] <- dateSums[day] / max 1.0 counts[day]
            dateSums[day] <- 0.0
            largest <- max largest (abs dateMeans[day])

        largest

    let rec settle (sweeps: int) : float[] option =
        if sweep () < Settled then Some left
        elif sweeps < MostSweeps then settle (sweeps + 1)
        else None

    settle 1

let private dot (left: float[]) (right: float[]) : float =
    Array.fold2 (fun sum one other -> sum + one * other) 0.0 left right

/// The indicator's coefficient. None if the two sides have no dates in common that tell it.
let effect (window: Window) : float option =
    residuals window window.Treatment
    |> Option.filter (fun own -> dot own own > LeastVariation * float own.Length)
    |> Option.map (fun own -> dot own window.Response / dot own own)

/// The standard error of that coefficient, if stocks were independent of each other.
let clusteredError (window: Window) (effect: float) : float option =
    let stocks = window.Starts.Length - 1

    let ofResiduals (treatment: float[]) (response: float[]) : float =
        let score (stock: int) =
            seq { window.Starts[stock] .. window.Starts[stock + 1] - 1 }
            |> Seq.sumBy (fun row -> treatment[row] * (response[row] - effect * treatment[row]))

        let scores = Array.init stocks score
        sqrt (dot scores scores * float stocks / float (stocks - 1)) / dot treatment treatment

    Option.map2 ofResiduals (residuals window window.Treatment) (residuals window window.Response)

/// For each period between some days, the treated stocks' mean less the controls', on the dates that both have. Each
/// stock counts from its own mean before the date.
let gaps (edges: int[]) (date: int) (stocks: Outcome[]) : float option[] =
    let first, last = edges[0], Array.last edges

    let sums, counts =
        Array2D.zeroCreate<float> 2 (last - first), Array2D.zeroCreate<float> 2 (last - first)

    for stock in stocks do
        let side, start = (if stock.IsTreated then 1 else 0), firstFrom first stock
        let before = Array.average stock.Observed[start .. firstFrom date stock - 1]

        for row in start .. firstFrom last stock - 1 do
            let day = stock.DayNumbers[row] - first
            sums[side, day] <- sums[side, day] + stock.Observed[row] - before
            counts[side, day] <- counts[side, day] + 1.0

    let ofPeriod (start: int, next: int) : float option =
        let daily =
            [|
                for day in start - first .. next - first - 1 do
                    if counts[0, day] > 0.0 && counts[1, day] > 0.0 then
                        sums[1, day] / counts[1, day] - sums[0, day] / counts[0, day]
            |]

        if Array.isEmpty daily then None else Some(Array.average daily)

    edges |> Array.pairwise |> Array.map ofPeriod
