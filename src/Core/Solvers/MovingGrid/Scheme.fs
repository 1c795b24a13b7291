namespace AssetPricing.MovingGrid

open System.Numerics
open System.Runtime.CompilerServices
open AssetPricing

/// The differences along a line at one node.
[<Struct; NoEquality; NoComparison>]
type internal Differences =
    {
        Slope: NodeValues
        Upwind: NodeValues
        Curvature: NodeValues
        /// The slope of the derivative in W.
        Mixed: NodeValues
        /// The slope of G*(Y), which is H(Y) times that of Y but far smoother, and what upwinding adds to it.
        Flux: Lanes
        FluxUpwind: Lanes
    }

/// From −1 to 1: how far each term's differences at a node are turned upwind.
[<Struct; NoEquality; NoComparison>]
type internal Upwinding = { OfPrice: Lanes; OfCost: Lanes; OfFlux: Lanes; OfRemainder: Lanes }

/// The coefficients of the equations at one node, at the present values of the unknowns.
[<Struct; NoEquality; NoComparison>]
type internal NodeTerms =
    {
        /// The place of the node's Y in the rows.
        At: int
        /// ψ less the line's centre.
        Offset: Lanes
        /// The volatility g and the drift v of s at a fixed position, and the drift that trading adds.
        Noise: Lanes
        Drift: Lanes
        Trade: Lanes
        Along: Differences
        Edge: FreeBoundary
        /// The derivative of both sources in the volatility adjustment.
        Response: NodeValues
        Upwinding: Upwinding
        /// σ − σ̄.
        Adjustment: Lanes
    }

