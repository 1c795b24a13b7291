using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Markets;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Runs;

/// <summary>One stage for one cost, and how far it has come.</summary>
/// <param name="File">What the names of its files begin with.</param>
internal sealed record Job(Case Case, StagePlan Stage, string File)
{
    public double Fraction { get; set; }

    public double Seconds { get; set; }

    /// <summary>What its check leaves for its run.</summary>
    public ConcurrentDictionary<Type, object> Kept { get; } = new();

    /// <summary>Null until it has ended.</summary>
    public StageResult? Result { get; set; }

    public string CheckpointIn(string folder) => Path.Combine(folder, $"{File}.checkpoint");
}

/// <summary>
/// One experiment on its way from a market to results. Making it reads and calibrates, and writes nothing.
/// </summary>
internal sealed class Run
{
    private readonly CancellationToken cancellation;
    private readonly MarketStocks? stocks;

    /// <summary>Keeps one stage's report from overtaking another's, so the last one is 1.</summary>
    private readonly Lock reporting = new();

    public Run(ExperimentPlan experiment, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Experiment = experiment;
        Market = experiment.Economy is null ? new MarketData(experiment, cancellation) : null;
        Cases = Threads.MapFailingInOrder(experiment.Costs, plan => Case.Prepare(experiment, plan, Market));

        var caseNames = new FileNames();
        var stageNames = new FileNames();
        var stages = experiment.Stages.ConvertAll(stage => (Plan: stage, File: stageNames.For(stage.Name)));
        Jobs =
        [
            .. from @case in Cases
            let file = caseNames.For(@case.Name)
            from stage in stages
            where stage.Plan.Covers(@case.Name)
            select new Job(@case, stage.Plan, $"{file}_{stage.File}"),
        ];
        stocks = Market?.Stocks();
        Threads.MapFailingInOrder(Jobs.Where(job => job.Case.Failure is null), Check);
    }

    public ExperimentPlan Experiment { get; }

    public MarketData? Market { get; }

    public List<Case> Cases { get; }

    public List<Job> Jobs { get; }

    /// <summary>Runs every stage for every cost. If it is interrupted, the stages that ended are kept.</summary>
    /// <param name="checkpoints">The folder in which training keeps its state, if there is one.</param>
    public void Execute(string? checkpoints, RunListener listener) => Threads.Map(Jobs, job =>
        {
            if (!cancellation.IsCancellationRequested)
            {
                Execute(job, checkpoints, listener);
            }

            return job;
        });

    /// <summary>The result, unless it could not be stored. Finding that out now lets it fail its stage alone.</summary>
    private static StageResult Storable(StageResult result)
    {
        if (Json.FirstNonFinite(result.Fields) is { } field)
        {
            return Failed($"Its result '{field}' is not a finite number. Check the scales of the parameters.");
        }

        if (result.Tables.Any(IsMisshapen))
        {
            throw new InvalidOperationException("A table has no name, or a row that does not match its columns.");
        }

        return new StageResult
        {
            Status = result.Status,
            Message = result.Message,
            Value = result.Value,
            Fields = (JsonObject)JsonNode.Parse(Json.Bytes(result.Fields))!,
            Tables = result.Tables,
            Network = result.Network,
        };
    }

    private static StageResult Failed(string message) => new() { Status = StageStatus.Failed, Message = message };

    private static bool IsMisshapen(ResultTable table) =>
        table.Name is null
        || table.Rows.Any(row => row.Length != table.Columns.Count)
        || table
            .TextColumns.Select(column => column.Cells)
            .Append(table.RowNames)
            .Any(cells => cells is not null && (cells.Count != table.Rows.Count || cells.Contains(null)));

