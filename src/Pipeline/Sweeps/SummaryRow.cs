using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Results;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>One row of a sweep's summary: a run and a cost.</summary>
internal sealed record SummaryRow(PlannedRun Run, string Case, int CaseIndex, string Status, string Message)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string? Currency { get; init; }

    /// <summary>Every number and text of its results, by its dotted path.</summary>
    public Dictionary<string, object?> Values { get; init; } = [];

    public static IEnumerable<SummaryRow> Of(SweepPlan plan, PlannedRun run, RunOutcome outcome)
    {
        if (outcome.Results is { } results)
        {
            var stored = Json.Objects(results.Document["cases"]).ToList();
            return results.Cases.Select((@case, index) => OfCase(run, results, index, stored[index]));
        }

        var costs = Json.Objects(Attempted(plan, run).At("costs")).Select(CostPlan.Label).DefaultIfEmpty("");
        return costs.Select(
            (name, index) =>
                new SummaryRow(run, name, index, outcome.IsPending ? "pending" : "failed", outcome.Error ?? "")
        );
    }

    /// <summary>The experiment of a run that has no results, with its varied values if they can be set.</summary>
    private static JsonNode? Attempted(SweepPlan plan, PlannedRun run)
    {
        try
        {
            return plan.Document(run).Root;
        }
        catch (InputError)
        {
            return JsonNode.Parse(plan.Experiment);
        }
    }

    private static SummaryRow OfCase(PlannedRun run, RunResults results, int index, JsonObject stored)
    {
        var @case = results.Cases[index];
        var stageLeaves =
            from stage in @case.Stages
            let mostItems = results.Presenter.MostSummarisedItems(stage.Entry)
            from leaf in Json.Leaves(stored["stages"]?[stage.Name], mostItems: mostItems)
            where EntryFormat.IsResult(leaf.Path)
            select (Path: $"{stage.Name}.{leaf.Path}", leaf.Value);
        var marketLeaves = Json.Leaves(results.Document["market"], "market")
            .Where(leaf => Json.Number(leaf.Value) is not null || leaf.Path.EndsWith("Date", StringComparison.Ordinal));
        var leaves = stageLeaves
            .Concat(Json.Leaves(stored["cost"], "cost"))
            .Concat(Json.Leaves(stored["economy"], "economy"))
            .Concat(marketLeaves);

        var warnings = results.Market?.Warnings ?? [];
        var messages = @case
            .Stages.Where(stage => stage.Status != StageStatus.Ok)
            .Select(stage => $"{stage.Name}: {stage.Message}");
        StageStatus[] worstFirst = [StageStatus.Failed, StageStatus.NotConverged, StageStatus.Ok];
        var status = worstFirst.FirstOrDefault(
            own => @case.Stages.Any(stage => stage.Status == own),
            @case.IsNotApplicable || @case.Stages.Count > 0 ? StageStatus.NotApplicable : StageStatus.Ok
        );
        var message = string.Join(' ', messages.Concat(warnings));
        return new SummaryRow(run, @case.Name, index, JsonFields.Spelling(status), message)
        {
            Warnings = warnings,
            Currency = results.Market?.Currency,
            Values = leaves
                .DistinctBy(leaf => leaf.Path)
                .ToDictionary(leaf => leaf.Path, leaf => (object?)Json.Number(leaf.Value) ?? $"{leaf.Value}")!,
        };
    }
}
