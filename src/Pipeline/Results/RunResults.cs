using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Results;

/// <summary>The results of a run, whether it has just ended or was read from its folder.</summary>
public sealed class RunResults
{
    internal RunResults(JsonObject document, RunSources sources)
    {
        Document = document;
        Folder = sources.Folder;
        Market = document["market"] is JsonObject market ? MarketSummary.Read(market) : null;
        ExpectedReturn = Json.Number(document.At("calibration.expectedReturn"));
        Cases = ResultsReader.Cases(document, sources);
        Presenter = new Presenter(Entries, sources, Market?.Currency);
    }

    /// <summary>The run's folder, if it has one.</summary>
    public string? Folder { get; }

    /// <summary>The market. Null if the experiment states an economy.</summary>
    public MarketSummary? Market { get; }

    /// <summary>The results for each cost, in the experiment's order.</summary>
    public IReadOnlyList<CaseResults> Cases { get; }

    /// <summary>
    /// Whether some cost was set up, and no stage failed or missed its tolerance. One that does not apply is no
    /// failure.
    /// </summary>
    public bool Succeeded => !NoCostApplies && !Cases.Any(@case => @case.HasFailed) && !Entries.Any(HasFailed);

    /// <summary>What the results mean, in plain words.</summary>
    public IReadOnlyList<string> Findings => [.. Presenter.AnswersFirst().SelectMany(stage => stage.Shown.Findings)];

    /// <summary>The stages' tables for readers.</summary>
    public IReadOnlyList<TextTable> Tables => [.. Presenter.InOrder().SelectMany(stage => stage.AllTables)];

    /// <summary>The stages' figures.</summary>
    public IReadOnlyList<Figure> Figures =>
        [.. Presenter.InOrder().SelectMany(stage => stage.AllFigures).Select(figure => figure.In(Market?.Currency))];

    /// <summary>A sentence for each cost or stage that has no result to trust, with the cause and a remedy.</summary>
    public IReadOnlyList<string> Problems
    {
        get
        {
            var unmatched = Cases.Where(@case => @case.IsNotApplicable).ToList();
            var others = Entries.Where(entry => !unmatched.Exists(@case => @case.Name == entry.Case));
            return
            [
                .. unmatched.Select(@case => @case.Message ?? @case.Name),
                .. Describe(others.Where(entry => entry.Status != StageStatus.Ok)),
            ];
        }
    }

    internal IReadOnlyList<string> Failures => NothingApplies ? Problems : Describe(Entries.Where(HasFailed));

    internal JsonObject Document { get; }

    internal Presenter Presenter { get; }

    internal double? ExpectedReturn { get; }

    internal IEnumerable<StageEntry> Entries => Cases.SelectMany(@case => @case.Stages).Select(stage => stage.Entry);

    /// <summary>Whether it has no result at all, though nothing failed.</summary>
    internal bool NothingApplies =>
        NoCostApplies || (Entries.Any() && Entries.All(entry => entry.Status == StageStatus.NotApplicable));

    /// <summary>Whether a command can end with it as done.</summary>
    internal bool Answers => Succeeded && !NothingApplies;

    internal int Successes => Entries.Count(entry => entry.Status == StageStatus.Ok);

    private bool NoCostApplies => Cases.Count > 0 && Cases.All(@case => @case.IsNotApplicable);

    /// <summary>The results for the cost of this name.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public CaseResults Case(string name) =>
        Cases.FirstOrDefault(@case => @case.Name == name)
        ?? throw new KeyNotFoundException(
            $"No cost is named '{name}'. {Suggestions.For(name, Cases.Select(@case => @case.Name))}"
        );

    /// <summary>The document <c>results.json</c>.</summary>
    public string ToJson() => Json.Text(Document);

    /// <summary>The summary that the command line prints.</summary>
    public string ToText()
    {
        var text = new TextSummary();
        if (Market is not null)
        {
            text.Table(ParameterTables.OfMarket(Market, ExpectedReturn)).List("Warnings", Market.Warnings);
        }

        text.List("Findings", Findings).List("Without a result", Problems);
        foreach (var table in Presenter.AnswersFirst().SelectMany(stage => stage.Shown.AllTables))
        {
            text.Table(table);
        }

        if (Cases.Any(@case => @case.Economy is not null))
        {
            text.Table(ParameterTables.OfCases(Cases, Market));
        }

        return text.ToString();
    }

    private static bool HasFailed(StageEntry entry) => entry.Status is StageStatus.Failed or StageStatus.NotConverged;

    private static List<string> Describe(IEnumerable<StageEntry> entries) =>
        [
            .. from entry in entries
            group entry.Case by (entry.Name, entry.Status, entry.Message) into alike
            let status = JsonFields.Spelling(alike.Key.Status)
            select $"{alike.Key.Name} for {string.Join(", ", alike)}: {status}. {alike.Key.Message}",
        ];
}
