namespace AssetPricing.TwoAssets

open System
open AssetPricing

/// Policy iteration on one mesh, which is Newton's method. Differences are central where trading is slow beside the
/// noise, and upwind where it is fast.
[<Sealed>]
type internal PolicyIteration(problem: Problem, mesh: Mesh) =
    /// The value is found only up to a constant, so each system is discounted, at this share of the slowest rate at
    /// which the noise crosses the box. The loss is taken out beforehand, so the discount does not change the solution.
    [<Literal>]
    let Discount = 1e-8

    /// Where G* is a high power, rates far out are so large that the iteration would not converge. So they are held
    /// below this many usual rates for each line. That limit rises as the mesh is refined, and shows in the estimate.
    [<Literal>]
    let MostRate = 0.25

    /// A difference is halfway to upwind at this cube of the Péclet number: how much faster trading crosses a cell than
    /// noise.
    [<Literal>]
    let HalfUpwind = 2.0

    /// It ends when the marginal costs change by less than this share. What is left is about its square.
    [<Literal>]
    let Accuracy = 2e-4

    /// A change at the edge of the box, where the market hardly ever is, counts less by e to this power.
    [<Literal>]
    let EdgeDiscount = 8.0

    /// During a solve the upwinding only grows, and only by more than this, so that the iteration cannot go in circles.
    [<Literal>]
    let UpwindSlack = 0.1

    /// It takes about ten rounds from a linear policy, and two from the solution on a coarser mesh.
    [<Literal>]
    let MostRounds = 30

    /// After so many rounds it may be going in circles, and takes half steps.
    [<Literal>]
    let FullRounds = 10

    /// Over a smaller share of a marginal cost, the mean rate would lose half of its digits.
    [<Literal>]
    let LeastSpan = 1e-8

    let lines, nodes, size = mesh.Lines, mesh.Nodes, mesh.Size
    let system = LineSystem(lines, nodes, 1.0)
    let discount = Discount / Array.max mesh.Box.Reaches ** 2.0
    let values: float[] = Array.zeroCreate size
    let marginals: float[][] = Array.init 2 (fun _ -> Array.zeroCreate size)
    let rates: float[][] = Array.init 2 (fun _ -> Array.zeroCreate size)
    let paid: float[] = Array.zeroCreate size
    let mutable loss = 0.0

    /// For each side and asset, from zero for a central difference to one for an upwind one.
    let upwinding: float[,,] = Array3D.zeroCreate 2 2 size

    let weights =
        let reaches = mesh.Box.Reaches

        let remoteness (place: int) =
            Double.Hypot(mesh.Along place / reaches[0], mesh.Across place / reaches[1])

        Array.init size (fun place -> exp (-EdgeDiscount * remoteness place * remoteness place))

    /// The standard deviation of each asset's rate, if it were alone under a quadratic cost.
    let usualRates =
        Array.init 2 (fun asset ->
            Double.Hypot(problem.Noise[asset, 0], problem.Noise[asset, 1]) * sqrt (0.5 * problem.Speeds[asset]))

    let mostMarginals =
        Array.map2 (fun (cost: Cost) usual -> cost.Marginal(MostRate * float lines * usual)) problem.Costs usualRates

    /// The cells that a share of an asset moves the state by, along one side.
    let cellsPerShare = mesh.OfShares |> Array2D.mapi (fun side _ entry -> entry / mesh.Steps[side])

    /// Of third order in the Péclet number, and enough to keep every neighbour's weight positive along a line.
    let updateUpwinding (slack: float) : unit =
        for asset in 0..1 do
            for place in 0 .. size - 1 do
                for side in 0..1 do
                    let cube = pown (abs (mesh.OfShares[side, asset] * mesh.Steps[side] * rates[asset].[place])) 3
                    let factor = cube / (HalfUpwind + cube)

                    if factor > upwinding[side, asset, place] + slack then
                        upwinding[side, asset, place] <- factor

    member _.Mesh: Mesh = mesh
    member _.Values: float[] = values

    /// c.
    member _.Loss: float = loss

    /// −V's slope in each asset.
    member _.MarginalCosts: float[][] = marginals

    /// Writes the state's generator under the policy, less the discount.
    member private _.Assemble() : unit =
        system.Clear()

        for place in 0 .. size - 1 do
            let node, line = place / lines, place % lines

            let first, second = cellsPerShare[0, 0] * rates[0][place], cellsPerShare[0, 1] * rates[1][place]
            let dissipation = abs first * upwinding[0, 0, place] + abs second * upwinding[0, 1, place]
            let spread = 1.0 / (mesh.Steps[0] * mesh.Steps[0]) + dissipation
            let before = 0.5 * (spread - first - second)
            let after = if node = nodes - 1 then 0.0 else 0.5 * (spread + first + second)
            system.SetAlong(node, line, before, after)
            system.Add(node, line, line, -(before + after + discount))
            let across = mesh.Differences[line]

            for index in 0 .. across.Curvature.Length - 1 do
                let mutable weight = 0.5 * across.Curvature[index] / (mesh.Steps[1] * mesh.Steps[1])

                for asset in 0..1 do
                    let drift = cellsPerShare[1, asset] * rates[asset][place]

                    weight <-
                        weight
                        + drift * across.Central[index]
                        + abs drift * upwinding[1, asset, place] * across.Upwind[index]

                system.Add(node, line, across.First + index, weight)

    /// Finds the loss of the policy, and moves the values this share of the way to the policy's.
    member private this.Evaluate(share: float) : unit =
        this.Assemble()

        for place in 0 .. size - 1 do
            system.SetRightSide(place / lines, place % lines, loss - mesh.Risks[place] - paid[place])

        system.Solve()
        let middle = system.Solution(0, lines / 2)
        loss <- loss + discount * middle

        for place in 0 .. size - 1 do
            let found = system.Solution(place / lines, place % lines) - middle
            values[place] <- values[place] + share * (found - values[place])

    /// Takes the best policy for the value, and returns how much that changes the marginal costs.
    member private _.Improve() : float =
        let changes, largest = Array.zeroCreate 2, Array.zeroCreate 2

        for place in 0 .. size - 1 do
            let struct (before, after) = mesh.Beside(values, 1.0, place)
            let across = mesh.Differences[place % lines]
            let first = place - place % lines + across.First
            let slope, bend = 0.5 * (after - before), 0.5 * (after + before) - values[place]
            let mutable slopeAcross = 0.0
            let mutable bendAcross = 0.0
            paid[place] <- 0.0

            for index in 0 .. across.Central.Length - 1 do
                slopeAcross <- slopeAcross + across.Central[index] * values[first + index]
                bendAcross <- bendAcross + across.Upwind[index] * values[first + index]

            for asset in 0..1 do
                let along, sideways = cellsPerShare[0, asset], cellsPerShare[1, asset]
                let central = -(along * slope + sideways * slopeAcross)
                // Upwinding spreads the state with each share that is traded, either way, and so acts like a tax.
                let numericalTax =
                    abs along * upwinding[0, asset, place] * bend
                    + abs sideways * upwinding[1, asset, place] * bendAcross

                let marginal = Math.CopySign(Math.Max(0.0, abs central - numericalTax), central)
                let held = Math.Min(abs marginal, mostMarginals[asset])
                let struct (conjugate, speed) = problem.Costs[asset].Conjugate held
                changes[asset] <- Math.Max(changes[asset], weights[place] * abs (marginal - marginals[asset][place]))
                largest[asset] <- Math.Max(largest[asset], weights[place] * abs marginal)
                marginals[asset][place] <- marginal
                rates[asset][place] <- Math.CopySign(speed, marginal)
                paid[place] <- paid[place] + held * speed - conjugate

        Math.Max(changes[0] / largest[0], changes[1] / largest[1])

    member private this.Iterate() : bool =
        let rec round (remaining: int) =
            this.Evaluate(if MostRounds - remaining < FullRounds then 1.0 else 0.5)
            let change = this.Improve()
            updateUpwinding UpwindSlack
            if change > Accuracy && remaining > 0 then round (remaining - 1) else change <= Accuracy

        round MostRounds

    /// Solves from the linear policy. False if it does not converge.
    member this.Solve() : bool =
        let speed = problem.LinearSpeed

        for asset in 0..1 do
            for place in 0 .. size - 1 do
                let rate = -(speed[asset, 0] * mesh.Imbalance(0, place) + speed[asset, 1] * mesh.Imbalance(1, place))
                rates[asset][place] <- rate
                paid[place] <- paid[place] + problem.Costs[asset].Value rate

        updateUpwinding 0.0
        this.Iterate()

    /// Solves from the solution on a coarser mesh at the same angle.
    member this.SolveFrom(coarser: PolicyIteration) : bool =
        mesh.Interpolate(coarser.Mesh, coarser.Values).CopyTo(values, 0)
        loss <- coarser.Loss
        // The first policy sets the upwinding, and the second allows for it.
        this.Improve() |> ignore
        updateUpwinding 0.0
        this.Improve() |> ignore
        this.Iterate()

    /// The stationary chance of each cell and its mirror image, and each asset's |v| there. A rate is taken as its mean
    /// over the cell, which keeps the error regular wherever trading starts.
    member this.Law() : float[] * float[][] =
        let speedAt (asset: int) (place: int) =
            let half = 0.5 * mesh.Change(marginals[asset], place)
            let low, high = marginals[asset][place] - half, marginals[asset][place] + half

            if high - low > LeastSpan * abs high then
                let struct (rate, speed) = problem.Costs[asset].MeanRate(low, high)
                rates[asset][place] <- rate
                speed
            else
                abs rates[asset].[place]

        let speeds = Array.init 2 (fun asset -> Array.init size (speedAt asset))
        this.Assemble()
        system.Transpose()

        for place in 0 .. size - 1 do
            system.SetRightSide(place / lines, place % lines, (if place = lines / 2 then -discount else 0.0))

        system.Solve()
        let chances = Array.init size (fun place -> system.Solution(place / lines, place % lines))
        let total = Array.sum chances
        chances |> Array.map (fun chance -> chance / total), speeds
