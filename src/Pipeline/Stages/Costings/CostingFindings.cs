using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What each proposal would do, in words.</summary>
internal sealed class CostingFindings(CostingResult result)
{
    /// <summary>The revenue of one proposal in a few words.</summary>
    public string Central(CostingRow row) => $"{Money(row.YearlyRevenue)} a year at {Name(row)}";

    /// <summary>The revenue of one proposal, with its range over the assumptions.</summary>
    public string Answer(CostingRow row)
    {
        var scenarios = row.Scenarios ?? [];
        var answer = result.Existing is { } existing
            ? $"Replacing the tax of {Name(existing)} by {Name(row)} would bring in {Money(row.YearlyRevenue)} a "
                + $"year, {Difference(row.YearlyRevenue - existing.YearlyRevenue)} today."
            : $"A tax of {Name(row)} would bring in {Money(row.YearlyRevenue)} a year.";
        var range = Words.Money(Revenue.Range(scenarios.Select(other => other.YearlyRevenue)), result.Currency);
        return row.YearlyRevenue > 0 && scenarios.Count > 1
            ? $"{answer} That ranges from {range} over {Span(scenarios)}."
            : answer;
    }

    /// <summary>Its other effects.</summary>
    public string Effects(CostingRow row)
    {
        var volume = VolumeChange.Change("the value traded", [row.VolumeChange]);
        var loss =
            row.DeadweightLoss < 0
                ? $"a net gain in welfare of {Money(-row.DeadweightLoss)}"
                : $"a deadweight loss of {Money(row.DeadweightLoss)}";
        return $"It would {volume}, and leave {loss} a year. If nobody reacted it would bring in "
            + $"{Money(row.StaticRevenue)}, and by the revenue estimators' formula {Money(row.FormulaRevenue)}.";
    }

    public string? Prices(CostingRow row)
    {
        static string? Effect(string method, PriceImpact? impact, double? coverage)
        {
            var covered = coverage < 1 ? $", over the {Words.Percent(coverage)} of market value that was solved" : "";
            var change = Quantities.CapitalisedPriceChange.Change("share prices", [impact?.PriceChange]);
            return impact is null ? null : $"{method} it would {change}{covered}.";
        }

        string?[] sentences =
        [
            Effect("If holders bear all the tax,", row.Capitalised, row.CapitalisedCoverage),
            Effect("In the model's equilibrium", row.Equilibrium, row.EquilibriumCoverage),
        ];
        return sentences.Any(sentence => sentence is not null) ? string.Join(" ", sentences.OfType<string>()) : null;
    }

    public string? Peak() =>
        result.RevenueMaximizingRate is { } rate
            ? $"Revenue peaks at {PeakRate.Show(rate)} on each side, or {PeakRate.Show(2 * rate)} on one side alone, "
                + $"with {Money(result.MaximumYearlyRevenue)} a year."
            : null;

    /// <summary>The assumptions that some scenarios vary.</summary>
    private static string Span(IReadOnlyList<CostingScenario> scenarios)
    {
        var levels = CostLevel.Range(scenarios.Select(scenario => scenario.CostLevel));
        var stated = scenarios.Select(scenario => scenario.VolumeElasticity).Distinct().ToList();
        var (weakest, strongest) = (Words.Exact(stated.Max()), Words.Exact(stated.Min()));
        var elasticities = stated switch
        {
            [var only] => Responding(only),
            _ when stated.Contains(null) => $"permanent needs or elasticities down to {strongest}",
            _ => $"elasticities of {weakest} to {strongest}",
        };
        return $"{levels} times the trading costs, with {elasticities}";
    }

    private string Money(double? amount) => Words.Money(Revenue.Show(amount), result.Currency);

    private string Difference(double amount) =>
        amount == 0 ? "as much as" : $"{Money(Math.Abs(amount))} {(amount > 0 ? "more" : "less")} than";
}
