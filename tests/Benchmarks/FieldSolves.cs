namespace AssetPricing.Benchmarks;

/// <summary>Default field solves. The target is a ratio of at most 400 for two agents, and 4,000 for ten.</summary>
[WarmupCount(0)]
[IterationCount(2)]
public class FieldSolves : TorchBaseline
{
    [Benchmark]
    public FieldSolution PowerCostOverAMonth() => FieldSolver.Solve(Paper.Power()).OrThrow();

    [Benchmark]
    public FieldSolution PowerCostOverAYear() => FieldSolver.Solve(Paper.Power(252)).OrThrow();

    [Benchmark]
    public FieldSolution PowerCostOverADecade() => FieldSolver.Solve(Paper.Power(2520)).OrThrow();

    [Benchmark]
    public FieldSolution TenAgents() => FieldSolver.Solve(Paper.Many(10, 2)).OrThrow();
}
