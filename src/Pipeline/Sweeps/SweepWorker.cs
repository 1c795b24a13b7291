using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>Works through some of a sweep's runs on all the threads that are allowed.</summary>
internal sealed class SweepWorker(
    Catalog catalog,
    RunStore store,
    SweepFolders folders,
    IOptions<AssetPricingOptions> settings,
    ILogger<SweepWorker> log
)
{
    /// <returns>Whether all of them succeeded.</returns>
    public bool Run(
        SweepPlan plan,
        IReadOnlyList<PlannedRun> runs,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        log.LogInformation("{Count} of {Total} runs to do.", runs.Count, plan.Runs.Count);
        var clock = Stopwatch.StartNew();
        var threadsEach = Math.Max(1, settings.Value.UsableThreads / Math.Max(1, runs.Count));
        var ended = 0;
        var reporting = new Lock();
        if (runs.Count == 0)
        {
            progress?.Report(new RunProgress(1, "no runs left"));
        }

        bool Succeeds(PlannedRun run)
        {
            var failure = Threads.Limited(threadsEach, () => Attempt(plan, run, cancellation)).GetAwaiter().GetResult();
            if (failure is not null)
            {
                log.LogError("Failed: {Run}: {Failure}", UserText.Plain(plan.Describe(run)), UserText.Plain(failure));
            }

            lock (reporting)
            {
                ended++;
                var seconds = clock.Elapsed.TotalSeconds / ended * (runs.Count - ended);
                var activity = $"{ended}/{runs.Count} runs, {TimeSpan.FromSeconds(Math.Ceiling(seconds))} left";
                progress?.Report(new RunProgress((double)ended / runs.Count, activity));
            }

            return failure is null;
        }

        return Array.TrueForAll(Threads.Map(runs, Succeeds), succeeded => succeeded);
    }

    /// <returns>
    /// What went wrong, if anything did. A write that fails is thrown, since every other would fail too.
    /// </returns>
    private string? Attempt(SweepPlan plan, PlannedRun run, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var path = plan.FolderOf(run);
        using var folder = new RunFolder(path, Disk.Lock(path, cancellation));
        try
        {
            // Another task may have done it meanwhile.
            var results = folders.OutcomeOf(plan, run) is { IsSettled: true } outcome ? outcome.Results : null;
            File.Delete(folder.Inside(SweepPlan.ErrorFile));
            if (results is null)
            {
                var prepared = new Run(ExperimentPlan.Check(plan.Document(run), catalog), cancellation);
                results = store.Complete(prepared, folder, new RunListener(log, null, LogLevel.Debug), cancellation);
            }

            return results.Answers ? null : string.Join(' ', results.Failures);
        }
        catch (Exception error) when (!Disk.IsRefusal(error) && !cancellation.IsCancellationRequested)
        {
            var cause = error switch
            {
                InputError or PriceFileException => error.Message,
                OutOfMemoryException => Memory.RanOut,
                _ => $"The run threw {error.GetType().Name}: {error.Message}",
            };
            // The summary must not depend on where the sweep's folder is.
            var frozenFolder = Regex.Escape(plan.Folder) + @"[/\\](inputs[/\\][0-9a-f]{16}|missing)[/\\]?";
            var message = Regex.Replace(cause, frozenFolder, "");
            var stored = new JsonObject { ["formatVersion"] = Json.FormatVersion, ["message"] = message };
            Disk.Write(folder.Inside(SweepPlan.ErrorFile), Json.Bytes(stored));
            return message;
        }
    }
}
