using System.Text;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// One run of a sweep. Its name is the hash of all that decides its results, so a changed run is a missing one.
/// </summary>
/// <param name="Values">The varied settings' values, as JSON.</param>
internal sealed record PlannedRun(string Id, string[] Labels, string[] Values);

/// <summary>
/// A sweep as it was when it started: the experiment, the varied paths and the runs, on frozen inputs.
/// </summary>
internal sealed record SweepPlan(
    string Folder,
    string Name,
    string Experiment,
    string[] Paths,
    string[] Plugins,
    List<PlannedRun> Runs
)
{
    /// <summary>In a run's folder, the reason why it could not start.</summary>
    public const string ErrorFile = "error.json";

    /// <summary>Copies the sweep's inputs into its folder, and names its runs.</summary>
    public static SweepPlan Freeze(Sweep sweep, IEnumerable<string> plugins)
    {
        var inputs = new FrozenInputs(sweep.Folder);
        var root = sweep.Document.Copy().Root;
        foreach (var key in ExperimentDocument.PathKeys)
        {
            if (Json.String(root.At($"market.{key}")) is { } file)
            {
                var isVaried = sweep.Paths.Contains($"market.{key}", StringComparer.OrdinalIgnoreCase);
                root["market"]![key] = isVaried ? null : inputs.Prices(file);
            }
        }

        string Frozen(string path, Choice choice) =>
            ExperimentDocument.IsPathKey(path)
                ? JsonValue.Create(inputs.Prices((string)choice.Value!)).ToJsonString()
                : choice.Json;

        var name = Path.GetFileName(sweep.Document.Place.TrimEnd('/', '\\'));
        var paths = sweep.Paths;
        string[] frozenPlugins = [.. plugins.Select(inputs.Plugin)];
        var plan = new SweepPlan(FullPath(sweep.Folder), name, root.ToJsonString(), paths, frozenPlugins, []);
        foreach (var choices in sweep.Combinations())
        {
            string[] labels = [.. choices.Select(choice => choice.Label)];
            string[] values = [.. paths.Zip(choices, Frozen)];
            plan.Runs.Add(new PlannedRun("", labels, values.SequenceEqual(labels) ? labels : values));
        }

        var ids = Threads.Map(plan.Runs, run => FrozenInputs.Hash(Encoding.UTF8.GetBytes(plan.Identity(run))));
        return plan with { Runs = [.. plan.Runs.Zip(ids, (run, id) => run with { Id = id })] };
    }

    public static SweepPlan Load(string folder) =>
        RunFiles.IsSweep(folder)
            ? PlanFile.Read(Path.Combine(folder, RunFiles.SweepPlan), FullPath(folder)).Plan
            : throw new InputError(folder, $"It holds no {RunFiles.SweepPlan}.", "Give a sweep's folder with --out.");

    public static string FullPath(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    /// <summary>
    /// Stores the plan. The summary of another plan must not be taken for this one's, so it goes first.
    /// </summary>
    public void Save()
    {
        var path = Path.Combine(Folder, RunFiles.SweepPlan);
        var staged = Disk.Stage(path, stream => PlanFile.Write(this, tasks: null, stream), durable: true);
        if (File.Exists(path) && !Disk.Sha256(path).SequenceEqual(Disk.Sha256(staged)))
        {
            RemoveSummary();
        }

        File.Move(staged, path, overwrite: true);
    }

    public void RemoveSummary()
    {
        File.Delete(Path.Combine(Folder, RunFiles.Summary));
        if (!new OwnFiles(Folder, []).IsForeign(Page.FileName))
        {
            File.Delete(Path.Combine(Folder, Page.FileName));
        }
    }

    public string FolderOf(PlannedRun run) => Path.Combine(Folder, "runs", run.Id);

    public string Describe(PlannedRun run) =>
        Paths.Length == 0 ? run.Id : string.Join(", ", Paths.Zip(run.Labels, (path, label) => $"{path}={label}"));

    public ExperimentDocument Document(PlannedRun run)
    {
        var document = ExperimentDocument.Of(Name, Folder, (JsonObject)ExperimentText.Argument(Experiment)!);
        var values = run.Values.Select(ExperimentText.Argument);
        foreach (var (path, value) in Paths.Zip(values).Where(set => set.First != Axis.LabelPath))
        {
            document.Set(path, ExperimentDocument.IsPathKey(path) ? Path.Combine(Folder, (string)value!) : value);
        }

        return document;
    }

    /// <summary>The run's experiment and plug-ins, the same wherever the folder is and however it was varied.</summary>
    private string Identity(PlannedRun run)
    {
        string Stated(string path, JsonValue value) =>
            ExperimentDocument.IsPathKey(path)
                ? Path.GetRelativePath(Folder, $"{value}").Replace('\\', '/')
                : value.ToJsonString();

        try
        {
            var leaves = Json.Leaves(Document(run).Root)
                .Select(leaf => $"{leaf.Path.ToLowerInvariant()}={Stated(leaf.Path, leaf.Value)}");
            return string.Join('\n', leaves.Order(StringComparer.Ordinal).Concat(Plugins));
        }
        catch (InputError)
        {
            return string.Join('\n', [Experiment, .. Paths, .. run.Values]);
        }
    }
}
