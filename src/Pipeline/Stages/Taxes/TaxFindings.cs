using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Taxes.TaxQuantities;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>What a tax would do, in words, and what that answer rests on.</summary>
/// <param name="stage">The stage. A cost whose finite horizon failed still counts, for its long run.</param>
internal sealed class TaxFindings(ShownStage<TaxResult> stage)
{
    private const string SinglePair =
        "One pair of agents stands for all traders here. Once a tax is several times the cost, a single pair loses "
        + "volume faster than markets do. For revenue and volume use asset-pricing tax, which has kinds of trader.";

    private static readonly Quantity RoughElasticity = Quantities.VolumeElasticity with { Format = NumberFormat.Exact };

    private string Daily => stage.InMainUnit("a day");

    private string Yearly => stage.InMainUnit("a year");

    /// <param name="places">The rows to speak of.</param>
    public IEnumerable<string> Of(List<int> places)
    {
        var results = stage.Cases.Select(@case => @case.Result).OfType<TaxResult>().ToList();
        List<string?> findings = [.. places.SelectMany(place => OfChange(results, result => result.Rows[place]))];
        if (results[0].Existing is not null)
        {
            findings.Insert(0, OfExisting(results));
            findings.AddRange(OfChange(results, result => result.Untaxed));
        }

        if (stage.IsFirstWithResults || stage.Alike.All(other => other.Results.Count == 0))
        {
            findings.AddRange([
                RevenuePeak(results),
                WelfarePeak(results) ?? NoWelfarePeak(),
                Basis(results),
                results.Exists(result => result.NeedReversion > 0) ? SinglePair : null,
                PriceFindings.Basis(results),
            ]);
        }

        findings.Add(
            results.SelectMany(result => result.Rows).Select(row => row.Warning).OfType<string>().FirstOrDefault()
        );

        return findings.OfType<string>().Select(finding => stage.Spanning(finding));
    }

    private string? OfExisting(List<TaxResult> results)
    {
        var rows = results.Select(result => result.Existing!).Where(row => row.Revenue is not null).ToList();
        return rows.Count == 0 ? null : $"The existing tax of {Name(rows[0])} brings in {Takings(rows)}.";
    }

    private string?[] OfChange(List<TaxResult> results, Func<TaxResult, TaxRow> rowOf) =>
        [OfRow(results, rowOf), PriceFindings.Of([.. results.Select(rowOf)])];

    private string? OfRow(List<TaxResult> results, Func<TaxResult, TaxRow> rowOf)
    {
        var steps = results
            .Select(result => Step.Of(result.Existing ?? result.Untaxed, rowOf(result)))
            .OfType<Step>()
            .ToList();
        if (steps.Count == 0)
        {
            return null;
        }

        string?[] effects = [OnTurnover(steps), .. OnMoney(steps), OnPremium(steps)];
        var listed = effects.OfType<string>().ToList();
        var earlier = string.Concat(listed.SkipLast(1).Select(effect => $"{effect}, "));
        return $"{Action(steps[0])} would {earlier}{(listed.Count > 1 ? "and " : "")}{listed[^1]}.";
    }

    private static string Action(Step step) =>
        (step.Before.Rate, step.After.Rate) switch
        {
            (0, _) => $"A tax of {Name(step.After)}",
            (_, 0) => "Abolishing it",
            var (before, after) when after > before => $"Raising it to {Name(step.After)}",
            var (before, after) when after < before => $"Cutting it to {Name(step.After)}",
            _ => $"Changing it to {Name(step.After)}",
        };

    private static string OnTurnover(List<Step> steps)
    {
        var changes = steps.ConvertAll(step => step.Change.Turnover);
        if (changes.TrueForAll(change => change is null))
        {
            return "let trade start";
        }

        var totals = steps.ConvertAll(step => step.Change.TotalTurnover);
        var relative = Quantities.TurnoverChange;
        return totals.TrueForAll(total => total is null)
            ? relative.Change("turnover", changes)
            : $"{relative.Change("taxed turnover", changes)} "
                + $"(and {relative.Change("all turnover", totals)}, with the exempt volume held fixed)";
    }

