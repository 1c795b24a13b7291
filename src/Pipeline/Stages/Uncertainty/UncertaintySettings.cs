using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

internal sealed class UncertaintySettings
{
    [Range(20, 100_000), Description("Block resamples of the price file.")]
    public int Resamples { get; init; } = 200;

    [Range(1, 10_000), Description("Consecutive days in a block. At most a fifth of the sample is used.")]
    public int BlockLength { get; init; } = 20;

    [Range(0.5, 0.999), Description("The share of resamples that an interval covers.")]
    public double Level { get; init; } = 0.9;

    [Length(1, 1000), Range(1e-6, 1e6), Description("The risk-aversion ratios to compare.")]
    public double[] Ratios { get; init; } = [1, 1.5, 2, 3, 5];

    [Length(0, 1000), Range(0.0, 1.0, MinimumIsExclusive = true)]
    [Description("Costs of a share, as fractions of the price. By default half, once and twice the assumed one.")]
    public double[]? ProportionalCosts { get; init; }

    [Length(0, 1000), Negative]
    [Description("Other elasticities of volume. By default -0.75, -1 and -1.5 if one is stated, and otherwise -1.")]
    public double[]? Elasticities { get; init; }

    [Range(0.0, 0.5), Description("A further tax on each side, whose effect is found at each of those.")]
    public double AddedTax { get; init; } = 0.001;

    [Horizon, Description("Trading days over which the price and volatility are solved.")]
    public double Horizon { get; init; } = 20;

    [Tolerance, Description("The relative error of each solve.")]
    public double Tolerance { get; init; } = 3e-3;

    /// <summary>What the added tax does to a case, in the long run and to its price.</summary>
    public (TaxEffect LongRun, PriceEffects Prices) AddTax(StageContext fit)
    {
        var rates = Tax.onEachSide(fit.ExistingTax.Mean + AddedTax);
        var effect = MarketModule.taxEffect(rates, fit.ValuedMarket).OrFail();
        return (effect, fit.PriceEffectsOf(rates, effect, Tolerance));
    }
}
