/// The error of a grid at the start, from how its solution differs from those of coarser grids.
module internal AssetPricing.ErrorEstimate

open System

/// Two grids can agree on one number by chance. So this share of their difference nearby counts too, and of their
/// relative difference in the other adjustment: the price adds up the premium that the volatility earns.
[<Literal>]
let private NearbyShare = 0.3

/// An adjustment that nearly vanishes, by symmetry or by chance, is measured against this share of its typical size.
[<Literal>]
let private TypicalShare = 0.1

/// Far from the start Y may err by about ten times the tolerance, relative to its largest value there.
[<Literal>]
let private FarShare = 0.1

/// Rounding, and the iterations' leftovers, that two grids may have in common.
[<Literal>]
let private LeastError = 1e-10

/// The values at the start, and nearby on either side of it. It can also hold their change from one grid to another.
[<NoEquality; NoComparison>]
type Probe =
    {
        Start: Values
        Below: Values
        Above: Values
        /// Y at the far points of a region that must be covered.
        Far: float[]
    }

    member this.Minus(other: Probe) : Probe =
        {
            Start = this.Start.Plus(-1.0, other.Start)
            Below = this.Below.Plus(-1.0, other.Below)
            Above = this.Above.Plus(-1.0, other.Above)
            Far = Array.map2 (-) this.Far other.Far
        }

/// The size of σ − σ̄ in a market whose Y changes by a given amount over a width in ψ.
let private typicalAdjustment (pair: Pair) (scales: Scales) (width: float) (marginalCost: float) : float =
    let span = if scales.Noise > 0.0 then width / scales.Noise else 0.0
    // Without noise the adjustment vanishes, but errors still need a size to be measured against.
    let root = sqrt pair.Variance
    let typical = abs pair.Heterogeneity * marginalCost / Math.Clamp(span, root, 1e3 * root)

    if pair.Fades && span > 0.0 then
        // A need moves Y the most if nobody trades on it until it has faded.
        min typical (abs pair.Heterogeneity * Pair.penalty pair scales * scales.Noise * pair.FadedDays)
    else
        typical

/// The size of S − S̄ in such a market, where it does not grow with the horizon.
let typicalPrice (pair: Pair) (scales: Scales) (width: float) (marginalCost: float) : float =
    let premium = Equations.premiumSlope pair.Aggregate pair.Shares scales.Volatility 0.0
    let earned = premium * pair.Horizon * typicalAdjustment pair scales width marginalCost
    min (abs pair.Heterogeneity * marginalCost) earned

/// What each error is measured against. A size of zero means that the quantity is not solved for.
let sizes (pair: Pair) (scales: Scales) (width: float) (finest: Probe) : Values =
    let start = finest.Start
    let cost = max (abs start.Cost) (max (abs finest.Below.Cost) (abs finest.Above.Cost))

    if pair.Endogenous then
        {
            // The tolerance is for the adjustments. Y need only be of a like accuracy.
            Cost = cost / TypicalShare
            Price = max (abs start.Price) (TypicalShare * typicalPrice pair scales width cost)
            Adjustment = max (abs start.Adjustment) (TypicalShare * typicalAdjustment pair scales width cost)
        }
    else
        let typical = abs pair.Heterogeneity * cost
        let vanishes = abs start.Price <= TypicalShare * TypicalShare * typical

        {
            Cost = cost
            Price = (if vanishes then typical else abs start.Price)
            Adjustment = 0.0
        }

let private share (sizes: Values) (read: Values -> float) (error: float) : float =
    if read sizes = 0.0 then 0.0 else error / read sizes

/// The error that is taken to be a share of the change from a coarser grid.
let ofChange (errorShare: float) (sizes: Values) (finest: Probe) (change: Probe) : Values =
    let atStart (read: Values -> float) = abs (read change.Start)

    let around (read: Values -> float) =
        max (atStart read) (NearbyShare * max (abs (read change.Below)) (abs (read change.Above)))

    let price, adjustment = atStart _.Price, around _.Adjustment

    let largest (values: float[]) =
        values |> Array.fold (fun most value -> max most (abs value)) 0.0

    let far = FarShare * largest change.Far / (largest finest.Far + Tiny)

    {
        Cost = errorShare * max (around _.Cost) (far * sizes.Cost)
        Price = errorShare * max price (max far (NearbyShare * share sizes _.Adjustment adjustment) * sizes.Price)
        Adjustment = errorShare * max adjustment (NearbyShare * share sizes _.Price price * sizes.Adjustment)
    }

/// The errors of all dimensions together.
let total (sizes: Values) (errors: Values seq) : Values =
    Values.Each(fun read -> Seq.sumBy read errors + LeastError * read sizes)

/// The largest of some errors, relative to their sizes.
let relative (sizes: Values) (errors: Values) : float =
    let part (read: Values -> float) = share sizes read (read errors)
    max (part _.Cost) (max (part _.Price) (part _.Adjustment))
