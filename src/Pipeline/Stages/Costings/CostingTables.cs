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
        if (result.Rows.Count > SummaryTable.MostShown)
        {
            yield return ByRow(stage.Title("All proposals"), result, result.Rows, Name);
        }

        foreach (var row in result.Rows.Take(SummaryTable.MostShown))
        {
            if (row is { Scenarios.Count: > 1, YearlyRevenue: > 0 })
            {
                yield return ByAssumption(stage.Title($"{Revenue.In(result.Currency).Heading()} at {Name(row)}"), row);
            }

            if (row.Groups is { } groups)
            {
                var largest = groups.OrderByDescending(group => group.YearlyRevenue).Take(MostGroups);
                yield return ByRow(stage.Title($"By group, at {Name(row)}"), result, largest, group => group.Name!);
            }
        }

        if (stage.Cases.Count > 1)
        {
            yield return ByShape(stage, result);
        }
    }

    private static TextTable ByRow(
        string title,
        CostingResult result,
        IEnumerable<CostingRow> rows,
        Func<CostingRow, string> name
    )
    {
        (string Heading, Func<CostingRow, string> Show)[] columns =
        [
            ("Taxed today", row => Base.Show(row.Base)),
            ("Revenue", row => Revenue.Show(row.YearlyRevenue)),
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

    private static TextTable ByAssumption(string title, CostingRow row)
    {
        var levels = row.Scenarios!.Select(scenario => scenario.CostLevel).Distinct().Order().ToList();
        IReadOnlyList<string> Line(IGrouping<double?, CostingScenario> alike) =>
            [
                $"With {Responding(alike.Key)}",
                .. levels.Select(level =>
                    Revenue.Show(alike.FirstOrDefault(own => own.CostLevel == level)?.YearlyRevenue)
                ),
            ];

        return new TextTable(
            title,
            [.. levels.Select(level => $"Costs × {Words.Exact(level)}")],
            [.. row.Scenarios!.GroupBy(scenario => scenario.VolumeElasticity).Select(Line)]
        );
    }

    private static TextTable ByShape(ShownStage<CostingResult> stage, CostingResult result)
    {
        var table = stage.Table("By the shape of cost").Row(PeakRate, own => own.RevenueMaximizingRate);
        foreach (var (place, row) in result.Rows.Index().Take(SummaryTable.MostShown))
        {
            table
                .Section($"At {Name(row)}")
                .Row(Revenue.In(result.Currency), own => own.Rows[place].YearlyRevenue)
                .Row(VolumeChange, own => own.Rows[place].VolumeChange)
                .Row(Quantities.CapitalisedPriceChange, own => own.Rows[place].Capitalised?.PriceChange)
                .Row(Quantities.EquilibriumPriceChange, own => own.Rows[place].Equilibrium?.PriceChange);
        }

        return table.Build();
    }
}
