using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Runs;

/// <summary>A file, with the SHA-256 of its contents.</summary>
internal sealed record HashedFile(string File, string Sha256)
{
    public static HashedFile Of(string file, byte[] contents) =>
        new(file, Convert.ToHexStringLower(SHA256.HashData(contents)));
}

/// <summary>How a run came about, as <c>run.json</c> holds it. None of this changes the results.</summary>
internal sealed record RunRecord
{
    public static string ProgramVersion { get; } =
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public string? Version { get; init; } = ProgramVersion;

    /// <summary>The file that the user named.</summary>
    public string? Source { get; init; }

    /// <summary>The stored experiment, which repeats the run.</summary>
    public HashedFile? Experiment { get; init; }

    /// <summary>The stored rows of the market.</summary>
    public string? Series { get; init; }

    public IReadOnlyList<HashedFile> Inputs { get; init; } = [];

    public IReadOnlyList<HashedFile> Plugins { get; init; } = [];

    /// <summary>Every file that the run wrote but this one, the results and the log.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>The record in a folder. An empty one if there is none.</summary>
    public static RunRecord Read(string folder, string name = RunFiles.Record)
    {
        static HashedFile FileOf(JsonObject entry) =>
            new(Json.String(entry["file"]) ?? "", Json.String(entry["sha256"]) ?? "");

        var stored = RunFiles.Existing(folder, name) is { } path ? Json.Stored(path) : [];
        return new RunRecord
        {
            Version = Json.String(stored["version"]),
            Source = Json.String(stored["source"]),
            Experiment = stored["experiment"] is JsonObject experiment ? FileOf(experiment) : null,
            Series = Json.String(stored["series"]),
            Inputs = [.. Json.Objects(stored["inputs"]).Select(FileOf)],
            Plugins = [.. Json.Objects(stored["plugins"]).Select(FileOf)],
            Files = Json.Texts(stored["files"]),
        };
    }

    /// <summary>The same, but also empty if the record is damaged or from a later version.</summary>
    public static RunRecord ReadIfSound(string folder, string name = RunFiles.Record)
    {
        try
        {
            return Read(folder, name);
        }
        catch (Exception error) when (error is InputError or FileNotFoundException)
        {
            return new RunRecord { Version = null };
        }
    }

    public JsonObject Write(DateTimeOffset started, TimeSpan elapsed, IEnumerable<Job> jobs)
    {
        static JsonObject Timing(Job job) =>
            new()
            {
                ["case"] = job.Case.Name,
                ["stage"] = job.Stage.Name,
                ["seconds"] = Math.Round(job.Seconds, 3),
            };

        return new JsonObject
        {
            ["formatVersion"] = Json.FormatVersion,
            ["started"] = started.ToString("O"),
            ["seconds"] = Math.Round(elapsed.TotalSeconds, 3),
            ["version"] = Version,
            ["runtime"] = RuntimeInformation.FrameworkDescription,
            ["system"] = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}",
            ["processors"] = Environment.ProcessorCount,
            ["vectorBits"] = System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated
                ? 512
                : 8 * System.Numerics.Vector<byte>.Count,
            ["source"] = Source,
            ["experiment"] = JsonFields.Node(Experiment),
            ["series"] = Series,
            ["inputs"] = JsonFields.Node(Inputs),
            ["plugins"] = JsonFields.Node(Plugins),
            ["stages"] = Json.List(jobs.Select(Timing)),
            ["files"] = Json.List(Files),
        };
    }
}
