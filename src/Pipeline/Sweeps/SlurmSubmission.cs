using System.Text;
using AssetPricing.Pipeline.Cluster;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// A sweep's pending runs as a job array, and a job that collects them however the array ends. It has its own copy of
/// the plan, its scripts and its logs.
/// </summary>
/// <param name="Number">Its place among the sweep's submissions, from 1.</param>
internal sealed record SlurmSubmission(SweepPlan Plan, int Number, List<PlannedRun[]> Tasks)
{
    private const string PlanName = "plan.json";

    private string Home => SlurmQueue.Home(Plan.Folder, Number);

    public static SlurmSubmission Load(string folder, int number)
    {
        var (plan, stored) = PlanFile.Read(
            Path.Combine(SlurmQueue.Home(folder, number), PlanName),
            SweepPlan.FullPath(folder)
        );
        var runs = plan.Runs.DistinctBy(run => run.Id).ToDictionary(run => run.Id);
        var tasks = stored.Select(task => Array.ConvertAll(task, id => runs[id]));
        return new SlurmSubmission(plan, number, [.. tasks]);
    }

    public void Save()
    {
        var tasks = Tasks.Select(task => Array.ConvertAll(task, run => run.Id));
        Disk.Write(Path.Combine(Home, PlanName), stream => PlanFile.Write(Plan, tasks, stream), durable: true);
    }

    /// <summary>The array's script, with the collecting job's in comments below it.</summary>
    public string Scripts(SlurmOptions options)
    {
        var collecting = SlurmScript.ForCollector(this, options).Text.Split('\n');
        return $"{SlurmScript.ForArray(this, options).Text}\n"
            + "# Both are submitted from the sweep's folder, with their options on the command line as well.\n"
            + "# This one gets --dependency=afterany on the array:\n"
            + string.Concat(collecting.Select(line => $"# {line}".TrimEnd() + "\n"));
    }

    public void Submit(SlurmOptions options, ILogger log)
    {
        var array = SubmitArray(options);
        SlurmQueue.Remember(Home, array);
        var submitted =
            $"{UserText.Count(Tasks.Sum(task => task.Length), "run")} in {UserText.Count(Tasks.Count, "task")}";

        SbatchOption[] sameCluster = array.Cluster is null ? [] : [new("clusters", array.Cluster)];
        SbatchOption[] after = [.. sameCluster, new("dependency", $"afterany:{array.Id}")];
        if (Send(SlurmScript.ForCollector(this, options), after, out var error) is { } collector)
        {
            SlurmQueue.Remember(Home, array, collector);
            log.LogInformation(
                "Submitted {Submitted} as job {Array}. Job {Collector} collects them.",
                submitted,
                array.Id,
                collector.Id
            );
            return;
        }

        // No job will bring an earlier summary up to date, so it must not be taken for this submission's.
        Disk.Tidy(Plan.RemoveSummary);
        log.LogWarning(
            "Warning: Submitted {Submitted} as job {Array}, which stays queued, but Slurm did not take the job that "
                + "collects them: {Error}. With --wait the summary is written here. Without it, run the same command "
                + "again when the array has ended.",
            submitted,
            array.Id,
            UserText.Plain(error)
        );
    }

    /// <summary>Whether the sweep's summary was written after this submission was made.</summary>
    public bool IsCollected() =>
        File.GetLastWriteTimeUtc(Path.Combine(Plan.Folder, RunFiles.Summary))
        > File.GetLastWriteTimeUtc(Path.Combine(Home, PlanName));

    private SlurmJob SubmitArray(SlurmOptions options)
    {
        // A failed run is pending again from now, not only once its task starts.
        var errors = Tasks
            .SelectMany(task => task)
            .Select(run => Path.Combine(Plan.FolderOf(run), SweepPlan.ErrorFile))
            .Where(File.Exists)
            .ToDictionary(file => file, File.ReadAllBytes);
        try
        {
            errors.Keys.ToList().ForEach(File.Delete);
            return Send(SlurmScript.ForArray(this, options), [], out var error) ?? throw Sbatch.Refusal(error);
        }
        catch
        {
            foreach (var (file, contents) in errors)
            {
                Disk.Write(file, contents);
            }

            throw;
        }
    }

    private SlurmJob? Send(SlurmScript script, SbatchOption[] more, out string error)
    {
        var path = Path.Combine(Home, script.Name);
        Disk.Write(path, Encoding.UTF8.GetBytes(script.Text));
        return Sbatch.Submit(Plan.Folder, path, [.. script.Options, .. more], out error);
    }
}
