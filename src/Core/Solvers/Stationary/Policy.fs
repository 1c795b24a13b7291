namespace AssetPricing.Fading

open System
open AssetPricing

/// The solution at one position. Its targets are Centre + Width·η, at offsets η that all lines share.
[<NoEquality; NoComparison>]
type internal Line =
    {
        /// a.
        Position: float
        /// The length of the positions that the line stands for.
        Weight: float
        Centre: float
        Width: float
        /// y at each offset.
        MarginalCosts: float[]
        /// The stationary density of (z, a) at each offset.
        Densities: float[]
    }

    /// The line at the opposite position.
    member this.Mirrored: Line =
        { this with
            Position = -this.Position
            Centre = -this.Centre
            MarginalCosts = this.MarginalCosts |> Array.rev |> Array.map (~-)
            Densities = Array.rev this.Densities
        }

/// The marginal cost and the stationary law, between and beyond the lines, which are in the order of their positions.
[<Sealed>]
type internal Policy(cost: Cost, offsets: float[], lines: Line[]) =
    let positions = lines |> Array.map _.Position
    let outermost = Array.last positions
    let reach = Array.last offsets
    let lastSlope = (lines[1].Centre - lines[0].Centre) / (positions[1] - positions[0])
    let upperEnds = lines |> Array.map (fun line -> line.Centre + reach * line.Width)

    /// y. The market is all but never beyond the lines. There the centres go on in a straight line. Beyond the end of
    /// a line, G*(y) grows like half the squared gap, as it does for any cost far enough out.
    member _.MarginalCost(target: float, position: float) : float =
        let held = Math.Clamp(position, -outermost, outermost)
        let across = Interpolation.cubic positions held
        let lead = across.Apply(fun line -> lines[line].Centre) + lastSlope * (position - held) - position
        let width = across.Apply(fun line -> lines[line].Width)
        let gap = target - position
        let offset = (gap - lead) / width
        let along = Interpolation.cubicWithin offsets offset
        let within = across.Apply(fun line -> along.Apply(fun node -> lines[line].MarginalCosts[node]))

        if abs offset <= reach then
            within
        elif cost.IsProportional then
            Math.CopySign(cost.Spread, offset)
        else
            let lastGap = lead + width * Math.CopySign(reach, offset)
            let growth = max 0.0 (0.5 * (gap * gap - lastGap * lastGap))
            Math.CopySign(cost.InverseLegendre(cost.Legendre within + growth), offset)

    /// The position whose line ends at a target. Under a purely proportional cost, an agent buys up to there.
    member _.LowestPosition(target: float) : float =
        let held = Math.Clamp(target, upperEnds[0], Array.last upperEnds)
        (Interpolation.cubic upperEnds held).Apply(fun line -> positions[line]) + (target - held)

    /// The stationary density of the gap z − a.
    member _.Density(gap: float) : float =
        let onLine (line: Line) =
            let offset = (line.Position + gap - line.Centre) / line.Width

            if abs offset > reach then
                0.0
            else
                line.Weight * (Interpolation.cubic offsets offset).Apply(Array.get line.Densities)

        max 0.0 (Array.sumBy onLine lines)

/// A solved long run.
[<NoEquality; NoComparison>]
type internal ScaledLongRun =
    {
        Averages: Averages
        /// The relative error of any of them, with rare trade measured as in Averages.
        Error: float
        TurnoverError: float
        /// None where trading has ceased.
        Policy: Policy option
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ScaledLongRun =
    let create (cost: Cost) (averages: Averages) (error: float) (policy: Policy) : ScaledLongRun =
        {
            Averages = averages
            Error = error
            TurnoverError = error * Averages.turnoverSize cost averages
            Policy = Some policy
        }
