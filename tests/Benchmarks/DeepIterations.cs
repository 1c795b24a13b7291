namespace AssetPricing.Benchmarks;

/// <summary>The target is a fused iteration within 0.01 of TorchSharp's at its best thread count.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class DeepIterations : TorchBaseline
{
    private TrainingLoop? fused;

    [GlobalSetup(Target = nameof(TorchIterationOnTwoThreads))]
    public void StartTwoThreads() => StartTorchOn(threads: 2);

    [GlobalCleanup(Target = nameof(TorchIterationOnTwoThreads))]
    public void StopTwoThreads() => StopTorch();

    [GlobalSetup(Target = nameof(FusedIteration))]
    public void StartFused() => fused = new TrainingLoop(DeepEngine.Fused);

    [GlobalSetup(Target = nameof(FusedIterationOnFrozenStatistics))]
    public void StartFrozen() => fused = new TrainingLoop(DeepEngine.Fused, frozen: true);

    [GlobalCleanup(Targets = [nameof(FusedIteration), nameof(FusedIterationOnFrozenStatistics)])]
    public void StopFused() => fused?.Dispose();

    [Benchmark]
    public double TorchIterationOnTwoThreads() => TorchIteration();

    [Benchmark]
    public double FusedIteration() => fused!.Iterate();

    [Benchmark]
    public double FusedIterationOnFrozenStatistics() => fused!.Iterate();
}
