using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace AssetPricing.Plugins;

/// <summary>
/// Typed values as JSON, and back. Writing does not use the serialiser, whose start-up would be felt in every run.
/// It heeds the serialiser's attributes for a property's name, for when it is ignored, and for extension data.
/// </summary>
internal static class JsonFields
{
    /// <summary>A value nested deeper than this is taken to refer to itself.</summary>
    private const int MostDepth = 32;

    private static readonly ConditionalWeakTable<Type, StoredProperty[]> Stored = [];

    private static readonly Lazy<JsonSerializerOptions> Reading = new(() =>
        new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            UnknownTypeHandling = JsonUnknownTypeHandling.JsonNode,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        }
    );

    /// <summary>A name in code as users write it: not-converged for NotConverged.</summary>
    public static string Spelling(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static string Spelling(Enum value) => Spelling(value.ToString());

    /// <summary>The key under which a property is stored.</summary>
    public static string KeyOf(MemberInfo property) =>
        property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name
        ?? JsonNamingPolicy.CamelCase.ConvertName(property.Name);

    public static JsonObject Of(object value) =>
        Node(value) as JsonObject ?? throw new InvalidOperationException($"A {value.GetType().Name} has no fields.");

    public static T? Read<T>(JsonNode node) => node.Deserialize<T>(Reading.Value);

    public static JsonNode? Node(object? value, int depth = 0) =>
        value switch
        {
            _ when depth > MostDepth => throw new InvalidOperationException("A value is nested too deeply to store."),
            null => null,
            JsonNode node => node.DeepClone(),
            string text => text,
            bool flag => flag,
            double number => number,
            int number => number,
            Enum choice => Spelling(choice),
            long or uint or short or ushort or byte or sbyte => Convert.ToInt64(value, CultureInfo.InvariantCulture),
            float or decimal or ulong => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            DateOnly or DateTime or DateTimeOffset => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
            IFormattable other when value is ValueType => other.ToString(null, CultureInfo.InvariantCulture),
            IDictionary entries => Entries(entries, depth + 1),
            IEnumerable items => new JsonArray([.. items.Cast<object?>().Select(item => Node(item, depth + 1))]),
            _ => Properties(value, depth + 1),
        };

    private static JsonObject Entries(IDictionary entries, int depth)
    {
        var fields = new JsonObject();
        foreach (DictionaryEntry entry in entries)
        {
            fields[Convert.ToString(entry.Key, CultureInfo.InvariantCulture) ?? ""] = Node(entry.Value, depth);
        }

        return fields;
    }

    private static JsonObject Properties(object value, int depth)
    {
        var fields = new JsonObject();
        foreach (var property in Stored.GetValue(value.GetType(), StoredOf))
        {
            var node = Node(property.Info.GetValue(value), depth);
            if (property.IsExtension)
            {
                foreach (var (key, extra) in node as JsonObject ?? [])
                {
                    fields.TryAdd(key, extra?.DeepClone());
                }
            }
            else if (node is not null || property.KeepsNull)
            {
                fields[property.Key] = node;
            }
        }

        return fields;
    }

    private static StoredProperty[] StoredOf(Type type) =>
        [
            .. from property in type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            let ignored = property.GetCustomAttribute<JsonIgnoreAttribute>()
            where ignored?.Condition != JsonIgnoreCondition.Always && property.GetIndexParameters().Length == 0
            select new StoredProperty(
                property,
                KeyOf(property),
                property.IsDefined(typeof(JsonExtensionDataAttribute)),
                ignored?.Condition == JsonIgnoreCondition.Never
            ),
        ];

    private sealed record StoredProperty(PropertyInfo Info, string Key, bool IsExtension, bool KeepsNull);
}
