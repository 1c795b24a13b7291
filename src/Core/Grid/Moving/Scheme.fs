namespace AssetPricing.MovingGrid

open System.Numerics
open System.Runtime.CompilerServices
open AssetPricing

/// The differences along a line at one node.
[<Struct; NoEquality; NoComparison>]
type internal Differences =
    {
        Slope: Duo
        Lean: Duo
        Curvature: Duo
        /// The slope of the derivative in W.
        Mixed: Duo
        /// The slope of G*(Y), which is H(Y) times that of Y but far smoother, and its lean.
        Flux: Lanes
        FluxLean: Lanes
    }

/// The grid's equations for one implicit step. With τ the days left, g and v the volatility and drift of s,
/// and R = S − S̄ − θY the remainder of the price:
///     Y_τ = ½Y_ww + g·Y_sw + ½g²·Y_ss + v·Y_s + zoom·G*(Y)_s − γ·exposure
///     R_τ = ½R_ww + g·R_sw + ½g²·R_ss + (v + zoom·H(Y))·R_s − premium
/// The derivative in τ of any row is weight·value + past.
[<Sealed>]
type internal Scheme(domain: Domain, mesh: Mesh, terms: Terms) =
    let pair = domain.Pair
    let across = terms.Across
    let hasEdges = domain.Anchor = Anchor.Edges && pair.Endogenous
    let stride = mesh.Stride
    let stencils = mesh.Stencils
    let toRemainder = mesh.RemainderRow 0 - mesh.CostRow 0

    /// Differences lean halfway where a drift crosses a cell so many times faster than the noise does.
    [<Literal>]
    let HalfLean = 2.0

    /// From −1 to 1: how far differences lean towards where a drift leads. Without that, a drift that outweighs the
    /// noise makes the solution oscillate. On a fine grid it vanishes fast enough to keep the fourth order.
    static member inline private Leaning(driftTimesSpacing: Lanes, damping: Lanes) : Lanes =
        driftTimesSpacing * Vector.Abs driftTimesSpacing / (driftTimesSpacing * driftTimesSpacing + damping)

    member inline private _.Read(values: float[], place: int) : Duo =
        { Cost = load values place; Remainder = load values (place + toRemainder) }

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member private this.DifferencesAt(values: float[], node: int, at: int) : Differences =
        let mutable slope = Unchecked.defaultof<Duo>
        let mutable lean = Unchecked.defaultof<Duo>
        let mutable curvature = Unchecked.defaultof<Duo>
        let mutable mixed = Unchecked.defaultof<Duo>
        let mutable flux = Lanes.Zero
        let mutable fluxLean = Lanes.Zero

        for k in 0..4 do
            let neighbour = at + (k - 2) * stride
            let value = this.Read(values, neighbour)
            let conjugate = load terms.Conjugates neighbour
            let slopeWeight = Lanes stencils.Slope[5 * node + k]
            let leanWeight = Lanes stencils.Lean[5 * node + k]
            slope <- slope +. value *. slopeWeight
            lean <- lean +. value *. leanWeight
            curvature <- curvature +. value *. Lanes stencils.Curvature[5 * node + k]
            mixed <- mixed +. this.Read(across.Slopes, neighbour) *. slopeWeight
            flux <- flux + conjugate * slopeWeight
            fluxLean <- fluxLean + conjugate * leanWeight

        {
            Slope = slope
            Lean = lean
            Curvature = curvature
            Mixed = mixed
            Flux = flux
            FluxLean = fluxLean
        }

    /// Writes one node's equations, linearised in the unknowns on its own line. The right-hand sides are the amount
    /// by which they fail, and its response to a shift of the centre and to a relative change of the zoom.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member this.Write
        (values: float[], weight: float, past: float[], frame: inref<Frame>, place: int, node: int, band: Band)
        : unit =
        let at = mesh.CostRow node + place
        let s = mesh.Nodes[node]
        let offset = Lanes s / frame.Zoom
        let position = frame.Centre + offset
        let noise = frame.Noise + frame.NoiseSlope * s
        let drift = frame.Drift + frame.DriftSlope * s
        let trade = frame.Zoom * load terms.Rates at
        let diffusion = noise * noise * 0.5
        let spacing = stencils.Spacing[node]
        let damping = diffusion * diffusion * (4.0 * HalfLean * HalfLean) + Lanes 1e-300

        // The volatility adjustment is the derivative in W of the price θY + R, at a fixed position.
        let theta = if pair.Endogenous then pair.Heterogeneity else 0.0
        let inline price (duo: Duo) = duo.Cost * theta + duo.Remainder

        let frictionless, hedge, total =
            load terms.Volatilities place, load terms.Hedges place, load terms.Totals place

        let aggregate, shares = Lanes(if pair.Endogenous then pair.Aggregate else 0.0), Lanes pair.Shares
        let mutable along = this.DifferencesAt(values, node, at)
        let mutable edge = Unchecked.defaultof<Edge>
        let side = if node = 0 then -1.0 else 1.0
        let isEdge = hasEdges && (node = 0 || node = mesh.Nodes.Length - 1)

        if isEdge then
            edge <- Edge.beyond side (frictionless + price (this.Read(across.Slopes, at))) position hedge noise
            // That slope flows through the outer face of the half cell.
            let outer = { Cost = Lanes.Zero; Remainder = edge.Slope }

            along <-
                { along with
                    Slope = along.Slope +. outer *. Lanes 0.5
                    Lean = along.Lean +. outer *. Lanes(0.5 * side)
                    Curvature = along.Curvature +. outer *. Lanes(2.0 * side / spacing)
                }

        let centred = price (this.Read(across.Slopes, at)) + noise * price along.Slope

        // How both equations respond to the adjustment. Through that they carry the price along the line.
        let response =
            {
                Cost = Equations.exposureSlope (frictionless + centred) position hedge * pair.RiskAversion
                Remainder = Equations.premiumSlope aggregate shares (frictionless + centred) total
            }

        let priceLeaning = Scheme.Leaning(-price response * noise * spacing, damping)
        let costLeaning = Scheme.Leaning(drift * spacing, damping)
        let fluxLeaning = Scheme.Leaning(trade * spacing, damping)
        let remainderLeaning = Scheme.Leaning((drift + trade) * spacing, damping)
        let adjustment = centred + noise * priceLeaning * price along.Lean
        let volatility = frictionless + adjustment

        let slope =
            along.Slope
            +. {
                   Cost = along.Lean.Cost * costLeaning
                   Remainder = along.Lean.Remainder * remainderLeaning
               }

        let traded =
            {
                Cost = frame.Zoom * (along.Flux + along.FluxLean * fluxLeaning)
                Remainder = trade * slope.Remainder
            }

        let sources =
            {
                Cost = Equations.pairCostDrift (Lanes pair.RiskAversion) volatility position hedge
                Remainder = Equations.premium aggregate shares frictionless adjustment total
            }

        let spread = this.Read(across.Spreads, at) +. along.Mixed *. noise +. along.Curvature *. diffusion
        let change = this.Read(values, at) *. Lanes weight +. this.Read(past, at)
        band.RightSides[0] <- change +. sources -. spread -. slope *. drift -. traded

        let toPosition = { Cost = volatility * volatility * pair.RiskAversion; Remainder = Lanes.Zero }
        band.RightSides[1] <- toPosition -. slope *. (frame.Zoom * weight)

        let throughNoise = response *. price along.Slope -. along.Mixed -. along.Curvature *. noise
        let driftChange = frame.Drift - (Lanes weight - frame.Growth) * s
        band.RightSides[2] <- throughNoise *. frame.Noise -. slope *. driftChange -. traded -. toPosition *. offset

        if isEdge then
            let inline outerShare (leaning: Lanes) = (Lanes.One + leaning * side) * 0.5
            let throughPrice = response *. (noise * outerShare priceLeaning)
            let carried = (drift + trade) * outerShare remainderLeaning + diffusion * (2.0 * side / spacing)
            let toOuter = { Cost = throughPrice.Cost; Remainder = throughPrice.Remainder - carried }
            band.RightSides[1] <- band.RightSides[1] +. toOuter *. edge.ToPosition
            band.RightSides[2] <- band.RightSides[2] -. toOuter *. (edge.ToPosition * offset + edge.Slope)

        for k in 0..4 do
            let slopeWeight = Lanes stencils.Slope[5 * node + k]
            let leanWeight = Lanes stencils.Lean[5 * node + k]
            let own = Lanes(if k = 2 then weight else 0.0) - diffusion * stencils.Curvature[5 * node + k]
            let throughPrice = response *. (noise * (slopeWeight + leanWeight * priceLeaning))
            let neighbourTrade = frame.Zoom * load terms.Rates (at + (k - 2) * stride)
            let costCarried = drift * (slopeWeight + leanWeight * costLeaning)
            let costTraded = neighbourTrade * (slopeWeight + leanWeight * fluxLeaning)
            let remainderCarried = (drift + trade) * (slopeWeight + leanWeight * remainderLeaning)
            let throughRate = if k = 2 then -frame.Zoom * load terms.RateSlopes at * slope.Remainder else Lanes.Zero

            band.Row[k] <-
                {
                    ToCost =
                        throughPrice *. Lanes theta
                        +. { Cost = own - costCarried - costTraded; Remainder = throughRate }
                    ToRemainder =
                        {
                            Cost = throughPrice.Cost
                            Remainder = throughPrice.Remainder + own - remainderCarried
                        }
                }

    /// Solves the linearised equations of the lines from a place in the rows on, leaving the solutions in the band.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member this.Solve(values: float[], weight: float, past: float[], place: int, band: Band) : unit =
        let frame = Frame.at mesh across values weight past place

        for node in 0 .. mesh.Nodes.Length - 1 do
            this.Write(values, weight, past, &frame, place, node, band)
            band.Eliminate node

        band.Substitute()
