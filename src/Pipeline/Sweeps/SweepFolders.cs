using System.Text.Json;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Cluster;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Markets;
using AssetPricing.Pipeline.Results;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// What a sweep's run has left in its folder: results, the reason why it could not start, or nothing yet.
/// </summary>
internal sealed record RunOutcome(RunResults? Results, string? Error)
{
    public bool IsPending => Results is null && Error is null;

    /// <summary>
    /// Whether running it again would change nothing. One that did not converge would only do so again.
    /// </summary>
    public bool IsSettled => Results is not null && Results.Entries.All(entry => entry.Status != StageStatus.Failed);
}

/// <summary>A sweep's plan, while this process holds its folder.</summary>
internal sealed record HeldSweep(SweepPlan Plan, FileStream Lock) : IDisposable
{
    public void Dispose() => Lock.Dispose();
}

/// <summary>Prepares sweeps' folders, and reads what their runs have left.</summary>
internal sealed class SweepFolders(Catalog catalog, RunStore store, ILogger<SweepFolders> log)
{
    /// <summary>
    /// Checks a sweep, takes hold of its folder, and freezes its inputs there. The plan is not yet saved.
    /// </summary>
    public HeldSweep Hold(Sweep sweep)
    {
        Check(sweep);
        RequireUsable(sweep);
        var held = Disk.TryLock(sweep.Folder) ?? throw Disk.Busy(sweep.Folder);
        try
        {
            SlurmQueue.RequireIdle(sweep.Folder);
            var plan = SweepPlan.Freeze(sweep, catalog.PluginFiles);
            SweepVersions.Warn(plan, log);
            return new HeldSweep(plan, held);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>A stored sweep's plan, with a warning if it has runs from another version.</summary>
    public SweepPlan Open(string folder)
    {
        var plan = SweepPlan.Load(folder);
        SweepVersions.Warn(plan, log);
        return plan;
    }

    public RunOutcome OutcomeOf(SweepPlan plan, PlannedRun run)
    {
        var folder = plan.FolderOf(run);
        var results = UnlessDamaged(() => RunFiles.IsFinished(folder) ? store.Open(folder) : null);
        var errorFile = results is null ? RunFiles.Existing(folder, SweepPlan.ErrorFile) : null;
        return new RunOutcome(
            results,
            errorFile is null ? null : UnlessDamaged(() => Json.String(Json.Stored(errorFile)["message"]))
        );
    }

    /// <summary>The runs that are missing or failed.</summary>
    public List<PlannedRun> Pending(SweepPlan plan) =>
        [.. plan.Runs.DistinctBy(run => run.Id).Where(run => !OutcomeOf(plan, run).IsSettled)];

    public SweepResults ResultsOf(SweepPlan plan) => new(plan, run => OutcomeOf(plan, run));

    private static T? UnlessDamaged<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or InputError { InnerException: JsonException })
        {
            return null;
        }
    }

    private static void RequireUsable(Sweep sweep)
    {
        sweep.Document.RequireNotAmong(sweep.Folder, RunFiles.SweepPlan);
        if (RunFiles.IsFinished(sweep.Folder))
        {
            throw new InputError(sweep.Folder, "It holds a single run.", "Choose another --out.");
        }

        new OwnFiles(sweep.Folder, []).RequireRoomFor([RunFiles.SweepPlan, RunFiles.Summary, Page.FileName]);
    }

    /// <summary>A mistake that spoils every run is bad input. One that spoils some fails only those.</summary>
    private void Check(Sweep sweep)
    {
        var experiment = Valid(sweep).First();
        var hasOneMarket = !sweep.Paths.Any(path => path.Split('.')[0].ToLowerInvariant() is "market" or "calibration");
        if (hasOneMarket && experiment.Settings.Market is { Source: null, File: not ExperimentDocument.Piped })
        {
            var market = new MarketData(experiment, CancellationToken.None);
            _ = experiment.NeedsAverageStock ? market.Figures() : null;
        }

        UnusedSettings.Warn(Valid(sweep), log);
    }

    /// <summary>The combinations that pass their checks. If none does, the first one's mistake is thrown.</summary>
    private IEnumerable<ExperimentPlan> Valid(Sweep sweep)
    {
        InputError? firstMistake = null;
        var isAnyValid = false;
        foreach (var choices in sweep.Combinations())
        {
            ExperimentPlan experiment;
            try
            {
                var document = sweep.Document.Copy();
                foreach (var (path, choice) in sweep.Paths.Zip(choices).Where(set => set.First != Axis.LabelPath))
                {
                    document.Set(path, choice.Value);
                }

                experiment = ExperimentPlan.Check(document, catalog);
            }
            catch (InputError error)
            {
                firstMistake ??= error;
                continue;
            }

            isAnyValid = true;
            yield return experiment;
        }

        if (!isAnyValid)
        {
            throw firstMistake!;
        }
    }
}
