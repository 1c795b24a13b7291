using System.Text;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>A quantity that a sweep follows, and its column in the summary.</summary>
internal sealed record FollowedColumn(Quantity Quantity, string Column);

/// <summary>Collects a sweep's runs, reading one at a time, into summary.csv and a report.</summary>
internal sealed class SweepSummary(SweepFolders folders, ILogger<SweepSummary> log)
{
    public SweepResults Write(SweepPlan plan)
    {
        var rows = plan.Runs.SelectMany(run => SummaryRow.Of(plan, run, folders.OutcomeOf(plan, run)));
        var (columns, followed) = Survey(plan);
        var path = Path.Combine(plan.Folder, RunFiles.Summary);
        Disk.Write(path, stream => WriteCsv(stream, plan, columns, rows), durable: true);
        var results = folders.ResultsOf(plan);
        new OwnFiles(plan.Folder, []).WriteReport(new SweepPage(plan, followed, rows).Files(results, log));
        return results;
    }

    private static void WriteCsv(Stream stream, SweepPlan plan, List<string> columns, IEnumerable<SummaryRow> rows)
    {
        // A label that is a number keeps its spelling, and its minus sign does not make it a formula.
        static object Cell(string label) => UserText.AsNumber(label) is null ? label : new StringBuilder(label);

        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        writer.Write(Csv.Line(["run", .. plan.Paths, "cost", "status", .. columns, "message"]));
        foreach (var row in rows)
        {
            var values = columns.Select(column => row.Values.GetValueOrDefault(column));
            writer.Write(
                Csv.Line([row.Run.Id, .. row.Run.Labels.Select(Cell), row.Case, row.Status, .. values, row.Message])
            );
        }
    }

    /// <summary>The columns that any run has, and the headlines among them.</summary>
    private (List<string> Columns, List<FollowedColumn> Followed) Survey(SweepPlan plan)
    {
        var columns = new List<string>();
        var knownColumns = plan.Paths.ToHashSet();
        var knownStages = new HashSet<(string Name, string Type)>();
        var headlines = new List<(bool Leads, int Depth, FollowedColumn Followed)>();
        foreach (var run in plan.Runs)
        {
            var outcome = folders.OutcomeOf(plan, run);
            columns.AddRange(
                SummaryRow.Of(plan, run, outcome).SelectMany(row => row.Values.Keys).Where(knownColumns.Add)
            );
            headlines.AddRange(
                from entry in outcome.Results?.Entries ?? []
                where knownStages.Add((entry.Name, entry.Type))
                let stage = outcome.Results!.Presenter.HeadlinesOf(entry)
                from headline in stage.Headlines
                let column = new FollowedColumn(headline.Quantity, $"{entry.Name}.{headline.Path}")
                select (stage.Leads, headline.Path.Count('.'), column)
            );
        }

        // Of several stages that give a quantity, the first whose own result it is speaks for them.
        var followed = headlines
            .Where(headline => columns.Contains(headline.Followed.Column))
            .OrderBy(headline => headline.Depth)
            .ThenBy(headline => !headline.Leads)
            .Select(headline => headline.Followed)
            .DistinctBy(column => column.Quantity.Key);
        return (columns, [.. followed]);
    }
}
