using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Taxes.TaxQuantities;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>Chooses the rates that are shown, and builds a tax's one table across the costs.</summary>
internal static class TaxPresentation
{
    /// <summary>
    /// Of more rates than this, the findings and the table take the first, the last and some between.
    /// </summary>
    private const int MostFindings = 3;
    private const int MostSections = 12;

    public static Presentation Of(ShownStage<TaxResult> stage)
    {
        if (stage.Typical is not { } typical)
        {
            return new Presentation { Tables = { stage.Table("Tax").Build() } };
        }

        // No tax and the existing one have their own places.
        var places = typical
            .Rows.Index()
            .Where(row => row.Item.Rate > 0 && (typical.Existing is null || Name(row.Item) != Name(typical.Existing)))
            .DistinctBy(row => (row.Item.BuyerRate, row.Item.SellerRate))
            .Select(row => row.Index)
            .ToList();
        var tabled = Some(places, MostSections);
        return new Presentation
        {
            Title = stage.Title("The tax"),
            Subject = "A transaction tax in equilibrium",
            ComesFirst = true,
            Findings = [.. new TaxFindings(stage).Of(Some(places, MostFindings))],
            Tables = { Table(stage, typical, tabled) },
            Figures = TaxFigures.Of(stage, typical, tabled),
        };
    }

    private static List<int> Some(List<int> places, int most) =>
        places.Count <= most
            ? places
            :
            [
                .. Enumerable
                    .Range(0, most)
                    .Select(step => places[(int)Math.Ceiling(step * (places.Count - 1.0) / (most - 1))]),
            ];

    private static TextTable Table(ShownStage<TaxResult> stage, TaxResult typical, List<int> places)
    {
        var table = stage
            .Table($"Tax, with prices over {Words.Days(typical.Horizon)}")
            .Row(RevenueMaximizingRate, result => result.RevenueMaximizingRate)
            .Row(OptimalRate, result => result.OptimalRate)
            .Section("Untaxed")
            .Row(Quantities.Turnover, result => result.Untaxed.Turnover)
            .Row(Quantities.TotalTurnover, result => result.Untaxed.TotalTurnover)
            .Row(Quantities.LiquidityPremium, result => result.Untaxed.LiquidityPremium);
        if (typical.Existing is { } existing)
        {
            AddChanges(table, result => result.Untaxed.Change);
            AddPriceEffects(table, result => result.Untaxed);
            AddRows(table.Section($"Existing, {Name(existing)}"), result => result.Existing!);
        }

        foreach (var place in places)
        {
            AddRows(table.Section($"At {Name(typical.Rows[place])}"), result => result.Rows[place]);
            if (typical.Existing is not null)
            {
                AddChanges(table, result => result.Rows[place].Change);
            }

            AddPriceEffects(table, result => result.Rows[place]);
        }

        return table.Build();
    }

    private static void AddRows(TableBuilder<TaxResult> table, Func<TaxResult, TaxRow> row) =>
        table
            .Row(Quantities.Turnover, result => row(result).Turnover)
            .Row(Quantities.TotalTurnover, result => row(result).TotalTurnover)
            .Row(Revenue, result => row(result).Revenue)
            .Row(YearlyRevenue, result => row(result).YearlyRevenue)
            .Row(Quantities.WelfareLoss, result => row(result).WelfareLoss)
            .Row(DeadweightLoss, result => row(result).DeadweightLoss)
            .Row(Quantities.PriceAdjustment, result => row(result).PriceAdjustment)
            .Row(Quantities.ErrorEstimate, result => row(result).ErrorEstimate?.PriceAdjustment)
            .Row(QuoteShift, result => row(result).QuoteShift == 0 ? null : row(result).QuoteShift)
            .Row(Quantities.VolatilityAdjustment, result => row(result).VolatilityAdjustment)
            .Row(Quantities.ErrorEstimate, result => row(result).ErrorEstimate?.VolatilityAdjustment)
            .Row(Quantities.LiquidityPremium, result => row(result).LiquidityPremium);

    private static void AddPriceEffects(TableBuilder<TaxResult> table, Func<TaxResult, TaxRow> row) =>
        table
            .Row(Quantities.CapitalisedPriceChange, result => row(result).Capitalised?.PriceChange)
            .Row(CostOfCapital, result => BasisPoints(row(result).Capitalised))
            .Row(Quantities.EquilibriumPriceChange, result => row(result).Equilibrium?.PriceChange)
            .Row(CostOfCapital, result => BasisPoints(row(result).Equilibrium))
            .Row(Quantities.VolatilityChange with { Label = "  in the volatility" }, result =>
                row(result).Equilibrium?.VolatilityChange
            );

    private static void AddChanges(TableBuilder<TaxResult> table, Func<TaxResult, TaxChange?> change) =>
        table
            .Row(Quantities.TurnoverChange, result => change(result)?.Turnover)
            .Row(RevenueChange, result => change(result)?.Revenue)
            .Row(WelfareChange, result => change(result)?.NetWelfare);
}
