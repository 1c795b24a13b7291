using System.CommandLine;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>The flag that sets the horizon of every stage that has one, a plug-in's too.</summary>
internal sealed class HorizonFlag
{
    private const string Setting = "horizon";

    public Option<string> Option { get; } =
        new("--horizon") { Description = "The trading days of every stage that has a horizon.", HelpName = "N" };

    /// <param name="isFinal">Whether the --set flags have been applied. A horizon that they state then stays.</param>
    public void Apply(ExperimentDocument document, ParseResult arguments, Catalog catalog, bool isFinal, ILogger log)
    {
        if (arguments.GetValue(Option) is not { } typed)
        {
            return;
        }

        bool HasHorizon(string? type) =>
            catalog.Find(OfferKind.Stage, type ?? "") is { } offer
            && Key.Of(offer.Settings).Exists(key => key.Name == Setting);

        var days = TypedNumbers.Count(Option.Name, typed);
        var stages = Json.Objects(document.Root["stages"])
            .Where(stage => HasHorizon(Json.String(stage["type"])))
            .ToList();
        foreach (var stage in stages.Where(stage => !isFinal || stage[Setting] is null))
        {
            document.Flags[document.Set($"stages.{stage.GetElementIndex()}.{Setting}", days?.DeepClone())] =
                Option.Name;
        }

        if (isFinal && stages.Count == 0)
        {
            log.LogWarning("Warning: {Flag} has no effect, since no stage has a horizon.", Option.Name);
        }
    }
}
