using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Host.Display;
using AssetPricing.Host.Typing;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Cluster;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Pipeline.Sweeps;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Commands;

internal sealed class SweepCommand : HostedCommand
{
    private readonly Option<string> output = new("--out")
    {
        Description =
            "The sweep's folder. By default, runs/NAME-sweep. "
            + "Run again there, it does only what is missing or changed.",
        HelpName = "DIR",
    };
    private readonly Option<string[]> vary = new("--vary")
    {
        Description =
            "Values to try, as in stages.finite-horizon.horizon=20,252, seed=1..10, market.file=FOLDER "
            + "or 'market.ticker=*'. Repeatable.",
        HelpName = "PATH=V1,V2",
    };
    private readonly Option<string> rows = new("--rows")
    {
        Description =
            "A table with a run on each row, or - for standard input. A heading is a path as in --set, or label.",
        HelpName = "FILE",
    };
    private readonly Option<bool> status = new("--status")
    {
        Description = "Reports how far the sweep has come, and runs nothing.",
    };
    private readonly ClusterFlags cluster = new();
    private readonly ExperimentFlags flags;

    public SweepCommand()
        : base(
            "sweep",
            "Runs an experiment for every combination of some values, and writes summary.csv and a report.",
            typeof(Handler)
        )
    {
        Option[] own = [output, vary, rows, status, .. cluster.All];
        foreach (var (index, option) in own.Index())
        {
            Options.Insert(index, option);
        }

        flags = new ExperimentFlags(this, new RunFlags());
        flags.Input.Arity = ArgumentArity.ZeroOrOne;
    }

    private sealed class Handler(
        SweepCommand command,
        ParseResult arguments,
        Catalog catalog,
        SweepRunner runner,
        SlurmRunner slurm,
        SweepFolders folders,
        ProgressLine progress,
        ILogger<SweepCommand> log
    ) : IHandler
    {
        public async Task<int> RunAsync(CancellationToken cancellation)
        {
            if (arguments.GetValue(command.status))
            {
                var stored = runner.Open(StoredFolder());
                var state = SlurmQueue.Queued(stored.Folder, needsSqueue: false);
                if (state.Error is not null)
                {
                    log.LogWarning("Warning: Slurm's queue is not known: {Error}.", UserText.Plain(state.Error));
                }

                return Conclude(stored, state.Jobs, mustBeDone: false);
            }

            var options = command.cluster.Read(arguments, arguments.GetValue(command.ThreadCount) ?? 1);
            var sweep = ReadSweep();
            if (options is null)
            {
                var results = await runner.RunAsync(sweep, progress.OfSweep(), cancellation);
                return Conclude(results, queued: [], mustBeDone: true);
            }

            if (arguments.GetValue(command.cluster.DryRun))
            {
                Terminal.Print(slurm.Scripts(sweep, options));
                return ExitCode.Done;
            }

            var (plan, submission) = slurm.Submit(sweep, options);
            if (!arguments.GetValue(command.cluster.Wait))
            {
                // The jobs are submitted, whether or not Slurm answers now.
                var queued = submission is null ? [] : SlurmQueue.Ask(plan.Folder).Jobs;
                return Conclude(folders.ResultsOf(plan), queued, mustBeDone: false);
            }

            if (submission is not null)
            {
                await slurm.WaitAsync(submission, progress, cancellation);
            }

            return Conclude(folders.ResultsOf(plan), queued: [], mustBeDone: true);
        }

        private static string DefaultFolder(Experiment experiment) =>
            Path.Combine("runs", $"{FileNames.Safe(experiment.Document.Stem)}-sweep");

        private static string NextStep(SweepResults results, List<string> queued, string summary)
        {
            if (queued.Count > 0)
            {
                return $"In Slurm's queue: {string.Join(", ", queued)}. Ask again with --status.";
            }

            return results.Pending > 0 || !File.Exists(summary)
                ? "Run the same command again to do what is missing."
                : $"See {summary} and {Page.FileName} beside it.";
        }

        private string StoredFolder()
        {
            var given = arguments.GetValue(command.flags.Input) ?? arguments.GetValue(command.rows) ?? ".";
            var isFolder = given == "." || RunFiles.IsSweep(given);
            return arguments.GetValue(command.output) ?? (isFolder ? given : DefaultFolder(ReadExperiment()));
        }

        /// <summary>A table of rows may state a whole market, and then needs no experiment.</summary>
        private Experiment ReadExperiment() =>
            command.flags.Read(arguments, catalog, log, withoutFile: arguments.GetValue(command.rows));

        private Sweep ReadSweep()
        {
            var experiment = ReadExperiment();
            var document = experiment.Document;
            List<Axis> axes = arguments.GetValue(command.rows) is { } file ? [RowsAxis.Read(document, file)] : [];
            foreach (var typed in arguments.GetValue(command.vary) ?? [])
            {
                var (path, values) = ExperimentFlags.Assignment(typed, command.vary.Name);
                axes.Add(AxisValues.Parse(document, path, values));
            }

            // A folder stands for its files, unless it is the panel from which the runs pick their stocks.
            var sweep = new Sweep(experiment, arguments.GetValue(command.output) ?? DefaultFolder(experiment));
            var picksStocks = axes.Exists(axis =>
                axis.Paths.Contains(AxisValues.TickerPath, StringComparer.OrdinalIgnoreCase)
            );
            if (Directory.Exists(arguments.GetValue(command.flags.Input)) && !picksStocks)
            {
                sweep = sweep.Vary("market.file", (string)document.Root.At("market.file")!);
            }

            return axes.Aggregate(sweep, (varied, axis) => varied.Vary(axis));
        }

        private int Conclude(SweepResults results, List<string> queued, bool mustBeDone)
        {
            var summary = Path.Combine(results.Folder, RunFiles.Summary);
            var document = new JsonObject
            {
                ["formatVersion"] = Json.FormatVersion,
                ["runs"] = results.Count,
                ["done"] = results.Done,
                ["failed"] = results.Failed,
                ["pending"] = results.Pending,
                ["queued"] = Json.List(queued),
                ["summary"] = summary,
            };
            var text =
                $"{UserText.Count(results.Count, "run")}: {results.Done} done, {results.Failed} failed, "
                + $"{results.Pending} pending. {NextStep(results, queued, summary)}\n";
            Terminal.Print(arguments.GetValue(command.flags.AsJson) ? Json.Text(document) : text);
            return mustBeDone && results.Done < results.Count ? ExitCode.Failed : ExitCode.Done;
        }
    }
}
