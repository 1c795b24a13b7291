namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// What the nodes on a line of constant W follow. The solution changes fastest across the positions at which nobody
/// wants to trade, and these move with W and time. Nodes that move with them see a solution that hardly changes.
type internal Anchor =
    /// The middle node stays where Y = 0.
    | Centre = 0
    /// The end nodes stay on the edges of a purely proportional cost's no-trade region.
    | Edges = 1
    /// The middle node stays on a smoothed frictionless position. This is for markets whose volatility nearly
    /// vanishes somewhere, because the position at which Y = 0 runs off to infinity there.
    | Prescribed = 2

/// The region that the grid covers.
[<NoEquality; NoComparison>]
type internal Domain =
    {
        Pair: Pair
        Scales: Scales
        Anchor: Anchor
        /// The distance in ψ over which the solution changes, in shares.
        Width: float
        /// How far from a line's centre the nodes reach, in shares, unless they end on the no-trade region's edges.
        Reach: float
        /// The share of a width within which the nodes are evenly spaced. Beyond it they spread out.
        Core: float
        /// The most standard deviations of W that the lines need to span.
        Span: float
        /// How far W drifts by the horizon in the price's equation, in √days.
        Drift: float
        /// The distance in W over which the solution changes its shape, in √days.
        Bend: float
        /// Where the functions have events: the frictionless ψ at a value of W, on average over the horizon.
        MeanTarget: float -> float
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Domain =
    /// Below this share of its typical size, a volatility counts as nearly vanishing.
    [<Literal>]
    let private Vanishing = 0.25

    /// Paths of W stay within so many standard deviations.
    [<Literal>]
    let Deviations = 5.5

    /// Trading keeps the position within so many widths of the frictionless one, however long the horizon.
    [<Literal>]
    let private FurthestWidths = 16.0

    /// That distance grows with the root of W, from so many bends on.
    [<Literal>]
    let private WideningBends = 1.3

    /// The lines span this many standard deviations more than those beyond which W is as rare as the tolerance.
    [<Literal>]
    let private SpareDeviations = 0.3

    /// The nodes reach at least so many widths, and somewhat past the initial position.
    [<Literal>]
    let private NearestWidths = 4.0

    [<Literal>]
    let private PastTheStart = 1.2

    /// Over so many times 1/κ, a need fades to a twentieth.
    [<Literal>]
    let private ForgettingFadings = 3.0

    /// The market's functions are looked at on so many dates, up to this multiple of the usual values of W.
    [<Literal>]
    let private Dates = 7

    [<Literal>]
    let private FarOut = 2.5

    /// The bend is so many times the W at which the volatility's effect on Y equals that of the noise.
    [<Literal>]
    let private BendMultiple = 3.0

    /// The bend is at most so many standard deviations of W. An affine market has no scale of its own in W, so there
    /// the limit only keeps it finite.
    let private mostBend (pair: Pair) : float = if pair.IsAffine then 300.0 else 2.0

    /// The trading rate has a corner at Y = 0 if half the balancing marginal cost brings this share of its rate.
    [<Literal>]
    let private EarlyRate = 0.15

    /// The nodes are then evenly spaced within this share of a width only.
    [<Literal>]
    let private NarrowCore = 0.35

    /// The lines span enough of W for this tolerance at least.
    [<Literal>]
    let private LoosestSpan = 1e-3

    /// Whether needs fade well within the horizon.
    let forgetsItsStart (pair: Pair) : bool = pair.Reversion * pair.Horizon > ForgettingFadings

    /// The ψ of the middle node at a time, as a function of W, where the equations do not decide it.
    let centre (domain: Domain) (slice: Slice) (w: float) : float =
        let volatility = slice.Volatility w

        if domain.Anchor <> Anchor.Prescribed then
            -slice.Hedge w / volatility
        elif domain.Pair.HasEvents then
            domain.MeanTarget w
        else
            // A share of −k/σ̄ that fades with σ̄.
            let typical = domain.Scales.Volatility
            -slice.Hedge w * volatility / (volatility * volatility + typical * typical)

    let private anchorOf (pair: Pair) (scales: Scales) (slices: Slice[]) : Anchor =
        let keepsItsSize (slice: Slice) =
            let side = float (sign (slices[0].Volatility 0.0))

            Pair.probes pair
            |> Array.forall (fun w -> side * slice.Volatility(FarOut * w) > Vanishing * scales.Volatility)

        // Y is flat beyond a spread, so a jump in the functions sweeps Y = 0 across all those positions at once.
        let isSwept = pair.HasEvents && pair.Stretches.Length > 1 && pair.Cost.Spread > 0.0

        if isSwept || not (Array.forall keepsItsSize slices) then Anchor.Prescribed
        elif pair.Cost.IsProportional then Anchor.Edges
        else Anchor.Centre

    /// The scale in W on which the solution departs from a travelling wave. A change in volatility moves the
    /// frictionless position in proportion to the position held, which grows with W, so at large W that effect
    /// outweighs the noise. A market that is not affine also varies over the range of W itself.
    let private bendOf (pair: Pair) (scales: Scales) : float =
        let pull = pair.RiskAversion * scales.Volatility * abs pair.Heterogeneity * scales.Balance
        let bend = if pair.Endogenous then BendMultiple / pull else infinity
        min bend (mostBend pair * sqrt pair.Variance)

    /// Where small marginal costs already bring trade, the rate has a corner at Y = 0, which needs nodes close to it.
    let private coreOf (pair: Pair) (scales: Scales) (anchor: Anchor) : float =
        let early () =
            pair.Cost.Rate(0.5 * scales.BalanceCost) / pair.Cost.Rate scales.BalanceCost

        if anchor = Anchor.Centre && early () > EarlyRate then NarrowCore else 1.0

    let ofPair (tolerance: float) (pair: Pair) : Domain =
        let scales = Pair.scales pair

        let times =
            Array.append (Interpolation.spaced 0.0 pair.Horizon Dates) (Pair.eventTimes pair |> Array.map fst)

        let slices = Array.map pair.At times
        let anchor = anchorOf pair scales slices
        let wander = scales.Noise * sqrt pair.Variance

        let weightedTargets =
            Pair.eventTimes pair |> Array.map (fun (time, share) -> Pair.target pair time, share)

        // Prescribed centres are not where the market settles, so there the nodes span all that it wanders over.
        let width = if anchor = Anchor.Prescribed then max scales.Balance (0.5 * wander) else scales.Balance
        let drift, bend = Pair.priceDrift pair, bendOf pair scales
        let widening = max 1.0 (sqrt (abs drift / bend / WideningBends))
        let furthest = min (Deviations * wander + scales.Noise * abs drift) (FurthestWidths * width * widening)

        // An event can move the centre far from the position, and a user can ask about any position that is covered.
        let spanned =
            match pair.Covered with
            | None when not pair.HasEvents -> 0.0
            | covered ->
                let lowest, highest = Pair.targetRange pair (defaultArg covered 1.0)
                PastTheStart * (highest - lowest)

        {
            Pair = pair
            Scales = scales
            Anchor = anchor
            Width = width
            Reach = max (max furthest spanned) (NearestWidths * width) + PastTheStart * scales.Gap
            Core = coreOf pair scales anchor
            Span = sqrt (-2.0 * log (min tolerance LoosestSpan)) + SpareDeviations
            Drift = drift
            Bend = bend
            MeanTarget = fun w -> weightedTargets |> Array.sumBy (fun (target, share) -> share * target w)
        }

    /// Whether the sizes are numbers that a grid can be built on.
    let isFinite (domain: Domain) : bool =
        Double.IsNormal domain.Scales.MarginalCost
        && Double.IsNormal domain.Width
        && Double.IsFinite(domain.Reach + domain.Drift + domain.Scales.Relaxation)
