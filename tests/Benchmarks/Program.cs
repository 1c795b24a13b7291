using System.Globalization;
using AssetPricing.Benchmarks;
using AssetPricing.SeededMarkets;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

if (args is ["memory"])
{
    return MemoryReport.Print() ? 0 : 1;
}

if (args is ["agents"])
{
    AgentsReport.Print();
    return 0;
}

if (args is ["agents", var count, var exponent])
{
    AgentsReport.Solve(count, exponent);
    return 0;
}

if (args is ["markets", .. var families])
{
    return MarketsReport.Print(families) ? 0 : 1;
}

if (args is ["runs", .. var limit])
{
    return RunsReport.Print(limit is [var first] ? int.Parse(first, CultureInfo.InvariantCulture) : Draws.Count)
        ? 0
        : 1;
}

if (args is ["assets"])
{
    return AssetsReport.Print() ? 0 : 1;
}

if (args is ["costing", .. var real])
{
    return CostingReport.Print(real.FirstOrDefault()) ? 0 : 1;
}

if (args is ["peers", var prices, var scripts])
{
    return PeersReport.Print(prices, scripts) ? 0 : 1;
}

if (args is ["panel"])
{
    return PanelReport.Print() ? 0 : 1;
}

if (args is ["panel", var file])
{
    PanelReport.Read(file);
    return 0;
}

if (args is ["sweep"])
{
    return SweepReport.Print() ? 0 : 1;
}

// In process, because a generated project would copy libtorch again.
var config = DefaultConfig
    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
    .WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
var summaries = BenchmarkSwitcher
    .FromAssembly(typeof(TorchBaseline).Assembly)
    .Run(args.Length > 0 ? args : ["--filter", "*"], config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
