namespace AssetPricing.Benchmarks;

/// <summary>Default solves, with their out-of-sample check. The target for each is a ratio of at most 400.</summary>
public class DeepSolves : TorchBaseline
{
    [Benchmark]
    public DeepSolution QuadraticCost() => DeepSolver.Solve(Paper.Quadratic()).OrThrow();

    [Benchmark]
    public DeepSolution PowerCost() => DeepSolver.Solve(Paper.Power()).OrThrow();
}
