namespace AssetPricing.Fading

open System
open AssetPricing

/// The stationary law on one mesh, and what follows from it.
[<Sealed>]
type internal StationaryLaw(cost: Cost, equation: HjbEquation) =
    /// A policy leaves out the nodes beyond so many widths, which feel the end of their line.
    [<Literal>]
    let TrustedReach = 5.0

    /// Trading is under way at this share of the marginal cost of the mean turnover. All of it would be hard to locate,
    /// since y is flat at the edge of a no-trade region.
    [<Literal>]
    let UnderWay = 0.98

    let mesh = equation.Mesh
    let middle = mesh.MiddleLine
    let speeds = Adjoint.averageCorners cost equation
    let masses = Adjoint.masses equation
    let costs = equation.MarginalCosts

    let mean (value: int -> float) : float =
        let mutable sum = 0.0

        for place in mesh.Lines .. mesh.Size - mesh.Lines - 1 do
            sum <- sum + masses[place] * value place

        2.0 * sum

    /// The mean of some values that falls to each cell of a whole line.
    let parts (values: float[]) (sign: float) (line: int) : float[] =
        Array.map2 (*) (mesh.Unfold(masses, 1.0, line)) (mesh.Unfold(values, sign, line))

    let wholeOffsets =
        let upper = mesh.Offsets[1 .. mesh.Nodes]
        Array.append (upper |> Array.rev |> Array.map (~-)) upper

    /// The law on a mesh, from a guess of y there. None if Newton's method does not converge.
    static member Solve(cost: Cost, mesh: Mesh, guess: float[], accuracy: float) : StationaryLaw option =
        let equation = HjbEquation(cost, mesh, guess)
        if equation.Solve accuracy then Some(StationaryLaw(cost, equation)) else None

    member _.Mesh: Mesh = mesh

    /// y at the nodes of another mesh.
    member _.CostsOn(other: Mesh) : float[] = other.Interpolate(mesh, costs)

    member val Averages: Averages =
        let marginalPaid = mean (fun place -> speeds[place] * abs costs[place])

        {
            Turnover = mean (Array.get speeds)
            SquaredGap = mean (fun place -> mesh.Gaps[place] * mesh.Gaps[place]) / mean (fun _ -> 1.0)
            CostPaid = marginalPaid - mean (Array.get equation.Conjugates)
            MarginalPaid = marginalPaid
        }

    /// Each line from the middle one outward. Its centre and width follow the two targets at which trading gets under
    /// way. The middle line's width is that of the flow of probability along it, from selling to buying.
    member this.Measurements() : LineMeasurement[] =
        let level = UnderWay * cost.Marginal this.Averages.Turnover

        let crossing (line: int) (value: float) =
            let along = mesh.Unfold(costs, -1.0, line)
            let index = Interpolation.interval along value
            let share = Math.Clamp((value - along[index]) / (along[index + 1] - along[index]), 0.0, 1.0)

            mesh.Widths[line] * (wholeOffsets[index] + share * (wholeOffsets[index + 1] - wholeOffsets[index]))

        let purchases = parts equation.Rates -1.0 middle

        // The flow is the integral of the sales, so by parts its moments are the next higher ones of those.
        let moment (power: int) =
            Array.fold2 (fun sum offset part -> sum + pown offset (power + 1) * part) 0.0 wholeOffsets purchases
            / float (power + 1)

        let widthShare = mesh.Widths[middle] * sqrt (moment 2 / moment 0) / (2.0 * crossing middle level)

        let sight (line: int) =
            let selling, buying = crossing line -level, crossing line level

            {
                Position = mesh.Positions[line]
                Centre = mesh.Centres[line] + 0.5 * (selling + buying)
                Width = widthShare * (buying - selling)
                Turnover = max 0.0 (Array.sum (parts speeds 1.0 line))
            }

        Array.map sight [| middle .. mesh.Lines - 1 |]

    member _.Zone() : Zone =
        let moment (power: int) =
            mean (fun place -> speeds[place] * pown mesh.Offsets[place / mesh.Lines] power)

        let middle = moment 1 / moment 0

        {
            Middle = middle
            Deviation = sqrt (max 0.0 (moment 2 / moment 0 - middle * middle))
        }

    member _.Policy() : Policy =
        let first = wholeOffsets |> Array.findIndex (fun offset -> offset >= -TrustedReach)
        let trusted (values: float[]) = values[first .. values.Length - 1 - first]

        let densities =
            Array.init mesh.Size (fun place ->
                let target = mesh.Positions[place % mesh.Lines] + mesh.Gaps[place]

                masses[place] / (mesh.Weight(place % mesh.Lines) * mesh.Chances[place])
                * Averages.targetDensity target)

        let lineAt (line: int) : Line =
            {
                Position = mesh.Positions[line]
                Weight = mesh.Weight line
                Centre = mesh.Centres[line]
                Width = mesh.Widths[line]
                MarginalCosts = trusted (mesh.Unfold(costs, -1.0, line))
                Densities = trusted (mesh.Unfold(densities, 1.0, line))
            }

        Policy(cost, trusted wholeOffsets, Array.init mesh.Lines lineAt)
