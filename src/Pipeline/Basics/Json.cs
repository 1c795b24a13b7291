using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace AssetPricing.Pipeline.Basics;

/// <summary>Reading and writing the documents that runs store.</summary>
internal static class Json
{
    /// <summary>The version of every stored document.</summary>
    public const int FormatVersion = 1;

    /// <summary>An object whose keys match in any letter case.</summary>
    public static JsonObject Lenient() => new(new JsonNodeOptions { PropertyNameCaseInsensitive = true });

    public static byte[] Bytes(JsonNode node)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(buffer, options))
        {
            node.WriteTo(writer);
        }

        return [.. buffer.WrittenSpan, (byte)'\n'];
    }

    public static string Text(JsonNode node) => System.Text.Encoding.UTF8.GetString(Bytes(node));

    /// <summary>A document that this program stored.</summary>
    public static JsonObject Stored(string path) =>
        Stored(path, stream => JsonNode.Parse(stream) as JsonObject, document => Number(document["formatVersion"]));

    /// <summary>The same, as a type of its own that knows its format version.</summary>
    public static T Stored<T>(string path, Func<Stream, T?> read, Func<T, double?> versionOf)
        where T : class
    {
        try
        {
            using var stream = File.OpenRead(path);
            var document = read(stream);
            var version = document is null ? null : versionOf(document);
            return version switch
            {
                FormatVersion => document!,
                > FormatVersion => throw new InputError(
                    path,
                    $"It has format version {version}, and this program reads version {FormatVersion}.",
                    "Use the newer program."
                ),
                _ => throw new JsonException("It has no format version."),
            };
        }
        catch (JsonException error)
        {
            throw new InputError(
                path,
                $"It is damaged, or not from this program: {error.Message}",
                "Run the experiment again.",
                error
            );
        }
    }

    public static double? Number(JsonNode? node) =>
        node switch
        {
            JsonValue value when value.TryGetValue<double>(out var number) => number,
            JsonValue value when value.TryGetValue<float>(out var single) => single,
            JsonValue value when value.GetValueKind() == JsonValueKind.Number => double.Parse(
                value.ToJsonString(),
                CultureInfo.InvariantCulture
            ),
            _ => null,
        };

    /// <summary>The path of a number that JSON cannot hold, if there is one.</summary>
    public static string? FirstNonFinite(JsonNode? node) =>
        Leaves(node).FirstOrDefault(leaf => !double.IsFinite(Number(leaf.Value) ?? 0)).Path;

    public static string[] Texts(JsonNode? list) => [.. (list as JsonArray ?? []).Select(item => String(item) ?? "")];

    public static string? String(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue<string>(out var text) ? text : null;

    public static JsonArray List(IEnumerable<JsonNode?> items) => [.. items];

    public static JsonArray List(IEnumerable<string> items) => List(items.Select(item => (JsonNode?)item));

    public static IEnumerable<JsonObject> Objects(JsonNode? node) => (node as JsonArray ?? []).OfType<JsonObject>();

    /// <summary>The node at a dotted path of keys and indexes.</summary>
    public static JsonNode? At(this JsonNode? node, string path) =>
        path.Split('.')
            .Aggregate(node, (at, key) => at switch
                {
                    JsonObject fields => fields[key],
                    JsonArray items when int.TryParse(key, out var index) => items.ElementAtOrDefault(index),
                    _ => null,
                });

    /// <summary>Every number, text and flag below a node, with its dotted path.</summary>
    public static IEnumerable<(string Path, JsonValue Value)> Leaves(
        JsonNode? node,
        string path = "",
        int mostItems = int.MaxValue
    ) =>
        node switch
        {
            JsonObject fields => fields.SelectMany(field => Leaves(field.Value, Join(path, field.Key), mostItems)),
            JsonArray items when items.Count <= mostItems => items.SelectMany(
                (item, index) => Leaves(item, Join(path, $"{index}"), mostItems)
            ),
            JsonValue value => [(path, value)],
            _ => [],
        };

    public static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    /// <summary>Copies another object's fields to the end of this one, but for those that it has already.</summary>
    public static JsonObject With(this JsonObject target, IEnumerable<KeyValuePair<string, JsonNode?>> fields)
    {
        foreach (var (key, value) in fields.Where(field => !target.ContainsKey(field.Key)))
        {
            target[key] = value?.DeepClone();
        }

        return target;
    }

    /// <summary>A copy of the fields that are not null.</summary>
    public static JsonObject Known(this JsonObject fields) =>
        new JsonObject().With(fields.Where(field => field.Value is not null));
}
