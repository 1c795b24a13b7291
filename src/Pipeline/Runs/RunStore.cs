using System.Diagnostics;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Results;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Runs;

/// <summary>Carries out a run in its folder and stores it there, and reads stored runs.</summary>
internal sealed class RunStore(Catalog catalog, RunLog runLog, ILogger<RunStore> log)
{
    private RunSources Sources => new(catalog, log);

    /// <summary>Runs the stages, and stores nothing.</summary>
    public RunResults Complete(Run run, RunListener listener, CancellationToken cancellation)
    {
        run.Execute(null, listener);
        cancellation.ThrowIfCancellationRequested();
        return new RunOutput(run).Results(Sources);
    }

    /// <summary>Runs the stages, and stores everything in the folder.</summary>
    public RunResults Complete(Run run, RunFolder folder, RunListener listener, CancellationToken cancellation)
    {
        RunFolder.Settle(folder.Location);
        folder.RequireRoomFor(run.Jobs);
        var started = DateTimeOffset.UtcNow;
        var clock = Stopwatch.StartNew();
        using var logging = runLog.Open(folder.Inside(RunFiles.Log));
        log.LogDebug(
            "asset-pricing {Version} runs {Experiment}",
            RunRecord.ProgramVersion,
            run.Experiment.Document.Place
        );
        foreach (var warning in run.Market?.Summary.Warnings ?? [])
        {
            log.LogDebug("Data warning: {Warning}", warning);
        }

        run.Execute(folder.Inside(RunFiles.Checkpoints), listener);
        var output = new RunOutput(run);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            listener.Progress?.Report(new RunProgress(1, "writing the results"));
            return Store(run, output, folder, record => record.Write(started, clock.Elapsed, run.Jobs));
        }
        catch (Exception error) when (error is OperationCanceledException or OutOfMemoryException)
        {
            Disk.Write(folder.Inside(folder.Own().Spare(RunFiles.Interrupted)), Json.Bytes(output.Document));
            throw;
        }
    }

    public RunResults Open(string folder)
    {
        RunFolder.Recover(folder);
        var path = RunFiles.Existing(folder, RunFiles.Results)
            ?? throw new InputError(
                folder,
                $"It holds no {RunFiles.Results}.",
                "Give the folder of a finished run or sweep."
            );
        return new RunResults(Json.Stored(path), Sources.In(folder, () => RunRecord.Read(folder).Series));
    }

    /// <summary>Draws a stored run's report again.</summary>
    public void Redraw(string folder)
    {
        var results = Open(folder);
        var record = RunRecord.Read(folder);
        var experiment = RunFiles.Existing(folder, record.Experiment?.File) is { } path
            ? ExperimentText.Read(path)
            : [];
        using var held = Disk.TryLock(folder) ?? throw Disk.Busy(folder, "Wait for it to end.");
        RunFolder.Settle(folder);
        new OwnFiles(folder, [.. record.Files]).WriteReport(RunPage.Files(results, experiment, record, log));
    }

    /// <param name="describe">Completes the run's record.</param>
    private RunResults Store(Run run, RunOutput output, RunFolder folder, Func<RunRecord, JsonObject> describe)
    {
        var results = output.Results(Sources with { Folder = folder.Location });
        if (results.NothingApplies && IsStepBack(folder.Location, results))
        {
            log.LogWarning(
                "Warning: This run has no result, so the one in {Folder} stays.",
                UserText.Plain(folder.Location)
            );
            return output.Results(Sources);
        }

        var earlier = RunRecord.ReadIfSound(folder.Location).Files.Where(RunFiles.IsInside).ToList();
        earlier.RemoveAll(folder.Own().IsForeign);
        var (contents, record) = FilesOf(run, output, results, folder);
        static Action<Stream> Writing(byte[] bytes) => stream => stream.Write(bytes);

        // Tables can be far larger than memory should hold as text.
        var files = new OrderedDictionary<string, Action<Stream>>
        {
            [RunFiles.Record] = Writing(Json.Bytes(describe(record))),
        };
        output.Tables.ToList().ForEach(table => files[table.Key] = stream => Csv.Write(table.Value, stream));
        contents.ToList().ForEach(file => files[file.Key] = Writing(file.Value));
        files[RunFiles.Results] = Writing(Json.Bytes(output.Document));
        folder.Own().RequireRoomFor(files.Keys.Where(name => name == RunFiles.Presentations));

        var copy = IsStepBack(folder.Location, results) ? folder.KeepCopy(earlier) : null;

        // The earlier run's tables, figures and workbooks go. Its experiment and its rows may be this run's input.
        folder.Commit(
            files,
            earlier.Where(name =>
                name.Contains('_')
                || name.Contains('/')
                || name == RunFiles.Presentations
                || Path.GetExtension(name) == Workbook.Extension
            )
        );
        if (copy is not null)
        {
            log.LogWarning(
                "Warning: This run fares worse than the one that it replaces, which is kept in {Folder}.",
                UserText.Plain(copy)
            );
        }

        // A stage that failed is worth running again, and then its training goes on.
        if (results.Entries.All(entry => entry.Status != StageStatus.Failed))
        {
            Disk.Tidy(() => folder.RemoveCheckpoints(run.Jobs));
        }

        return results;
    }

    /// <summary>Whether these results have a failure, and the folder's run has fewer or has more successes.</summary>
    private bool IsStepBack(string folder, RunResults results)
    {
        if (results.Answers || !RunFiles.IsFinished(folder))
        {
            return false;
        }

        try
        {
            var before = Open(folder);
            return before.Failures.Count < results.Failures.Count || before.Successes > results.Successes;
        }
        catch (InputError)
        {
            // A later version may be able to read it.
            return true;
        }
    }

    /// <summary>Every file of a run but its tables, its record and its results, and that record.</summary>
    private (Dictionary<string, byte[]> Files, RunRecord Record) FilesOf(
        Run run,
        RunOutput output,
        RunResults results,
        RunFolder folder
    )
    {
        var document = run.Experiment.Document;
        var inputs = (run.Market?.Reading?.Inputs ?? [])
            .Select(input => new HashedFile(input.Name, input.Hash))
            .ToList();
        var files = new Dictionary<string, byte[]>(output.Networks);
        HashedFile Keep(string name, byte[] contents)
        {
            var spare = folder.Spare(name, contents, [document.Place, .. inputs.Select(input => input.File)]);
            files[spare] = contents;
            return HashedFile.Of(spare, contents);
        }

        var experiment = document.Copy().Root;
        var series = run.Market?.Series is null ? null : Keep(RunFiles.Series, run.Market.AsCsv()).File;
        // Standard input is gone, so the run is repeated from a copy, or from the rows that it used.
        if (run.Market?.Reading?.Piped is { } copy)
        {
            experiment["market"]!["file"] = Keep(RunFiles.Panel, copy).File;
        }
        else if (run.Experiment.Settings.Market is { File: ExperimentDocument.Piped } piped)
        {
            experiment["market"] = new JsonObject
            {
                ["file"] = series,
                ["shares"] = run.Market!.Summary.Shares,
                ["turnover"] = piped.Turnover,
                ["tradedPrice"] = run.Market.Summary.TradedPrice,
                ["heldPrice"] = run.Market.Summary.HeldPrice,
                ["currency"] = run.Market.Summary.Currency,
            };
        }

        var record = new RunRecord
        {
            Source = document.Place,
            Experiment = Keep(RunFiles.Experiment, Json.Bytes(experiment)),
            Series = series,
            Inputs = inputs,
            Plugins = [.. catalog.PluginFiles.Select(file => HashedFile.Of(file, File.ReadAllBytes(file)))],
        };
        var own = folder.Own();
        foreach (var (name, contents) in RunPage.Files(results, experiment, record, log))
        {
            files[own.Spare(name)] = contents;
        }

        if (results.Presenter.ToStore() is { Count: > 0 } shown)
        {
            files[RunFiles.Presentations] = Json.Bytes(StoredPresentation.WriteAll(shown));
        }

        return (files, record with { Files = [.. output.Tables.Keys, .. files.Keys] });
    }
}
