using System.Text.RegularExpressions;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Plugins;

/// <summary>How a stage ended for one cost.</summary>
public sealed class CaseOutcome<TResult>
    where TResult : class
{
    private readonly StageEntry entry;

    internal CaseOutcome(StageEntry entry)
    {
        this.entry = entry;
        Result = entry.Result<TResult>();
    }

    /// <summary>The cost's name.</summary>
    public string Name => entry.Case;

    /// <summary>The cost's place in the experiment, which gives its curves one style in all figures.</summary>
    public int Style => entry.CaseIndex;

    /// <summary>How the stage ended.</summary>
    public StageStatus Status => entry.Status;

    /// <summary>Its result, or what it had of one when it failed.</summary>
    public TResult? Result { get; }

    /// <summary>One of its tables, if it has that one.</summary>
    public ResultTable? Table(string name) => entry.Table(name);

    /// <summary>Two columns of one of its tables. There are no points if the table is missing.</summary>
    public IEnumerable<(double X, double Y)> Points(string table, Quantity x, Quantity y) =>
        Table(table)?.Points(x, y) ?? [];
}

/// <summary>A stage of an experiment, with its outcome for every cost.</summary>
public sealed partial class ShownStage<TResult>
    where TResult : class
{
    private readonly string type;
    private readonly ShownMarket market;

    internal ShownStage(IReadOnlyList<StageEntry> entries, IReadOnlyList<ShownStage<TResult>> alike, ShownMarket market)
    {
        this.market = market;
        type = entries[0].Type;
        Name = entries[0].Name;
        Alike = alike;
        Cases = [.. entries.Select(entry => new CaseOutcome<TResult>(entry))];
        Results =
        [
            .. Cases.Where(@case => @case.Status == StageStatus.Ok).Select(@case => @case.Result).OfType<TResult>(),
        ];
    }

    /// <summary>The stage's name in the experiment.</summary>
    public string Name { get; }

    /// <summary>Its outcome for each cost that it covers.</summary>
    public IReadOnlyList<CaseOutcome<TResult>> Cases { get; }

    /// <summary>The results that can be trusted.</summary>
    public IReadOnlyList<TResult> Results { get; }

    /// <summary>
    /// The first result that can be trusted, or failing that any, to read the settings that all share.
    /// </summary>
    public TResult? Typical =>
        Results.Concat(Cases.Select(@case => @case.Result)).FirstOrDefault(result => result is not null);

    /// <summary>All the experiment's stages of this type, in order, this one included.</summary>
    public IReadOnlyList<ShownStage<TResult>> Alike { get; }

    /// <summary>
    /// Whether no earlier stage of this type has results. What need be said once is left to this one.
    /// </summary>
    public bool IsFirstWithResults => Alike.FirstOrDefault(other => other.Results.Count > 0) == this;

    /// <summary>The shares traded each day in the market's price file, if it has any.</summary>
    public IReadOnlyList<double> MarketVolumes => market.Volumes();

    /// <summary>The unit of the market's prices, if it is known. Tables and figures name it by themselves.</summary>
    public string? Currency => market.Currency;

    /// <summary>The words after an amount that <see cref="Quantity.In"/> has shown, as in "GBP a day".</summary>
    public string InMainUnit(string rest) => $"{Words.MainUnit(Currency)} {rest}".Trim();

    /// <summary>The words after a number in the unit of the prices, as in "pence a day" for "a day".</summary>
    public string InCurrency(string rest = "") => $"{Words.Currency(Currency ?? "")} {rest}".Trim();

    /// <summary>A finding that says what its ranges span, if it has any: the costs, and whatever else varies.</summary>
    /// <param name="finding">One or more sentences.</param>
    /// <param name="also">What else the ranges span, as in "those ratios".</param>
    public string Spanning(string finding, string? also = null)
    {
        var count = Cases.Count(@case => @case.Result is not null);
        var spans = new[] { also, count > 1 ? $"the {count} shapes of cost" : null }.OfType<string>().ToList();
        return spans.Count > 0 && Range().IsMatch(finding)
            ? $"{finding} Ranges span {string.Join(" and ", spans)}."
            : finding;
    }

    /// <summary>A title, followed by the stage's name if the experiment gave it one.</summary>
    public string Title(string text) => Name == type ? text : $"{text} ({Name})";

    /// <summary>
    /// Starts a table with a column for each cost. Unless all succeeded, its first row is their status.
    /// </summary>
    public TableBuilder<TResult> Table(string title)
    {
        var table = new TableBuilder<TResult>(Title(title), [.. Cases.Select(@case => (@case.Name, @case.Result))])
        {
            Currency = Currency,
        };
        var allSucceeded = Cases.All(@case => @case.Status == StageStatus.Ok);
        return allSucceeded ? table : table.Row("Status", Cases.Select(@case => JsonFields.Spelling(@case.Status)));
    }

    /// <summary>A curve for each cost, from two columns of one of its tables.</summary>
    public IReadOnlyList<Curve> Curves(string table, Quantity x, Quantity y) =>
        [.. Cases.Select(@case => new Curve(@case.Name, @case.Style, @case.Points(table, x, y)))];

    [GeneratedRegex(@"(\d|%|thousand|illion) to -?\d")]
    private static partial Regex Range();
}
