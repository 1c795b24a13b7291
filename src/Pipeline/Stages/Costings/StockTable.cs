using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Each stock under each proposal.</summary>
internal static class StockTable
{
    private static readonly Quantity Presence = Quantity.Percent("presence", "Days listed");

    /// <summary>A row for each proposal and stock.</summary>
    public static ResultTable Stored(CostingResult result)
    {
        var lines = result.Rows.SelectMany(row => Lines(result, row)).ToList();
        (Quantity Quantity, Func<Line, double?> Read)[] numbers =
        [
            (Presence, line => line.Stock.Presence),
            (ValueTraded, line => line.Stock.ValueTraded),
            (MarketValue, line => line.Stock.MarketValue),
            (CostPoints, line => BasisPoints(line.Stock.ShareCost)),
            (Base, line => line.Own.Base),
            (StaticRevenue, line => line.Own.StaticRevenue),
            (Revenue, line => line.Own.YearlyRevenue),
            (FormulaRevenue, line => line.Own.FormulaRevenue),
            (DeadweightLoss, line => line.Own.DeadweightLoss),
            (VolumeChange, line => line.Own.VolumeChange),
            (Quantities.CapitalisedPriceChange, line => line.Own.Capitalised?.PriceChange),
            (Quantities.EquilibriumPriceChange, line => line.Own.Equilibrium?.PriceChange),
        ];
        var columns = Array.ConvertAll(numbers, number => ForPeople(number.Quantity.In(result.Currency)));
        double[] Numbers(Line line) =>
            [.. numbers.Zip(columns, (number, column) => (column.Factor * number.Read(line)) ?? double.NaN)];

        TextColumn Text(string heading, Func<Line, string> read) => new(heading, [.. lines.Select(read)]);

        var hasGroups = result.Stocks[0].Group is not null;
        return new ResultTable("stocks", [.. columns.Select(column => column.Heading)], [.. lines.Select(Numbers)])
        {
            TextColumns =
            [
                Text("Stock", line => line.Stock.Name),
                .. hasGroups ? [Text("Group", line => line.Stock.Group!)] : Array.Empty<TextColumn>(),
                Text("Proposal", line => line.Proposal),
                Text("Taxed", line => Mean(line.Own) > 0 || line.Own.Base > 0 ? "yes" : "no"),
                Text("Source of the cost", line => Source(line.Stock)),
            ],
        };
    }

    /// <summary>The stocks under one proposal, with the most revenue first.</summary>
    public static Listing Listed(CostingResult result, CostingRow row)
    {
        var lines = Lines(result, row).OrderByDescending(line => line.Own.YearlyRevenue).ToList();
        TextColumn Text(string heading, Func<Line, string> read) => new(heading, [.. lines.Select(read)]);
        ValueColumn Values(Quantity quantity, Func<Line, double?> read) => new(quantity, [.. lines.Select(read)]);

        TextColumn[] texts =
        [
            Text("Stock", line => line.Stock.Name),
            Text("Group", line => line.Stock.Group ?? ""),
            Text("Cost from", line => Source(line.Stock)),
        ];
        ValueColumn[] numbers =
        [
            Values(CostPoints with { Label = "Cost", Unit = "bp a side" }, line => BasisPoints(line.Stock.ShareCost)),
            Values(ValueTraded, line => line.Stock.ValueTraded),
            Values(Revenue, line => line.Own.YearlyRevenue),
            Values(VolumeChange with { Label = "Volume" }, line => line.Own.VolumeChange),
            Values(VolumeChange with { Label = "Price, capitalised" }, line => line.Own.Capitalised?.PriceChange),
            Values(VolumeChange with { Label = "Price, in equilibrium" }, line => line.Own.Equilibrium?.PriceChange),
        ];
        return new Listing(
            $"Each stock at {new DesignNames(result).Of(row)}",
            [.. texts.Where(column => column.Cells.Any(cell => cell.Length > 0))],
            [.. numbers.Where(column => column.Values.Any(value => value is not null))]
        );
    }

    private static string Source(CostedStock stock) => stock.CostSource?.ToString().ToLowerInvariant() ?? "";

    private static IEnumerable<Line> Lines(CostingResult result, CostingRow row)
    {
        var proposal = new DesignNames(result).Of(row);
        return result.Stocks.Zip(row.Stocks!, (stock, own) => new Line(stock, own, proposal));
    }

    private sealed record Line(CostedStock Stock, CostingRow Own, string Proposal);
}
