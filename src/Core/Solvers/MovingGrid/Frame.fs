namespace AssetPricing.MovingGrid

open AssetPricing

/// How s = dilation·(ψ − centre) changes with W and time on some lines. Each change is linear in s.
[<Struct; NoEquality; NoComparison>]
type internal Frame =
    {
        Centre: Lanes
        Dilation: Lanes
        /// The volatility of s at a fixed position is Noise + NoiseSlope·s.
        Noise: Lanes
        NoiseSlope: Lanes
        /// Its drift is Drift + DriftSlope·s.
        Drift: Lanes
        DriftSlope: Lanes
        /// The relative growth of the dilation with the days left.
        Growth: Lanes
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Frame =
    /// The frame of the lines from a place in the rows on. A row's derivative in τ is weight·value + past.
    let at
        (mesh: Mesh)
        (across: CrossDerivatives)
        (values: float[])
        (weight: float)
        (past: float[])
        (place: int)
        : Frame =
        let atCentre, atDilation = mesh.CentreRow + place, mesh.DilationRow + place
        let centre, dilation = load values atCentre, load values atDilation
        let centreSlope, dilationSlope = load across.Slopes atCentre, load across.Slopes atDilation
        let centreSpeed = centre * weight + load past atCentre
        let growth = Lanes weight + load past atDilation / dilation

        {
            Centre = centre
            Dilation = dilation
            Noise = -dilation * centreSlope
            NoiseSlope = dilationSlope / dilation
            Drift = dilation * (centreSpeed - load across.Generators atCentre) - dilationSlope * centreSlope
            DriftSlope = load across.Generators atDilation / dilation - growth
            Growth = growth
        }
