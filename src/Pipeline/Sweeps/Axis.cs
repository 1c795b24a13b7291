using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Experiments;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>One value of a varied setting, with how the summary names it.</summary>
/// <param name="Json">The value. A path is a full one.</param>
internal sealed record Choice(string Label, string Json)
{
    public JsonNode? Value => ExperimentText.Argument(Json);

    public static Choice Of(string label, JsonNode? value)
    {
        // A sweep may hold a million, so the two share their text where they can.
        var json = value?.ToJsonString() ?? "null";
        return new Choice(label, json == label ? label : json);
    }
}

/// <summary>Settings that a sweep varies together: a single one, or the columns of a table.</summary>
/// <param name="Rows">Each has a choice for every path.</param>
internal sealed record Axis(string[] Paths, List<Choice[]> Rows)
{
    public const int MostRuns = 1_000_000;

    /// <summary>The path that names a run, and sets nothing.</summary>
    public const string LabelPath = "label";

    public Axis(string path, IEnumerable<Choice> choices)
        : this([path], [.. choices.Select(choice => new[] { choice })]) { }

    public static InputError TwiceOrEmpty(string path) =>
        new(
            $"--vary {path}",
            "It is given twice, or has an empty value.",
            "List its values once, separated by commas."
        );

    /// <summary>
    /// Which setting a path varies. One that exists only under other varied values is known by its spelling.
    /// </summary>
    public static string Setting(ExperimentDocument document, string path)
    {
        try
        {
            return document.Copy().Set(path, null);
        }
        catch (InputError)
        {
            return path.ToLowerInvariant();
        }
    }
}
