using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The tables behind a costing's summary.</summary>
internal static class CostingTables
{
    /// <summary>The table of groups shows so many, with the most revenue first. The results have all.</summary>
    private const int MostGroups = 40;

    public static IEnumerable<TextTable> Of(ShownStage<CostingResult> stage, CostingResult result)
    {
        var names = new DesignNames(result);
        var revenue = Revenue.In(result.Currency);
        if (result.Rows.Count > SummaryTable.MostListed)
        {
            yield return ByRow(stage.Title("All proposals"), result, result.Rows, names.Of);
        }

        if (result.Rows.Count > SummaryTable.MostShown && result.Rows[0].Years is { } years)
        {
            IReadOnlyList<string> Line(CostingRow row) =>
                [names.Of(row), .. row.Years!.Select(year => revenue.Show(year.NetChange))];

            yield return new TextTable(
                stage.Title($"Net change in the year from ({revenue.Unit})"),
                [.. years.Select(year => $"{year.Start:O}")],
                [.. result.Rows.Select(Line)]
            );
        }

        foreach (var row in result.Rows.Take(SummaryTable.MostShown))
        {
            if (row.Traders is { } kinds && DesignNames.Taxes(row))
            {
                yield return ByKind(stage.Title($"By kind of trader, at {names.Of(row)}"), revenue, kinds);
            }

            if (row is { Scenarios.Count: > 1, YearlyRevenue: > 0 })
            {
                yield return ByAssumption(stage.Title($"{revenue.Heading()} at {names.Of(row)}"), revenue, row);
            }

            if (row.Groups is { } groups)
            {
                var largest = groups.OrderByDescending(group => group.YearlyRevenue).Take(MostGroups);
                yield return ByRow(stage.Title($"By group, at {names.Of(row)}"), result, largest, group => group.Name!);
            }
        }

        if (stage.Cases.Count > 1)
        {
            yield return ByShape(stage, result);
        }
    }

    public static TextTable ByRow(
        string title,
        CostingResult result,
        IEnumerable<CostingRow> rows,
        Func<CostingRow, string> name
    )
    {
        (string Heading, Func<CostingRow, string> Show)[] columns =
        [
            ("Base", row => Base.In(result.Currency).Show(row.Base)),
            ("Revenue", row => Revenue.In(result.Currency).Show(row.YearlyRevenue)),
            ("Net change, all years", row => NetChange.In(result.Currency).Show(row.NetChange)),
            ("Volume", row => VolumeChange.Show(row.VolumeChange)),
            ("Price, capitalised", row => Words.Percent(row.Capitalised?.PriceChange)),
            ("in equilibrium", row => Words.Percent(row.Equilibrium?.PriceChange)),
        ];
        var known = columns.Where(column => rows.Any(row => column.Show(row).Length > 0)).ToList();
        return new TextTable(
            $"{title} ({Revenue.In(result.Currency).Unit})",
            [.. known.Select(column => column.Heading)],
            [.. rows.Select(row => (IReadOnlyList<string>)[name(row), .. known.Select(column => column.Show(row))])]
        );
    }

    private static TextTable ByKind(string title, Quantity money, IReadOnlyList<TraderRow> kinds)
    {
        IReadOnlyList<string> Line(TraderRow kind) =>
            [
                kind.Name,
                money.Show(kind.YearlyRevenue),
                VolumeChange.Show(kind.VolumeChange),
                money.Show(kind.DeadweightLoss),
            ];

        return new TextTable(
            $"{title} ({money.Unit})",
            ["Revenue", "Volume", "Deadweight loss"],
            [.. kinds.Select(Line)]
        );
    }

    private static TextTable ByAssumption(string title, Quantity revenue, CostingRow row)
    {
        static string Response(CostingScenario scenario) =>
            scenario.ElasticityMultiple is { } multiple
                ? Responding(ElasticityMultiple, multiple)
                : Responding(Quantities.VolumeElasticity, scenario.VolumeElasticity);

        var levels = row.Scenarios!.Select(scenario => scenario.CostLevel).Distinct().Order().ToList();
        IReadOnlyList<string> Line(IGrouping<string, CostingScenario> alike) =>
            [
                $"With {alike.Key}",
                .. levels.Select(level =>
                    revenue.Show(alike.FirstOrDefault(own => own.CostLevel == level)?.YearlyRevenue)
                ),
            ];

        return new TextTable(
            title,
            [.. levels.Select(level => $"Costs × {Words.Exact(level)}")],
            [.. row.Scenarios!.GroupBy(Response).Select(Line)]
        );
    }

    private static TextTable ByShape(ShownStage<CostingResult> stage, CostingResult result)
    {
        var table = stage.Table("By the shape of cost").Row(PeakRate, own => own.RevenueMaximizingRate);
        foreach (var (place, row) in result.Rows.Index().Take(SummaryTable.MostShown))
        {
            table
                .Section($"At {new DesignNames(result).Of(row)}")
                .Row(Revenue.In(result.Currency), own => own.Rows[place].YearlyRevenue)
                .Row(VolumeChange, own => own.Rows[place].VolumeChange)
                .Row(Quantities.CapitalisedPriceChange, own => own.Rows[place].Capitalised?.PriceChange)
                .Row(Quantities.EquilibriumPriceChange, own => own.Rows[place].Equilibrium?.PriceChange);
        }

        return table.Build();
    }
}
