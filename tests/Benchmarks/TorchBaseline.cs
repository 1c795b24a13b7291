using System.Diagnostics;
using TorchSharp;

namespace AssetPricing.Benchmarks;

/// <summary>
/// Derive from this to get ratios in TorchSharp iterations on one thread, a unit that travels between machines.
/// </summary>
public abstract class TorchBaseline
{
    private const int TimedIterations = 30;

    private TrainingLoop? loop;

    [GlobalSetup(Target = nameof(TorchIteration))]
    public void StartTorch() => StartTorchOn(threads: 1);

    [GlobalCleanup(Target = nameof(TorchIteration))]
    public void StopTorch()
    {
        loop?.Dispose();
        torch.set_num_threads(1);
    }

    [Benchmark(Baseline = true)]
    public double TorchIteration() => loop!.Iterate();

    /// <summary>The unit, for reports that do their own timing.</summary>
    protected double SecondsOfIteration()
    {
        StartTorch();
        var clock = Stopwatch.StartNew();
        for (var i = 0; i < TimedIterations; i++)
        {
            TorchIteration();
        }

        var seconds = clock.Elapsed.TotalSeconds / TimedIterations;
        StopTorch();
        return seconds;
    }

    protected void StartTorchOn(int threads)
    {
        loop = new TrainingLoop(DeepEngine.Torch);
        torch.set_num_threads(threads);
        // Timing must not start before the runtime has optimised TorchSharp's managed half.
        for (var i = 0; i < 40; i++)
        {
            loop.Iterate();
        }
    }
}
