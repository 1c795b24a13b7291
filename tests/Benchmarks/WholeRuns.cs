namespace AssetPricing.Benchmarks;

/// <summary>
/// Runs on a price file, from start-up to the report. The targets: the default within a ratio of 30 and 200 MB, a tax
/// within 1.5 times the quadratic cost alone, and the uncertainty stage within five default runs.
/// </summary>
[IterationCount(10)]
public class WholeRuns : TorchBaseline
{
    [Benchmark]
    public void DefaultRun() => Run();

    [Benchmark]
    public void QuadraticCostAlone() => Run("--set", """costs=[{ "type": "power", "exponent": 2 }]""");

    [Benchmark]
    public void WithATax() => Run("--tax", "0.001");

    [Benchmark]
    public void WithATaxAndAnElasticity() => Run("--tax", "0.1%", "--elasticity", "-1");

    [Benchmark]
    public void Uncertainty() => Run("--set", """stages=[{ "type": "uncertainty" }]""");

    private static void Run(params string[] options)
    {
        var folder = Directory.CreateTempSubdirectory("asset-pricing-run-");
        using var child = HostProgram.Start("run", folder, options);
        var log = child.StandardError.ReadToEnd();
        child.WaitForExit();
        folder.Delete(recursive: true);
        if (child.ExitCode != 0)
        {
            throw new InvalidOperationException($"The run failed: {log}");
        }
    }
}
