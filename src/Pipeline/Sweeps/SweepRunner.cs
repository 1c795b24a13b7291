using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>Runs sweeps on this machine. Bad input that spoils every run throws an <see cref="InputError"/>.</summary>
public sealed class SweepRunner
{
    private readonly SweepFolders folders;
    private readonly SweepWorker worker;
    private readonly SweepSummary summary;
    private readonly IOptions<AssetPricingOptions> settings;

    internal SweepRunner(IServiceProvider services)
    {
        folders = services.GetRequiredService<SweepFolders>();
        worker = services.GetRequiredService<SweepWorker>();
        summary = services.GetRequiredService<SweepSummary>();
        settings = services.GetRequiredService<IOptions<AssetPricingOptions>>();
    }

    /// <summary>Does the runs that are missing or failed, and writes the summary and the report.</summary>
    /// <param name="sweep">What to run, and where.</param>
    /// <param name="progress">Hears of each run that ends, from any thread.</param>
    /// <param name="cancellation">Stops the sweep. Finished runs are kept, and the same call resumes it.</param>
    public Task<SweepResults> RunAsync(
        Sweep sweep,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        SweepResults Run()
        {
            using var held = folders.Hold(sweep);
            held.Plan.Save();
            worker.Run(held.Plan, folders.Pending(held.Plan), progress, cancellation);
            return summary.Write(held.Plan);
        }

        return Threads.Limited(settings.Value.UsableThreads, Run, cancellation);
    }

    /// <summary>How far the sweep in a folder has come.</summary>
    public SweepResults Open(string folder) => folders.ResultsOf(folders.Open(folder));

    /// <summary>Writes a sweep's summary and report again, from what its runs stored.</summary>
    public void Redraw(string folder)
    {
        var plan = SweepPlan.Load(folder);
        using var held = Disk.TryLock(folder) ?? throw Disk.Busy(folder, "Wait for it to end.");
        summary.Write(plan);
    }
}
