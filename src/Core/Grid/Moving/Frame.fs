namespace AssetPricing.MovingGrid

open System.Runtime.CompilerServices
open AssetPricing

/// How s = zoom·(ψ − centre) changes with W and time on some lines. Each change is linear in s.
[<Struct; NoEquality; NoComparison>]
type internal Frame =
    {
        Centre: Lanes
        Zoom: Lanes
        /// The volatility of s at a fixed position is Noise + NoiseSlope·s.
        Noise: Lanes
        NoiseSlope: Lanes
        /// Its drift is Drift + DriftSlope·s.
        Drift: Lanes
        DriftSlope: Lanes
        /// The relative growth of the zoom with the days left.
        Growth: Lanes
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Frame =
    /// The frame of the lines from a place in the rows on. A row's derivative in τ is weight·value + past.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let at (mesh: Mesh) (across: Across) (values: float[]) (weight: float) (past: float[]) (place: int) : Frame =
        let atCentre, atZoom = mesh.CentreRow + place, mesh.ZoomRow + place
        let centre, zoom = load values atCentre, load values atZoom
        let centreSlope, zoomSlope = load across.Slopes atCentre, load across.Slopes atZoom
        let centreSpeed = centre * weight + load past atCentre
        let growth = Lanes weight + load past atZoom / zoom

        {
            Centre = centre
            Zoom = zoom
            Noise = -zoom * centreSlope
            NoiseSlope = zoomSlope / zoom
            Drift = zoom * (centreSpeed - load across.Spreads atCentre) - zoomSlope * centreSlope
            DriftSlope = load across.Spreads atZoom / zoom - growth
            Growth = growth
        }
