using AssetPricing.Pipeline.Results;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>One run of a sweep.</summary>
public sealed class SweepRun
{
    private readonly Func<RunOutcome> outcome;

    internal SweepRun(SweepPlan plan, PlannedRun run, Func<RunOutcome> outcome)
    {
        this.outcome = outcome;
        Folder = plan.FolderOf(run);
        Values = plan.Paths.Zip(run.Labels).ToDictionary();
    }

    /// <summary>Its folder, which has its own report.</summary>
    public string Folder { get; }

    /// <summary>The value of each varied setting, by its path, as the summary writes it.</summary>
    public IReadOnlyDictionary<string, string> Values { get; }

    /// <summary>Reads its results. Null if it has none.</summary>
    public RunResults? ReadResults() => outcome().Results;

    /// <summary>Reads why it could not start. Null if it did, or has not been tried.</summary>
    public string? ReadError() => outcome().Error;
}

/// <summary>How far a sweep has come. A sweep can be large, so a run's results are read only when asked for.</summary>
public sealed class SweepResults
{
    internal SweepResults(SweepPlan plan, Func<PlannedRun, RunOutcome> outcomeOf)
    {
        Folder = plan.Folder;
        Count = plan.Runs.Count;
        Runs = plan.Runs.Select(run => new SweepRun(plan, run, () => outcomeOf(run)));
        foreach (var outcome in plan.Runs.Select(outcomeOf))
        {
            Done += outcome.Results is { Answers: true } ? 1 : 0;
            Pending += outcome.IsPending ? 1 : 0;
        }
    }

    /// <summary>The sweep's folder, with <c>summary.csv</c> and <c>report.html</c>.</summary>
    public string Folder { get; }

    /// <summary>The number of runs.</summary>
    public int Count { get; }

    /// <summary>How many succeeded.</summary>
    public int Done { get; }

    /// <summary>How many have not been tried.</summary>
    public int Pending { get; }

    /// <summary>How many could not start, or have a stage that failed or missed its tolerance.</summary>
    public int Failed => Count - Done - Pending;

    /// <summary>The runs, with the last varied setting changing fastest.</summary>
    public IEnumerable<SweepRun> Runs { get; }
}
