using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Shows a costing under the first shape of cost that has one.</summary>
internal static class CostingPresentation
{
    public static Presentation Of(ShownStage<CostingResult> stage)
    {
        if (stage.Cases.FirstOrDefault(@case => @case.Result is not null) is not { Result: { } result } shown)
        {
            return new Presentation { Tables = { stage.Table("Costing").Build() } };
        }

        var findings = new CostingFindings(result);
        var basis = new CostingBasis(result);
        var curves = new CostingCurves(result, shown.Table(Assumptions.TableName));
        var proposals = result.Rows.Take(SummaryTable.MostShown).ToList();
        string?[] sentences =
        [
            .. proposals.SelectMany(row => new[] { findings.Answer(row), findings.Effects(row), findings.Prices(row) }),
            findings.Peak(),
            stage.Cases.Count > 1 ? $"These figures are for the shape of cost {shown.Name}." : null,
            .. basis.Assumed(),
            .. basis.Limits(),
        ];
        return new Presentation
        {
            Findings = [.. sentences.OfType<string>()],
            Tables = [SummaryTable.Shown(stage.Title("Costing"), result), .. CostingTables.Of(stage, result)],
            Figures = { curves.RevenueFigure(stage.Name) },
        };
    }
}
