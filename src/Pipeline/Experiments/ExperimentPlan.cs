using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>A stage of an experiment, and the costs that it is restricted to, if any.</summary>
internal sealed record StagePlan(string Name, string Path, Bound Stage, string[]? Costs)
{
    public bool Covers(string cost) => Costs?.Contains(cost) ?? true;
}

/// <summary>A checked experiment.</summary>
internal sealed record ExperimentPlan(
    ExperimentDocument Document,
    ExperimentSettings Settings,
    Economy? Economy,
    Bound? Source,
    List<CostPlan> Costs,
    List<StagePlan> Stages
)
{
    private const int LongestName = 1000;

    public CalibrationOptions Calibration { get; } = Settings.Calibration ?? new CalibrationOptions();

    /// <summary>The settings of the stages that need the stocks one by one.</summary>
    public List<IPanelSettings> PanelStages { get; } =
    [.. Stages.Select(stage => stage.Stage.Settings).OfType<IPanelSettings>()];

    /// <summary>False if every stage takes each stock as a market of its own, so that no case is calibrated.</summary>
    public bool NeedsAverageStock =>
        Stages.Count == 0 || Stages.Count > PanelStages.Count(stage => !stage.NeedsAverageStock);

    /// <summary>Whether it states the one cost of a share, in place of leaving the default.</summary>
    public bool StatesShareCost => Document.Root.At("calibration.proportionalCost") is not null;

    /// <summary>The costs that its stages ask for each stock.</summary>
    public List<CostChoice> CostChoices =>
        [
            .. PanelStages
                .Where(stage => !stage.NeedsHistories)
                .Select(stage => stage.Cost)
                .OfType<CostChoice>()
                .Select(Resolved)
                .Distinct(),
        ];

    /// <summary>A choice of costs, with what the default stands for here.</summary>
    public CostChoice Resolved(CostChoice choice) =>
        choice != CostChoice.Default ? choice
        : StatesShareCost ? new CostChoice { Fraction = Calibration.ProportionalCost }
        : CostChoice.Estimate;

    /// <summary>The market of an economy under a cost, with the tax, needs and beliefs that are stated here.</summary>
    public Market StatedMarket(Economy economy, Cost cost)
    {
        var market = MarketModule.create(economy, cost);
        if (Settings.Economy is { } stated)
        {
            market = MarketModule.withFadingNeeds(stated.NeedReversion, market);
            market = MarketModule.withCostFactors(stated.Agents.Select(agent => agent.CostFactor), market);
        }

        market = MarketModule.withExemptShare(
            Calibration.ExemptShare,
            MarketModule.withTax(Calibration.ExistingTax, market)
        );
        return MarketModule.withSpeculativeShare(Calibration.SpeculativeShare, market);
    }

    public static ExperimentPlan Check(ExperimentDocument document, Catalog catalog)
    {
        if (Json.Number(document.Root["formatVersion"]) is > Json.FormatVersion and var version)
        {
            var cause = $"The value is {version}, and this program reads format version {Json.FormatVersion}.";
            throw document.Error("formatVersion", cause, "Use a newer program.");
        }

        var binder = new Binder(document.Error, catalog);
        var settings = binder.Bind<ExperimentSettings>(document.Root, "");
        var hasMarket = settings.Market is not null;
        if (hasMarket == settings.Economy is not null)
        {
            throw document.Error(
                "",
                $"It has {(hasMarket ? "both a market and" : "neither a market nor")} an economy.",
                "Give a market to calibrate to, or else an economy's parameters."
            );
        }

        var costs = settings.Costs.Select((cost, i) => CostPlan.Check(binder, cost, $"costs.{i}", hasMarket)).ToList();
        var costNames = costs.ConvertAll(cost => cost.Name);
        var stages = settings.Stages.Select((stage, i) => CheckStage(binder, stage, $"stages.{i}", costNames)).ToList();
        RequireDistinct(binder, "costs", costNames);
        RequireDistinct(binder, "stages", stages.Select(stage => stage.Name));
        var source = settings.Market?.Source is { } given
            ? binder.Choose(OfferKind.DataSource, given, "market.source", null)
            : null;
        var economy = settings.Economy is { } stated ? CheckEconomy(binder, stated) : null;
        RequireOneOrigin(document, settings.Market);
        var plan = new ExperimentPlan(document, settings, economy, source, costs, stages);
        CalibrationRules.Check(plan);
        return plan;
    }

    /// <summary>The name that a cost or a stage gives itself, or else the other one.</summary>
    public static string Name(Binder binder, JsonObject given, string path, string otherwise)
    {
        var name = given["name"] is { } stated ? binder.Bind<string>(stated, $"{path}.name") : otherwise;
        return name.Trim().Length > 0 && name.Length <= LongestName
            ? name
            : throw binder.Error(
                $"{path}.name",
                $"The name has {name.Trim().Length} characters.",
                $"Give 1 to {LongestName}."
            );
    }

    private static void RequireOneOrigin(ExperimentDocument document, MarketSettings? market)
    {
        object?[] ways = [market?.File, market?.Source, market?.MeanPrice ?? market?.MeanReturn ?? market?.Volatility];
        if (market is not null && ways.Count(way => way is not null) != 1)
        {
            throw document.Error(
                "market",
                "It needs exactly one of a file, a source, and stated figures.",
                "Give \"file\", or else meanPrice, meanReturn, volatility, shares and turnover."
            );
        }
    }

    private static Economy CheckEconomy(Binder binder, EconomySettings given)
    {
        var agents = given.Agents.Select(agent => new Agent(
            agent.RiskAversion,
            agent.Endowment,
            OptionModule.OfNullable(agent.Position)
        ));
        var result = EconomyModule.validate(
            new Economy(given.Volatility, given.Shares, given.Price, ListModule.OfSeq(agents))
        );
        return result.IsOk
            ? result.ResultValue
            : throw binder.Error("economy", result.ErrorValue.Message, result.ErrorValue.Remedy);
    }

    private static StagePlan CheckStage(Binder binder, JsonObject given, string path, List<string> costNames)
    {
        var stage = binder.Choose(OfferKind.Stage, given, path, null, "name", "costs");
        var only = given["costs"] is { } list ? binder.Bind<string[]>(list, $"{path}.costs") : null;
        if (only is [])
        {
            throw binder.Error(
                $"{path}.costs",
                "The list is empty.",
                "Name at least one cost, or leave the key out to run the stage for all."
            );
        }

        if (only?.Except(costNames).FirstOrDefault() is { } unknown)
        {
            throw binder.Error($"{path}.costs", $"No cost is named '{unknown}'.", Suggestions.For(unknown, costNames));
        }

        return new StagePlan(Name(binder, given, path, stage.Offer.Name), path, stage, only);
    }

    private static void RequireDistinct(Binder binder, string path, IEnumerable<string> names)
    {
        if (names.GroupBy(name => name).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw binder.Error(path, $"Two of them have the name '{repeated.Key}'.", "Give each its own \"name\".");
        }
    }
}
