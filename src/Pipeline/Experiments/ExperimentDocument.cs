using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>An experiment as JSON, before it is checked: the file or the default one, with any changes.</summary>
/// <param name="Place">The file, for messages.</param>
/// <param name="Folder">What relative paths start from.</param>
internal sealed record ExperimentDocument(string Place, string Folder, JsonObject Root)
{
    /// <summary>The path that stands for standard input.</summary>
    public const string Piped = "-";

    /// <summary>The keys of the market that hold paths.</summary>
    public static readonly string[] PathKeys = ["file", "sharesFile"];

    private const string PipedPlace = "standard input";

    private const string Defaults = """
        {
          "costs": [
            { "name": "proportional", "type": "proportional" },
            { "name": "power-1.125", "type": "power", "exponent": 1.125 },
            { "name": "power-1.5", "type": "power", "exponent": 1.5 },
            { "name": "quadratic", "type": "power", "exponent": 2 }
          ],
          "stages": [
            { "type": "long-run" }, { "type": "simulate", "days": 2520 }, { "type": "finite-horizon", "horizon": 20 }
          ]
        }
        """;

    /// <summary>For each path that a flag has set, the words that name that flag in messages.</summary>
    public Dictionary<string, string> Flags { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A name for the run folder.</summary>
    public string Stem =>
        Place == PipedPlace
            ? "run"
            : Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Place)));

    /// <summary>An experiment file, or the default experiment on a price file.</summary>
    public static ExperimentDocument Open(string path)
    {
        if (path != Piped && !Path.Exists(path))
        {
            throw new InputError(path, "There is no such file.", "Give an experiment (.json) or a price file.");
        }

        if (RunFiles.IsFinished(path) && File.Exists(Path.Combine(path, RunFiles.Record)))
        {
            throw new InputError(
                path,
                "It holds a finished run.",
                $"To repeat it, give its {RunFiles.Experiment}. To draw it again, use asset-pricing report."
            );
        }

        if (path == Piped && ExperimentText.ReadPiped(PipedPlace) is { } piped)
        {
            return Of(PipedPlace, Environment.CurrentDirectory, piped);
        }

        if (ExperimentText.IsExperiment(path))
        {
            return Of(path, Path.GetDirectoryName(Path.GetFullPath(path))!, ExperimentText.Read(path));
        }

        var document = Of(path == Piped ? PipedPlace : path, Environment.CurrentDirectory, Json.Lenient());
        document.Set("market.file", path);
        return document;
    }

    public static ExperimentDocument Of(string place, string folder, JsonObject root)
    {
        var unset = root.Where(field => field.Value is null).Select(field => field.Key).ToList();
        foreach (var key in unset.Append("$schema"))
        {
            root.Remove(key);
        }

        if (!root.ContainsKey("formatVersion"))
        {
            root.Insert(0, "formatVersion", Json.FormatVersion);
        }

        var document = new ExperimentDocument(place, folder, root.With((JsonObject)ExperimentText.Argument(Defaults)!));
        foreach (var key in PathKeys)
        {
            if (Json.String(root.At($"market.{key}")) is { } path)
            {
                root["market"]![key] = document.Resolve(path, folder);
            }
        }

        return document;
    }

    public static bool IsPathKey(string path) =>
        PathKeys.Any(key => path.Equals($"market.{key}", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a key at the top has its default value.</summary>
    public bool HasDefault(string key) => JsonNode.DeepEquals(Root[key], ExperimentText.Argument(Defaults).At(key));

    public ExperimentDocument Copy() => this with { Root = (JsonObject)Root.DeepClone() };

    /// <summary>An error in a field. It names the flag that set the field, or else the file and the path.</summary>
    public InputError Error(string path, string cause, string remedy)
    {
        var flag = Flags
            .FirstOrDefault(set => $"{path}.".StartsWith($"{set.Key}.", StringComparison.OrdinalIgnoreCase))
            .Value;
        return new InputError(flag ?? (path.Length == 0 ? Place : $"{Place}, {path}"), cause, remedy);
    }

    /// <summary>Refuses an output folder in which one of these files would take the experiment's place.</summary>
    public void RequireNotAmong(string folder, params string[] names)
    {
        if (names.Any(name => Path.GetFullPath(Path.Combine(folder, name)) == Path.GetFullPath(Place)))
        {
            throw new InputError(
                Place,
                "The output has a file of this name, which would replace it.",
                "Choose another --out, or rename it."
            );
        }
    }

    /// <summary>
    /// A path that was typed: from the current folder if it is there, and otherwise from the experiment's.
    /// </summary>
    public string Locate(string path)
    {
        var here = Resolve(path, Environment.CurrentDirectory);
        return Path.Exists(here) ? here : Resolve(path, Folder);
    }

    /// <summary>Sets the value at a dotted path. Null is the default.</summary>
    /// <returns>The path in the one spelling that it has: in lower case, with items by index.</returns>
    public string Set(string path, JsonNode? value)
    {
        if (value is null && !path.Contains('.'))
        {
            value = ExperimentText.Argument(Defaults).At(path)?.DeepClone();
        }
        else if (value is JsonValue && IsPathKey(path))
        {
            value = Locate(Json.String(value) ?? value.ToJsonString());
        }

        return DottedPath.Set(Root, path, value, (cause, remedy) => new InputError($"{Place}, {path}", cause, remedy));
    }

    private string Resolve(string path, string folder)
    {
        if (path.Length == 0 || path.Contains('\0'))
        {
            throw new InputError(
                $"{Place}, market",
                $"The path {Phrases.Quote(path)} is not valid.",
                "Give the price file's path."
            );
        }

        if (path == Piped)
        {
            return path;
        }

        var slashed = path.Replace('\\', '/');
        List<string> spellings = [path, slashed];
        if (slashed is [_, ':', '/', ..])
        {
            // What follows the folders of another machine's drive may still be found beside the experiment.
            spellings.Add(Path.GetFileName(slashed));
        }

        return spellings.Select(spelling => Path.GetFullPath(spelling, folder)).FirstOrDefault(Path.Exists)
            ?? Path.GetFullPath(slashed, folder);
    }
}
