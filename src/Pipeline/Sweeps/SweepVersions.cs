using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// Which versions of the program made a sweep's results. A run's name does not cover the version, so an upgrade loses
/// no work.
/// </summary>
internal static class SweepVersions
{
    /// <summary>Says so if any finished run is from another version than this one.</summary>
    public static void Warn(SweepPlan plan, ILogger log)
    {
        if (Count(plan).FindAll(made => made.Key != RunRecord.ProgramVersion) is [_, ..] others)
        {
            log.LogWarning(
                "Warning: This is version {Version}, and the sweep keeps {Others}. "
                    + "To compute them again, choose another --out.",
                RunRecord.ProgramVersion,
                Listed(others)
            );
        }
    }

    /// <summary>A sentence for the report, if there are several.</summary>
    public static IEnumerable<string> Mixture(SweepPlan plan) =>
        Count(plan) is [_, _, ..] versions ? [$"The results mix versions of the program: {Listed(versions)}."] : [];

    private static List<KeyValuePair<string, int>> Count(SweepPlan plan)
    {
        var finished = plan.Runs.DistinctBy(run => run.Id).Select(plan.FolderOf).Where(RunFiles.IsFinished);
        var versions = finished.Select(folder => RunRecord.ReadIfSound(folder).Version).OfType<string>();
        return [.. versions.CountBy(version => version)];
    }

    private static string Listed(List<KeyValuePair<string, int>> versions) =>
        string.Join(
            ", ",
            versions.Select(made => $"{UserText.Count(made.Value, "run")} from {UserText.Short(made.Key, 80)}")
        );
}
