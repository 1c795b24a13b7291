using System.Text.RegularExpressions;
using AssetPricing.Pipeline.Basics;

namespace AssetPricing.Pipeline.Cluster;

/// <summary>A job's number, and its cluster if that is not the one on which it was submitted.</summary>
internal sealed record SlurmJob(string Id, string? Cluster);

/// <summary>Hands scripts to Slurm.</summary>
internal static class Sbatch
{
    private const int DefaultMaxArraySize = 1001;

    /// <summary>
    /// These would make an array of the collecting job, send the logs elsewhere, or keep sbatch from returning.
    /// </summary>
    private static readonly string[] IgnoredVariables = ["SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_WAIT"];

    /// <summary>The most tasks that an array may have. Slurm's default if the controller does not say.</summary>
    public static int MostTasks(string folder)
    {
        var configuration = Shell.Run(folder, "scontrol", ["show", "config"])?.Output ?? "";
        int? Stated(string key) =>
            Regex.Match(configuration, $@"\b{key}\s*=\s*(\d{{1,9}})", RegexOptions.IgnoreCase) is { Success: true } set
                ? int.Parse(set.Groups[1].Value)
                : null;

        var size = Stated("MaxArraySize") ?? DefaultMaxArraySize;
        var most = Math.Min(size, Stated("max_array_tasks") ?? size);
        return most > 0
            ? most
            : throw new InputError(
                "--slurm",
                "This cluster allows no job arrays: its MaxArraySize or max_array_tasks is 0.",
                "Run the sweep without --slurm, inside a job of your own."
            );
    }

    /// <summary>Submits a script from the sweep's folder.</summary>
    /// <param name="options">They go on the command line, which alone beats the SBATCH_ variables.</param>
    /// <param name="error">What sbatch said.</param>
    /// <returns>Null if Slurm did not take it.</returns>
    public static SlurmJob? Submit(string folder, string script, IEnumerable<SbatchOption> options, out string error)
    {
        // An option that lacks its value takes the next word. Were that the script, sbatch would wait for input.
        string[] arguments = [.. options.Select(option => option.Argument), "--parsable", script];
        var answer = Shell.Run(folder, "sbatch", arguments, hides: IgnoredVariables.Contains)
            ?? throw new InputError(
                "--slurm",
                "sbatch is not installed here.",
                "Run this on the cluster's login node, or leave --slurm out to run on this machine."
            );
        error = Shell.OneLine(answer.Error);
        var job = Regex.Match(answer.Output, @"(?<id>\d+)(;(?<cluster>\S+))?\z");
        if (answer.Code == 0 && job.Success)
        {
            var cluster = job.Groups["cluster"];
            return new SlurmJob(job.Groups["id"].Value, cluster.Success ? cluster.Value : null);
        }

        // A busy controller may take the job and answer too late.
        return IsUnanswered(error) ? SlurmQueue.Find(folder, script) : null;
    }

    /// <summary>Why an array was not submitted, and what to do about it.</summary>
    public static InputError Refusal(string error)
    {
        if (IsUnanswered(error))
        {
            return new InputError(
                "sbatch",
                $"Slurm did not answer, and may yet take the job: {error}.",
                $"Look with squeue --name={SlurmQueue.JobName}. If it is not there, run the same command again."
            );
        }

        var hasTooManyTasks = Regex.IsMatch(
            error,
            "job array|MaxSubmit|MaxJobCount|submit limit",
            RegexOptions.IgnoreCase
        );
        return new InputError(
            "sbatch",
            $"It refused the job, and nothing was submitted: {error}.",
            (hasTooManyTasks ? "If there are too many tasks, raise --runs-per-task. " : "")
                + "Check --partition, --time, --memory, --account, --qos, --constraint and --sbatch, "
                + "and any SBATCH_ variables."
        );
    }

    /// <summary>Whether the request may have reached the controller, and only its answer was lost.</summary>
    private static bool IsUnanswered(string error) =>
        Regex.IsMatch(
            error,
            "timed out|zero bytes|connection reset|receive failure|unexpected message",
            RegexOptions.IgnoreCase
        );
}