    /// <summary>Lets a stage refuse its settings, now that the market is known.</summary>
    private Job Check(Job job)
    {
        var (stage, path) = (job.Stage.Stage, job.Stage.Path);
        try
        {
            stage.Offer.TypedStage?.Invoke(stage.Services).Check(stage.Settings, ContextOf(job, null, _ => { }));
        }
        catch (SettingError error)
        {
            var field = error.Key.Length > 0 ? Json.Join(path, error.Key) : path;
            throw Experiment.Document.Error(field, error.Message, "");
        }
        catch (ModelFailure failure) when (failure.Kind == ErrorKind.InvalidInput)
        {
            throw Experiment.Document.Error(path, failure.Message, "");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Its run will meet the same fault, which fails that stage alone.
            cancellation.ThrowIfCancellationRequested();
        }

        return job;
    }

    private void Execute(Job job, string? checkpoints, RunListener listener)
    {
        var activity = $"{job.Stage.Name} for {job.Case.Name}";
        void Report(double fraction)
        {
            lock (reporting)
            {
                job.Fraction = Math.Clamp(fraction, 0, 1);
                listener.Progress?.Report(new RunProgress(Jobs.Average(other => other.Fraction), activity));
            }
        }

        var clock = Stopwatch.StartNew();
        var checkpoint = checkpoints is null ? null : job.CheckpointIn(checkpoints);
        Report(0);
        job.Result = job.Case.Failure ?? Attempt(job, ContextOf(job, checkpoint, Report), listener.Log);
        job.Seconds = clock.Elapsed.TotalSeconds;
        if (job.Result is { } result)
        {
            Report(1);
            var seconds = job.Seconds.ToString("F2", CultureInfo.InvariantCulture);
            var outcome = $"{activity}: {JsonFields.Spelling(result.Status)} in {seconds} s. {result.Message}";
            listener.Log.Log(listener.OutcomeLevel, "{Outcome}", UserText.Plain(outcome).TrimEnd());
        }
    }

    private StageContext ContextOf(Job job, string? checkpoint, Action<double> progress) =>
        new()
        {
            CaseName = job.Case.Name,
            Market = job.Case.Market!,
            CostScale = job.Case.Cost?.Scale ?? 1,
            Currency = Market?.Summary.Currency,
            Stated = job.Case.Recipe is { } recipe
                ? (recipe, Experiment.Calibration.Targets(), Experiment.Calibration.SpeculativeShare)
                : null,
            Equilibria = job.Case.Equilibria,
            Calibration = job.Case.Calibration,
            Stocks = stocks,
            Kept = job.Kept,
            Prices = Market?.Rows ?? [],
            Seed = Experiment.Settings.Seed,
            DaysPerYear = Experiment.Calibration.DaysPerYear,
            Paid = Market?.Paid ?? PaidMultiples.None,
            Perpetuity = Experiment.Calibration.Perpetuity(),
            Cancellation = cancellation,
            Progress = progress,
            CheckpointFile = checkpoint,
        };

    /// <returns>Null if it was interrupted.</returns>
    private StageResult? Attempt(Job job, StageContext context, ILogger log)
    {
        try
        {
            return Storable(job.Stage.Stage.Call<StageResult>(context));
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return null;
        }
        catch (ModelFailure failure)
        {
            return new StageResult { Status = failure.Status, Message = failure.Message };
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            return Failed(Memory.RanOut);
        }
        catch (Exception error)
        {
            log.LogDebug(error, "{Stage} for {Case} threw", job.Stage.Name, job.Case.Name);
            var cause = error.GetBaseException();
            var details = context.CheckpointFile is null ? "the log" : RunFiles.Log;
            var threw = $"The stage '{job.Stage.Name}' threw {cause.GetType().Name}: {cause.Message}";
            return Failed($"{threw} The details are in {details}.");
        }
    }
}

/// <summary>Who hears how a run goes.</summary>
/// <param name="OutcomeLevel">The level at which the end of each stage is logged.</param>
internal sealed record RunListener(
    ILogger Log,
    IProgress<RunProgress>? Progress,
    LogLevel OutcomeLevel = LogLevel.Information
);