    private string[] OnMoney(List<Step> steps)
    {
        var welfare = NetWelfare
            .In(stage.Currency)
            .Change("net welfare", steps.Select(step => step.Change.NetWelfare), Daily);
        if (steps[0].Before.Rate > 0)
        {
            var revenue = Revenue
                .In(stage.Currency)
                .Change("revenue", steps.Select(step => step.Change.YearlyRevenue), Yearly);
            return [revenue, welfare];
        }

        var rows = steps.ConvertAll(step => step.After);
        var takings = $"bring in {Takings(rows)}";
        var loss = DeadweightLoss.In(stage.Currency).Range(rows.Select(row => row.DeadweightLoss));
        var doesGood = rows.Exists(row => row.DeadweightLoss < 0);
        return doesGood ? [takings, welfare] : [$"{takings} at a deadweight loss of {loss} {Daily}"];
    }

    private string? OnPremium(List<Step> steps)
    {
        var points = steps.ConvertAll(step => 100 * (step.After.LiquidityPremium - step.Before.LiquidityPremium));
        return points.TrueForAll(change => change is null)
            ? null
            : PremiumChange.Change(
                $"the liquidity premium over {Words.Days(stage.Typical!.Horizon, "trading ")}",
                points,
                PremiumChange.Unit
            );
    }

    private string Takings(List<TaxRow> rows)
    {
        var daily = $"{Revenue.In(stage.Currency).Range(rows.Select(row => row.Revenue))} {Daily}";
        var yearly = YearlyRevenue.In(stage.Currency).Range(rows.Select(row => row.YearlyRevenue));
        return yearly.Length == 0 ? daily : $"{daily} ({yearly} {Yearly})";
    }

    private string? RevenuePeak(List<TaxResult> results)
    {
        var rates = RevenueMaximizingRate.Range(results.Select(result => result.RevenueMaximizingRate));
        var most = Revenue.In(stage.Currency).Range(results.Select(result => result.MaximumRevenue));
        var exceptions = Exceptions(results, result => result.RevenueMaximizingRate);
        return rates.Length == 0
            ? null
            : $"Revenue peaks at a rate of {rates} on each side, with {most} {Daily}{exceptions}.";
    }

    private string? WelfarePeak(List<TaxResult> results)
    {
        var rates = OptimalRate.Range(results.Select(result => result.OptimalRate));
        var gain = NetWelfare.In(stage.Currency).Range(results.Select(result => result.MaximumNetWelfare));
        var exceptions = Exceptions(results, result => result.OptimalRate);
        return rates.Length == 0
            ? null
            : $"Net welfare peaks at a rate of {rates} on each side, {gain} {Daily} above that of no tax{exceptions}.";
    }

    /// <summary>Only a stage that succeeded has looked for the peak.</summary>
    private string? NoWelfarePeak() =>
        stage.Results.Any(result => result.Rows.Append(result.Existing).Any(row => row?.DeadweightLoss < 0))
            ? "Net welfare has no peak: it rises with the rate for as long as there is trade to deter."
            : null;

    private static string Exceptions(List<TaxResult> results, Func<TaxResult, double?> peak) =>
        results.Count(result => peak(result) is null) is > 0 and var count
            ? $", but no peak was found for {count} of the {results.Count} costs"
            : "";

    private static string? Basis(List<TaxResult> results)
    {
        var elasticity = RoughElasticity.Range(results.Select(result => Rounded(result.VolumeElasticity)));
        var cost = ShareCost.Range(results.Select(result => result.ShareCost));
        if (elasticity.Length == 0 || cost.Length == 0)
        {
            return null;
        }

        var basis = $"This rests on a trading cost of {cost} of the price, and on";
        return results.Exists(result => result.NeedReversion > 0)
            ? $"{basis} an elasticity of volume of {elasticity}. Either can move the answer severalfold."
            : $"{basis} the model's own elasticity of volume, {elasticity}. That is low against the -0.75 to -1.5 of "
                + "published revenue estimates, so a higher tax may bring in less than this. Set another as with "
                + "--elasticity -1 (calibration.volumeElasticity, or an economy's needReversion).";
    }

    /// <summary>To two decimals, so that a stated elasticity reads as it was typed.</summary>
    private static double? Rounded(double? elasticity) => elasticity is { } value ? Math.Round(value, 2) : null;

    /// <summary>From the tax that one case bears, or none, to another.</summary>
    private sealed record Step(TaxRow Before, TaxRow After, TaxChange Change)
    {
        public static Step? Of(TaxRow before, TaxRow after) =>
            TaxChange.Between(before, after) is { } change ? new Step(before, after, change) : null;
    }
}
