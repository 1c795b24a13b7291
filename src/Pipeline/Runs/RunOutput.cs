using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Markets;
using AssetPricing.Pipeline.Results;
using AssetPricing.Plugins;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Runs;

/// <summary>
/// What a run has computed: its results document, and the tables and networks that this names, by file.
/// </summary>
internal sealed class RunOutput
{
    private readonly Run run;

    public RunOutput(Run run)
    {
        this.run = run;
        var options = run.Experiment.Calibration;
        var calibration = new JsonObject { ["daysPerYear"] = options.DaysPerYear };
        if (run.Market is { } market)
        {
            Document["market"] = market.Summary.Write();
            calibration["proportionalCost"] = options.ProportionalCost;
            calibration["riskAversionRatio"] = options.RiskAversionRatio;
            calibration["expectedReturn"] = options.ExpectedReturn;
        }

        var stated = new JsonObject
        {
            ["volumeElasticity"] = run.Market is null ? null : options.VolumeElasticity,
            ["costRatio"] = run.Market is null || options.CostRatio == 1 ? null : options.CostRatio,
            ["existingTax"] = options.ExistingTax.Mean > 0 ? TaxBinding.Write(options.ExistingTax) : null,
            ["exemptShare"] = options.ExemptShare > 0 ? options.ExemptShare : null,
            ["speculativeShare"] = options.SpeculativeShare > 0 ? options.SpeculativeShare : null,
        };
        Document["calibration"] = calibration.With(stated.Known());
        Document["cases"] = Json.List(run.Cases.Select(Describe));
    }

    public JsonObject Document { get; } = new() { ["formatVersion"] = Json.FormatVersion };

    public Dictionary<string, ResultTable> Tables { get; } = [];

    public Dictionary<string, byte[]> Networks { get; } = [];

    public RunResults Results(RunSources sources) =>
        new(
            Document,
            sources with
            {
                Table = Tables.GetValueOrDefault,
                Values = run.Jobs.ToDictionary(job => (job.Case.Name, job.Stage.Name), job => job.Result?.Value),
                Volumes = () => [.. (run.Market?.Rows ?? []).Select(row => row.Volume).OfType<double>()],
            }
        );

    private static JsonObject Describe(Market model)
    {
        var economy = model.Economy;
        var positions = EconomyModule.initialPositions(economy);
        var hasFactors = model.CostFactors.Any(factor => factor != 1);
        JsonObject AgentAt(Agent agent, int index) =>
            new JsonObject
            {
                ["riskAversion"] = agent.RiskAversion,
                ["endowment"] = agent.Endowment,
                ["position"] = positions[index],
                ["costFactor"] = hasFactors ? model.CostFactors[index] : null,
            }.Known();

        return new JsonObject
        {
            ["volatility"] = economy.Volatility,
            ["shares"] = economy.Shares,
            ["price"] = economy.Price,
            ["needReversion"] = model.NeedReversion,
            ["agents"] = Json.List(economy.Agents.Select(AgentAt)),
        };
    }

    private JsonObject Describe(Case @case)
    {
        var stages = new JsonObject();
        foreach (var job in run.Jobs.Where(job => job.Case.Name == @case.Name && job.Result is not null))
        {
            var files = Keep(job.File, job.Result!);
            stages[job.Stage.Name] = EntryFormat.Write(job.Stage.Stage.Offer.Name, job.Result!, files);
        }

        return new JsonObject
        {
            ["name"] = @case.Name,
            ["status"] = @case.Failure is { } failure ? JsonFields.Spelling(failure.Status) : null,
            ["message"] = @case.Failure?.Message,
            ["cost"] = @case.CostDescription?.DeepClone(),
            ["economy"] = @case.Market is { } model ? Describe(model) : null,
            ["stages"] = stages,
        }.Known();
    }

    /// <summary>Takes in a stage's tables and network, and returns the index of their files.</summary>
    private JsonObject Keep(string prefix, StageResult result)
    {
        var index = new JsonObject();
        var names = new FileNames();
        foreach (var table in result.Tables)
        {
            var file = $"{prefix}_{names.For(table.Name)}.csv";
            Tables[file] = table;
            index[table.Name] = file;
        }

        if (result.Network is { } network)
        {
            var file = $"{prefix}.network";
            Networks[file] = network;
            index[EntryFormat.Network] = file;
        }

        return index;
    }
}
