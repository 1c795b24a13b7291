namespace AssetPricing.FixedGrid

open System
open System.Numerics
open AssetPricing

/// A factorised Jacobian, and how far the solution has moved since it was written.
[<Sealed>]
type private Jacobian(mesh: Mesh) =
    /// It serves until Y has changed by this share of its typical size anywhere.
    [<Literal>]
    let MostChange = 0.02

    member val Matrix: BlockTridiagonal = BlockTridiagonal(mesh.Lines, mesh.Nodes)
    member val Change: float = infinity with get, set
    member this.IsStale: bool = this.Change > MostChange

/// Solves one implicit step by Newton's method, for Y and for Q in turn, with direct solves over the whole grid. Q acts
/// on Y only weakly, so this converges nearly as fast as solving for both together would.
[<Sealed>]
type internal Newton(mesh: Mesh, table: RateTable) =
    /// A step that needs more iterations is too long. Most take two to four.
    [<Literal>]
    let MostIterations = 30

    /// A relative correction of this size means that the iteration diverges.
    [<Literal>]
    let Diverged = 1e8

    /// Q is left alone while Y's corrections are above this, since the trading rates then mean little.
    [<Literal>]
    let Unsettled = 0.1

    /// The upwinding is held once the corrections are below this. The Jacobians leave out its derivative.
    [<Literal>]
    let Settled = 0.01

    /// An iteration that leaves more than this share of the correction before it calls for new Jacobians.
    [<Literal>]
    let SlowContraction = 0.3

    /// However fast the corrections fall, this share of the last is taken to remain.
    [<Literal>]
    let BestContraction = 0.05

    /// Even the remotest point counts this much, so that it cannot run away unseen.
    [<Literal>]
    let LeastImportance = 1e-3

    /// While Q is small, its corrections are measured against this share of θY.
    [<Literal>]
    let LeastRemainder = 0.01

    /// An iteration struggles from this many corrections on.
    [<Literal>]
    let Struggling = 5

    /// Its corrections are then damped by this factor, unless the last one was smaller than any before.
    [<Literal>]
    let Damping = 0.5

    let region = mesh.Region
    let pair = region.Pair
    let typicalCost = region.TypicalCost
    let coefficients = Coefficients(mesh, table)
    let scheme = Scheme(mesh, coefficients)
    let preconditioner = Preconditioner(mesh, table, typicalCost)
    let ofCosts, ofRemainders = Jacobian mesh, Jacobian mesh
    let variables: float[] = Array.zeroCreate mesh.Size
    let firstGroup, lastGroup = mesh.Row 0 / Lanes.Count, mesh.Row mesh.Nodes / Lanes.Count - 1

    /// How much each point matters to the start: a little wider than the law of z, and than that of the offset.
    let importance =
        let weights = Array.zeroCreate mesh.Size

        for node in 0 .. mesh.Nodes - 1 do
            let ofOffset = 1.0 / (1.0 + pown (0.5 * mesh.Offsets[node] / region.HalfWidth) 4)

            for line in 0 .. mesh.Lines - 1 do
                let need = mesh.CentreRow[line] + mesh.Offsets[node]
                let distance = (need - Math.Clamp(need, min 0.0 region.Drift, max 0.0 region.Drift)) / region.Deviation
                weights[mesh.Row node + line] <- exp (-0.4 * distance * distance) * ofOffset + LeastImportance

        weights

    /// The Newton step of one equation, valid until the next.
    let stepOf (isCost: bool) (jacobian: Jacobian) (fields: Fields) (time: TimeDifference) : float[] =
        let step = scheme.Write(isCost, fields, time, (if jacobian.IsStale then Some jacobian.Matrix else None))

        if jacobian.IsStale then
            jacobian.Matrix.Factorise()
            jacobian.Change <- 0.0

        jacobian.Matrix.Solve(step, mesh.Row 0)
        step

    let discardJacobians () : unit =
        ofCosts.Change <- infinity
        ofRemainders.Change <- infinity

    /// Corrects Y, and returns the relative size of the correction.
    member private _.CorrectCosts(fields: Fields, time: TimeDifference, damping: float) : float =
        let step = stepOf true ofCosts fields time
        let mutable weighted = Lanes.Zero
        let mutable anywhere = Lanes.Zero

        for group in firstGroup..lastGroup do
            let at = group * Lanes.Count
            let cost = load fields.Costs at
            let change = load step at * preconditioner.Slope(load coefficients.Rates at)
            store variables at (preconditioner.Variable(cost, load coefficients.Conjugates at) + change * damping)
            store fields.Costs at (cost + load step at * damping)
            weighted <- Vector.Max(weighted, Vector.Abs change * load importance at)
            anywhere <- Vector.Max(anywhere, Vector.Abs change)

        preconditioner.Invert(variables, fields.Costs)
        coefficients.UpdateRates fields.Costs
        ofCosts.Change <- ofCosts.Change + largestLane anywhere / typicalCost
        ofRemainders.Change <- ofRemainders.Change + largestLane anywhere / typicalCost
        largestLane weighted / typicalCost

    /// Corrects Q, and returns the relative size of the correction.
    member private _.CorrectRemainders(fields: Fields, time: TimeDifference) : float =
        coefficients.UpdateMeanRates fields.Costs
        let step = stepOf false ofRemainders fields time
        let mutable weighted = Lanes.Zero

        for group in firstGroup..lastGroup do
            let at = group * Lanes.Count
            store fields.Remainders at (load fields.Remainders at + load step at)
            weighted <- Vector.Max(weighted, Vector.Abs(load step at) * load importance at)

        let middle = fields.Remainders[mesh.Row(mesh.Nodes / 2) + mesh.Lines / 2]
        largestLane weighted / (abs middle + LeastRemainder * abs pair.Heterogeneity * typicalCost)

    member _.Preconditioner: Preconditioner = preconditioner

    /// The preconditioner's variable at the last solution.
    member _.Variables() : float[] = Array.copy variables

    /// Turns a guess into the solution of a step, to a relative accuracy, in the frictionless market of a slice. False
    /// if it does not converge.
    member this.Solve(slice: Slice, fields: Fields, time: TimeDifference, accuracy: float) : bool =
        let rec iterate (count: int) (before: float) (least: float) =
            let isStruggling = count >= Struggling

            if ofCosts.IsStale && (before > Settled || isStruggling) then
                coefficients.UpdateUpwinding(fields.Costs, not isStruggling)

            let ofCost = this.CorrectCosts(fields, time, (if isStruggling && before > least then Damping else 1.0))

            let size =
                if pair.Endogenous && ofCost < Unsettled then
                    ofCost + this.CorrectRemainders(fields, time)
                else
                    ofCost

            let contraction = if count = 1 then 1.0 else Math.Clamp(size / before, BestContraction, 1.0)

            if count > 1 && contraction > SlowContraction then
                discardJacobians ()

            if size * contraction < accuracy then
                true
            elif size < Diverged && count < MostIterations then
                iterate (count + 1) size (min size least)
            else
                false

        coefficients.MoveTo slice
        coefficients.UpdateRates fields.Costs
        discardJacobians ()
        iterate 1 infinity infinity
