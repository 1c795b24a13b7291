using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>The market of one case. Its long run is solved when a stage first needs it, and once for all.</summary>
internal sealed class CaseModel
{
    public static readonly TaxRates NoTax = new(0, 0);

    private readonly Lazy<FSharpResult<LongRunEquilibrium, ModelError>> observed;
    private readonly Lazy<FSharpResult<LongRunEquilibrium, ModelError>> untaxed;
    private readonly Lazy<double?> elasticity;

    public CaseModel(Economy economy, Cost untaxedCost, double needReversion, TaxRates existingTax)
    {
        var isTaxed = existingTax.Mean > 0;
        Economy = economy;
        UntaxedCost = new TradingCost(untaxedCost);
        Cost = isTaxed ? new TradingCost(untaxedCost.Plus(existingTax.Mean * economy.Price)) : UntaxedCost;
        NeedReversion = needReversion;
        ExistingTax = existingTax;
        untaxed = new(() => LongRun.solveFading(needReversion, economy, untaxedCost));
        observed = isTaxed ? new(() => LongRun.solveFading(needReversion, economy, Cost.Core)) : untaxed;
        elasticity = new(() =>
            LongRun.volumeElasticity(Observed.OrFail()) is { IsOk: true } found ? found.ResultValue : null
        );
    }

    public Economy Economy { get; }

    /// <summary>With the existing tax.</summary>
    public TradingCost Cost { get; }

    public TradingCost UntaxedCost { get; }

    public double NeedReversion { get; }

    public TaxRates ExistingTax { get; }

    /// <summary>The stated or calibrated factor on the cost's shape.</summary>
    public double CostScale { get; init; } = 1;

    public double ExemptShare { get; init; }

    public double SpeculativeShare { get; init; }

    /// <summary>The long run with the existing tax.</summary>
    public FSharpResult<LongRunEquilibrium, ModelError> Observed => observed.Value;

    public FSharpResult<LongRunEquilibrium, ModelError> Untaxed => untaxed.Value;

    /// <summary>Its finite horizons, under its own cost or any other.</summary>
    public SolvedEquilibria Equilibria { get; private init; } = new();

    public double? VolumeElasticity => elasticity.Value;

    /// <summary>The market of a finite-horizon model, whose cost has any tax in it.</summary>
    public CaseModel For(Model model) =>
        ReferenceEquals(model.Economy, Economy)
        && ReferenceEquals(model.Cost, Cost.Core)
        && model.NeedReversion == NeedReversion
            ? this
            : new CaseModel(model.Economy, model.Cost, model.NeedReversion, NoTax)
            {
                ExemptShare = ExemptShare,
                SpeculativeShare = SpeculativeShare,
                Equilibria = Equilibria,
            };
}
