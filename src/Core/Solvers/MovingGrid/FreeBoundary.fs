namespace AssetPricing.MovingGrid

open System.Numerics
open AssetPricing

/// The price beyond an edge of a purely proportional cost's no-trade region.
///
/// Trade there is usually a burst, which leaves the price no slope through the edge. At large positions that would
/// give the agent at the edge an exposure of the wrong sign, so that they would rather wait. Trade is then gradual,
/// at whatever rate keeps the exposure at zero, and the price has the slope that gives the volatility for that.
[<Struct; NoEquality; NoComparison>]
type internal FreeBoundary =
    {
        /// The price's slope in s.
        Slope: Lanes
        /// Its derivative in the position of the edge.
        ToPosition: Lanes
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal FreeBoundary =
    /// The side is −1 where the first agent buys and 1 where they sell. The volatility is that after a burst, and the
    /// noise is that of s.
    let beyond (side: float) (volatility: Lanes) (position: Lanes) (hedge: Lanes) (noise: Lanes) : FreeBoundary =
        let isGradual = Vector.LessThan(Equations.exposure volatility position hedge * side, Lanes.Zero)
        let unexposed = -hedge / position

        {
            Slope = Vector.ConditionalSelect(isGradual, (unexposed - volatility) / noise, Lanes.Zero)
            ToPosition = Vector.ConditionalSelect(isGradual, -unexposed / (position * noise), Lanes.Zero)
        }
