namespace AssetPricing.FixedGrid

open MathNet.Numerics
open AssetPricing

/// Where in the plane of the need z and the position ψ a market with fading needs lives, and how fast it changes.
/// These are rough figures that place the grid's points. Poor ones cost time, and not accuracy.
[<NoEquality; NoComparison>]
type internal Region =
    {
        Pair: Pair
        Scales: Scales
        /// The standard deviation of z by the horizon, in √days.
        Deviation: float
        /// The frictionless ψ at z = 0, in shares.
        Origin: float
        /// How the position at which Y = 0 moves with z, in shares per √day. The agents follow only a part of a need.
        Slope: float
        /// That part, near z = 0.
        Followed: float
        /// They follow more of a larger need. This is one over the z at which that shows.
        Steepening: float
        /// The standard deviation of the z at which Y = 0, as the position moves.
        Scatter: float
        /// From 0 to 1: the share of the half-width within which hardly anything is traded.
        Abruptness: float
        /// Half the range of z over which little is traded at a given position, in √days.
        HalfWidth: float
        /// The same far from the horizon, in standard deviations of the stationary z.
        ScaledHalfWidth: float
        /// The mean of z under the drift of the price's equation, in √days.
        Drift: float
        /// The days that z takes to cross the half-width, or to fade if that is sooner.
        Relaxation: float
    }

    /// The size of Y, in currency a share.
    member this.TypicalCost: float =
        let perDay = Pair.penalty this.Pair this.Scales * this.Scales.Noise * this.HalfWidth
        perDay * min this.Pair.FadedDays this.Relaxation

    /// The distance in ψ over which the solution changes, in shares.
    member this.Width: float = abs this.Slope * min this.HalfWidth this.Scatter

/// The long run of a purely proportional cost at ψ = 0, where nobody trades while |z| < b. It is in the scaled units of
/// the folder Fading, in which z has a standard deviation of one.
module private NoTradeBand =
    /// Gauss–Legendre nodes, which give the integrals below to a few digits.
    [<Literal>]
    let private Nodes = 16

    /// Narrower bands do not occur on this grid, and z never reaches the edge of a wider one.
    let private narrowest, widest = 1e-4, 8.0

    /// φ(b)/φ(z), for the normal density φ.
    let private densityRatio (halfWidth: float) (z: float) : float = exp (0.5 * (z * z - halfWidth * halfWidth))

    /// The proportional cost whose band this is.
    let spread (halfWidth: float) : float =
        Integrate.GaussLegendre((fun z -> 1.0 - densityRatio halfWidth z), 0.0, halfWidth, Nodes)

    /// The change of the position for each unit by which the band's midpoint moves.
    let followed (halfWidth: float) : float =
        2.0 * halfWidth * Fading.Averages.targetDensity halfWidth
        / SpecialFunctions.Erf(halfWidth / sqrt 2.0)

    let turnover (halfWidth: float) : float =
        let resistance = Integrate.GaussLegendre(densityRatio halfWidth, 0.0, halfWidth, Nodes)
        followed halfWidth * densityRatio halfWidth 0.0 / resistance

    /// The band that stands for any cost: the one whose spread is that cost's marginal cost at the band's own turnover.
    let equivalentTo (cost: Cost) : float =
        let miss (halfWidth: float) = spread halfWidth - cost.Marginal(turnover halfWidth)

        Roots.between miss narrowest widest
        |> Option.defaultValue (if miss widest < 0.0 then widest else narrowest)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Region =
    /// Edges beyond so many standard deviations of z are too seldom reached for nodes to gather there.
    [<Literal>]
    let private FurthestEdge = 3.7

    /// Trade counts as setting in at this share of its usual rate.
    [<Literal>]
    let private Onset = 0.15

    /// The wider the band, the less the position moves. Its scatter has fallen by √2 at this scaled half-width.
    [<Literal>]
    let private RestingWidth = 1.8

    /// The part followed grows like cosh(b·z). Lines that kept up with all of that would spread too fast.
    [<Literal>]
    let private SteepeningShare = 0.5

    /// None unless needs fade and move the frictionless position.
    let ofPair (pair: Pair) : Region option =
        let scales = Pair.scales pair
        let deviation = sqrt pair.Variance
        let target = Pair.target pair 0.0

        if pair.Fades && scales.Noise > 0.0 then
            let noise = System.Math.CopySign(scales.Noise, target deviation - target -deviation)
            let units = Fading.Units(Pair.penalty pair scales, noise, pair.Reversion)
            let cost = pair.Cost.InUnits(units.Rate, units.Loss)
            let band = NoTradeBand.equivalentTo cost
            let stationary = 1.0 / sqrt (2.0 * pair.Reversion)

            let abruptness =
                cost.Marginal(Onset * NoTradeBand.turnover band) / cost.Marginal(NoTradeBand.turnover band)
            // Close to the horizon a need has too little time to pay for a trade, which widens the band.
            let untraded = NoTradeBand.spread band / (pair.Reversion * pair.FadedDays)
            // For the same reason the position need not move as far to bring Y back to zero.
            let inTheLongRun = NoTradeBand.followed band
            let followed = max inTheLongRun (pair.FadedDays / pair.Horizon)

            Some
                {
                    Pair = pair
                    Scales = scales
                    Deviation = deviation
                    Origin = target 0.0
                    Slope = noise * followed
                    Followed = followed
                    Steepening =
                        SteepeningShare * band * abruptness * abruptness
                        / (stationary * (1.0 + log (followed / inTheLongRun)))
                    Scatter = deviation / System.Double.Hypot(1.0, band / RestingWidth)
                    Abruptness = abruptness
                    HalfWidth = min (max band untraded * stationary) (FurthestEdge * deviation)
                    ScaledHalfWidth = band
                    Drift = Pair.priceDrift pair
                    Relaxation = min 1.0 (0.5 * band * band) / pair.Reversion
                }
        else
            None
