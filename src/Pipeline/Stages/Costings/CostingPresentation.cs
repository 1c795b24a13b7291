using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Shows a costing under the first shape of cost that has one.</summary>
internal static class CostingPresentation
{
    /// <summary>The summary's page has room for so many limits. Any others are among the findings.</summary>
    private const int MostLimits = 4;

    public static Presentation Of(ShownStage<CostingResult> stage)
    {
        if (stage.Cases.FirstOrDefault(@case => @case.Result is not null) is not { Result: { } result } shown)
        {
            return new Presentation { Tables = { stage.Table("Costing").Build() } };
        }

        var findings = new CostingFindings(result);
        var basis = new CostingBasis(result);
        var curves = new CostingCurves(result, shown.Table(Sensitivity.TableName));
        var proposals = result.Rows.Take(SummaryTable.MostShown).ToList();
        string?[] sentences =
        [
            .. proposals.SelectMany(row =>
                new[] { findings.Answer(row), findings.Effects(row), findings.Traders(row), findings.Prices(row) }
            ),
            findings.Others(),
            findings.Peak(),
            stage.Cases.Count > 1 ? $"These figures are for the shape of cost {shown.Name}." : null,
            .. basis.Assumed(),
            .. basis.Limits(),
        ];
        var answer = $"{findings.Answer(proposals[0])} {findings.Others()}".TrimEnd();
        var table = SummaryTable.Shown(stage.Title("Today and under each proposal"), result);
        return new Presentation
        {
            Title = stage.Title("The costing in detail"),
            Summary = new Summary(findings.Central(proposals[0]), answer, table)
            {
                Figure = curves.RevenueFigure(stage.Name),
                Basis = [.. basis.Assumed()],
                Limits = [.. basis.Limits().Take(MostLimits)],
            },
            Subject = "What a transaction tax would bring in",
            Sheets = [.. CostingSheets.Of(result)],
            WhatIf = curves.WhatIf(),
            Findings = [.. sentences.OfType<string>()],
            Tables = [.. CostingTables.Of(stage, result)],
            Listings = result.Stocks.Count > 1 ? [.. proposals.Select(row => StockTable.Listed(result, row))] : [],
        };
    }
}
