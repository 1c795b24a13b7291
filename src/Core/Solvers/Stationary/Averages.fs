namespace AssetPricing.Fading

// The long run when trading needs fade. Everything in this folder but FadingLongRun.fs is in scaled units: time in
// 1/κ, and shares in the standard deviation of the position that an agent wants. That target z then follows
// dz = −z dt + √2 dW, the position a follows da = H(y) dt, and each agent loses (z − a)²/2 + G a unit of time.
// The marginal cost y(z, a), and the chance Q(z, a) of a position below a when the target is z, solve
//     y_zz − z·y_z + ∂ₐG*(y) + z − a = 0,        Q_zz − z·Q_z − H(y)·Qₐ = 0.
// Both are solved along lines of constant a. Those are coupled only where the agents trade, and ever less as κ → 0.

open System
open AssetPricing

/// Means under the stationary law.
[<NoEquality; NoComparison>]
type internal Averages =
    {
        /// E|v|.
        Turnover: float
        /// E(z − a)².
        SquaredGap: float
        /// E G(v).
        CostPaid: float
        /// E v·G′(v).
        MarginalPaid: float
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Averages =
    /// Above this spread, trade thins out exponentially.
    [<Literal>]
    let private RareSpread = 1.0

    /// Its error is then measured against this share, at least, of a usual turnover. That is one, or the rate that a
    /// marginal cost of one beyond the spread brings if this is less.
    [<Literal>]
    let private RareShare = 0.03

    /// The standard normal density, which is the target's.
    let targetDensity (z: float) : float = exp (-0.5 * z * z) / sqrt (2.0 * Math.PI)

    /// Richardson's extrapolation, from cells of one length and of half of it, for a method of second order.
    let extrapolate (coarse: Averages) (fine: Averages) : Averages =
        // In logarithms, since the turnover falls exponentially with the spread.
        let better (read: Averages -> float) = read fine * Math.Cbrt(read fine / read coarse)

        {
            Turnover = better _.Turnover
            SquaredGap = better _.SquaredGap
            CostPaid = better _.CostPaid
            MarginalPaid = better _.MarginalPaid
        }

    /// What an error in the turnover is measured against.
    let turnoverSize (cost: Cost) (averages: Averages) : float =
        let usual = min 1.0 (cost.Rate(cost.Spread + 1.0))

        if cost.Spread > RareSpread then
            max (RareShare * usual) averages.Turnover
        else
            averages.Turnover

    /// The largest relative difference. One figure can agree by chance, and all four hardly do.
    let distance (cost: Cost) (one: Averages) (other: Averages) : float =
        let apart (read: Averages -> float) = abs (read other / read one - 1.0)
        let ofTrading = max (apart _.Turnover) (max (apart _.CostPaid) (apart _.MarginalPaid))
        max (apart _.SquaredGap) (ofTrading * one.Turnover / turnoverSize cost one)
