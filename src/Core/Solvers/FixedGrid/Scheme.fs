namespace AssetPricing.FixedGrid

open AssetPricing

/// Y, and the remainder Q = S − S̄ − θY of the price, at every point of a mesh.
[<NoEquality; NoComparison>]
type internal Fields =
    {
        Costs: float[]
        Remainders: float[]
    }

    /// Applies one rule to each of the two, given how to read it.
    static member Each(rule: (Fields -> float[]) -> float[]) : Fields =
        { Costs = rule _.Costs; Remainders = rule _.Remainders }

/// What stands for the derivative in the days left τ in one implicit step: Weight times the unknown, plus Past.
[<NoEquality; NoComparison>]
type internal TimeDifference = { Weight: float; Past: Fields }

/// The second-order differences along a line at one node. An end node has a one-sided slope and no curvature.
[<Struct; NoEquality; NoComparison>]
type private Cell =
    {
        /// One over the distance to the next node, or zero if there is none.
        PerNext: float
        PerPrevious: float
        /// The length of the node's cell, and zero at an end.
        Length: float
        /// The share of the forward difference in the central one.
        Forward: float
    }

    static member At(offsets: float[], node: int) : Cell =
        let isFirst, isLast = node = 0, node = offsets.Length - 1

        {
            PerNext = if isLast then 0.0 else 1.0 / (offsets[node + 1] - offsets[node])
            PerPrevious = if isFirst then 0.0 else 1.0 / (offsets[node] - offsets[node - 1])
            Length = if isFirst || isLast then 0.0 else 0.5 * (offsets[node + 1] - offsets[node - 1])
            Forward =
                if isFirst then 1.0
                elif isLast then 0.0
                else 0.5
        }

