namespace AssetPricing.Benchmarks;

/// <summary>The default run on a price file, from start-up to its report. The target is a ratio of at most 30.</summary>
[IterationCount(10)]
public class WholeRuns : TorchBaseline
{
    [Benchmark]
    public void DefaultRun()
    {
        var folder = Directory.CreateTempSubdirectory("asset-pricing-run-");
        using var child = HostProgram.Start("run", folder);
        var log = child.StandardError.ReadToEnd();
        child.WaitForExit();
        folder.Delete(recursive: true);
        if (child.ExitCode != 0)
        {
            throw new InvalidOperationException($"The run failed: {log}");
        }
    }
}
