namespace AssetPricing

open System
open MathNet.Numerics

/// Traders who respond alike to a tax. They are many of the paper's pairs, whose usual gains from a trade are spread so
/// that their total turnover is a power of its cost.
[<RequireQualifiedAccess>]
type TraderKind =
    {
        /// Names them in results.
        Name: string
        /// Their share of the volume that there would be without any tax.
        Share: float
        /// What they pay on each side beyond the stock's own cost, as a fraction of the price.
        AddedCost: float
        /// E, zero or below: a tax τ on each side leaves (1 + τ/cost)^E of their volume.
        Elasticity: float
        /// Whether they close their positions within the day, and so pay a design's intraday rate.
        IsIntraday: bool
    }

/// The default kinds of trader, and how any kind responds to a tax. Costs and rates are for one side, as fractions of
/// the price.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TraderKind =
    /// Those who hold the stock. They also pay 15 basis points for commissions and delay.
    let investors: TraderKind =
        {
            Name = "investors"
            Share = 0.5
            AddedCost = 0.0015
            Elasticity = -0.5
            IsIntraday = false
        }

    /// Day traders, with the market makers.
    let dayTraders: TraderKind =
        {
            Name = "day traders"
            Share = 0.5
            AddedCost = 0.0
            Elasticity = -1.5
            IsIntraday = true
        }

    /// The share of a kind's untaxed volume that a rate leaves, in a stock of some cost.
    let volumeLeft (shareCost: float) (rate: float) (kind: TraderKind) : float =
        (1.0 + rate / (shareCost + kind.AddedCost)) ** kind.Elasticity

    /// The loss that a rate adds, less its revenue, for each unit of the untaxed value traded. Where a share of each
    /// need is a mistaken belief, the trades that it deters can be a gain.
    let internal deadweightLoss (speculativeShare: float) (shareCost: float) (rate: float) (kind: TraderKind) : float =
        let cost = shareCost + kind.AddedCost
        let logRise = SpecialFunctions.Log1p(rate / cost)
        let power = 1.0 + kind.Elasticity

        // The change in what each side pays in all, and the area under the curve of volume.
        let addedOutlay = cost * SpecialFunctions.Expm1(power * logRise)
        let area = if power = 0.0 then cost * logRise else addedOutlay / power
        let loss = (1.0 - 2.0 * speculativeShare) * area + speculativeShare * addedOutlay
        2.0 * (loss - rate * volumeLeft shareCost rate kind)

    /// Rounding in shares that were typed with a few digits, such as thirds.
    [<Literal>]
    let private ShareRounding = 0.011

    let internal check (kinds: TraderKind[]) : Result<unit, ModelError> =
        let total = kinds |> Array.sumBy _.Share

        all
            [
                for kind in kinds do
                    positive ("share of the " + kind.Name) kind.Share
                    nonNegative ("added cost of the " + kind.Name) kind.AddedCost

                    require
                        (Double.IsFinite kind.Elasticity && kind.Elasticity <= 0.0)
                        ("elasticity of the " + kind.Name)
                        kind.Elasticity
                        "zero or below"
                require (abs (total - 1.0) <= ShareRounding) "sum of the traders' shares" total "1"
            ]
