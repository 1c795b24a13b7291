using System.CommandLine;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Cluster;

namespace AssetPricing.Host.Typing;

/// <summary>The flags that send a sweep to Slurm.</summary>
internal sealed class ClusterFlags
{
    private readonly Option<bool> slurm = new("--slurm")
    {
        Description = "Submits what is missing or failed as a Slurm job array, with a job that collects it.",
    };
    private readonly Option<string>[] passedOn =
    [
        new("--partition") { Description = "Slurm's partition." },
        new("--time") { Description = "Slurm's time limit for each task, as in 0:30:00." },
        new("--memory", "--mem") { Description = "Slurm's memory for each task, as in 2G." },
        new("--account") { Description = "Slurm's account." },
        new("--qos") { Description = "Slurm's quality of service." },
        new("--constraint") { Description = "The features that Slurm's nodes must have." },
    ];
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "Any other option of sbatch, by its long name, as in gres=gpu:1. Repeatable.",
        HelpName = "NAME=VALUE",
    };
    private readonly Option<int?> concurrency = new("--concurrency")
    {
        Description = "The most Slurm tasks to run at once.",
        HelpName = "N",
    };
    private readonly Option<int?> runsPerTask = new("--runs-per-task")
    {
        Description = "Runs in each Slurm task. By default 20 short ones, or one that trains or resamples.",
        HelpName = "N",
    };

    public Option<bool> Wait { get; } =
        new("--wait") { Description = "With --slurm, returns only when the jobs have ended." };

    public Option<bool> DryRun { get; } =
        new("--dry-run") { Description = "With --slurm, prints the scripts and submits nothing." };

    public Option[] All => [slurm, Wait, DryRun, .. passedOn, sbatch, concurrency, runsPerTask];

    /// <summary>What is asked of Slurm, or null if the sweep runs on this machine.</summary>
    public SlurmOptions? Read(ParseResult arguments, int threads)
    {
        if (!arguments.GetValue(slurm))
        {
            var stray = All.Skip(1).FirstOrDefault(option => arguments.GetResult(option) is { Implicit: false });
            return stray is null
                ? null
                : throw new InputError(stray.Name, "It applies only on a cluster.", "Add --slurm.");
        }

        var others = Array.ConvertAll(arguments.GetValue(sbatch) ?? [], SbatchOption.Parse);
        var stated =
            from option in passedOn
            let value = arguments.GetValue(option)
            where value is not null
            select SbatchOption.OfFlag(option.Name, value);
        return new SlurmOptions(
            [.. stated, .. others],
            TypedNumbers.AtLeastOne(concurrency.Name, arguments.GetValue(concurrency)),
            TypedNumbers.AtLeastOne(runsPerTask.Name, arguments.GetValue(runsPerTask)),
            threads
        );
    }
}
