namespace AssetPricing.Plugins;

/// <summary>What a change of tax does to a perpetual stock's price, by one method.</summary>
public sealed record PriceImpact
{
    /// <summary>The change in the yearly return that holders ask for, as a fraction of the price.</summary>
    public double CostOfCapital { get; init; }

    /// <summary>The change in the price, as a fraction of it.</summary>
    public double PriceChange { get; init; }

    /// <summary>In equilibrium: the change in the volatility, as a fraction of it.</summary>
    public double? VolatilityChange { get; init; }

    /// <summary>In equilibrium: the absolute errors of these three.</summary>
    public PriceImpact? ErrorEstimate { get; init; }

    /// <summary>The figures of an effect that the core has found.</summary>
    public static PriceImpact Of(PriceEffect effect)
    {
        PriceImpact Read(Func<Estimate, double> part) =>
            new()
            {
                CostOfCapital = part(effect.CostOfCapital),
                PriceChange = part(effect.PriceChange),
                VolatilityChange = effect.VolatilityChange is { } change ? part(change.Value) : null,
            };

        var values = Read(estimate => estimate.Value);
        return effect.VolatilityChange is null
            ? values
            : values with
            {
                ErrorEstimate = Read(estimate => estimate.Error.Value),
            };
    }
}

/// <summary>What a change of tax does to a perpetual stock's price, by both methods.</summary>
public sealed class PriceEffects
{
    private PriceEffects() { }

    /// <summary>If holders bear the tax on a round trip in each holding period.</summary>
    public PriceImpact? Capitalised { get; private init; }

    /// <summary>From the stock's equilibrium price before and after. Null if either was not solved.</summary>
    public PriceImpact? Equilibrium { get; private init; }

    /// <summary>Why an effect is missing, if one is.</summary>
    public ModelFailure? Failure { get; private init; }

    internal static PriceEffects Of(StageContext context, TaxRates rates, TaxEffect effect, double? tolerance)
    {
        Solution Under(TaxRates tax) =>
            context.Solve(context.Perpetuity, MarketModule.withTax(tax, context.Market), tolerance);

        var (equilibrium, failure) = ModelResults.Attempt(() =>
        {
            // The taxed market is the likelier one to be refused, so it comes first.
            var after = Under(rates);
            var before = context.Solve(context.Perpetuity, tolerance: tolerance);
            return PriceImpact.Of(
                PriceEffectModule.ofSolutions(context.Perpetuity, Under(Tax.none), before, after).OrFail()
            );
        });
        return new()
        {
            Capitalised = PriceImpact.Of(PriceEffectModule.capitalised(context.Perpetuity, effect).OrFail()),
            Equilibrium = equilibrium,
            Failure = failure,
        };
    }
}
