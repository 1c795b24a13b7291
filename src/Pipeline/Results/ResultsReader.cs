using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Results;

/// <summary>Reads the cases of a results document. Whatever is missing from it is left null.</summary>
internal static class ResultsReader
{
    public static List<CaseResults> Cases(JsonObject document, RunSources sources) =>
        [.. Json.Objects(document["cases"]).Select((@case, index) => Case(@case, index, sources))];

    private static CaseResults Case(JsonObject @case, int index, RunSources sources)
    {
        var name = Json.String(@case["name"]) ?? "";
        var entries =
            from stage in @case["stages"] as JsonObject ?? []
            where stage.Value is JsonObject
            select Entry(name, index, stage.Key, stage.Value!.AsObject(), sources);
        return new CaseResults
        {
            Name = name,
            Message = Json.String(@case["message"]),
            Economy = @case["economy"] is JsonObject economy ? EconomyOf(economy) : null,
            IsNotApplicable = Json.String(@case["status"]) == JsonFields.Spelling(StageStatus.NotApplicable),
            NeedReversion = Json.Number(@case.At("economy.needReversion")) ?? 0,
            CostScale = Json.Number(@case.At("cost.scale")),
            TermScales = [.. Json.Objects(@case.At("cost.terms")).Select(term => Json.Number(term["scale"]))],
            Stages = [.. entries.Select(entry => new StageResults(entry, sources.Catalog))],
        };
    }

    private static StageEntry Entry(string caseName, int caseIndex, string name, JsonObject entry, RunSources sources)
    {
        var files = entry[EntryFormat.Files] as JsonObject ?? [];
        var tableFiles = files
            .Where(file => Json.String(file.Value)?.EndsWith(".csv", StringComparison.Ordinal) ?? false)
            .ToDictionary(file => file.Key, file => Json.String(file.Value)!);
        ResultTable? Table(string table) =>
            tableFiles.TryGetValue(table, out var file) && sources.Table(file) is { } found
                ? found with
                {
                    Name = table,
                }
                : null;

        var type = Json.String(entry[EntryFormat.Type]) ?? name;
        var message = Json.String(entry[EntryFormat.Message]);
        return new StageEntry(caseName, caseIndex, name, type, EntryFormat.StatusOf(entry), message)
        {
            Fields = EntryFormat.OwnFields(entry),
            Value = sources.Values?.GetValueOrDefault((caseName, name)),
            TableNames = [.. tableFiles.Keys],
            Table = Table,
        };
    }

    private static Economy EconomyOf(JsonObject economy)
    {
        static double Number(JsonObject block, string key) => Json.Number(block[key]) ?? 0;
        static Agent AgentOf(JsonObject agent) =>
            new(
                Number(agent, "riskAversion"),
                Number(agent, "endowment"),
                OptionModule.OfNullable(Json.Number(agent["position"]))
            );

        var agents = ListModule.OfSeq(Json.Objects(economy["agents"]).Select(AgentOf));
        return new Economy(Number(economy, "volatility"), Number(economy, "shares"), Number(economy, "price"), agents);
    }
}
