namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// The values of W on which the equations are solved. In the price's equation W drifts, so the start depends on far
/// values of W near the horizon, and on those alone. Each line therefore moves, at a steady speed, from a spread that
/// takes in the whole drift at the horizon to one about zero at the start. The outermost line keeps up with the drift,
/// so that nothing has to be known beyond it. Where needs fade, the drift slows down, and so do the lines.
[<Sealed>]
type internal Lines(domain: Domain, count: int) =
    let pair = domain.Pair

    /// The lines span this many standard deviations of W for each factor e in their number. The span grows as they
    /// are refined, so that cutting it off shows in the error estimate.
    [<Literal>]
    let SpanGrowth = 1.5

    /// A derivative takes up to so many lines on either side.
    [<Literal>]
    let EachSide = 3

    /// Near the ends a polynomial has this degree, because longer one-sided differences are unstable.
    [<Literal>]
    let EndDegree = 3

    /// Lines that are closest together around zero, where the solution changes its shape.
    let spread (drift: float) : float[] =
        let usual = min domain.Span (SpanGrowth * log (float count))
        let span = max usual (defaultArg pair.Covered 0.0) * sqrt pair.Variance
        let bend = domain.Bend
        let low = Math.Asinh((min 0.0 drift - span) / bend)
        let high = Math.Asinh((max 0.0 drift + span) / bend)
        Interpolation.spaced low high count |> Array.map (fun x -> bend * sinh x)

    let atHorizon = spread domain.Drift

    /// A drift that is spent early in the horizon is not followed. The lines stand still across the whole of it.
    let atStart = if Domain.forgetsItsStart pair then atHorizon else spread 0.0

    /// At the start.
    let speeds = Array.map2 (fun start final -> (start - final) / pair.FadedDays) atStart atHorizon

    /// The share of that speed which is left with some days to go.
    let slowing (left: float) : float =
        if pair.Fades then exp (-pair.Reversion * (pair.Horizon - left)) else 1.0

    member _.Count: int = count

    /// W on a line with some days left.
    member _.At(left: float, line: int) : float =
        let days = if pair.Fades then slowing left * Need.fadedDays pair.Reversion left else left
        atHorizon[line] + days * speeds[line]

    /// How fast that changes with the days left.
    member _.Speed(left: float, line: int) : float = slowing left * speeds[line]

    /// The first and the last line of the polynomial that stands for the solution around a line.
    member _.Around(line: int) : struct (int * int) =
        let last = count - 1
        let side = min EachSide (min line (last - line))
        let degree = min last EndDegree
        struct (max 0 (min (line - side) (last - degree)), min last (max (line + side) degree))
