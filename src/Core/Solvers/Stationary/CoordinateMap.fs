namespace AssetPricing.Fading

open System
open AssetPricing

/// The mean and the standard deviation of |η| over all trade.
[<NoEquality; NoComparison>]
type internal Zone = { Middle: float; Deviation: float }

/// Where the lines lie. A line is named by its centre m, the target about which the agents wait at its position. The
/// mapping gives that position, and the width of the targets at which they wait. With nodes at m + width·η, the
/// solution changes little from line to line, so few lines are needed. A poor mapping costs time, and not accuracy.
[<NoEquality; NoComparison>]
type internal CoordinateMap =
    {
        /// The standard deviation of the centres at which trade happens.
        Scatter: float
        /// log(a/m), as a polynomial in the remoteness.
        Lag: float[]
        /// The logarithm of the width, likewise.
        LogWidth: float[]
        /// Where on a line trade happens, and so the nodes gather.
        Zone: Zone
    }

/// What a solution shows of one line.
[<NoEquality; NoComparison>]
type internal LineMeasurement = { Position: float; Centre: float; Width: float; Turnover: float }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal CoordinateMap =
    /// The remoteness is one half at a centre whose square is so many times the scatter's.
    [<Literal>]
    let private HalfRemote = 6.0

    [<Literal>]
    let private Degree = 2

    /// The outermost lines lack neighbours, so a fit leaves them out.
    [<Literal>]
    let private DoubtfulLines = 2

    /// Rises from zero at the middle line towards one, so that a polynomial in it stays bounded.
    let private remoteness (scatter: float) (centre: float) : float =
        centre * centre / (centre * centre + HalfRemote * scatter * scatter)

    /// The exponential of a polynomial in the remoteness, and its derivative in the centre.
    let private exponential (mapping: CoordinateMap) (coefficients: float[]) (centre: float) : float * float =
        let u = remoteness mapping.Scatter centre
        let horner (coefficient: float) (value: float, slope: float) = value * u + coefficient, slope * u + value
        let value, slope = Array.foldBack horner coefficients (0.0, 0.0)
        let change = if centre = 0.0 then 0.0 else 2.0 * u * (1.0 - u) / centre
        exp value, exp value * slope * change

    /// a, and its derivative in the centre.
    let position (mapping: CoordinateMap) (centre: float) : float * float =
        let ratio, slope = exponential mapping mapping.Lag centre
        centre * ratio, ratio + centre * slope

    /// The width, and its derivative in the centre.
    let width (mapping: CoordinateMap) (centre: float) : float * float = exponential mapping mapping.LogWidth centre

    /// The exact mapping of the quadratic cost that would have this width if needs did not fade.
    let straight (permanentWidth: float) : CoordinateMap =
        let followed = 1.0 / (1.0 + permanentWidth * permanentWidth)

        {
            Scatter = sqrt followed
            Lag = [| log followed |]
            LogWidth = [| log (permanentWidth * sqrt followed) |]
            // Rayleigh's law.
            Zone = { Middle = sqrt (0.5 * Math.PI); Deviation = sqrt (2.0 - 0.5 * Math.PI) }
        }

    /// The mapping that fits the lines of a solution, from the middle one outward.
    let fit (measurements: LineMeasurement[]) (zone: Zone) : CoordinateMap =
        let total = 2.0 * Array.sumBy _.Turnover measurements - measurements[0].Turnover
        let squares = measurements |> Array.sumBy (fun line -> 2.0 * line.Turnover * line.Centre ** 2.0)
        // The centres scatter no more than the target does, whatever a coarse mesh shows.
        let scatter = min 1.0 (sqrt (squares / total))
        let trusted = measurements[.. measurements.Length - 1 - DoubtfulLines]

        let through (lines: LineMeasurement[]) (value: LineMeasurement -> float) =
            let places = lines |> Array.map (fun line -> remoteness scatter line.Centre)
            MathNet.Numerics.Fit.Polynomial(places, Array.map (value >> log) lines, Degree)

        {
            Scatter = scatter
            Lag = through trusted[1..] (fun line -> line.Position / line.Centre)
            LogWidth = through trusted _.Width
            Zone = zone
        }

    /// How far a solution's lines lie from where the mapping expects them, in widths. NaN if they make no sense.
    let misfit (mapping: CoordinateMap) (measurements: LineMeasurement[]) (centres: float[]) : float =
        let ofLine (index: int) =
            let expected, _ = width mapping centres[index]
            let seen = measurements[index]
            abs (seen.Centre - centres[index]) / expected + abs (log (seen.Width / expected))

        Array.init (measurements.Length - DoubtfulLines) ofLine |> Array.average
