using System.CommandLine;
using AssetPricing.Host.Display;
using AssetPricing.Host.Typing;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Catalogs;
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
    private readonly Option<bool> noFolder = new("--no-folder")
    {
        Description = "Writes nothing but the standard output.",
    };
    private readonly ExperimentFlags flags;

    private RunCommand(string name, string description, IStageFlags stages)
        : base(name, description, typeof(Handler))
    {
        Options.Insert(0, output);
        Options.Insert(1, overwrite);
        Options.Insert(2, noFolder);
        flags = new ExperimentFlags(this, stages);
    }

    public static RunCommand Run() =>
        new("run", "Runs an experiment, or the default one on a price file, and prints a summary.", new RunFlags());

    public static RunCommand Tax() =>
        new("tax", "Costs a tax on one stock or a whole market, stock by stock, from its own data.", new TaxFlags());

    public static RunCommand Measure() =>
        new(
            "measure",
            "Measures what a past change of tax did to a panel's stocks, against controls.",
            new MeasureFlags()
        );

    private sealed class Handler(
        RunCommand command,
        ParseResult arguments,
        Catalog catalog,
        ExperimentRunner runner,
        ProgressLine progress,
        ILogger<RunCommand> log
    ) : IHandler
    {
        public async Task<int> RunAsync(CancellationToken cancellation)
        {
            var experiment = command.flags.Read(arguments, catalog, log);
            var named = arguments.GetValue(command.output);
            var isStored = !arguments.GetValue(command.noFolder);
            if (!isStored && named is not null)
            {
                throw new InputError("--no-folder", "It is given beside --out.", "Leave out one of them.");
            }

            var options = new RunOptions
            {
                Folder = isStored ? named ?? Path.Combine("runs", FileNames.Safe(experiment.Document.Stem)) : null,
                TakesNextFree = named is null,
                Overwrite = arguments.GetValue(command.overwrite),
                Progress = progress,
            };
            var results = await runner.RunAsync(experiment, options, cancellation);
            var report = results.Folder is { } folder
                ? $"The report is {Path.Combine(folder, Page.FileName)}, with results.json and the tables beside it."
                : null;
            if (arguments.GetValue(command.flags.AsJson))
            {
                foreach (var warning in results.Market?.Warnings ?? [])
                {
                    log.LogWarning("Warning: {Warning}", UserText.Plain(warning));
                }

                if (report is not null)
                {
                    log.LogInformation("{Report}", UserText.Plain(report));
                }

                Terminal.Print(results.ToJson());
            }
            else
            {
                Terminal.Print(report is null ? results.ToText() : $"{results.ToText()}{report}\n");
            }

            return results.Answers ? ExitCode.Done : ExitCode.Failed;
        }
    }
}
