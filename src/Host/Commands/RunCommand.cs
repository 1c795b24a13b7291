using System.CommandLine;
using AssetPricing.Host.Display;
using AssetPricing.Host.Typing;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Commands;

/// <summary>A command that runs one experiment, and prints its summary.</summary>
internal sealed class RunCommand : HostedCommand
{
    private readonly Option<string> output = new("--out")
    {
        Description = "The run folder. By default, a new one under runs/.",
        HelpName = "DIR",
    };
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replaces the run that the folder holds.",
    };
    private readonly ExperimentFlags flags;

    private RunCommand(string name, string description, IStageFlags stages)
        : base(name, description, typeof(Handler))
    {
        Options.Insert(0, output);
        Options.Insert(1, overwrite);
        flags = new ExperimentFlags(this, stages);
        WarmsUp = true;
    }

    public static RunCommand Run() =>
        new("run", "Runs an experiment, or the default one on a price file, and prints a summary.", new RunFlags());

    public static RunCommand Tax() =>
        new("tax", "Costs a tax on one stock or a whole market, stock by stock, from its own data.", new TaxFlags());

    private sealed class Handler(
        RunCommand command,
        ParseResult arguments,
        ExperimentRunner runner,
        Terminal terminal,
        ILogger<RunCommand> log
    ) : IHandler
    {
        public async Task<int> RunAsync(CancellationToken cancellation)
        {
            var experiment = command.flags.Read(arguments, log);
            var named = arguments.GetValue(command.output);
            var options = new RunOptions
            {
                Folder = named ?? Path.Combine("runs", FileNames.Safe(experiment.Document.Stem)),
                TakesNextFree = named is null,
                Overwrite = arguments.GetValue(command.overwrite),
                Progress = terminal,
            };
            var results = await runner.RunAsync(experiment, options, cancellation);
            var report =
                $"The report is {Path.Combine(results.Folder!, Page.FileName)}, "
                + "with results.json and the tables beside it.";
            if (arguments.GetValue(command.flags.AsJson))
            {
                foreach (var warning in results.Market?.Warnings ?? [])
                {
                    log.LogWarning("Warning: {Warning}", UserText.Plain(warning));
                }

                log.LogInformation("{Report}", UserText.Plain(report));
                Terminal.Print(results.ToJson());
            }
            else
            {
                Terminal.Print($"{results.ToText()}{report}\n");
            }

            return results.Succeeded ? ExitCode.Done : ExitCode.Failed;
        }
    }
}
