using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// A sweep's plan as it is stored, with a submission's tasks if it is the copy of one. It may have a million runs, so
/// it is written and read a run at a time.
/// </summary>
internal static class PlanFile
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new RunConverter() },
    };

    /// <param name="tasks">The names of each task's runs.</param>
    public static void Write(SweepPlan plan, IEnumerable<string[]>? tasks, Stream stream)
    {
        var stored = new Stored(
            Json.FormatVersion,
            plan.Name,
            JsonNode.Parse(plan.Experiment),
            plan.Paths,
            plan.Plugins,
            plan.Runs,
            tasks
        );
        JsonSerializer.Serialize(stream, stored, Options);
        stream.WriteByte((byte)'\n');
    }

    /// <param name="folder">The sweep's.</param>
    public static (SweepPlan Plan, IEnumerable<string[]> Tasks) Read(string path, string folder)
    {
        var stored = Json.Stored(
            path,
            stream => JsonSerializer.Deserialize<Stored>(stream, Options),
            read => read.FormatVersion
        );
        var plan = new SweepPlan(
            folder,
            stored.Name ?? "",
            stored.Experiment?.ToJsonString() ?? "{}",
            stored.Vary ?? [],
            stored.Plugins ?? [],
            stored.Runs ?? []
        );
        return (plan, stored.Tasks ?? []);
    }

    private sealed record Stored(
        double? FormatVersion,
        string? Name,
        JsonNode? Experiment,
        string[]? Vary,
        string[]? Plugins,
        List<PlannedRun>? Runs,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IEnumerable<string[]>? Tasks
    );

    private sealed class RunConverter : JsonConverter<PlannedRun>
    {
        public override PlannedRun Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var run = JsonNode.Parse(ref reader);
            var labels = Json.Texts(run.At("labels"));
            string[] values =
            [
                .. (run.At("values") as JsonArray ?? []).Select(value => value?.ToJsonString() ?? "null"),
            ];
            return new PlannedRun(
                FileNames.Safe(Json.String(run.At("id")) ?? ""),
                labels,
                values.SequenceEqual(labels) ? labels : values
            );
        }

        public override void Write(Utf8JsonWriter writer, PlannedRun value, JsonSerializerOptions options) =>
            new JsonObject
            {
                ["id"] = value.Id,
                ["labels"] = Json.List(value.Labels),
                ["values"] = Json.List(value.Values.Select(one => JsonNode.Parse(one))),
            }.WriteTo(writer);
    }
}
