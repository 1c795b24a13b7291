using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The sheets of a costing's workbook. Each has every proposal.</summary>
internal static class CostingSheets
{
    private static readonly (Quantity, Func<CostingRow, double?>)[] Effects =
    [
        (Revenue, row => row.YearlyRevenue),
        (RevenueChange, row => row.RevenueChange),
        (RevenueChange with { Label = "Change, low end" }, row => row.Range?.RevenueChange.Low),
        (RevenueChange with { Label = "Change, high end" }, row => row.Range?.RevenueChange.High),
        (NetChange with { Label = "Net change, all years" }, row => row.NetChange),
        (NetChange with { Label = "Net change, low end" }, row => row.NetChangeRange?.Low),
        (NetChange with { Label = "Net change, high end" }, row => row.NetChangeRange?.High),
        (Base, row => row.Base),
        (StaticRevenue, row => row.StaticRevenue),
        (FormulaRevenue, row => row.FormulaRevenue),
        (DeadweightLoss, row => row.DeadweightLoss),
        (VolumeChange, row => row.VolumeChange),
        (Quantities.CapitalisedPriceChange, row => row.Capitalised?.PriceChange),
        (Quantities.EquilibriumPriceChange, row => row.Equilibrium?.PriceChange),
    ];

    public static IEnumerable<Listing> Of(CostingResult result)
    {
        var names = new DesignNames(result);
        Listing Parts<T>(
            string title,
            string heading,
            Func<CostingRow, IEnumerable<(string Name, T Item)>?> partsOf,
            IEnumerable<(Quantity, Func<T, double?>)> columns
        )
        {
            var lines = (
                from row in result.Rows
                let proposal = names.Of(row)
                from part in partsOf(row) ?? []
                select (Proposal: proposal, part.Name, part.Item)
            ).ToList();
            return new(
                title,
                [
                    new(heading, lines.ConvertAll(line => line.Name)),
                    new("Proposal", lines.ConvertAll(line => line.Proposal)),
                ],
                Numbers(lines.ConvertAll(line => line.Item), columns)
            );
        }

        var today = (result.Existing ?? new CostingRow()) with { RevenueChange = null, Range = null };
        Listing[] sheets =
        [
            new(
                "Summary",
                [new("Design", [$"Today: {names.Of(today)}", .. result.Rows.Select(names.Of)])],
                Numbers([today, .. result.Rows], Effects)
            ),
            Parts<BudgetYear>(
                "Years",
                "Year from",
                row => row.Years?.Select(year => ($"{year.Start:O}", year)),
                [
                    (Revenue, year => year.Revenue),
                    (RevenueChange, year => year.RevenueChange),
                    (Revenue with { Label = "Lost from other taxes" }, year => year.Offset),
                    (Revenue with { Label = NetChange.Label }, year => year.NetChange),
                ]
            ),
            Parts<TraderRow>(
                "Kinds of trader",
                "Kind",
                row => row.Traders?.Select(kind => (kind.Name, kind)),
                [
                    (Revenue, kind => kind.YearlyRevenue),
                    (VolumeChange, kind => kind.VolumeChange),
                    (DeadweightLoss, kind => kind.DeadweightLoss),
                ]
            ),
            Parts("Groups", "Group", row => row.Groups?.Select(group => (group.Name!, group)), Effects),
            Parts<(CostedStock Today, CostingRow Taxed)>(
                "Stocks",
                "Stock",
                row => result.Stocks.Zip(row.Stocks!, (stock, own) => (stock.Name, (stock, own))),
                [
                    (ValueTraded, stock => stock.Today.ValueTraded),
                    (MarketValue, stock => stock.Today.MarketValue),
                    (CostPoints, stock => BasisPoints(stock.Today.ShareCost)),
                    .. Effects.Select(OfStock),
                ]
            ),
        ];
        return sheets.Where(sheet => sheet.Numbers.Count > 0);
    }

    /// <summary>The columns that have any value.</summary>
    private static List<ValueColumn> Numbers<T>(
        List<T> items,
        IEnumerable<(Quantity Quantity, Func<T, double?> Read)> columns
    ) =>
        [
            .. from column in columns
            where items.Exists(item => column.Read(item) is not null)
            select new ValueColumn(column.Quantity, [.. items.Select(column.Read)]),
        ];

    private static (Quantity, Func<(CostedStock Today, CostingRow Taxed), double?>) OfStock(
        (Quantity Quantity, Func<CostingRow, double?> Read) column
    ) => (column.Quantity, stock => column.Read(stock.Taxed));
}
