using System.CommandLine;
using AssetPricing.Host.Display;
using AssetPricing.Pipeline.Sweeps;

namespace AssetPricing.Host.Commands;

/// <summary>
/// What Slurm's jobs call: one task of a submission or, without an index, the collection of the results.
/// </summary>
internal sealed class SweepTaskCommand : HostedCommand
{
    private readonly Argument<string> folder = new("folder");
    private readonly Argument<int> submission = new("submission");
    private readonly Argument<int?> task = new("task") { Arity = ArgumentArity.ZeroOrOne };

    public SweepTaskCommand()
        : base("sweep-task", "Runs one task of a sweep that was submitted to Slurm.", typeof(Handler))
    {
        Hidden = true;
        Add(folder);
        Add(submission);
        Add(task);
    }

    private sealed class Handler(
        SweepTaskCommand command,
        ParseResult arguments,
        SlurmRunner slurm,
        ProgressLine progress
    ) : IHandler
    {
        public Task<int> RunAsync(CancellationToken cancellation)
        {
            var folder = arguments.GetRequiredValue(command.folder);
            var submission = arguments.GetValue(command.submission);
            if (arguments.GetValue(command.task) is not { } task)
            {
                slurm.Collect(folder, submission, cancellation);
                return Task.FromResult(ExitCode.Done);
            }

            var succeeded = slurm.RunTask(folder, submission, task, progress.OfSweep(), cancellation);
            return Task.FromResult(succeeded ? ExitCode.Done : ExitCode.Failed);
        }
    }
}
