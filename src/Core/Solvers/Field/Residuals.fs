namespace AssetPricing

open System

/// The equations' residuals at a batch of states, and what a Newton step needs. Arrays have a row for each state.
[<NoEquality; NoComparison>]
type internal Residuals =
    {
        /// For each unknown, its drift by Itô's formula less the drift that the equations ask for.
        Values: float[]
        /// The speed of each agent's coordinate.
        Speeds: float[]
        /// The equations of the A, linearised and averaged over agents: their coefficient on the unknown itself, then
        /// on its slope in each direction of noise.
        CostTerms: float[]
        /// The same for the unknowns of the price.
        PriceTerms: float[]
        /// The sum of the squared drifts that are asked for, for each unknown.
        Sizes: float[]
    }

/// Evaluates the equations on the jets of a batch, one state at a time. Collocation describes their layout.
[<Sealed>]
type internal ResidualEvaluator(system: FieldSystem, jets: float[], count: int) =
    let agents = system.Agents
    let last = system.Agents - 1
    let directions = system.Directions

    let units = system.Units
    let outputs = system.Units.Length
    let unit = system.TimeUnit
    let root = sqrt system.TimeUnit

    let aversions = system.Setting.RiskAversions
    let liquidities = system.Setting.Liquidities
    let lastPerOwn = system.LastPerOwn
    let priceWeights = system.PriceWeights
    let aggregate = system.Setting.Aggregate
    let supply = system.Market.Economy.Shares
    let feedback = if system.Market.Values.Endogenous then 1.0 else 0.0
    let clearing = Clearing(system.Rates, liquidities)
    let nearby = Clearing(system.Rates, liquidities)

    let result =
        {
            Values = Array.zeroCreate (count * outputs)
            Speeds = Array.zeroCreate (count * last)
            CostTerms = Array.zeroCreate (count * (1 + directions))
            PriceTerms = Array.zeroCreate (count * (1 + directions))
            Sizes = Array.zeroCreate outputs
        }

    /// Endowments move with W alone.
    let noHedges = Array.zeroCreate<float> agents

    // Working arrays for the state in hand.
    let deviations = Array.zeroCreate<float> agents
    let weights = Array.zeroCreate<float> last
    let costDrifts = Array.zeroCreate<float> agents
    let driftsAbove = Array.zeroCreate<float> agents
    let driftsBelow = Array.zeroCreate<float> agents
    let asked = Array.zeroCreate<float> outputs

    let jet (s: int) (block: int) (output: int) =
        jets[(s * (2 + directions + last) + block) * outputs + output]

    let slope (s: int) (k: int) (output: int) = jet s (2 + k) output * units[output] / root

    /// Clears the market after a shock in one direction of noise, and returns m.
    let clear (solver: Clearing) (s: int) (k: int) (shock: float) (scale: float) (tax: float) : float =
        deviations[last] <- 0.0

        for n in 0 .. last - 1 do
            deviations[n] <- jet s 0 n * units[n] + shock * slope s k n
            deviations[last] <- deviations[last] - lastPerOwn[n] * deviations[n]

        solver.Solve(deviations, scale, tax)

    /// The trading rates, how hard they pull A back, and how S − S̄ = Q − Σ(γ̄/γⁿ)(Aⁿ + m) moves with each A.
    let trade (s: int) (given: Conditions) : unit =
        clear clearing s 0 0.0 given.CostScale given.Tax |> ignore
        let steepness = Array.sum clearing.Slopes + 1e-300
        let mutable stiffness = 0.0

        for n in 0 .. last - 1 do
            let throughMean =
                if system.IsRough then
                    (clearing.Slopes[n] - lastPerOwn[n] * clearing.Slopes[last]) / steepness
                else
                    0.0

            weights[n] <- priceWeights[n] + throughMean
            result.Speeds[s * last + n] <- clearing.Rates[n] * unit / system.PositionUnit
            stiffness <- stiffness - jet s (2 + directions + n) n * units[n] / system.PositionUnit

        // The steepest agent's slope stands for all, which errs towards short steps.
        let steepest = Array.max clearing.Slopes / given.CostScale
        result.CostTerms[s * (1 + directions)] <- max 0.0 (unit * stiffness / float last * steepest)

    /// σ − σ̄ in one direction of noise.
    let adjustment (s: int) (k: int) (given: Conditions) (illiquidity: float) : float =
        let mean (shock: float) =
            clear nearby s k shock (given.CostScale * exp (shock * illiquidity)) given.Tax

        let mutable u = slope s k last

        for n in 0 .. last - 1 do
            u <- u + priceWeights[n] * slope s k n

        if system.IsRough then
            u <- u - (mean system.Stride - mean -system.Stride) / (2.0 * system.Stride)

        feedback * u

    /// Adds one direction's part of the drifts, and notes their derivatives by the volatility.
    let addDirection (s: int) (k: int) (psi: float[]) (given: Conditions) (u: float) : unit =
        let alongW = if k = 0 then 1.0 else 0.0
        let added = alongW * given.Added + (if outputs > agents then feedback * slope s k agents else 0.0)
        let baseline = alongW * given.Baseline + added
        let total = alongW * given.Total
        let hedges = if k = 0 then given.Hedges else noHedges
        // The drifts are quadratic in the volatility, so a central difference over any distance is exact.
        let probe = system.Scales.Volatility
        let inline premium (at: float) = Equations.premium aggregate supply baseline at total

        let inline writeDrifts (volatility: float) (drifts: float[]) =
            Equations.writeCostDrifts aversions liquidities volatility psi hedges drifts |> ignore

        writeDrifts (baseline + u) costDrifts
        writeDrifts (baseline + u + probe) driftsAbove
        writeDrifts (baseline + u - probe) driftsBelow
        let term = s * (1 + directions) + 1 + k

        for n in 0 .. last - 1 do
            let change = (driftsAbove[n] - driftsBelow[n]) / (2.0 * probe)
            asked[n] <- asked[n] + costDrifts[n]
            result.CostTerms[term] <- result.CostTerms[term] + feedback * root * change * weights[n] / float last

        result.PriceTerms[term] <- feedback * root * (premium (u + probe) - premium (u - probe)) / (2.0 * probe)
        asked[last] <- asked[last] + premium u

        if outputs > agents then
            asked[agents] <- asked[agents] + Equations.premium aggregate supply (alongW * given.Baseline) added total

    member _.Result: Residuals = result

    /// Fills in one state's row, given how fast the logarithm of the cost's scale moves in each direction of noise.
    member _.Add(s: int, psi: float[], given: Conditions, illiquidity: float[]) : unit =
        trade s given
        Array.Clear asked

        for k in 0 .. directions - 1 do
            addDirection s k psi given (adjustment s k given illiquidity[k])

        for output in 0 .. outputs - 1 do
            let wanted = asked[output] * unit / units[output]
            let mutable drift = jet s 1 output

            for n in 0 .. last - 1 do
                drift <- drift + result.Speeds[s * last + n] * jet s (2 + directions + n) output

            result.Values[s * outputs + output] <- drift - wanted
            result.Sizes[output] <- result.Sizes[output] + wanted * wanted
