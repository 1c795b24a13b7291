using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Results;

/// <summary>
/// A stage's entry in <c>results.json</c>: its own fields, among a few that belong to the host. An own field with one
/// of those names is stored with an underscore after it.
/// </summary>
internal static class EntryFormat
{
    public const string Status = "status";
    public const string Message = "message";
    public const string Type = "type";
    public const string Files = "files";

    /// <summary>The key of a trained network among the files.</summary>
    public const string Network = "network";

    private static readonly string[] Reserved = [Status, Message, Type, Files];

    /// <param name="files">The name of each table's file, by the table's name.</param>
    public static JsonObject Write(string type, StageResult result, JsonObject files)
    {
        var entry = new JsonObject
        {
            [Status] = JsonFields.Spelling(result.Status),
            [Message] = result.Message,
            [Type] = type,
        }.Known();
        foreach (var (key, value) in result.Fields)
        {
            // A stage's own field has always been able to stand in for a message that it does not give.
            var isMessage = key == Message && result.Message is null && Json.String(value) is not null;
            entry[IsReserved(key) && !isMessage ? key + "_" : key] = value?.DeepClone();
        }

        if (files.Count > 0)
        {
            entry[Files] = files;
        }

        return entry;
    }

    /// <summary>The stage's own fields, under the names that it gave them.</summary>
    public static JsonObject OwnFields(JsonObject entry)
    {
        var fields = new JsonObject();
        foreach (var (key, value) in entry.Where(field => !Reserved.Contains(field.Key)))
        {
            fields[IsReserved(key) ? key[..^1] : key] = value?.DeepClone();
        }

        return fields;
    }

    /// <summary>An entry without a known status counts as failed.</summary>
    public static StageStatus StatusOf(JsonObject entry)
    {
        var stated = Json.String(entry[Status]);
        return Enum.GetValues<StageStatus>()
            .FirstOrDefault(status => JsonFields.Spelling(status) == stated, StageStatus.Failed);
    }

    /// <summary>Whether a dotted path in an entry leads to a result, and not to a message or a file's name.</summary>
    public static bool IsResult(string path) =>
        path is not (Type or Message) && !path.StartsWith($"{Files}.", StringComparison.Ordinal);

    /// <summary>Where a dotted path among a stage's own fields stands in its entry.</summary>
    public static string StoredPath(string path)
    {
        var key = path.Split('.')[0];
        return IsReserved(key) ? path.Insert(key.Length, "_") : path;
    }

    private static bool IsReserved(string key) => Reserved.Contains(key.TrimEnd('_'));
}
