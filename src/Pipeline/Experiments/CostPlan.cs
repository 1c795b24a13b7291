using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>The keys of a cost that adds up others.</summary>
internal sealed class SumSettings
{
    [Length(1, 100), OneOf(OfferKind.Cost), Description("The costs to add up.")]
    public required JsonObject[] Terms { get; init; }
}

/// <summary>A cost as an experiment states it: one type or a sum, with a scale or without.</summary>
internal sealed record CostPlan(
    string Name,
    string Path,
    JsonObject Given,
    Bound? Shape,
    List<CostPlan> Terms,
    double? Scale,
    bool AsksToMatch
)
{
    public bool UsesPlugin => Shape is { IsBuiltIn: false } || Terms.Exists(term => term.UsesPlugin);

    /// <summary>Whether the scale on the whole comes from the market, where there is one.</summary>
    public bool IsMatched => AsksToMatch || !HasScaleAnywhere;

    private bool HasScaleAnywhere => Scale is not null || Terms.Exists(term => term.HasScaleAnywhere);

    public static CostPlan Check(Binder binder, JsonObject given, string path, bool hasMarket)
    {
        var asksToMatch = "match".Equals(Json.String(given["scale"]), StringComparison.OrdinalIgnoreCase);
        var scale = Json.Number(given["scale"]);
        if (given["scale"] is { } stated && !asksToMatch && scale is not (> 0 and < double.PositiveInfinity))
        {
            throw binder.Error(
                $"{path}.scale",
                $"The value is {stated.ToJsonString()}.",
                "It must be a finite number above 0, or \"match\"."
            );
        }

        var isSum = Catalog.Sum.Equals(Json.String(given["type"]), StringComparison.OrdinalIgnoreCase);
        var shape = isSum ? null : binder.Choose(OfferKind.Cost, given, path, null, "name", "scale");
        var terms = isSum ? binder.Bind<SumSettings>(given, path, "type", "name", "scale").Terms : [];
        if (!hasMarket && (asksToMatch || (scale is null && shape is { IsBuiltIn: true })))
        {
            var cause = asksToMatch ? "There is no market to match it to." : "It is missing.";
            throw binder.Error($"{path}.scale", cause, "With an economy, give each cost a scale above 0.");
        }

        var type = shape?.Offer.Name ?? Catalog.Sum;
        var defaultName = shape is { IsBuiltIn: true } ? WithExponent(type, given) : type;
        var name = ExperimentPlan.Name(binder, given, path, defaultName);
        var checkedTerms = terms.Select((term, i) => Check(binder, term, $"{path}.terms.{i}", hasMarket)).ToList();
        return new CostPlan(name, path, given, shape, checkedTerms, scale, asksToMatch);
    }

    /// <summary>The name of a cost that has not been checked.</summary>
    public static string Label(JsonObject given) =>
        Json.String(given["name"]) ?? WithExponent(Json.String(given["type"]) ?? "", given);

    /// <summary>
    /// The cost as the core calibrates it. A term without a scale is matched on its own, and then the whole is, if it
    /// has no scale anywhere.
    /// </summary>
    public CostRecipe Recipe() =>
        new(
            OptionModule.OfObj(Shape?.Call<TradingCost>(Name).Core!),
            [.. Terms.Select(term => term.Recipe())],
            OptionModule.OfNullable(Scale),
            IsMatched
        );

    /// <summary>The cost as an experiment would state it, with every scale filled in if it was fitted.</summary>
    public JsonObject Describe(FittedCost? fitted)
    {
        var description = new JsonObject
        {
            ["type"] = Shape?.Offer.Name ?? Catalog.Sum,
            ["scale"] = fitted?.Scale,
        }.Known();
        if (Shape is null)
        {
            description["terms"] = Json.List(Terms.Select((term, i) => term.Describe(fitted?.Terms[i])));
        }
        else
        {
            var stated = Key.Of(Shape.Offer.Settings).Where(key => Given[key.Name] is not null);
            description.With(stated.Select(key => KeyValuePair.Create(key.Name, Given[key.Name])));
        }

        return description;
    }

    private static string WithExponent(string type, JsonObject given) =>
        Json.Number(given["exponent"]) is { } exponent ? $"{type}-{Validation.show(exponent)}" : type;
}
