using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Today, each proposal and the change, side by side. The page and the file have the same rows.</summary>
internal static class SummaryTable
{
    /// <summary>A page has room for so many proposals side by side. The file has all.</summary>
    public const int MostShown = 3;

    /// <summary>With more, each is a row, and it has room for so many of those.</summary>
    public const int MostListed = 12;

    public static TextTable Shown(string title, CostingResult result)
    {
        var proposals = result.Rows;
        if (proposals.Count > MostShown)
        {
            var largest = proposals.OrderByDescending(row => row.YearlyRevenue).Take(MostListed).ToHashSet();
            var which =
                proposals.Count > MostListed ? $": the {MostListed} of {proposals.Count} that bring in most" : "";
            var listed = proposals.Where(largest.Contains).Prepend(result.Existing).OfType<CostingRow>();
            var names = new DesignNames(result);
            string Name(CostingRow row) =>
                ReferenceEquals(row, result.Existing) ? $"Today: {names.Of(row)}" : names.Of(row);
            return CostingTables.ByRow(title + which, result, listed, Name);
        }

        IReadOnlyList<string> Text(Line line) => [line.Quantity.Heading(), .. line.Values.Select(line.Quantity.Show)];
        return new TextTable(title, Headings(result), [.. Lines(result).Select(Text)]);
    }

    public static ResultTable Stored(CostingResult result)
    {
        var lines = Lines(result);
        static double[] Numbers(Line line) =>
            [.. line.Values.Select(value => (ForPeople(line.Quantity).Factor * value) ?? double.NaN)];

        return new ResultTable("summary", Headings(result), [.. lines.Select(Numbers)])
        {
            TextColumns = [new("Figure", [.. lines.Select(line => ForPeople(line.Quantity).Heading)])],
        };
    }

    private static List<string> Headings(CostingResult result)
    {
        var names = new DesignNames(result);
        return
        [
            $"Today: {names.Of(result.Existing ?? new CostingRow())}",
            .. result
                .Rows.Select(names.Of)
                .SelectMany(name => new[] { name, result.Rows.Count > 1 ? $"Change at {name}" : "Change" }),
        ];
    }

    private static List<Line> Lines(CostingResult result)
    {
        var today = result.Existing ?? new CostingRow();
        Line Level(Quantity quantity, Func<CostingRow, double> read) =>
            new(
                quantity.In(result.Currency),
                [read(today), .. result.Rows.SelectMany(row => new double?[] { read(row), read(row) - read(today) })]
            );

        Line Change(Quantity quantity, Func<CostingRow, double?> read) =>
            new(quantity.In(result.Currency), [null, .. result.Rows.SelectMany(row => new[] { null, read(row) })]);

        Line[] lines =
        [
            Level(Revenue, row => row.YearlyRevenue),
            Change(RevenueChange with { Label = "Low end of the range" }, row => row.Range?.RevenueChange.Low),
            Change(RevenueChange with { Label = "High end of the range" }, row => row.Range?.RevenueChange.High),
            Level(StaticRevenue, row => row.StaticRevenue),
            Level(FormulaRevenue, row => row.FormulaRevenue),
            Level(ValueTraded, row => result.ValueTraded * (1 + row.VolumeChange)),
            Level(DeadweightLoss, row => row.DeadweightLoss),
            Change(VolumeChange, row => row.VolumeChange),
            Change(Quantities.CapitalisedPriceChange, row => row.Capitalised?.PriceChange),
            Change(Quantities.EquilibriumPriceChange, row => row.Equilibrium?.PriceChange),
            .. (result.Rows[0].Years ?? []).Select(
                (year, index) =>
                    Change(NetChange with { Label = $"Net change, year from {year.Start:O}" }, row =>
                        row.Years![index].NetChange
                    )
            ),
            Change(NetChange with { Label = "Net change, all years" }, row => row.NetChange),
        ];
        return [.. lines.Where(line => line.Values.Any(value => value is not null))];
    }

    private sealed record Line(Quantity Quantity, IReadOnlyList<double?> Values);
}
