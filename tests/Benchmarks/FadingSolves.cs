namespace AssetPricing.Benchmarks;

/// <summary>Long runs of fading needs, with their error estimates. The target for each is a ratio of 1.</summary>
public class FadingSolves : TorchBaseline
{
    /// <summary>κ, a day. It gives the paper's market an elasticity of volume near −1.</summary>
    private const double Reversion = 0.035;

    [Benchmark]
    public LongRunSolution Power() => Solve(Paper.Power());

    [Benchmark]
    public LongRunSolution Steep() => Solve(Paper.Steep());

    [Benchmark]
    public LongRunSolution Proportional() => Solve(Paper.Proportional(20));

    [Benchmark]
    public LongRunSolution Taxed() => Solve(Paper.Power(), tax: 0.124);

    private static LongRunSolution Solve(Market model, double tax = 0) =>
        MarketModule
            .longRun(MarketModule.withFadingNeeds(Reversion, MarketModule.withCost(model.TaxedCost.Plus(tax), model)))
            .OrThrow();
}
