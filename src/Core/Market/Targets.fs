namespace AssetPricing

[<NoEquality; NoComparison>]
type internal TargetValues =
    {
        ShareCost: float
        RiskAversionRatio: float
        CostRatio: float
        Elasticity: float option
        ExistingTax: TaxRates
        ExemptShare: float
        /// A yearly return, and the trading days of a year.
        ExpectedReturn: (float * float) option
        KeepsScale: bool
    }

/// What a calibration must match beside a stock's figures, and what it assumes. Start from Targets.paper.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
type Targets internal (values: TargetValues) =
    member internal _.Values: TargetValues = values

    /// The multiples of the cost that the two agents pay.
    member internal _.CostFactors: float[] =
        let first = 2.0 / (1.0 + values.CostRatio)
        [| first; first * values.CostRatio |]

    /// A stock's figures with any stated expected return.
    member internal _.Adjust(sampled: MarketFigures) : MarketFigures =
        values.ExpectedReturn
        |> Option.fold (fun (own: MarketFigures) (yearly, days) -> own.WithYearlyReturn(yearly, days)) sampled

    /// The mean marginal cost of a share traded, without tax, as a fraction of the price.
    member _.ShareCost: float = values.ShareCost

    /// How many times as risk averse as the first agent the second is.
    member _.RiskAversionRatio: float = values.RiskAversionRatio

    /// How many times as much as the first agent the second pays to trade.
    member _.CostRatio: float = values.CostRatio

    /// The elasticity of volume. None for the paper's permanent needs.
    member _.Elasticity: float option = values.Elasticity

    /// The tax that the observed volume already bears.
    member _.ExistingTax: TaxRates = values.ExistingTax

    /// The share of the observed volume that pays no tax.
    member _.ExemptShare: float = values.ExemptShare

    member internal this.Summary: string =
        let elasticity = values.Elasticity |> Option.map show |> Option.defaultValue "that of permanent needs"

        $"Targets: cost of a share {show this.ShareCost}, risk-aversion ratio {show this.RiskAversionRatio}, "
        + $"cost ratio {show this.CostRatio}, elasticity {elasticity}, "
        + $"existing tax {show values.ExistingTax.Mean} a side"

    /// The main targets.
    override this.ToString() : string = this.Summary

/// Builds the targets of a calibration, which checks them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Targets =
    /// The paper's choices: a cost of 0.25% of the price, a second agent twice as risk averse, and permanent needs.
    let paper: Targets =
        Targets
            {
                ShareCost = 0.0025
                RiskAversionRatio = 2.0
                CostRatio = 1.0
                Elasticity = None
                ExistingTax = Tax.none
                ExemptShare = 0.0
                ExpectedReturn = None
                KeepsScale = false
            }

    /// The mean marginal cost of a share traded, without tax, as a fraction of the price. A calibration refits the
    /// agents' needs to it, so the turnover stays the observed one. For the same agents under another cost, whose
    /// turnover changes, use Market.withCost.
    let withShareCost (fraction: float) (targets: Targets) : Targets =
        Targets { targets.Values with ShareCost = fraction }

    /// Keeps the cost's own scale, in place of matching the cost of a share. Without it, Market.calibrate takes only
    /// the cost's shape.
    let withStatedScale (targets: Targets) : Targets = Targets { targets.Values with KeepsScale = true }

    /// How many times as risk averse as the first agent the second is.
    let withRiskAversionRatio (ratio: float) (targets: Targets) : Targets =
        Targets { targets.Values with RiskAversionRatio = ratio }

    /// How many times as much as the first agent the second pays to trade, any tax included. On average they pay the
    /// cost itself.
    let withCostRatio (ratio: float) (targets: Targets) : Targets = Targets { targets.Values with CostRatio = ratio }

    /// Negative: a tax that doubles the cost of a share, any existing tax included, multiplies turnover by 2 to this
    /// power. Needs then fade at the rate that gives it.
    let withElasticity (elasticity: float) (targets: Targets) : Targets =
        Targets { targets.Values with Elasticity = Some elasticity }

    /// No elasticity, so that needs last for ever.
    let withPermanentNeeds (targets: Targets) : Targets = Targets { targets.Values with Elasticity = None }

    /// The tax that the observed volume already bears.
    let withExistingTax (rates: TaxRates) (targets: Targets) : Targets =
        Targets { targets.Values with ExistingTax = rates }

    /// The share of the observed volume that pays no tax, such as market makers'. The agents are matched to the rest.
    let withExemptShare (share: float) (targets: Targets) : Targets =
        Targets { targets.Values with ExemptShare = share }

    /// A yearly return, as a fraction of the mean price, in place of the figures' own mean return.
    let withExpectedReturn (yearly: float) (daysPerYear: float) (targets: Targets) : Targets =
        Targets { targets.Values with ExpectedReturn = Some(yearly, daysPerYear) }
