using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.CrossSections.CrossSectionQuantities;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>
/// What the premia of several assets, and a tax on some, come to, and what a reader should beware of.
/// </summary>
internal static class CrossSectionFindings
{
    /// <summary>
    /// With fewer days than this for each asset, the least sample variances are several times too low.
    /// </summary>
    private const int FewDaysPerAsset = 5;

    private static readonly Quantity Raise = Quantity.Percent("costMultiple", "Rise in the cost");

    public static IEnumerable<string> Of(ShownStage<CrossSectionResult> stage)
    {
        if (Priced(stage) is { Assets.Count: > 1 } priced)
        {
            yield return priced is { LowestPremium: 0, HighestPremium: 0 }
                ? "The agents are equally risk averse, so no asset has a liquidity premium."
                : Premia(stage, priced) + AgainstAlone(priced);
        }

        var taxed = stage.Results.Where(result => result.Taxed?.Assets.Any(asset => asset.Rate > 0) == true).ToList();
        if (taxed.Count > 0)
        {
            yield return stage.Spanning(Tax(taxed.ConvertAll(result => result.Taxed!), stage));
        }

        if (stage.Typical?.Assets.Where(asset => asset.CostMultiple > 1).ToList() is [_, ..] raised)
        {
            yield return RaisedCosts(raised);
        }

        if (stage.Typical is { OmittedStocks: > 0 and var omitted })
        {
            yield return $"The assets leave out {omitted} of the panel's stocks, and stand for the whole market. "
                + "So risk aversion is matched to their mean return alone, which for a few stocks is mostly noise: "
                + "consider stating one with --expected-return.";
        }

        if (
            stage.Typical is { Days: > 0 and var days, Assets.Count: > 1 and var count }
            && days < FewDaysPerAsset * count
        )
        {
            yield return $"The covariances of {count} assets come from only {days} days, so they are largely noise. "
                + "Take a longer window, or fewer groups.";
        }
    }

    private static string RaisedCosts(List<AssetResult> raised)
    {
        var rises = raised
            .OrderByDescending(asset => asset.CostMultiple)
            .Select(asset => $"{asset.Name} by {Raise.Show(asset.CostMultiple - 1)}");
        return $"Hedging alone would trade {raised.Count} of the assets more than is observed. Each of those has no "
            + "need of its own, and its cost is raised until its turnover matches: "
            + $"{string.Join(", ", rises)}.";
    }

    private static string Premia(ShownStage<CrossSectionResult> stage, CrossSectionResult result)
    {
        var ranked = Ranked(result);
        var premium = Quantities.LiquidityPremium;
        return $"{stage.Title("Solved together")} over {Words.Days(result.Horizon, "trading ")}, "
            + $"and not as one average stock, the {ranked.Count} assets have liquidity premia "
            + $"from {premium.Show(result.LowestPremium)} a year ({ranked[^1].Name}) "
            + $"to {premium.Show(result.HighestPremium)} ({ranked[0].Name}). "
            + $"That rests on a quadratic cost, at {Costs(result)}.";
    }

    private static string Costs(CrossSectionResult result)
    {
        var own = result.Assets.Select(asset => asset.ShareCost).Distinct().ToList();
        return own.Count > 1
            ? $"each asset's own cost for one side, "
                + $"from {Words.Percent(own.Min())} to {Words.Percent(own.Max())} of its price"
            : $"{Words.Exact(100 * result.ShareCost)}% of each asset's price";
    }

    private static string AgainstAlone(CrossSectionResult result)
    {
        var gaps = result.Assets.Select(AboveAloneOf).Where(gap => gap is not null).ToList();
        var without = result.Assets.Count - gaps.Count;
        var rest = without == 0 ? "" : $" That leaves out {without} with no premium alone.";
        return gaps.Count == 0
            ? ""
            : " Against each asset alone at the same expected return, "
                + $"the others {AboveAlone.Change("its premium", gaps)}, depending on the asset.{rest}";
    }

    private static string Tax(List<TaxedAssets> costs, ShownStage<CrossSectionResult> stage)
    {
        var assets = costs[0].Assets;
        string Effect(TaxedAsset asset, int index) =>
            Quantities.TurnoverChange.Change(
                $"the turnover of {asset.Name}",
                costs.Select(cost => TurnoverChangeOf(cost, index))
            );

        var revenue = YearlyRevenue.In(stage.Currency).Range(costs.Select(cost => cost.YearlyRevenue));
        var rates = assets.Where(asset => asset.Rate > 0).Select(asset => $"{NameOfTax(asset)} of {asset.Name}");
        return $"A tax of {string.Join(" and ", rates)} would {string.Join(", and ", assets.Select(Effect))}. "
            + "Needs are permanent here, so volume responds less than published estimates assume. "
            + $"It would bring in {revenue} {stage.InMainUnit("a year")}.";
    }
}
