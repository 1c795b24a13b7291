/// The equilibrium's forward–backward system (Section 6.3). Every finite-horizon solver evaluates these; none
/// restates them. The terms, and the drifts of two agents, are written over any type with + and ×: floats, SIMD
/// lanes, dual numbers, tensors. The drifts of any number of agents take floats.
///
/// They are stated relative to the frictionless market, which keeps small adjustments accurate. Agent n holds
/// sγ̄/γⁿ + ψⁿ shares, kⁿ is the part of their endowment volatility that risk sharing does not leave with them,
/// ξ is the total endowment volatility, and σ = σ̄ + u. Agent n pays cⁿ times the cost, and every mean
/// over the agents weighs them by 1/cⁿ. With eⁿ = γⁿ·exposure and ē their mean,
///     dψⁿ = H(Yⁿ/cⁿ) dt,   d(Yⁿ − Ȳ) = (eⁿ − ē) dt + … dW,   d(S − S̄ + Ȳ) = (premium + ē) dt + … dW.
/// For two agents, and for quadratic costs, the mean Ȳ of the marginal costs is zero. The premium alone is the drift
/// of Q = S − S̄ + Σ(γ̄/γⁿ)Yⁿ. Where the noise has several directions, each drift is a sum over them.
module internal AssetPricing.Equations

/// σ(σψ + k): the covariance with the price of what an agent holds beyond their fair share of all risk.
let inline exposure (volatility: ^T) (deviation: ^T) (hedge: ^T) : ^T =
    let position: ^T = volatility * deviation
    let total: ^T = position + hedge
    volatility * total

/// γ̄σ(sσ + ξ) at σ = σ̄ + u, less the same at σ̄: what the volatility adjustment adds to the risk premium.
let inline premium (aggregate: ^T) (shares: ^T) (frictionless: ^T) (adjustment: ^T) (total: ^T) : ^T =
    let volatility: ^T = frictionless + adjustment
    let both: ^T = frictionless + volatility
    let held: ^T = shares * both
    let risk: ^T = held + total
    let weight: ^T = aggregate * adjustment
    weight * risk

/// 2σψ + k: the derivative of the exposure in σ.
let inline exposureSlope (volatility: ^T) (deviation: ^T) (hedge: ^T) : ^T =
    let position: ^T = volatility * deviation
    let doubled: ^T = position + position
    doubled + hedge

/// γ̄(2sσ + ξ): the derivative of the premium in σ. In the price's equation, W drifts down at this rate.
let inline premiumSlope (aggregate: ^T) (shares: ^T) (volatility: ^T) (total: ^T) : ^T =
    let risk: ^T = exposureSlope volatility shares total
    aggregate * risk

/// The drift of Y for two agents, where the aversion is γ = (γ¹ + γ²)/2. Y is the first one's marginal cost under the
/// mean of their costs.
let inline pairCostDrift (aversion: ^T) (volatility: ^T) (deviation: ^T) (hedge: ^T) : ^T =
    let exposed: ^T = exposure volatility deviation hedge
    aversion * exposed

/// The drift of S − S̄ for two agents, from the premium and the drift of Y, with θ = h/γ as in Pair. Taking the
/// premium's own five arguments here would spill registers in the deep solver's kernels.
let inline pairPriceDrift (premium: ^T) (heterogeneity: ^T) (costDrift: ^T) : ^T =
    let meanRisk: ^T = heterogeneity * costDrift
    premium + meanRisk

/// Writes every agent's eⁿ − ē, the drift of Yⁿ − Ȳ, into the last argument, and returns ē. The liquidities are
/// the 1/cⁿ. It allocates nothing.
let writeCostDrifts
    (aversions: float[])
    (liquidities: float[])
    (volatility: float)
    (deviations: float[])
    (hedges: float[])
    (costDrifts: float[])
    : float =
    let mutable sum = 0.0

    for n in 0 .. aversions.Length - 1 do
        let exposed = exposure volatility deviations[n] hedges[n]
        costDrifts[n] <- aversions[n] * exposed
        // The exposures sum to zero, so measuring from the first agent changes nothing, and like agents give exactly 0.
        sum <- sum + (aversions[n] * liquidities[n] - aversions[0] * liquidities[0]) * exposed

    let meanRisk = sum / Array.sum liquidities

    for n in 0 .. aversions.Length - 1 do
        costDrifts[n] <- costDrifts[n] - meanRisk

    meanRisk

/// The weight of agent n's exposure in the drift of each Yⁿ − Ȳ, and last in ē, if the last agent holds its opposite.
/// Those drifts are linear in the exposures, so this is all that a market of several assets needs of them.
let exposureWeights (aversions: float[]) (liquidities: float[]) (n: int) : float[] =
    let last = aversions.Length - 1

    let hedges =
        Array.init aversions.Length (fun agent ->
            if agent = n then 1.0
            elif agent = last then -1.0
            else 0.0)

    let weights = Array.zeroCreate aversions.Length

    let inMean =
        writeCostDrifts aversions liquidities 1.0 (Array.zeroCreate aversions.Length) hedges weights

    weights[last] <- inMean
    weights

/// The exposure where σ is a padded square matrix, as σ(σ′ψ + k) = σσ′·ψ + σk. It adds the coefficient of ψ to a
/// symmetric target.
let addExposurePerShare (side: int) (volatility: float[]) (target: float[]) : unit =
    Square.addOwnProduct side (System.Memory volatility) (System.Memory target)

/// It adds the rest, given the transpose of a matrix k with a column for each direction of noise.
let addExposureOfHedge (side: int) (volatility: float[]) (hedge: float[]) (target: float[]) : unit =
    Square.addProduct side (System.Memory volatility) (System.Memory hedge) (System.Memory target)

/// The premium γ̄(σσ′ − σ̄σ̄′)s, for a diagonal σ̄ and a matrix u, and with no total endowment.
let premiumOfAssets
    (side: int)
    (aggregate: float)
    (shares: float[])
    (frictionless: float[])
    (adjustment: float[])
    : float[] =
    let moved = Array.zeroCreate shares.Length

    for row in 0 .. shares.Length - 1 do
        Kernels.addScaled (System.Span moved) shares[row] (System.ReadOnlySpan(adjustment, row * side, side))

    let held = Array.init shares.Length (fun j -> moved[j] + frictionless[j] * shares[j])

    Square.apply side adjustment held
    |> Array.mapi (fun i added -> aggregate * (added + frictionless[i] * moved[i]))

/// The drifts of a market of any number of agents.
[<NoEquality; NoComparison>]
type Drifts =
    {
        /// Of every agent's Yⁿ − Ȳ.
        Costs: float[]
        /// Of S − S̄ + Ȳ, which is μ − μ̄. Measured from σ̄ = 0, it is the whole return μ.
        Price: float
    }

/// The drifts at σ = σ̄ + u.
let drifts
    (aggregate: float)
    (shares: float)
    (aversions: float[])
    (liquidities: float[])
    (frictionless: float)
    (adjustment: float)
    (deviations: float[])
    (hedges: float[])
    (total: float)
    : Drifts =
    let costs = Array.zeroCreate aversions.Length
    let meanRisk = writeCostDrifts aversions liquidities (frictionless + adjustment) deviations hedges costs
    let added = premium aggregate shares frictionless adjustment total
    { Costs = costs; Price = added + meanRisk }
