namespace AssetPricing.Benchmarks;

/// <summary>Long runs of fading needs, with their error estimates. The target for each is a ratio of 1.</summary>
public class FadingSolves : TorchBaseline
{
    /// <summary>κ, a day. It gives the paper's market an elasticity of volume near −1.</summary>
    private const double Reversion = 0.035;

    [Benchmark]
    public LongRunEquilibrium Power() => Solve(Paper.Power());

    [Benchmark]
    public LongRunEquilibrium Steep() => Solve(Paper.Steep());

    [Benchmark]
    public LongRunEquilibrium Proportional() => Solve(Paper.Proportional(20));

    [Benchmark]
    public LongRunEquilibrium Taxed() => Solve(Paper.Power(), tax: 0.124);

    private static LongRunEquilibrium Solve(Model model, double tax = 0) =>
        LongRun.solveFading(Reversion, model.Economy, model.Cost.Plus(tax)).OrThrow();
}
