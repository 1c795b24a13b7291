using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>The JSON Schema of experiments, from the same classes that check them.</summary>
internal sealed class Schema(Catalog catalog)
{
    public const string FileName = "experiment.schema.json";

    private static readonly Dictionary<Type, string> TypeNames = new()
    {
        [typeof(double)] = "number",
        [typeof(float)] = "number",
        [typeof(int)] = "integer",
        [typeof(long)] = "integer",
        [typeof(string)] = "string",
        [typeof(DateOnly)] = "string",
        [typeof(bool)] = "boolean",
        [typeof(JsonObject)] = "object",
    };

    public JsonObject Generate()
    {
        var root = Settings(typeof(ExperimentSettings));
        root["properties"]!["$schema"] = Typed("string");
        var definitions = new JsonObject();
        foreach (var kind in Enum.GetValues<OfferKind>().Where(kind => kind != OfferKind.Solver))
        {
            var choices = catalog
                .All(kind)
                .Select(offer => Choice(kind, offer.Name, offer.Description, offer.Settings));
            if (kind == OfferKind.Cost)
            {
                choices = choices.Append(Choice(kind, Catalog.Sum, "the sum of other costs", typeof(SumSettings)));
            }

            definitions[JsonFields.Spelling(kind)] = choices.Any() ? AnyOf([.. choices]) : Typed("object");
        }

        root["$defs"] = definitions;
        return new JsonObject
        {
            ["$schema"] = "https://json-schema.org/draft/2020-12/schema",
            ["title"] = "AssetPricing experiment",
        }.With(root);
    }

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject Constant(string word) => new() { ["const"] = word };

    private static JsonObject AnyOf(params JsonNode[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    private static JsonObject Reference(OfferKind kind) => new() { ["$ref"] = $"#/$defs/{JsonFields.Spelling(kind)}" };

    private JsonObject Choice(OfferKind kind, string name, string description, Type settings)
    {
        var choice = Settings(settings);
        var keys = (JsonObject)choice["properties"]!;
        keys.Insert(0, "type", new JsonObject { ["const"] = name, ["description"] = description });
        if (kind == OfferKind.Cost)
        {
            keys["name"] = Typed("string");
            keys["scale"] = AnyOf(Typed("number").With([new("exclusiveMinimum", 0)]), Constant("match"));
        }
        else if (kind == OfferKind.Stage)
        {
            keys["name"] = Typed("string");
            keys["costs"] = Value(typeof(string[]), null);
        }

        if (Key.Of(settings).Exists(key => key.NamesSolver))
        {
            keys.With(
                catalog.All(OfferKind.Solver).SelectMany(solver => (JsonObject)Settings(solver.Settings)["properties"]!)
            );
        }

        if ((kind, name) != (OfferKind.Dividend, Binding.Binder.DefaultDividend))
        {
            ((JsonArray)choice["required"]!).Add((JsonNode)"type");
        }

        return choice;
    }

    private JsonObject Settings(Type type)
    {
        var keys = Key.Of(type);
        var properties = new JsonObject();
        foreach (var key in keys)
        {
            properties[key.Name] = new JsonObject { ["description"] = key.Description }.With(
                Value(key.Property.PropertyType, key.Property)
            );
        }

        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = Json.List(keys.Where(key => key.IsRequired).Select(key => key.Name)),
            ["additionalProperties"] = false,
        };
    }

    private JsonObject Value(Type declared, PropertyInfo? property)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (Key.ItemType(type) is { } item)
        {
            var list = new JsonObject { ["type"] = "array", ["items"] = Value(item, property) };
            if (property?.GetCustomAttribute<LengthAttribute>() is { } length)
            {
                list["minItems"] = length.MinimumLength;
                list["maxItems"] = length.MaximumLength;
            }

            return list;
        }

        var value = property?.GetCustomAttribute<OneOfAttribute>() is { } oneOf ? Reference(oneOf.Kind) : Single(type);
        if (property?.GetCustomAttribute<RangeAttribute>() is { } range)
        {
            var (low, high) = Key.Ends(range);
            if (low > double.MinValue)
            {
                value[range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = low;
            }

            if (high < double.MaxValue)
            {
                value[range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum"] = high;
            }
        }

        return value;
    }

    private JsonObject Single(Type type) =>
        type switch
        {
            _ when TypeNames.TryGetValue(type, out var name) => Typed(name),
            _ when type.IsEnum => new() { ["enum"] = Json.List(Enum.GetNames(type).Select(JsonFields.Spelling)) },
            _ when type == typeof(SolverChoice) => new()
            {
                ["type"] = "string",
                ["enum"] = Json.List(catalog.Names(OfferKind.Solver)),
            },
            _ when type == typeof(DividendChoice) => Reference(OfferKind.Dividend),
            _ when type == typeof(TaxRates) => Tax(typeof(TaxBinding.Sides)),
            _ when type == typeof(DesignChoice) => Tax(type),
            _ when type == typeof(CostChoice) => ShareCost(),
            _ when Key.EntryType(type) is { } entry => Entries(entry),
            _ => Settings(type),
        };

    /// <summary>An entry that is a list may be its one item.</summary>
    private JsonObject Entries(Type entry)
    {
        var value = Key.ItemType(entry) is { } item ? AnyOf(Value(entry, null), Value(item, null)) : Value(entry, null);
        return new JsonObject { ["type"] = "object", ["additionalProperties"] = value };
    }

    private JsonObject ShareCost()
    {
        var fraction = Typed("number").With([new("exclusiveMinimum", 0), new("exclusiveMaximum", 1)]);
        return AnyOf(Constant(CostBinding.Estimate), fraction, Settings(typeof(CostBinding.FromColumn)));
    }

    private JsonObject Tax(Type sides)
    {
        var eachSide = Value(typeof(double), sides.GetProperty(nameof(TaxBinding.Sides.Buyer)));
        var bySide = Settings(sides);
        bySide["minProperties"] = 1;
        return AnyOf(eachSide, bySide);
    }
}
