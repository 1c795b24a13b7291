using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;

namespace AssetPricing.Pipeline.Cluster;

/// <summary>A sweep's jobs that Slurm still has, each with its state.</summary>
/// <param name="Error">Why squeue could not tell, in which case any job may still be there.</param>
internal sealed record QueueState(List<string> Jobs, string? Error = null);

/// <summary>A sweep's submissions, each in a numbered folder under slurm/, and what Slurm still has of them.</summary>
internal static class SlurmQueue
{
    public const string JobName = "asset-pricing";
    private const string NoSqueue = "squeue is not installed here";
    private const string JobsFile = "jobs.json";

    public static string Home(string folder, int number) => Path.Combine(folder, "slurm", $"{number}");

    public static IEnumerable<string> Submissions(string folder) =>
        Enumerable.Range(1, int.MaxValue - 1).Select(number => Home(folder, number)).TakeWhile(Directory.Exists);

    /// <summary>Notes a submission's jobs, which are all on one cluster, in its folder.</summary>
    public static void Remember(string home, params SlurmJob[] jobs)
    {
        var record = new JsonObject
        {
            ["formatVersion"] = Json.FormatVersion,
            ["jobs"] = Json.List(jobs.Select(job => job.Id)),
            ["cluster"] = jobs[0].Cluster,
        };
        Disk.Write(Path.Combine(home, JobsFile), Json.Bytes(record), durable: true);
    }

    public static QueueState Ask(string folder)
    {
        var record = LatestRecord(folder) is { } path ? Json.Stored(path) : [];
        var ids = Json.Texts(record["jobs"]);
        var answer = ids.Length == 0 ? null : Squeue(folder, "%i %T", Json.String(record["cluster"]));

        // Without squeue, as in a copy of the folder on a laptop, only a later summary shows that the jobs have ended.
        var isUnknown = answer is null ? ids.Length > 0 && !IsCollected(folder) : answer.Code != 0;
        if (isUnknown)
        {
            return new QueueState([.. ids.Select(id => $"{id} UNKNOWN")], Shell.OneLine(answer?.Error ?? NoSqueue));
        }

        return new QueueState([
            .. (answer?.Output ?? "").Split('\n').Where(line => ids.Contains(line.Split('_', ' ')[0])),
        ]);
    }

    /// <summary>The sweep's jobs that Slurm still has, each with its state. It throws if Slurm cannot tell.</summary>
    /// <param name="needsSqueue">False if, on a machine without Slurm, the jobs may be listed as unknown.</param>
    public static QueueState Queued(string folder, bool needsSqueue)
    {
        var state = Ask(folder);
        return state.Error is null || (state.Error == NoSqueue && !needsSqueue)
            ? state
            : throw new InputError(
                "squeue",
                $"It could not list the sweep's jobs: {state.Error}.",
                $"Try again where and when Slurm answers, or delete {LatestRecord(folder)} if its jobs are gone."
            );
    }

    /// <summary>The job in the queue that runs this script, if Slurm shows one.</summary>
    public static SlurmJob? Find(string folder, string script) =>
        (Squeue(folder, "%F %o", cluster: null)?.Output ?? "")
            .Split('\n')
            .Select(line => line.Split(' ', 2))
            .Where(fields => fields is [_, var command] && command == script)
            .Select(fields => new SlurmJob(fields[0], Cluster: null))
            .FirstOrDefault();

    public static void RequireIdle(string folder)
    {
        if (Queued(folder, needsSqueue: true).Jobs is [_, ..] jobs)
        {
            throw new InputError(
                folder,
                $"Slurm still has jobs of this sweep: {string.Join(", ", jobs)}.",
                "Wait for them, or cancel them with scancel. --status shows how far they are."
            );
        }
    }

    private static bool IsCollected(string folder) =>
        File.GetLastWriteTimeUtc(Path.Combine(folder, RunFiles.Summary))
        >= File.GetLastWriteTimeUtc(LatestRecord(folder)!);

    private static string? LatestRecord(string folder) =>
        Submissions(folder).Select(home => Path.Combine(home, JobsFile)).LastOrDefault(File.Exists);

    /// <summary>
    /// The user's own defaults for squeue would hide jobs or list ended ones, and only --all shows hidden partitions.
    /// </summary>
    private static ShellAnswer? Squeue(string folder, string format, string? cluster)
    {
        string[] where = cluster is null ? [] : [$"--clusters={cluster}"];
        return Shell.Run(
            folder,
            "squeue",
            [
                "--noheader",
                "--all",
                $"--format={format}",
                $"--user={Environment.UserName}",
                $"--name={JobName}",
                .. where,
            ],
            hides: name => name.StartsWith("SQUEUE_", StringComparison.Ordinal) || name == "SLURM_CLUSTERS"
        );
    }
}
