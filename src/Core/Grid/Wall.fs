namespace AssetPricing

open System.Runtime.CompilerServices
open AssetPricing.Lanes

/// The sizes in a market by which a Wall sets its rate.
[<Struct; IsReadOnly>]
type internal WallScales =
    {
        /// The shares that a unit of z stands for.
        Noise: float
        /// The rate that stands for an infinite one.
        Fastest: float
        /// A small part of the price's typical second derivative in z, which keeps the viscosity above zero.
        Curvature: float
    }

/// A node under a purely proportional cost. Where y presses against the spread it is held, and the position moves at
///     rate = noise·(y's miss)/(the kink in y's slope),
/// which is moderate next to the no-trade region and all but infinite beyond. The rate enters q's equation times the
/// slip, which is q's slope along the trade.
[<Struct; IsReadOnly; NoEquality; NoComparison>]
type internal Wall =
    {
        Held: Lanes
        Rate: Lanes
        Slip: Lanes
        /// How q's equation changes with y's miss.
        ByMiss: Lanes
        /// One over the kink, with the sign of the trade; zero where the rate does not respond.
        PerKink: Lanes
    }

    /// What is added to the kink, given how y's miss changes with a neighbour's q. At large positions y can lie along
    /// the spread, with neither a kink nor a miss, while the position moves at a finite rate. The central difference of
    /// q in the miss would make that ring, and this turns it upwind. At an ordinary edge the slip vanishes with the
    /// spacing, so the scheme stays of the second order.
    static member inline Viscosity(scales: WallScales, node: Node, missByQ: Lanes, slip: Lanes) : Lanes =
        let span = if node.InverseSpan > 0.0 then 1.0 / node.InverseSpan else 0.0
        let slope = fused (magnitude slip) (all scales.Noise) (all (scales.Curvature * span))
        slope * magnitude missByQ * (0.5 * span * span)

    static member inline At(scales: WallScales, held: Lanes, miss: Lanes, kink: Lanes, slip: Lanes) : Wall =
        let inverse = Lanes.One / (kink + all 1e-300)
        let size = magnitude miss * scales.Noise * inverse
        let responsive = choose (held &&& above (all scales.Fastest) size) inverse Lanes.Zero
        let sign = choose (above miss Lanes.Zero) Lanes.One -Lanes.One

        {
            Held = held
            Rate = choose held (sign * least (all scales.Fastest) size) Lanes.Zero
            Slip = slip
            ByMiss = slip * scales.Noise * responsive
            PerKink = sign * responsive
        }

    /// A neighbour's block, in which a held y drops out and q's equation follows the rate. That equation is linearised
    /// after multiplying by the kink, since the rate is far from linear in it.
    member inline this.Confine(block: Block, qMiss: Lanes, perSpacing: Lanes) : Block =
        let byKink = (qMiss - this.Rate * this.Slip) * this.PerKink

        {
            YY = choose this.Held Lanes.Zero block.YY
            YQ = choose this.Held Lanes.Zero block.YQ
            QY = fused this.ByMiss block.YY (fused byKink perSpacing block.QY)
            QQ = fused this.ByMiss block.YQ block.QQ
        }