/// The discrete equations of one implicit step, each linearised in its own unknown:
///     Y_τ = ½Y_zz − κz·Y_z + ∂_ψG*(Y) − γ·exposure
///     Q_τ = ½Q_zz − κz·Q_z + H(Y)·Q_ψ − premium
/// Both sources depend on the volatility adjustment u = θY_z + Q_z, which acts on each unknown as a further drift.
[<Sealed>]
type internal Scheme(mesh: Mesh, coefficients: Coefficients) =
    let pair = mesh.Region.Pair
    let stride = mesh.Stride
    let groups = stride / Lanes.Count
    let stencils = coefficients.Stencils
    let cells = Array.init mesh.Nodes (fun node -> Cell.At(mesh.Offsets, node))
    let theta = if pair.Endogenous then pair.Heterogeneity else 0.0

    /// The residuals with their signs changed, which are the right-hand sides of a Newton step.
    let defects: float[] = Array.zeroCreate mesh.Size

    /// One row of the drift through u, of the matrix's diagonal, and of each of its weights across the lines.
    let feedback: float[] = Array.zeroCreate stride
    let diagonal: float[] = Array.zeroCreate stride
    let across: float[] = Array.zeroCreate (Stencils.Width * stride)

    /// Writes a row's source and time difference.
    member private _.WriteSources(isCost: bool, fields: Fields, time: TimeDifference, node: int) : unit =
        let cell = cells[node]

        let own, past =
            if isCost then fields.Costs, time.Past.Costs else fields.Remainders, time.Past.Remainders

        let inline price (at: int) = load fields.Costs at * theta + load fields.Remainders at

        for group in 0 .. groups - 1 do
            let line = group * Lanes.Count
            let at = mesh.Row node + line
            let ahead = (price (at + stride) - price at) * (cell.PerNext * cell.Forward)
            let behind = (price at - price (at - stride)) * (cell.PerPrevious * (1.0 - cell.Forward))
            let frictionless, adjustment = load coefficients.Volatilities at, ahead + behind
            let volatility = frictionless + adjustment
            let change = load own at * time.Weight + load past at

            if isCost then
                let position, hedge = load mesh.PositionRow line, load coefficients.Hedges at
                let source = Equations.pairCostDrift (Lanes pair.RiskAversion) volatility position hedge
                store defects at -(change + source)
                store feedback line (Equations.exposureSlope volatility position hedge * -(pair.RiskAversion * theta))
            else
                let aggregate, shares, total = Lanes pair.Aggregate, Lanes pair.Shares, load coefficients.Totals at
                store defects at -(change + Equations.premium aggregate shares frictionless adjustment total)
                store feedback line -(Equations.premiumSlope aggregate shares volatility total)

    /// Adds a row's diffusion and drift along the lines. For Q the drift includes that of trading, through the shear.
    member private _.AddAlongLines
        (isCost: bool, own: float[], weight: float, node: int, matrix: BlockTridiagonal option)
        : unit =
        let cell = cells[node]
        let diffusion = Lanes(if cell.Length = 0.0 then 0.0 else 0.5 / cell.Length)

        for group in 0 .. groups - 1 do
            let line = group * Lanes.Count
            let at = mesh.Row node + line
            let ahead = (load own (at + stride) - load own at) * cell.PerNext
            let behind = (load own at - load own (at - stride)) * cell.PerPrevious
            let fading = (load mesh.CentreRow line + Lanes mesh.Offsets[node]) * -pair.Reversion
            let trading = if isCost then Lanes.Zero else -load stencils.Shears line * load coefficients.MeanRates at
            let drift = fading + trading + load feedback line
            let forward = Lanes cell.Forward + Coefficients.Bias(drift * (2.0 * cell.Length))
            let toAhead, toBehind = drift * forward + diffusion, drift * (Lanes.One - forward) - diffusion
            // The source already has the central part of the drift through u.
            let inSource = load feedback line * (ahead * cell.Forward + behind * (1.0 - cell.Forward))
            store defects at (load defects at + toAhead * ahead + toBehind * behind - inSource)

            match matrix with
            | Some written ->
                store written.After (node * stride + line) (toAhead * -cell.PerNext)
                store written.Before (node * stride + line) (toBehind * cell.PerPrevious)
                store diagonal line (Lanes weight + toAhead * cell.PerNext - toBehind * cell.PerPrevious)
            | None -> ()

    /// Adds the part of ∂_ψG*(Y) that the shear turns along the lines, as a difference of upwinded fluxes.
    member private _.AddShearedFlux(node: int, matrix: BlockTridiagonal option) : unit =
        let cell = cells[node]
        let flux, rates = coefficients.Conjugates, coefficients.Rates
        let biased = if cell.Length = 0.0 then 0.0 else 1.0

        for group in 0 .. groups - 1 do
            let line = group * Lanes.Count
            let at = mesh.Row node + line
            let shear = load stencils.Shears line
            let forward = Lanes cell.Forward + load coefficients.FaceBiases at * biased
            let backward = Lanes(1.0 - cell.Forward) - load coefficients.FaceBiases (at - stride) * biased
            let toAhead, toBehind = shear * forward * cell.PerNext, shear * backward * cell.PerPrevious
            let ahead, behind = load flux (at + stride) - load flux at, load flux at - load flux (at - stride)
            store defects at (load defects at - toAhead * ahead - toBehind * behind)

            match matrix with
            | Some written ->
                let place = node * stride + line
                store written.After place (load written.After place + toAhead * load rates (at + stride))
                store written.Before place (load written.Before place - toBehind * load rates (at - stride))
                store diagonal line (load diagonal line + (toBehind - toAhead) * load rates at)
            | None -> ()

    /// Adds a row's trade across the lines: the derivative of G*(Y), or H(Y) times that of Q.
    member private _.AddAcrossLines(isCost: bool, fields: Fields, node: int, withMatrix: bool) : unit =
        let carried = if isCost then coefficients.Conjugates else fields.Remainders

        for group in 0 .. groups - 1 do
            let line = group * Lanes.Count
            let at = mesh.Row node + line
            let direction = load coefficients.Directions at
            let factor = if isCost then Lanes.One else load coefficients.MeanRates at
            let own = load carried at
            let mutable slope = Lanes.Zero

            for k in 0 .. Stencils.Width - 1 do
                let place, neighbour = k * stride + line, at + k - Stencils.Reach
                let weight = load stencils.Central place + direction * load stencils.Upwind place
                slope <- slope + weight * (load carried neighbour - own)

                if withMatrix then
                    store across place (-weight * (if isCost then load coefficients.Rates neighbour else factor))

            store defects at (load defects at + factor * slope)

    /// Writes the equation of Y or of Q. The result is the right-hand side of its Newton step, valid until the next
    /// call. If a matrix is given, it becomes the equation's Jacobian, with the upwinding held.
    member this.Write(isCost: bool, fields: Fields, time: TimeDifference, matrix: BlockTridiagonal option) : float[] =
        for node in 0 .. mesh.Nodes - 1 do
            this.WriteSources(isCost, fields, time, node)
            this.AddAlongLines(isCost, (if isCost then fields.Costs else fields.Remainders), time.Weight, node, matrix)
            this.AddAcrossLines(isCost, fields, node, matrix.IsSome)

            if isCost then
                this.AddShearedFlux(node, matrix)

            if matrix.IsSome then
                matrix.Value.SetBanded(node, diagonal, across)

        defects
