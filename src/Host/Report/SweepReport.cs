using Serilog;

namespace AssetPricing.Host;

/// <summary>One report across a sweep's runs.</summary>
internal static class SweepReport
{
    private const int RowsShown = 500;
    private const int RowsDrawn = 20_000;

    private static readonly (string Field, Scale Scale, double Factor)[] Headlines =
    [
        ("liquidityPremium", new("Liquidity premium", "% a year"), 100), ("priceAdjustment", new("Price adjustment", "currency"), 1),
        ("volatilityAdjustment", new("Volatility adjustment", "currency per √day"), 1), ("turnover", new("Turnover", "shares a day"), 1), ("welfareLoss", new("Welfare loss", "currency a day"), 1),
    ];

    public static Dictionary<string, byte[]> Files(SweepPlan plan, List<string> columns, IEnumerable<SummaryRow> all, ILogger log)
    {
        var shown = (from line in Headlines
                     let column = columns.Find(name => name.EndsWith($".{line.Field}", StringComparison.Ordinal) && !name.StartsWith("market.", StringComparison.Ordinal))
                     where column is not null
                     select (Column: column, line.Scale, line.Factor)).ToList();
        var rows = all.Take(RowsDrawn).Select(row => (
            row.Run, row.Case, row.Status, Message: row.Status == "ok" ? "" : row.Message, Values: shown.ConvertAll(line => (row.Values.GetValueOrDefault(line.Column) as double?) * line.Factor))).ToList();
        var (done, failed, pending) = SweepSummary.Status(plan);
        var page = new Page($"Sweep of {plan.Name}", plan.Paths.Length == 0 ? "Nothing is varied." : $"Varying {string.Join(", ", plan.Paths)}.");
        var ranges = shown.Select((line, k) => (line.Scale, Values: rows.Select(row => row.Values[k]).OfType<double>().Order().ToList())).Where(line => line.Values.Count > 0).Select(line =>
            $"{line.Scale.Label()} runs from {Words.Number(line.Values[0], 3)} to {Words.Number(line.Values[^1], 3)}, with a median of {Words.Number(line.Values[line.Values.Count / 2], 3)}.");
        page.Heading("Findings").List(ranges.Prepend($"Of {plan.Runs.Count} runs, {done} succeeded, {failed} failed and {pending} are pending."));
        if (failed > 0)
        {
            page.Heading("Failures").List(rows.Where(row => row.Message.Length > 0).Select(row => $"{plan.Describe(row.Run)}: {row.Message}").Distinct());
        }

        // Results are drawn against the first setting whose values are numbers or, failing that, in order of size.
        var axis = Enumerable.Range(0, plan.Paths.Length).FirstOrDefault(k => plan.Runs.TrueForAll(run => Words.AsNumber(run.Labels[k]) is not null), -1);
        Curve Draw(string name, int style, IEnumerable<(string[] Labels, double Value)> points) => axis < 0
            ? Curve.Of(name, style, points.Select(point => point.Value).Order().Select((value, rank) => (rank + 1.0, value)))
            : Curve.Of(name, style, points.Select(point => (Words.AsNumber(point.Labels[axis])!.Value, point.Value)).Order(), asMarkers: plan.Paths.Length > 1);
        page.Heading("Figures").Figures(
            shown.Select((line, k) => new Figure(
                line.Column, $"{line.Scale.Quantity} across the runs", $"The column {line.Column} of {SweepSummary.FileName}.", new(axis < 0 ? "Runs, from the lowest value to the highest" : plan.Paths[axis]), line.Scale,
                rows.Where(row => row.Values[k] is not null).GroupBy(row => row.Case).Select((group, style) => Draw(group.Key, style, group.Select(row => (row.Run.Labels, row.Values[k]!.Value)))))),
            log);
        var table = new TextTable(
            rows.Count > RowsShown ? $"The first {RowsShown} rows of {SweepSummary.FileName}" : "Each run and cost",
            [.. plan.Paths, "cost", "status", .. shown.Select(line => line.Scale.Label())],
            [.. rows.Take(RowsShown).Select(row => (string[])[row.Run.Id, .. row.Run.Labels, row.Case, row.Status, .. row.Values.Select(value => Words.Number(value))])]);
        return page.Heading("Runs").Table(table, id => $"runs/{id}/{Report.FileName}")
            .Heading("What the model cannot do").List(Report.Limits)
            .Heading("The experiment").Code(Json.Text(JsonNode.Parse(plan.Experiment)!))
            .Finish();
    }
}
