using System.Text.RegularExpressions;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>The figure of one followed column across a sweep's runs.</summary>
/// <param name="column">Its place among the rows' values.</param>
internal sealed partial class SweepFigure(SweepPlan plan, FollowedColumn followed, List<FollowedRow> all, int column)
{
    /// <summary>More lines than this cannot be told apart, so each run is then a marker.</summary>
    private const int MostLines = 10;

    private readonly List<(SummaryRow Row, double Value)> rows =
    [
        .. all.Where(row => row.Values[column] is not null).Select(row => (row.Row, row.Values[column]!.Value)),
    ];

    /// <summary>A varied path in words, with its unit: stages.1.horizon is a horizon in trading days.</summary>
    public static Quantity Setting(string path)
    {
        var key = path.Split('.').LastOrDefault(part => UserText.AsNumber(part) is null) ?? path;
        var words = Capital().Replace(key, " $0").ToLowerInvariant();
        var unit = words switch
        {
            "horizon" => "trading days",
            "proportional cost" or "rates" or "existing tax" or "buyer" or "seller" => "fraction of the price",
            "need reversion" => "a day",
            "expected return" => "fraction of the price a year",
            "turnover" or "threshold" => "shares a day",
            "volatility" => "currency per √day",
            _ => "",
        };
        return new Quantity(key, words.Length == 0 ? path : char.ToUpperInvariant(words[0]) + words[1..], unit);
    }

    /// <summary>
    /// By the runs' labels, if they have any. Otherwise against the first setting whose values are numbers, preferably
    /// not the seed, or else by their values.
    /// </summary>
    public Figure Draw()
    {
        var numeric = Enumerable
            .Range(0, plan.Paths.Length)
            .Where(axis => rows.TrueForAll(row => UserText.AsNumber(row.Row.Run.Labels[axis]) is not null));
        var across = numeric.OrderBy(axis => IsSeed(axis)).FirstOrDefault(-1);
        return across < 0 || plan.Paths.Contains(Axis.LabelPath) ? ByName() : Against(across);
    }

    [GeneratedRegex("(?<=[a-z])[A-Z]")]
    private static partial Regex Capital();

    private Figure ByName()
    {
        var runs = rows.GroupBy(row => row.Row.Run).OrderBy(run => run.Average(row => row.Value)).ToList();
        var curves = runs.SelectMany(
                (run, height) => run.Select(row => (row.Row.Case, Point: (row.Value, (double)height)))
            )
            .GroupBy(marker => marker.Case, marker => marker.Point)
            .Select((points, style) => new Curve(points.Key, style, points) { AsMarkers = true });
        var some = runs.Count > PlotAxis.MostNames ? $" Only some are named here; {RunFiles.Summary} has all." : "";
        return Titled($"sorted by size.{some}", followed.Quantity, new Quantity("run", "Run"), curves) with
        {
            Names = Names([.. runs.Select(run => run.Key)]),
        };
    }

    /// <summary>The runs' labels where those tell them apart, and otherwise all their varied values.</summary>
    private List<string> Names(List<PlannedRun> runs)
    {
        var label = Array.IndexOf(plan.Paths, Axis.LabelPath);
        var labels = label < 0 ? [] : runs.ConvertAll(run => run.Labels[label]);
        return labels.Distinct().Count() == runs.Count ? labels : runs.ConvertAll(run => string.Join(", ", run.Labels));
    }

    private Figure Against(int axis)
    {
        var others = Enumerable.Range(0, plan.Paths.Length).Where(other => other != axis).ToList();
        IEnumerable<string> OtherSettings(SummaryRow row) =>
            others.Select(other => $"{Setting(plan.Paths[other]).Label.ToLowerInvariant()} {row.Run.Labels[other]}");

        // A cost's name may follow its exponent, so a line keeps to a place in the list of costs.
        var groups = rows.GroupBy(
                row => (row.Row.CaseIndex, string.Join('\n', OtherSettings(row.Row))),
                (_, group) => group.ToList()
            )
            .ToList();
        var asLines = others.Count == 0 || groups.Count <= MostLines;
        if (!asLines)
        {
            groups = [.. rows.GroupBy(row => row.Row.CaseIndex, (_, group) => group.ToList())];
        }

        Curve CurveOf(List<(SummaryRow Row, double Value)> group, int style)
        {
            var first = group[0].Row;
            var cost = first.Case == group[^1].Row.Case ? first.Case : $"{first.Case} to {group[^1].Row.Case}";
            var name = asLines ? string.Join(", ", OtherSettings(first).Prepend(cost)) : cost;
            var points = group.Select(row => (UserText.AsNumber(row.Row.Run.Labels[axis])!.Value, row.Value)).Order();
            return new Curve(name, style, points) { AsMarkers = !asLines || IsSeed(axis) };
        }

        var arrangement = $"against {plan.Paths[axis]}.{(asLines ? "" : " Each marker is a run.")}";
        return Titled(arrangement, Setting(plan.Paths[axis]), followed.Quantity, groups.Select(CurveOf));
    }

    /// <param name="arrangement">Ends the caption.</param>
    private Figure Titled(string arrangement, Quantity x, Quantity y, IEnumerable<Curve> curves)
    {
        var caption = $"The column {followed.Column} of {RunFiles.Summary}, {arrangement}";
        return new Figure(followed.Column, $"{followed.Quantity.Label} across the runs", caption, x, y, [.. curves]);
    }

    private bool IsSeed(int axis) => plan.Paths[axis].Equals("seed", StringComparison.OrdinalIgnoreCase);
}
