namespace AssetPricing.Pipeline.Storage;

/// <summary>The files of a run's folder.</summary>
internal static class RunFiles
{
    public const string Results = "results.json";
    public const string Record = "run.json";
    public const string Experiment = "experiment.json";
    public const string Series = "market.csv";
    public const string Panel = "panel.csv";
    public const string Presentations = "presentation.json";
    public const string Interrupted = "interrupted.json";
    public const string Log = "run.log";
    public const string Checkpoints = "checkpoints";

    /// <summary>The copy of a run that was replaced by one with more failures.</summary>
    public const string Earlier = "earlier-run";

    /// <summary>What a sweep's folder has in their place.</summary>
    public const string SweepPlan = "sweep.json";
    public const string Summary = "summary.csv";

    /// <summary>The results are written last, so a folder that has them holds a whole run.</summary>
    public static bool IsFinished(string folder) => File.Exists(Path.Combine(folder, Results));

    public static bool IsSweep(string folder) => File.Exists(Path.Combine(folder, SweepPlan));

    /// <summary>Whether a name from a stored document stays within the run folder.</summary>
    public static bool IsInside(string name)
    {
        static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_';

        return name.Split('/').All(part => part.Length > 0 && part[0] != '.' && part.All(IsPlain));
    }

    /// <summary>The path of a file that a stored document names, if the folder has it.</summary>
    public static string? Existing(string folder, string? name) =>
        name is not null && IsInside(name) && File.Exists(Path.Combine(folder, name))
            ? Path.Combine(folder, name)
            : null;
}
