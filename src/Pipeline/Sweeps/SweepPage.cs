using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>A row of the summary, with the values of the followed columns alone.</summary>
internal sealed record FollowedRow(SummaryRow Row, List<double?> Values);

/// <summary>One report across a sweep's runs.</summary>
internal sealed class SweepPage
{
    /// <summary>More rows than this would not change a figure, and would all be held in memory.</summary>
    private const int MostRowsDrawn = 20_000;

    /// <summary>Values that differ by less than this share are the same but for rounding.</summary>
    private const double Rounding = 1e-6;

    private readonly SweepPlan plan;
    private readonly List<FollowedColumn> followed;
    private readonly List<FollowedRow> rows;

    public SweepPage(SweepPlan plan, List<FollowedColumn> followed, IEnumerable<SummaryRow> all)
    {
        FollowedRow Narrowed(SummaryRow row) =>
            new(
                row with
                {
                    Values = [],
                },
                followed.ConvertAll(column => row.Values.GetValueOrDefault(column.Column) as double?)
            );

        this.plan = plan;
        rows = [.. all.Take(MostRowsDrawn).Select(Narrowed)];
        var currencies = rows.Where(row => row.Values.Exists(value => value is not null))
            .Select(row => row.Row.Currency);
        var currency = currencies.Distinct().ToList() is [var only] ? only : null;
        this.followed = followed.ConvertAll(column => column with { Quantity = column.Quantity.In(currency) });
    }

    public Dictionary<string, byte[]> Files(SweepResults results, ILogger log)
    {
        var page = new Page(
            $"Sweep of {plan.Name}",
            plan.Paths.Length == 0 ? "Nothing is varied." : $"Varying {string.Join(", ", plan.Paths)}.",
            log
        );
        var present = Enumerable.Range(0, followed.Count).Where(column => Sorted(column).Count > 0).ToList();
        var counts =
            $"Of {results.Count} runs, {results.Done} succeeded, {results.Failed} failed "
            + $"and {results.Pending} are pending.";
        page.Heading("Findings").List([counts, .. SweepVersions.Mixture(plan), .. present.Select(Spread)]);
        if (followed.Count > 0)
        {
            var columns = string.Join(", ", followed.Select(column => column.Column));
            page.Note($"From these columns of {RunFiles.Summary}: {columns}.");
        }

        if (results.Failed > 0)
        {
            var failures = rows.Select(row => row.Row).Where(row => row.Status != "ok" && row.Message.Length > 0);
            page.Heading("Failures")
                .List(failures.Select(row => $"{plan.Describe(row.Run)}: {row.Message}").Distinct());
        }

        AddWarnings(page);
        var figures = present
            .Where(column => !IsConstant(Sorted(column)))
            .Select(column => new SweepFigure(plan, followed[column], rows, column).Draw());
        page.Heading("Figures").Figures(figures);
        AddRuns(page);
        return page.Heading("What the model cannot do")
            .List(RunPage.Limits)
            .Heading("The experiment")
            .Code(Json.Text(JsonNode.Parse(plan.Experiment)!))
            .Finish();
    }

    private static bool IsConstant(List<double> sorted) => sorted[^1] - sorted[0] <= Rounding * Math.Abs(sorted[0]);

    /// <summary>A value under a heading that has the axis's unit.</summary>
    private static string Show(Quantity quantity, double? value, int digits) =>
        quantity.Format == NumberFormat.Amount
            ? Words.Amount(quantity.Scale * value, digits)
            : Words.Number(DrawnFigure.Factor(quantity) * value, digits);

    private List<double> Sorted(int column) => [.. rows.Select(row => row.Values[column]).OfType<double>().Order()];

    private string Spread(int column)
    {
        var quantity = followed[column].Quantity;
        var sorted = Sorted(column);
        var median = (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
        string Rough(double value) => Show(quantity, value, 3);

        return IsConstant(sorted)
            ? $"{DrawnFigure.AxisLabel(quantity)} is {Rough(sorted[0])} throughout."
            : $"{DrawnFigure.AxisLabel(quantity)} runs from {Rough(sorted[0])} to {Rough(sorted[^1])}, "
                + $"with a median of {Rough(median)}.";
    }

    private void AddWarnings(Page page)
    {
        var warned = (
            from row in rows.Select(row => row.Row).DistinctBy(row => row.Run.Id)
            from warning in row.Warnings
            group row.Run by warning
        ).ToList();
        string Line(IGrouping<string, PlannedRun> runs)
        {
            var others = runs.Count() > 1 ? $" and {UserText.Count(runs.Count() - 1, "other run")}" : "";
            return $"{plan.Describe(runs.First())}{others}: {runs.Key}";
        }

        if (warned.Count > 0)
        {
            page.Heading("Data warnings").List(warned.Select(Line));
            page.Note($"The column message of {RunFiles.Summary} has every run's warnings.");
        }
    }

    private void AddRuns(Page page)
    {
        var listed = plan.Runs.Take(HtmlTables.MostRows).Index().DistinctBy(run => run.Item.Id).ToList();
        var numbers = listed.ToDictionary(run => run.Item.Id, run => $"{run.Index + 1}");
        var links = listed
            .Where(run => RunFiles.IsFinished(plan.FolderOf(run.Item)))
            .ToDictionary(run => numbers[run.Item.Id], run => $"runs/{run.Item.Id}/{Page.FileName}");
        string[] Cells(FollowedRow row) =>
            [
                numbers[row.Row.Run.Id],
                .. row.Row.Run.Labels.Append(row.Row.Case).Select(text => UserText.Short(text, 40)),
                row.Row.Status,
                .. followed.Zip(row.Values, (column, value) => Show(column.Quantity, value, 4)),
            ];

        var settings = plan.Paths.Select(path => DrawnFigure.AxisLabel(SweepFigure.Setting(path)));
        var table = new TextTable(
            rows.Count > HtmlTables.MostRows
                ? $"The first {HtmlTables.MostRows} rows of {RunFiles.Summary}"
                : "Each run and cost",
            [.. settings, "Cost", "Status", .. followed.Select(column => DrawnFigure.AxisLabel(column.Quantity))],
            [.. rows.Take(HtmlTables.MostRows).Select(Cells)]
        );
        page.Heading("Runs").Note("A run's number leads to its own report.").Table(table, links.GetValueOrDefault);
    }
}
