using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.CrossSections.CrossSectionQuantities;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>The table of all assets together, across the costs, and their ranking.</summary>
internal static class CrossSectionTables
{
    /// <summary>A longer ranking shows its two ends. The stored table has every asset.</summary>
    private const int MostRanked = 40;

    public static IEnumerable<TextTable> Of(ShownStage<CrossSectionResult> stage)
    {
        yield return Together(stage);
        if (Priced(stage) is { } priced)
        {
            yield return Ranking(stage.Title($"Assets by premium over {Words.Days(priced.Horizon)}"), priced);
        }
    }

    private static TextTable Together(ShownStage<CrossSectionResult> stage)
    {
        var table = stage
            .Table("All assets together")
            .Row(RiskAversion, result => result.RiskAversion)
            .Row(MeanPremium, result => result.MeanPremium)
            .Row(LowestPremium, result => result.LowestPremium)
            .Row(HighestPremium, result => result.HighestPremium)
            .Row(JointLoss, result => result.WelfareLoss)
            .Row(RelativeError, result => result.ErrorEstimate);
        if (stage.Results.Select(result => result.Taxed).FirstOrDefault() is not { } taxed)
        {
            return table.Build();
        }

        table.Section("Under the tax");
        foreach (var (index, asset) in taxed.Assets.Index().Take(MostRanked))
        {
            var rate = asset.Rate > 0 ? $"at {NameOfTax(asset)}" : "untaxed";
            table.Row($"{Quantities.TurnoverChange.Label} of {asset.Name}, {rate}", result =>
                Quantities.TurnoverChange.Show(TurnoverChangeOf(result.Taxed, index))
            );
        }

        return table
            .Row(RelativeError, result => result.Taxed?.ErrorEstimate)
            .Row(Revenue, result => result.Taxed?.Revenue)
            .Row(YearlyRevenue, result => result.Taxed?.YearlyRevenue)
            .Row(DeadweightLoss, result => result.Taxed?.DeadweightLoss)
            .Build();
    }

    private static TextTable Ranking(string title, CrossSectionResult result)
    {
        static IReadOnlyList<string> Row(AssetResult asset, int place) =>
            [
                $"{place + 1}. {asset.Name}",
                Quantities.LiquidityPremium.Show(asset.LiquidityPremium),
                PremiumAlone.Show(asset.PremiumAlone),
                AboveAlone.Show(AboveAloneOf(asset)),
                YearlyTurnover.Show(asset.YearlyTurnover),
                Quantities.PriceAdjustment.Show(asset.PriceAdjustment),
                Quantities.VolatilityAdjustment.Show(asset.VolatilityAdjustment),
            ];

        var rows = Ranked(result).Select(Row).ToList();
        if (rows.Count > MostRanked)
        {
            IReadOnlyList<string> gap = [$"{rows.Count - MostRanked} more are in the table of assets"];
            rows = [.. rows.Take(MostRanked / 2), gap, .. rows.TakeLast(MostRanked / 2)];
        }

        string[] columns = ["premium", "alone", "above alone", "turns a year", "price adj.", "volatility adj."];
        return new TextTable(title, columns, rows);
    }
}
