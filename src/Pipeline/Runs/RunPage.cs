using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Results;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Runs;

/// <summary>A run's report: findings, tables, warnings, figures, limits, and how to repeat it.</summary>
internal static class RunPage
{
    private const int MostInputs = 5;

    public static readonly string[] Limits =
    [
        "Prices are arithmetic. They move by amounts, not by percentages, and can become negative, "
            + "so the model suits a price that stays near its mean.",
        "A few representative agents stand for the whole market. They trade only to share risk, "
            + "and take prices as given: nobody is better informed, and nobody enters or leaves.",
        "The model matches mean volume, not its dynamics. Its turnover often falls to nearly nothing, "
            + "and its autocorrelation is unlike the data's.",
        "The mean return is estimated with much noise, and the cost level, the elasticity of volume and the ratio of "
            + "risk aversions are assumptions. Error estimates cover numerical error alone.",
    ];

    /// <summary>The page and its figures, by file name.</summary>
    public static Dictionary<string, byte[]> Files(
        RunResults results,
        JsonObject experiment,
        RunRecord record,
        ILogger log
    )
    {
        var source = Path.GetFileName(record.Source?.TrimEnd('/', '\\'));
        var page = new Page(
            Json.String(experiment["title"]) ?? $"Trading costs in equilibrium{(source is null ? "" : $": {source}")}",
            "By the model of Gonon, Muhle-Karbe and Shi, \"Asset Pricing with General Transaction Costs\". "
                + "Amounts are in the market's currency, and time is in trading days."
        );
        page.Heading("Findings").List([.. results.Findings, .. results.Problems]);
        page.Note(
            "A range runs across the costs. An adjustment is the difference from the same market without trading "
                + "costs. The imbalance is a position less the frictionless one."
        );
        foreach (var table in results.Tables)
        {
            page.Table(table);
        }

        var noWarnings = results.Market?.Rows is null ? "No price file was read." : "None.";
        page.Heading("Data warnings").List((results.Market?.Warnings ?? []).DefaultIfEmpty(noWarnings));
        page.Heading("Figures").Figures(results.Figures, log);
        page.Heading("What the model cannot do").List(Limits);
        page.Heading("Parameters");
        if (results.Market is { } market)
        {
            page.Table(ParameterTables.OfMarket(market, results.ExpectedReturn));
        }

        if (results.Cases.Any(@case => @case.Economy is not null))
        {
            page.Table(ParameterTables.OfCases(results.Cases, isCalibrated: results.Market is not null));
        }

        var plugins = string.Concat(record.Plugins.Select(plugin => $" --plugin {Shell.Quote(plugin.File)}"));
        var inputs = string.Concat(
            record.Inputs.Take(MostInputs).Select(input => $" {input.File} had the SHA-256 {input.Sha256}.")
        );
        return page.Heading("How to repeat this run")
            .Code($"asset-pricing run {record.Experiment?.File ?? RunFiles.Experiment}{plugins}")
            .Note(
                $"That file is in the run folder, and is shown below. This run used version {record.Version}.{inputs}"
            )
            .Code(Json.Text(experiment))
            .Finish();
    }
}
