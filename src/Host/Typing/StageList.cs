using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>Finds and changes the stages of an experiment that has not been checked.</summary>
internal static class StageList
{
    public static IEnumerable<JsonObject> OfType(ExperimentDocument document, string type) =>
        Json.Objects(document.Root["stages"])
            .Where(stage => type.Equals(Json.String(stage["type"]), StringComparison.OrdinalIgnoreCase));

    /// <summary>A stage with every setting at its default.</summary>
    public static JsonObject Bare(string type) => Json.Lenient().With([new("type", type)]);

    /// <summary>
    /// The path of the first stage of a type, which it adds if there is none. Null if there is no list.
    /// </summary>
    public static string? Ensure(ExperimentDocument document, string type)
    {
        if (document.Root["stages"] is not JsonArray stages)
        {
            return null;
        }

        if (!OfType(document, type).Any())
        {
            stages.Add((JsonNode)Bare(type));
        }

        return $"stages.{OfType(document, type).First().GetElementIndex()}";
    }

    /// <summary>
    /// Gives a flag's rates to the first stage of a type. An existing tax alone is compared with none.
    /// </summary>
    /// <param name="isFinal">Whether this is the last time, so that doubts are voiced once.</param>
    public static void SetRates(
        ExperimentDocument document,
        string type,
        Option<string> flag,
        ParseResult arguments,
        bool isFinal,
        ILogger log
    )
    {
        var hasRates = OfType(document, type).Any(stage => stage["rates"] is not null);
        var abolishes = !isFinal && !hasRates && arguments.GetValue<string>(Shortcut.ExistingTax) is not null;
        var typed = arguments.GetValue(flag);
        if ((typed ?? (abolishes ? "0" : null)) is not { } rates || Ensure(document, type) is not { } stage)
        {
            return;
        }

        var path = document.Set($"{stage}.rates", TypedNumbers.Rates(flag.Name, rates));
        if (isFinal)
        {
            document.Flags[path] = flag.Name;
            Shortcut.WarnIfSuspect(log, flag.Name, rates, Shortcut.SuspectCost);
        }
    }
}
