using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Results;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Runs;

/// <summary>
/// A run's report: the answers, warnings and limits, each stage's tables and figures, and how to repeat it.
/// </summary>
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

    /// <summary>The page, its figures and any workbooks, by file name.</summary>
    public static Dictionary<string, byte[]> Files(
        RunResults results,
        JsonObject experiment,
        RunRecord record,
        ILogger log
    )
    {
        var source = Path.GetFileName(record.Source?.TrimEnd('/', '\\'));
        var currency = results.Market?.Currency;
        var stages = results.Presenter.AnswersFirst().ToList();
        var subject = stages.Select(stage => stage.Shown.Subject).OfType<string>().FirstOrDefault();
        var page = new Page(
            Json.String(experiment["title"])
                ?? $"{subject ?? "Trading costs in equilibrium"}{(source is null ? "" : $": {source}")}",
            "By the model of Gonon, Muhle-Karbe and Shi, \"Asset Pricing with General Transaction Costs\". "
                + $"Amounts are in {Words.MainUnit(currency) ?? "the unit of the prices"}, "
                + "and time is in trading days.",
            log
        )
        {
            Currency = currency,
        };
        var warnings = results.Market?.Warnings ?? [];
        AddAnswers(page, stages, warnings.Count);
        var summarised = stages.Select(stage => stage.Shown.Summary).OfType<Summary>().SelectMany(Sentences);
        var said = summarised.ToHashSet();
        page.Heading("Findings")
            .List([.. results.Findings.Where(finding => !said.Contains(finding)), .. results.Problems]);

        var noWarnings = results.Market?.Rows is null ? "No price file was read." : "None.";
        page.Heading("Data warnings").List(warnings.DefaultIfEmpty(noWarnings));
        page.Heading("What the model cannot do").List(Limits);
        stages.ForEach(stage => AddDetails(page, stage.Name, stage.Shown));
        page.Heading("Parameters")
            .Note(
                "An adjustment is the difference from the same market without trading costs. "
                    + "The imbalance is a position less the frictionless one."
            );
        if (results.Market is { } market)
        {
            page.Table(ParameterTables.OfMarket(market, results.ExpectedReturn));
        }

        if (results.Cases.Any(@case => @case.Economy is not null))
        {
            page.Table(ParameterTables.OfCases(results.Cases, results.Market));
        }

        var plugins = string.Concat(record.Plugins.Select(plugin => $" --plugin {Shell.Quote(plugin.File)}"));
        var inputs = string.Concat(
            record.Inputs.Take(MostInputs).Select(input => $" {input.File} had the SHA-256 {input.Sha256}.")
        );
        var command = $"asset-pricing run {record.Experiment?.File ?? RunFiles.Experiment}{plugins}";
        var files = page.Heading("How to repeat this run")
            .Code(command)
            .Note(
                $"That file is in the run folder, and is shown below. This run used version {record.Version}.{inputs}"
            )
            .Code(Json.Text(experiment))
            .Finish();
        var names = new FileNames();
        foreach (var (name, shown) in stages.Where(stage => stage.Shown.Sheets.Count > 0))
        {
            var assumptions = Assumptions(shown.Summary, warnings, command, Json.Text(experiment));
            files[names.For(name) + Workbook.Extension] = Workbook.Bytes([.. shown.Sheets, assumptions], currency);
        }

        return files;
    }

    private static Listing Assumptions(
        Summary? summary,
        IEnumerable<string> warnings,
        string command,
        string experiment
    )
    {
        List<(string Kind, string Text)> lines =
        [
            .. (summary?.Basis ?? []).Select(text => ("Assumption", text)),
            .. (summary?.Limits ?? []).Select(text => ("Limit", text)),
            .. warnings.Select(text => ("Data warning", text)),
            ("To repeat it, in the run folder", command),
            ("The experiment", experiment),
        ];
        TextColumn[] columns =
        [
            new("Kind", lines.ConvertAll(line => line.Kind)),
            new("Statement", lines.ConvertAll(line => line.Text)),
        ];
        return new Listing("Assumptions", columns, []);
    }

    private static IEnumerable<string> Sentences(Summary summary) => [.. summary.Basis, .. summary.Limits];

    private static void AddAnswers(Page page, List<(string Name, Presentation Shown)> stages, int warnings)
    {
        var isAlone = stages.Count(stage => (stage.Shown.Summary ?? (object?)stage.Shown.WhatIf) is not null) == 1;
        string[] ofData =
            warnings > 0 ? [$"The data gave {UserText.Count(warnings, "warning")}: see Data warnings."] : [];
        foreach (var (name, shown) in stages)
        {
            var whose = isAlone ? "" : $" ({name})";
            if (shown.Summary is { } summary)
            {
                page.Summary($"Summary{whose}", summary with { Limits = [.. summary.Limits, .. ofData] });
            }

            if (shown.WhatIf is { } whatIf)
            {
                page.Heading($"What if{whose}").WhatIf(whatIf, name);
            }
        }
    }

    private static void AddDetails(Page page, string name, Presentation shown)
    {
        if (shown.Tables.Count + shown.Figures.Count + shown.Listings.Count == 0)
        {
            return;
        }

        page.Heading(shown.Title ?? shown.Tables.FirstOrDefault()?.Title ?? name);
        foreach (var table in shown.Tables)
        {
            page.Table(table);
        }

        page.Figures(shown.Figures);
        foreach (var listing in shown.Listings)
        {
            page.Listing(listing);
        }
    }
}