/// The grid's equations for one implicit step. With τ the days left, g and v the volatility and drift of s,
/// and R = S − S̄ − θY the remainder of the price:
///     Y_τ = ½Y_ww + g·Y_sw + ½g²·Y_ss + v·Y_s + dilation·G*(Y)_s − γ·exposure
///     R_τ = ½R_ww + g·R_sw + ½g²·R_ss + (v + dilation·H(Y))·R_s − premium
/// The derivative in τ of any row is weight·value + past.
[<Sealed>]
type internal Scheme(domain: Domain, mesh: Mesh, coefficients: Coefficients) =
    let pair = domain.Pair
    let across = coefficients.CrossDerivatives
    let hasEdges = domain.Anchor = Anchor.Edges && pair.Endogenous
    let stride = mesh.Stride
    let stencils = mesh.Stencils
    let toRemainder = mesh.RemainderRow 0 - mesh.CostRow 0
    let theta = if pair.Endogenous then pair.Heterogeneity else 0.0
    let aggregate = if pair.Endogenous then pair.Aggregate else 0.0

    /// −1 at the edge where the first agent buys, and 1 where they sell.
    let sideOf (node: int) : float = if node = 0 then -1.0 else 1.0

    /// Differences are halfway from central to upwind at this cell Péclet number.
    [<Literal>]
    let HalfUpwind = 2.0

    /// From −1 to 1: how far differences are turned upwind. Without that, a drift that outweighs the
    /// noise makes the solution oscillate. On a fine grid it vanishes fast enough to keep the fourth order.
    static member inline private UpwindFactor(driftTimesSpacing: Lanes, damping: Lanes) : Lanes =
        driftTimesSpacing * Vector.Abs driftTimesSpacing / (driftTimesSpacing * driftTimesSpacing + damping)

    member inline private _.Read(values: float[], place: int) : NodeValues =
        { Cost = load values place; Remainder = load values (place + toRemainder) }

    member private this.DifferencesAt(values: float[], node: int, at: int) : Differences =
        let mutable slope = Unchecked.defaultof<NodeValues>
        let mutable upwind = Unchecked.defaultof<NodeValues>
        let mutable curvature = Unchecked.defaultof<NodeValues>
        let mutable mixed = Unchecked.defaultof<NodeValues>
        let mutable flux = Lanes.Zero
        let mutable fluxUpwind = Lanes.Zero

        for k in 0 .. Stencil.Width - 1 do
            let neighbour = at + (k - Stencil.Reach) * stride
            let value = this.Read(values, neighbour)
            let conjugate = load coefficients.Conjugates neighbour
            let slopeWeight = Lanes stencils.Slope[Stencil.Width * node + k]
            let upwindWeight = Lanes stencils.Upwind[Stencil.Width * node + k]
            slope <- slope +. value *. slopeWeight
            upwind <- upwind +. value *. upwindWeight
            curvature <- curvature +. value *. Lanes stencils.Curvature[Stencil.Width * node + k]
            mixed <- mixed +. this.Read(across.Slopes, neighbour) *. slopeWeight
            flux <- flux + conjugate * slopeWeight
            fluxUpwind <- fluxUpwind + conjugate * upwindWeight

        {
            Slope = slope
            Upwind = upwind
            Curvature = curvature
            Mixed = mixed
            Flux = flux
            FluxUpwind = fluxUpwind
        }

    member inline private _.IsEdge(node: int) : bool = hasEdges && (node = 0 || node = mesh.Nodes.Length - 1)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private this.TermsAt(values: float[], frame: inref<Frame>, place: int, node: int) : NodeTerms =
        let at = mesh.CostRow node + place
        let s, spacing = mesh.Nodes[node], stencils.Spacing[node]
        let offset = Lanes s / frame.Dilation
        let position = frame.Centre + offset
        let noise = frame.Noise + frame.NoiseSlope * s
        let drift = frame.Drift + frame.DriftSlope * s
        let trade = frame.Dilation * load coefficients.Rates at
        let hedge = load coefficients.Hedges place
        let slopeInW = priceOf theta (this.Read(across.Slopes, at))
        let mutable along = this.DifferencesAt(values, node, at)
        let mutable edge = Unchecked.defaultof<FreeBoundary>

        if this.IsEdge node then
            let side = sideOf node
            edge <- FreeBoundary.beyond side (load coefficients.Volatilities place + slopeInW) position hedge noise
            // The price's slope beyond the edge flows through the outer face of the half cell.
            let outer = { Cost = Lanes.Zero; Remainder = edge.Slope }

            along <-
                { along with
                    Slope = along.Slope +. outer *. Lanes 0.5
                    Upwind = along.Upwind +. outer *. Lanes(0.5 * side)
                    Curvature = along.Curvature +. outer *. Lanes(2.0 * side / spacing)
                }

        // The volatility adjustment is the price's derivative in W, at a fixed position.
        let central = slopeInW + noise * priceOf theta along.Slope
        let volatility = load coefficients.Volatilities place + central

        let response =
            {
                Cost = Equations.exposureSlope volatility position hedge * pair.RiskAversion
                Remainder =
                    Equations.premiumSlope
                        (Lanes aggregate)
                        (Lanes pair.Shares)
                        volatility
                        (load coefficients.Totals place)
            }

        let diffusion = noise * noise * 0.5
        let damping = diffusion * diffusion * (4.0 * HalfUpwind * HalfUpwind) + Lanes Tiny
        let ofPrice = Scheme.UpwindFactor(-(priceOf theta response) * noise * spacing, damping)

        {
            At = at
            Offset = offset
            Noise = noise
            Drift = drift
            Trade = trade
            Along = along
            Edge = edge
            Response = response
            Upwinding =
                {
                    OfPrice = ofPrice
                    OfCost = Scheme.UpwindFactor(drift * spacing, damping)
                    OfFlux = Scheme.UpwindFactor(trade * spacing, damping)
                    OfRemainder = Scheme.UpwindFactor((drift + trade) * spacing, damping)
                }
            Adjustment = central + noise * ofPrice * priceOf theta along.Upwind
        }

    /// Writes a node's residuals, and their derivatives by a shift of the centre and by a relative change of the
    /// dilation. It returns the upwinded slopes of both unknowns.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private this.WriteResiduals
        (
            values: float[],
            weight: float,
            past: float[],
            frame: inref<Frame>,
            place: int,
            node: int,
            own: inref<NodeTerms>,
            band: BandSolver
        ) : NodeValues =
        let frictionless = load coefficients.Volatilities place
        let volatility = frictionless + own.Adjustment
        let upwind = own.Along.Upwind

        let slope =
            own.Along.Slope
            +. {
                   Cost = upwind.Cost * own.Upwinding.OfCost
                   Remainder = upwind.Remainder * own.Upwinding.OfRemainder
               }

        let traded =
            {
                Cost = frame.Dilation * (own.Along.Flux + own.Along.FluxUpwind * own.Upwinding.OfFlux)
                Remainder = own.Trade * slope.Remainder
            }

        let sources =
            {
                Cost =
                    Equations.pairCostDrift
                        (Lanes pair.RiskAversion)
                        volatility
                        (frame.Centre + own.Offset)
                        (load coefficients.Hedges place)
                Remainder =
                    Equations.premium
                        (Lanes aggregate)
                        (Lanes pair.Shares)
                        frictionless
                        own.Adjustment
                        (load coefficients.Totals place)
            }

        let alongLine = own.Along.Mixed *. own.Noise +. own.Along.Curvature *. (own.Noise * own.Noise * 0.5)
        let change = this.Read(values, own.At) *. Lanes weight +. this.Read(past, own.At)

        band.RightSides[Side.Residual] <-
            change +. sources
            -. this.Read(across.Generators, own.At)
            -. alongLine
            -. slope *. own.Drift
            -. traded

        let toPosition = { Cost = volatility * volatility * pair.RiskAversion; Remainder = Lanes.Zero }
        band.RightSides[Side.Shift] <- toPosition -. slope *. (frame.Dilation * weight)

        let throughNoise =
            own.Response *. priceOf theta own.Along.Slope -. own.Along.Mixed -. own.Along.Curvature *. own.Noise

        let driftChange = frame.Drift - (Lanes weight - frame.Growth) * mesh.Nodes[node]

        band.RightSides[Side.Dilation] <-
            throughNoise *. frame.Noise -. slope *. driftChange -. traded -. toPosition *. own.Offset

        slope

    /// Adds to those derivatives what comes through the price's slope beyond an edge.
    member private _.AddBeyondEdge(node: int, own: inref<NodeTerms>, band: BandSolver) : unit =
        let side = sideOf node
        let inline outerShare (upwinding: Lanes) = (Lanes.One + upwinding * side) * 0.5
        let throughPrice = own.Response *. (own.Noise * outerShare own.Upwinding.OfPrice)
        let diffused = own.Noise * own.Noise * (side / stencils.Spacing[node])
        let carried = (own.Drift + own.Trade) * outerShare own.Upwinding.OfRemainder + diffused
        let toOuter = { Cost = throughPrice.Cost; Remainder = throughPrice.Remainder - carried }
        band.RightSides[Side.Shift] <- band.RightSides[Side.Shift] +. toOuter *. own.Edge.ToPosition

        band.RightSides[Side.Dilation] <-
            band.RightSides[Side.Dilation] -. toOuter *. (own.Edge.ToPosition * own.Offset + own.Edge.Slope)

    /// Writes a node's row of the Jacobian, in the unknowns on its own line.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.WriteJacobian
        (weight: float, dilation: Lanes, node: int, own: inref<NodeTerms>, remainderSlope: Lanes, band: BandSolver)
        : unit =
        let diffusion = own.Noise * own.Noise * 0.5

        for k in 0 .. Stencil.Width - 1 do
            let isOwn = k = Stencil.Reach
            let central = Lanes stencils.Slope[Stencil.Width * node + k]
            let upwind = Lanes stencils.Upwind[Stencil.Width * node + k]

            let undrifted =
                Lanes(if isOwn then weight else 0.0) - diffusion * stencils.Curvature[Stencil.Width * node + k]

            let throughPrice = own.Response *. (own.Noise * (central + upwind * own.Upwinding.OfPrice))
            let neighbourTrade = dilation * load coefficients.Rates (own.At + (k - Stencil.Reach) * stride)
            let costCarried = own.Drift * (central + upwind * own.Upwinding.OfCost)
            let costTraded = neighbourTrade * (central + upwind * own.Upwinding.OfFlux)
            let remainderCarried = (own.Drift + own.Trade) * (central + upwind * own.Upwinding.OfRemainder)

            let throughRate =
                if isOwn then
                    -dilation * load coefficients.RateSlopes own.At * remainderSlope
                else
                    Lanes.Zero

            band.Row[k] <-
                {
                    ToCost =
                        throughPrice *. Lanes theta
                        +. { Cost = undrifted - costCarried - costTraded; Remainder = throughRate }
                    ToRemainder =
                        {
                            Cost = throughPrice.Cost
                            Remainder = throughPrice.Remainder + undrifted - remainderCarried
                        }
                }

    /// Writes one node's equations, linearised in the unknowns on its own line.
    member private this.Write
        (values: float[], weight: float, past: float[], frame: inref<Frame>, place: int, node: int, band: BandSolver)
        : unit =
        let own = this.TermsAt(values, &frame, place, node)
        let slope = this.WriteResiduals(values, weight, past, &frame, place, node, &own, band)

        if this.IsEdge node then
            this.AddBeyondEdge(node, &own, band)

        this.WriteJacobian(weight, frame.Dilation, node, &own, slope.Remainder, band)

    /// Solves the linearised equations of the lines from a place in the rows on, leaving the solutions in the band.
    member this.Solve(values: float[], weight: float, past: float[], place: int, band: BandSolver) : unit =
        let frame = Frame.at mesh across values weight past place

        for node in 0 .. mesh.Nodes.Length - 1 do
            this.Write(values, weight, past, &frame, place, node, band)
            band.Eliminate node

        band.Substitute()
