namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// The mesh's rows with some days left.
[<NoEquality; NoComparison>]
type internal Moment = { Left: float; Rows: float[] }

/// A step that converged.
[<NoEquality; NoComparison>]
type internal Step =
    {
        Reached: Moment
        /// The relative error that it adds.
        Error: float
        Iterations: int
    }

/// Takes one step away from the horizon, within a stretch, by backward differences of up to fourth order.
[<Sealed>]
type internal Stepper(domain: Domain, mesh: Mesh, stretch: Stretch, table: RateTable, tolerance: float) =
    let pair = domain.Pair
    let newton = Newton(domain, mesh, table)
    let norm = ErrorNorm(domain, mesh)
    let past: float[] = Array.zeroCreate mesh.Size
    let predicted: float[] = Array.zeroCreate mesh.Size
    let previous: float[] = Array.zeroCreate mesh.Size

    /// Iteration stops when what remains is this share of the step's tolerance.
    [<Literal>]
    let Leftover = 0.3

    /// A step that needs more iterations is too long.
    [<Literal>]
    let MostIterations = 10

    /// So is one whose corrections grow by this factor, or reach this relative size.
    [<Literal>]
    let Diverging = 1.5

    [<Literal>]
    let Absurd = 1e3

    /// However well the last step converged, a first correction is taken to leave this share of itself.
    [<Literal>]
    let BestContraction = 0.02

    /// What remains after a correction is at most so many times that correction.
    [<Literal>]
    let MostRemaining = 3.0

    /// By how much an iteration last shrank the correction.
    let mutable contraction = 0.5

    let sliceAt (left: float) : Slice = pair.At(stretch.Inside(pair.Horizon - left))

    let setCentres (rows: float[]) (left: float) (slice: Slice) : unit =
        for place in 0 .. mesh.Stride - 1 do
            rows[mesh.CentreRow + place] <- Domain.centre domain slice (mesh.Lines.At(left, mesh.LineAt place))

    /// The solution if nobody traded and the volatility were frictionless, which holds just before the horizon.
    let untraded (left: float) : float[] =
        let rows = Array.zeroCreate mesh.Size
        let slice = sliceAt left
        setCentres rows left slice

        for place in 0 .. mesh.Stride - 1 do
            let w = mesh.Lines.At(left, mesh.LineAt place)
            let volatility, hedge = slice.Volatility w, slice.Hedge w
            let slope = pair.RiskAversion * volatility * volatility * left
            let dilation = if domain.Anchor = Anchor.Edges then slope / pair.Cost.Spread else 1.0 / domain.Width
            let offCentre = Equations.exposure volatility rows[mesh.CentreRow + place] hedge
            rows[mesh.DilationRow + place] <- dilation

            for node in 0 .. mesh.Nodes.Length - 1 do
                rows[mesh.CostRow node + place] <-
                    match domain.Anchor with
                    | Anchor.Edges -> -pair.Cost.Spread * mesh.Nodes[node]
                    | Anchor.Centre -> -slope * mesh.Nodes[node] / dilation
                    | _ -> -slope * mesh.Nodes[node] / dilation - pair.RiskAversion * offCentre * left

        rows

    /// Sets what the anchor holds fixed. Newton's method leaves that alone, so a prediction's rounding would grow.
    let pin (rows: float[]) (left: float) (slice: Slice) : unit =
        let fill (row: int) (value: float) = Array.Fill(rows, value, row, mesh.Stride)

        if domain.Anchor = Anchor.Edges then
            fill (mesh.CostRow 0) pair.Cost.Spread
            fill (mesh.CostRow(mesh.Nodes.Length - 1)) -pair.Cost.Spread
        else
            fill mesh.DilationRow (1.0 / domain.Width)

            if domain.Anchor = Anchor.Centre then
                fill (mesh.CostRow mesh.MiddleNode) 0.0
            else
                setCentres rows left slice

    /// The order of the backward differences. Higher ones are unstable where the drift outweighs the noise.
    static member Order: int = 4

    static member private Combine(target: float[], weights: float[], moments: Moment[]) : unit =
        Array.Clear target

        for k in 0 .. moments.Length - 1 do
            addMultiple target weights[k] moments[k].Rows

    /// The number of iterations that it took to converge, if it did.
    member private _.Iterate(rows: float[], weight: float) : int option =
        let rec iterate (count: int) (before: float) =
            let corrections = newton.Corrections(rows, weight, past)
            let size = norm.Size(corrections, rows)
            rows.CopyTo(previous, 0)
            addMultiple rows 1.0 corrections
            newton.Limit(rows, previous)
            contraction <- if count > 1 then size / before else Math.Clamp(2.0 * contraction, BestContraction, 0.5)
            // Twice the sum of the corrections to come, if they keep shrinking at this rate.
            let toCome = if contraction < 1.0 then 2.0 * contraction / (1.0 - contraction) else infinity
            let isDilated = rows.AsSpan(mesh.DilationRow).IndexOfAnyInRange(Double.NegativeInfinity, 0.0) < 0

            if not (isDilated && size < Absurd) then
                contraction <- 0.5
                None
            elif size * min MostRemaining toCome <= Leftover * tolerance then
                Some count
            elif count = MostIterations || (count > 2 && contraction > Diverging) then
                None
            else
                iterate (count + 1) size

        iterate 1 infinity

    member _.AtHorizon: Moment = { Left = 0.0; Rows = untraded 0.0 }

    /// The step from the latest moments, newest first, to so many days left. None if it does not converge.
    member this.Take(latest: Moment[], left: float) : Step option =
        let slice = sliceAt left
        let lefts = latest |> Array.map _.Left
        let order = min Stepper.Order latest.Length
        let slopes = (Lagrange.through (Array.append lefts[.. order - 1] [| left |]) 0 order left).Slope
        let weight = slopes[order]
        Stepper.Combine(past, slopes, latest[.. order - 1])

        if latest[0].Left = 0.0 then
            (untraded left).CopyTo(predicted, 0)
        else
            Stepper.Combine(predicted, (Lagrange.through lefts 0 (lefts.Length - 1) left).Value, latest)

        pin predicted left slice
        let rows = Array.copy predicted
        newton.Limit(rows, previous)
        newton.Coefficients.MoveTo(left, slice)

        match this.Iterate(rows, weight) with
        | None ->
            latest[0].Rows.CopyTo(previous, 0)
            newton.Coefficients.Update previous
            None
        | Some iterations ->
            // The prediction misses by a known multiple of the step's own error.
            addMultiple predicted -1.0 rows
            let error = norm.Size(predicted, rows) / (weight * (left - Array.last lefts))

            Some
                {
                    Reached = { Left = left; Rows = rows }
                    Error = error
                    Iterations = iterations
                }
