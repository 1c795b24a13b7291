using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Markets;
using AssetPricing.Pipeline.Results;
using AssetPricing.Pipeline.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace AssetPricing.Pipeline.Runs;

/// <summary>Where a run is stored, and who hears of its progress.</summary>
public sealed record RunOptions
{
    /// <summary>
    /// The run's folder, for its report, tables, log and checkpoints. Without one, nothing is written.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>Whether to replace a run that the folder holds.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Hears how far the run has come, from any thread.</summary>
    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Whether a folder that is taken makes way for the next free one, with a number after its name.</summary>
    internal bool TakesNextFree { get; init; }
}

/// <summary>
/// Runs experiments. Bad input throws an <see cref="InputError"/> or a <see cref="PriceFileException"/>. A stage that
/// fails throws nothing: the results say so.
/// </summary>
public sealed class ExperimentRunner
{
    private readonly Catalog catalog;
    private readonly RunStore store;
    private readonly IOptions<AssetPricingOptions> settings;
    private readonly ILogger<ExperimentRunner> log;

    internal ExperimentRunner(IServiceProvider services)
    {
        catalog = services.GetRequiredService<Catalog>();
        store = services.GetRequiredService<RunStore>();
        settings = services.GetRequiredService<IOptions<AssetPricingOptions>>();
        log = services.GetRequiredService<ILogger<ExperimentRunner>>();
    }

    /// <summary>Reads the market, calibrates each cost, and runs each stage for each.</summary>
    /// <param name="experiment">What to compute.</param>
    /// <param name="options">The folder and the progress, if any.</param>
    /// <param name="cancellation">Stops the run. Its folder keeps what has ended, and training resumes there.</param>
    public Task<RunResults> RunAsync(
        Experiment experiment,
        RunOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        Threads.Limited(
            settings.Value.UsableThreads,
            () => Run(experiment.Document.Copy(), options ?? new RunOptions(), cancellation),
            cancellation
        );

    /// <summary>Reads an experiment's market, and solves nothing. The results have no cases.</summary>
    public Task<RunResults> InspectAsync(Experiment experiment, CancellationToken cancellation = default)
    {
        RunResults Inspect()
        {
            var plan = ExperimentPlan.Check(experiment.Document.Copy(), catalog);
            var market = new MarketData(plan, cancellation, isInspected: true);
            var document = new JsonObject
            {
                ["formatVersion"] = Json.FormatVersion,
                ["market"] = market.Summary.Write(),
            };
            return new RunResults(document, new RunSources(catalog, log));
        }

        return Threads.Limited(settings.Value.UsableThreads, Inspect, cancellation);
    }

    /// <summary>The results that a folder holds, from this version or an earlier one.</summary>
    public RunResults Open(string folder) => store.Open(folder);

    /// <summary>Draws the report in a run's folder again, from what the run stored.</summary>
    public void Redraw(string folder) => store.Redraw(folder);

    private RunResults Run(ExperimentDocument document, RunOptions options, CancellationToken cancellation)
    {
        var run = new Run(ExperimentPlan.Check(document, catalog), cancellation);
        var listener = new RunListener(log, options.Progress);
        UnusedSettings.Warn([run.Experiment], log);
        if (options.Folder is not { } path)
        {
            return store.Complete(run, listener, cancellation);
        }

        if (!options.TakesNextFree)
        {
            document.RequireNotAmong(path, RunFiles.Results, RunFiles.Record, RunFiles.Presentations);
            if (Directory.Exists(Path.Combine(path, "runs")) && RunFiles.IsSweep(path))
            {
                throw new InputError(path, "It holds a sweep.", "Choose another --out.");
            }
        }

        using var folder = options.TakesNextFree
            ? RunFolder.OpenFree(path, options.Overwrite)
            : RunFolder.Open(path, options.Overwrite);
        return store.Complete(run, folder, listener, cancellation);
    }
}
