using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Binding;

/// <summary>Makes the error for a field of an experiment, by its dotted path.</summary>
internal delegate InputError FieldError(string path, string cause, string remedy);

/// <summary>Turns JSON into checked settings. Every error names the file, the field, the value and a remedy.</summary>
internal sealed class Binder(FieldError error, Catalog catalog)
{
    public const string DefaultSolver = "auto";
    public const string DefaultDividend = "polynomial";

    public Catalog Catalog => catalog;

    public FieldError Error => error;

    /// <summary>The error for a value that cannot stand at its path.</summary>
    public InputError Wrong(JsonNode? node, string path, string remedy) =>
        error(path, $"The value is {Scalars.Shown(node)}.", remedy);

    public T Bind<T>(JsonNode node, string path, params string[] otherKeys) =>
        (T)Value(typeof(T), node, path, otherKeys);

    public Bound Bind(Offer offer, JsonObject given, string path, string[] otherKeys) =>
        new(offer, Value(offer.Settings, given, path, otherKeys), catalog.Services);

    /// <summary>The offer that an object's type names, with the object's other keys as its settings.</summary>
    public Bound Choose(OfferKind kind, JsonObject given, string path, string? defaultType, params string[] otherKeys)
    {
        var name = given["type"] is { } type ? Bind<string>(type, Json.Join(path, "type")) : defaultType;
        if (name is null)
        {
            var typo = given
                .Select(field => field.Key)
                .FirstOrDefault(key => Suggestions.Nearest(key, ["type"]) is not null);
            var cause = typo is null ? "It has no type." : $"It has no type, but has '{typo}'.";
            throw error(path, cause, $"Give \"type\": one of {string.Join(", ", catalog.Names(kind))}.");
        }

        return Bind(Find(kind, name, Json.Join(path, "type")), given, path, ["type", .. otherKeys]);
    }

    public Offer Find(OfferKind kind, string name, string path)
    {
        var known = catalog.Names(kind);
        return catalog.Find(kind, name)
            ?? throw error(
                path,
                $"There is no {Catalog.Noun(kind)} {Phrases.Quote(name)}.",
                $"{(known.Count > 0 ? Suggestions.For(name, known) : "")} A plug-in's needs --plugin.".TrimStart()
            );
    }

    private object Value(Type declared, JsonNode? node, string path, string[] otherKeys)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (Scalars.Read(type, node, remedy => Wrong(node, path, remedy)) is { } scalar)
        {
            return scalar;
        }

        if (type == typeof(TaxRates))
        {
            return TaxBinding.Bind(this, node, path);
        }

        if (type == typeof(DesignChoice))
        {
            return Design(node, path);
        }

        if (type == typeof(CostChoice))
        {
            return CostBinding.Bind(this, node, path);
        }

        if (Key.ItemType(type) is { } item)
        {
            var isOneItem =
                node is JsonValue || (node is JsonObject && (item == typeof(TaxRates) || item == typeof(DesignChoice)));
            var list = isOneItem ? new JsonArray(node!.DeepClone()) : node as JsonArray;
            return Items(type, item, list ?? throw Wrong(node, path, "It must be a list in square brackets."), path);
        }

        var fields = node as JsonObject ?? throw Wrong(node, path, "It must be an object in curly brackets.");
        if (type == typeof(DividendChoice))
        {
            var dividend = Choose(OfferKind.Dividend, fields, path, DefaultDividend);
            return new DividendChoice(fields, horizon => dividend.Call<Payoff>(horizon));
        }

        if (Key.EntryType(type) is { } entry)
        {
            return Entries(entry, fields, path);
        }

        return type == typeof(JsonObject) ? fields : Settings(type, fields, path, otherKeys);
    }

    private DesignChoice Design(JsonNode? node, string path)
    {
        if (node is not JsonObject fields)
        {
            var rates = TaxBinding.Bind(this, node, path);
            return new DesignChoice { Buyer = rates.Buyer, Seller = rates.Seller };
        }

        var design = (DesignChoice)Settings(typeof(DesignChoice), fields, path, []);
        return design is { Buyer: null, Seller: null }
            ? throw error(path, "It states no rate.", "Add \"buyer\" or \"seller\", which may be 0.")
            : design;
    }

    private IDictionary Entries(Type entry, JsonObject given, string path)
    {
        var entries = (IDictionary)
            Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(typeof(string), entry))!;
        foreach (var (name, node) in given.Where(field => field.Value is not null))
        {
            entries[name] = Value(entry, node, Json.Join(path, name), []);
        }

        return entries;
    }

    private object Items(Type type, Type item, JsonArray given, string path)
    {
        var items = Array.CreateInstance(item, given.Count);
        for (var i = 0; i < given.Count; i++)
        {
            items.SetValue(Value(item, given[i], Json.Join(path, $"{i}"), []), i);
        }

        return type.IsInstanceOfType(items) ? items : Activator.CreateInstance(type, items)!;
    }

    private object Settings(Type type, JsonObject given, string path, string[] otherKeys)
    {
        try
        {
            var settings = Activator.CreateInstance(type)!;
            var keys = Key.Of(type);
            var solverKeys = keys.Exists(key => key.NamesSolver) ? SolverBinding.AllKeys(catalog) : [];
            RequireKnown(given, path, [.. otherKeys, .. keys.Select(key => key.Name), .. solverKeys]);
            foreach (var key in keys)
            {
                var value = key.NamesSolver ? SolverBinding.Bind(this, key, given, path) : Stated(key, given, path);
                if (value is not null)
                {
                    key.Property.SetValue(settings, value);
                }
            }

            var problems = (settings as IValidatableObject)?.Validate(
                new ValidationContext(settings, catalog.Services, null)
            );
            var problem = problems?.FirstOrDefault(result => result is not null);
            return problem is null
                ? settings
                : throw error(path, problem.ErrorMessage ?? "The settings are not valid.", "");
        }
        catch (Exception thrown) when (thrown is not InputError && type.Assembly != typeof(Binder).Assembly)
        {
            var cause = $"The plug-in's settings class {type.Name} failed: {thrown.GetBaseException().Message}";
            throw error(path, cause, "It needs a constructor that takes nothing.");
        }
    }

    /// <summary>A key's checked value, or null if it may be left out and is.</summary>
    private object? Stated(Key key, JsonObject given, string path)
    {
        var place = Json.Join(path, key.Name);
        if (given[key.Name] is not { } node)
        {
            return key.IsRequired
                ? throw error(place, "It is missing.", $"Add \"{key.Name}\". {key.Description}")
                : null;
        }

        var value = Value(key.Property.PropertyType, node, place, []);
        return key.BrokenRule(value) is { } remedy ? throw Wrong(node, place, remedy) : value;
    }

    private void RequireKnown(JsonObject given, string path, string[] known)
    {
        var unknown = given
            .Select(field => field.Key)
            .FirstOrDefault(name => !known.Contains(name, StringComparer.OrdinalIgnoreCase));
        if (unknown is null)
        {
            return;
        }

        var owners = catalog
            .All()
            .Where(offer =>
                Key.Of(offer.Settings).Exists(key => key.Name.Equals(unknown, StringComparison.OrdinalIgnoreCase))
            )
            .Select(offer => $"the {Catalog.Noun(offer.Kind)} {offer.Name}")
            .ToList();
        var elsewhere = owners.Count > 0 ? $" It belongs in {string.Join(" or ", owners)}." : "";
        throw error(
            Json.Join(path, Phrases.Brief(unknown)),
            $"The key {Phrases.Quote(unknown)} is unknown.{elsewhere}",
            Suggestions.For(unknown, known.Distinct())
        );
    }
}
