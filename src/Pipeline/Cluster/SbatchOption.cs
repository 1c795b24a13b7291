using System.Text.RegularExpressions;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Cluster;

/// <summary>One option of sbatch, by its long name.</summary>
internal sealed record SbatchOption(string Name, string? Value = null)
{
    private const string Flag = "--sbatch";

    /// <summary>The options that a flag of the sweep passes on, each with the form that Slurm expects.</summary>
    private static readonly (string Name, string Flag, string Pattern, string Example)[] Passed =
    [
        ("partition", "--partition", @"[\w.,+-]+", "batch"),
        ("time", "--time", @"(\d+-)?\d+(:\d+){0,2}|(?i:infinite|unlimited)", "0:30:00"),
        ("mem", "--memory", @"\d+(?i:[KMGT]B?)?", "2G"),
        ("account", "--account", @"[\w.@:+-]+", "finance"),
        ("qos", "--qos", @"[\w.,@:+-]+", "normal"),
        ("constraint", "--constraint", @"[\w.,:=&|*!()\[\]+-]+", "avx512"),
    ];

    /// <summary>All the options that the sweep has a flag for.</summary>
    private static readonly Dictionary<string, string> Flags = new(
        Passed.ToDictionary(own => own.Name, own => own.Flag)
    )
    {
        ["cpus-per-task"] = "--threads",
        ["array"] = "--runs-per-task and --concurrency",
        ["wait"] = "--wait",
        ["test-only"] = "--dry-run",
    };

    /// <summary>With these, the sweep would lose track of its jobs or their logs, or no job would be made.</summary>
    private static readonly string[] Reserved =
    [
        "job-name",
        "output",
        "error",
        "chdir",
        "wrap",
        "parsable",
        "quiet",
        "help",
        "usage",
        "version",
    ];

    /// <summary>As a word of the command line.</summary>
    public string Argument => Value is null ? $"--{Name}" : $"--{Name}={Value}";

    /// <summary>As a line of a script, where sbatch itself reads spaces, quotes, \ and #.</summary>
    public string Directive =>
        Value is not null && Regex.IsMatch(Value, @"[\s""'\\#]")
            ? $"#SBATCH --{Name}=\"{Value.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"\n"
            : $"#SBATCH {Argument}\n";

    /// <summary>The value goes into a script, so it must have the form that Slurm expects and nothing more.</summary>
    public static SbatchOption OfFlag(string flag, string value)
    {
        var (name, _, pattern, example) = Passed.Single(option => option.Flag == flag);
        return Regex.IsMatch(value, $@"\A({pattern})\z")
            ? new SbatchOption(name, value)
            : throw new InputError(
                flag,
                $"The value '{UserText.Plain(value)}' is not of a form that Slurm takes.",
                $"Write, for example, {example}."
            );
    }

    /// <summary>Reads NAME or NAME=VALUE, with or without the two dashes.</summary>
    public static SbatchOption Parse(string typed)
    {
        var parts = Regex.Match(typed, @"\A(--)?(?<name>[a-z][a-z0-9_-]+)(=(?<value>\P{Cc}+))?\z");
        if (!parts.Success)
        {
            throw new InputError(
                Flag,
                $"'{UserText.Plain(typed)}' is not one long option of sbatch.",
                $"Write, for example, {Flag} gres=gpu:1 or {Flag} exclusive, and repeat {Flag} for each option."
            );
        }

        // sbatch also takes the beginning of a name for the whole.
        var name = parts.Groups["name"].Value;
        bool IsMeant(string option) => option.StartsWith(name, StringComparison.Ordinal);

        if (Flags.Keys.Concat(Reserved).FirstOrDefault(IsMeant) is { } own)
        {
            var remedy = Flags.TryGetValue(own, out var flag) ? $"Use the sweep's own {flag}." : "Leave it out.";
            throw new InputError(Flag, $"The sweep itself decides sbatch's --{own}.", remedy);
        }

        return new SbatchOption(name, parts.Groups["value"] is { Success: true } value ? value.Value : null);
    }
}
