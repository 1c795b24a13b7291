using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Results;

/// <summary>Asks each stage of a run how it is shown. It knows no stage by name.</summary>
internal sealed class Presenter
{
    /// <summary>The table of a stage that does not show itself has at most so many fields.</summary>
    private const int MostFields = 40;

    private readonly RunSources sources;
    private readonly string? currency;
    private readonly Lazy<List<Shown>> stages;

    public Presenter(IEnumerable<StageEntry> entries, RunSources sources, string? currency)
    {
        this.currency = currency;
        this.sources = sources;
        var byType = entries.GroupBy(entry => entry.Name, (_, stage) => stage.ToList()).GroupBy(stage => stage[0].Type);
        stages = new(() => [.. byType.SelectMany(alike => Show([.. alike]))]);
    }

    /// <summary>In the experiment's order, but with stages of one type together.</summary>
    public IEnumerable<Presentation> InOrder() => stages.Value.Select(stage => stage.Presentation);

    /// <summary>With their names: what was asked, then the stages that lead, and then the others.</summary>
    public IEnumerable<(string Name, Presentation Shown)> AnswersFirst() =>
        stages
            .Value.OrderBy(stage => stage.Presentation is { ComesFirst: false, Summary: null })
            .ThenBy(stage => !stage.Leads)
            .Select(stage => (stage.Name, stage.Presentation));

    /// <summary>What a redrawn report needs of the stages that may not be there then, by their names.</summary>
    public Dictionary<string, StoredPresentation> ToStore() =>
        stages
            .Value.Where(stage => stage.Plugin is not null)
            .ToDictionary(stage => stage.Name, stage => StoredPresentation.Of(stage.Presentation, stage.Plugin!));

    /// <summary>The numbers of a stage that a sweep follows, and whether they come first.</summary>
    public (bool Leads, IEnumerable<Headline> Headlines) HeadlinesOf(StageEntry entry)
    {
        if (Live(entry.Type) is { } stage)
        {
            return (stage.Leads, stage.Headlines);
        }

        var stored = sources.Stored(entry.Name);
        return (stored?.Leads ?? false, stored?.ToHeadlines() ?? []);
    }

    /// <summary>The longest list of a stage that a sweep's summary takes.</summary>
    public int MostSummarisedItems(StageEntry entry) =>
        (Live(entry.Type)?.MostSummarisedItems ?? sources.Stored(entry.Name)?.MostSummarisedItems) ?? int.MaxValue;

    /// <summary>A stage's fields as they are, in one table.</summary>
    private static Presentation Plainly(List<StageEntry> entries)
    {
        static string Cell(JsonNode? value) => Json.Number(value) is { } number ? Words.Number(number) : $"{value}";

        var leaves = entries.ConvertAll(entry =>
            Json.Leaves(entry.Fields).DistinctBy(leaf => leaf.Path).ToDictionary()
        );
        var table = new TableBuilder<Dictionary<string, JsonValue>>(
            entries[0].Name,
            [.. entries.Zip(leaves, (entry, own) => (entry.Case, own))]
        );
        if (entries.Exists(entry => entry.Status != StageStatus.Ok))
        {
            table.Row("Status", entries.Select(entry => JsonFields.Spelling(entry.Status)));
        }

        foreach (var path in leaves.SelectMany(own => own.Keys).Distinct().Take(MostFields))
        {
            table.Row(path, own => Cell(own.GetValueOrDefault(path)));
        }

        return new Presentation { Tables = { table.Build() } };
    }

    /// <summary>
    /// The stage itself, if it can be asked. A stored run shows a plug-in's stages as they were shown then.
    /// </summary>
    private ITypedStage? Live(string type)
    {
        var offer = sources.Catalog.Find(OfferKind.Stage, type);
        var canBeAsked = offer is not null && (sources.Values is not null || Catalog.IsBuiltIn(offer));
        return canBeAsked ? offer!.TypedStage?.Invoke(sources.Catalog.Services) : null;
    }

    private List<Shown> Show(List<List<StageEntry>> alike)
    {
        var type = alike[0][0].Type;
        ITypedStage? plugin = null;
        try
        {
            if (Live(type) is { } stage)
            {
                // Headlines that throw must do so here, and not when they are stored.
                var own = Catalog.IsBuiltIn(sources.Catalog.Find(OfferKind.Stage, type)!) ? null : stage;
                _ = own?.Headlines.ToList();
                plugin = own;
                var shown = stage.Show(alike, new ShownMarket(sources.Volumes, currency));
                return
                [
                    .. alike.Zip(shown, (entries, one) =>
                        new Shown(entries[0].Name, stage.Leads, PresentationCheck.Checked(one), plugin)
                    ),
                ];
            }

            return alike.ConvertAll(AsStored);
        }
        catch (Exception error) when (IsFaultOfStage(error))
        {
            // A stage that cannot show itself must not cost the run its results.
            sources.Log.LogWarning(
                "Warning: The stage {Type} could not show its results, so they are listed as they are: {Cause}",
                UserText.Plain(type),
                UserText.Plain(error.GetBaseException().Message)
            );
            var leads = plugin?.Leads ?? false;
            return alike.ConvertAll(entries => new Shown(entries[0].Name, leads, Plainly(entries), plugin));
        }
    }

    /// <summary>A run that has just ended reads no file, so an error with one is the stage's own.</summary>
    private bool IsFaultOfStage(Exception error) =>
        error is IOException or InputError ? sources.Values is not null : error is not OutOfMemoryException;

    private Shown AsStored(List<StageEntry> entries)
    {
        var stored = sources.Stored(entries[0].Name);
        var presentation = stored is null ? Plainly(entries) : PresentationCheck.Checked(stored.ToPresentation());
        return new Shown(entries[0].Name, stored?.Leads ?? false, presentation, null);
    }

    /// <param name="Plugin">The stage, if it is not built in.</param>
    private sealed record Shown(string Name, bool Leads, Presentation Presentation, ITypedStage? Plugin);
}
