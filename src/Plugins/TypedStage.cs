using System.Text.Json.Nodes;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Plugins;

/// <summary>One stage of one case, as a run has just computed it or as it was stored.</summary>
internal sealed record StageEntry(
    string Case,
    int CaseIndex,
    string Name,
    string Type,
    StageStatus Status,
    string? Message
)
{
    /// <summary>The stage's own fields, without those that the host adds.</summary>
    public required JsonObject Fields { get; init; }

    /// <summary>The typed result of a run in this process.</summary>
    public object? Value { get; init; }

    public required IReadOnlyList<string> TableNames { get; init; }

    public required Func<string, ResultTable?> Table { get; init; }

    /// <summary>The typed result, which a stored run reads from the fields. Null if the stage left none.</summary>
    public TResult? Result<TResult>()
        where TResult : class => Value as TResult ?? (Fields.Count > 0 ? JsonFields.Read<TResult>(Fields) : null);
}

/// <summary>What a stage may show of the market.</summary>
/// <param name="Volumes">Its daily volumes.</param>
/// <param name="Currency">The unit of its prices, if that is known.</param>
internal sealed record ShownMarket(Func<IReadOnlyList<double>> Volumes, string? Currency);

/// <summary>A stage with a typed result, for callers that do not know its types.</summary>
internal interface ITypedStage
{
    Type ResultType { get; }

    bool Leads { get; }

    IEnumerable<Headline> Headlines { get; }

    int? MostSummarisedItems { get; }

    void Check(object settings, StageContext context);

    bool TakesLong(object settings, StageContext uncalibrated);

    /// <summary>How to show each of a run's stages of this type, from their entries.</summary>
    IReadOnlyList<Presentation> Show(IReadOnlyList<IReadOnlyList<StageEntry>> alike, ShownMarket market);
}

internal sealed class TypedStage<TSettings, TResult>(IStage<TSettings, TResult> stage) : ITypedStage
    where TResult : class
{
    public Type ResultType => typeof(TResult);

    public bool Leads => stage.Leads;

    public IEnumerable<Headline> Headlines => stage.Headlines;

    public int? MostSummarisedItems => stage.MostSummarisedItems;

    public void Check(object settings, StageContext context) => stage.Check((TSettings)settings, context);

    public bool TakesLong(object settings, StageContext uncalibrated) =>
        stage.TakesLong((TSettings)settings, uncalibrated);

    public StageResult Run(TSettings settings, StageContext context)
    {
        var result = stage.Run(settings, context) ?? throw new InvalidOperationException("It returned null.");
        return new StageResult
        {
            Status = result.Status,
            Message = result.Message,
            Value = result.Value,
            Fields = result.Value is null ? [] : JsonFields.Of(result.Value),
            Tables = result.Tables,
            Network = result.Network,
        };
    }

    public IReadOnlyList<Presentation> Show(IReadOnlyList<IReadOnlyList<StageEntry>> alike, ShownMarket market)
    {
        var shown = new List<ShownStage<TResult>>();
        foreach (var entries in alike)
        {
            shown.Add(new ShownStage<TResult>(entries, shown, market));
        }

        return shown.ConvertAll(one => stage.Show(one) ?? throw new InvalidOperationException("It returned null."));
    }
}
