namespace AssetPricing.Fading

open System
open AssetPricing

/// The HJB equation, differentiated in the position to give that of the marginal cost, on one mesh and for a cost
/// with price impact. Newton's method solves it in the array of costs that is given.
[<Sealed>]
type internal HjbEquation(cost: Cost, mesh: Mesh, costs: float[]) =
    /// A difference along a line is half way from central to upwind at a Péclet number near the root of this. Any
    /// value up to about 40 keeps the scheme monotone, and this one agrees with exponential fitting on fine cells.
    [<Literal>]
    let Upwinding = 36.0

    /// Newton's method overshoots where G* is a high power, and then creeps back. So a step may raise G* to at most so
    /// many times the sum of what its linearisation expects and the squared width.
    [<Literal>]
    let MostOvershoot = 2.0

    /// Newton's method takes under ten steps from any guess that it can use.
    [<Literal>]
    let MostSteps = 40

    let lines = mesh.Lines
    let nodes = mesh.Nodes
    let system = LineSystem(lines, nodes, -1.0)
    let conjugates: float[] = Array.zeroCreate mesh.Size
    let rates: float[] = Array.zeroCreate mesh.Size

    /// At each face, the weight of the outer node in the value of G* there.
    let upwindWeights: float[] = Array.zeroCreate mesh.Size

    let evaluate (place: int) : unit =
        let struct (conjugate, rate) = cost.Conjugate(abs costs[place])
        conjugates[place] <- conjugate
        rates[place] <- Math.CopySign(rate, costs[place])

    let fillEdges () : unit =
        for values, sign in [ costs, -1.0; rates, -1.0; conjugates, 1.0 ] do
            mesh.Mirror(values, sign)
            Array.blit values (nodes * lines) values ((nodes + 1) * lines) lines

        for face in 0 .. mesh.Size - lines - 1 do
            let peclet = 0.5 * mesh.Peclets[face] * (rates[face] + rates[face + lines])
            upwindWeights[face] <- 0.5 + 0.5 * peclet / sqrt (Upwinding + peclet * peclet)

    do
        for place in lines .. mesh.Size - lines - 1 do
            evaluate place

        fillEdges ()

    member _.Mesh: Mesh = mesh
    member _.MarginalCosts: float[] = costs
    member _.Conjugates: float[] = conjugates

    /// H(y). StationaryLaw may replace a value by its mean over the node's cell.
    member _.Rates: float[] = rates

    /// Writes the equations of a Newton step for y, which has no slope at the end of a line.
    member private _.Linearise() : unit =
        system.Clear()

        for node in 0 .. nodes - 1 do
            for line in 0 .. lines - 1 do
                let place = mesh.Place(node, line)
                let inner, outer = place - lines, place + lines
                let inward = mesh.Conductances[inner] / mesh.Chances[place]
                let outward = mesh.Conductances[place] / mesh.Chances[place]
                let innerShear = mesh.Shears[place] * (1.0 - upwindWeights[inner])
                let outerShear = mesh.Shears[place] * upwindWeights[place]
                let weights = mesh.Forward[line]

                let mutable residual =
                    mesh.Gaps[place] + outward * (costs[outer] - costs[place]) - inward * (costs[place] - costs[inner])
                    + outerShear * (conjugates[outer] - conjugates[place])
                    + innerShear * (conjugates[place] - conjugates[inner])

                for other in weights.First .. weights.Last do
                    let weight = weights.Slope[other - weights.First]
                    residual <- residual + weight * conjugates[place - line + other]
                    system.Add(node, line, other, weight * rates[place - line + other])

                let after = outward + outerShear * rates[outer]
                let own = (innerShear - outerShear) * rates[place] - inward - outward
                system.Add(node, line, line, (if node = nodes - 1 then own + after else own))
                system.SetAlong(node, line, inward - innerShear * rates[inner], after)
                system.SetRightSide(node, line, -residual)

    /// Takes the step, and returns its largest change as a share of the largest y.
    member private _.Advance() : float =
        let mutable change = 0.0
        let mutable size = 0.0

        for node in 0 .. nodes - 1 do
            for line in 0 .. lines - 1 do
                let place = mesh.Place(node, line)
                let step = system.Solution(node, line)
                let expected = conjugates[place] + abs (rates[place] * step)
                let most = MostOvershoot * (expected + mesh.Widths[line] * mesh.Widths[line])
                costs[place] <- costs[place] + step
                evaluate place

                if conjugates[place] > most then
                    costs[place] <- Math.CopySign(cost.InverseLegendre most, costs[place])
                    evaluate place

                change <- Math.Max(change, abs step)
                size <- Math.Max(size, abs costs[place])

        fillEdges ()
        change / size

    /// Solves for y, until a step changes it by less than this share. False if Newton's method does not converge.
    member this.Solve(accuracy: float) : bool =
        let rec iterate (remaining: int) =
            this.Linearise()
            system.Solve()
            let change = this.Advance()
            if change > accuracy && remaining > 0 then iterate (remaining - 1) else change <= accuracy

        iterate MostSteps

    /// For any even f, let g solve the linearised equation with the source ∂ₐf. Given weights on g, this returns the
    /// weights on f that give the same sum. It takes one solution of the transposed equations.
    member this.PullBack(onResponse: float[]) : float[] =
        mesh.Mirror(rates, -1.0)
        Array.blit rates (nodes * lines) rates ((nodes + 1) * lines) lines
        this.Linearise()
        system.Transpose()

        for node in 0 .. nodes - 1 do
            for line in 0 .. lines - 1 do
                system.SetRightSide(node, line, -onResponse[mesh.Place(node, line)])

        system.Solve()
        let onSource = Array.zeroCreate mesh.Size

        for node in 0 .. nodes - 1 do
            for line in 0 .. lines - 1 do
                let place = mesh.Place(node, line)
                let inner = if node = 0 then mesh.Place(0, lines - 1 - line) else place - lines
                let outer = if node = nodes - 1 then place else place + lines
                let adjoint = system.Solution(node, line)
                let innerPart = adjoint * mesh.Shears[place] * (1.0 - upwindWeights[place - lines])
                let outerPart = adjoint * mesh.Shears[place] * upwindWeights[place]
                let weights = mesh.Forward[line]
                onSource[inner] <- onSource[inner] - innerPart
                onSource[place] <- onSource[place] + innerPart - outerPart
                onSource[outer] <- onSource[outer] + outerPart

                for other in weights.First .. weights.Last do
                    let beside = place - line + other
                    onSource[beside] <- onSource[beside] + adjoint * weights.Slope[other - weights.First]

        onSource
