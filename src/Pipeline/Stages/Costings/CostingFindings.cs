using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What each proposal would do, in words.</summary>
internal sealed class CostingFindings(CostingResult result)
{
    private readonly DesignNames names = new(result);

    /// <summary>The answer for one proposal in a few words. Under an existing tax that is the change.</summary>
    public string Central(CostingRow row) =>
        $"{(result.Existing is null ? Money(row.YearlyRevenue) : Signed(Change(row)))} a year {Under(row)}";

    /// <summary>The revenue of one proposal, with the range of its change from today.</summary>
    public string Answer(CostingRow row)
    {
        var revenue = $"{Money(row.YearlyRevenue)} a year";
        var name = row.Name is null ? names.Of(row) : $"\"{row.Name}\"";
        var answer = result.Existing switch
        {
            null when row.Name is null => $"A tax of {name} would bring in {revenue}.",
            null => $"The proposal {name} would bring in {revenue}.",
            var today when !DesignNames.Taxes(row) =>
                $"Abolishing today's tax ({names.Of(today)}) would lose the {Money(today.YearlyRevenue)} a year that "
                    + "it brings in.",
            var today => $"Replacing today's tax ({names.Of(today)}) by {name} would bring in {revenue}, "
                + $"{Difference(Change(row))} today.",
        };
        string?[] sentences = [answer, Range(row), CostingForecast.Answer(result, row)];
        return string.Join(" ", sentences.Where(sentence => sentence?.Length > 0));
    }

    /// <summary>Where only the first proposals are described: the one that brings in most.</summary>
    public string? Others()
    {
        var best = result.Rows.MaxBy(row => row.YearlyRevenue)!;
        return result.Rows.Count > SummaryTable.MostShown
            ? $"Of all {result.Rows.Count} proposals, {names.Of(best)} brings in most, {Money(best.YearlyRevenue)} a "
                + $"year. The details are for the first {SummaryTable.MostShown}, and the workbook has all."
            : null;
    }

    /// <summary>Its other effects.</summary>
    public string Effects(CostingRow row)
    {
        var volume = VolumeChange.Change("the value traded", [row.VolumeChange]);
        var loss =
            row.DeadweightLoss < 0
                ? $"a net gain in welfare of {Money(-row.DeadweightLoss)}"
                : $"a deadweight loss of {Money(row.DeadweightLoss)}";
        return DesignNames.Taxes(row)
            ? $"It would {volume}, and leave {loss} a year. If nobody reacted it would bring in "
                + $"{Money(row.StaticRevenue)}."
            : $"It would {volume}.";
    }

    /// <summary>Who pays, and who stops trading.</summary>
    public string? Traders(CostingRow row)
    {
        string OfKind(TraderRow kind) =>
            $"{kind.Name} would pay {(kind.YearlyRevenue > 0 ? Money(kind.YearlyRevenue) : "nothing")} and "
            + VolumeChange.Change("their volume", [kind.VolumeChange]);

        return row.Traders is { Count: > 1 } kinds && DesignNames.Taxes(row)
            ? $"By kind of trader: {string.Join("; ", kinds.Select(OfKind))}."
            : null;
    }

    public string? Prices(CostingRow row)
    {
        static string? Effect(string method, PriceImpact? impact, double? coverage, string range = "")
        {
            var covered = coverage < 1 ? $", over the {Words.Percent(coverage)} of market value that was solved" : "";
            var change = Quantities.CapitalisedPriceChange.Change("share prices", [impact?.PriceChange]);
            return impact is null ? null : $"{method} it would {change}{range}{covered}.";
        }

        var sizes =
            row.Range?.PriceChange is { } ends && ends.Low < ends.High
                ? $" ({Quantities.CapitalisedPriceChange.Range([Math.Abs(ends.Low), Math.Abs(ends.High)])} over the "
                    + "holding periods that past taxes allow)"
                : "";
        string?[] sentences =
        [
            Effect("If holders bear the tax,", row.Capitalised, row.CapitalisedCoverage, sizes),
            Effect("In the model's equilibrium", row.Equilibrium, row.EquilibriumCoverage),
        ];
        return sentences.Any(sentence => sentence is not null) ? string.Join(" ", sentences.OfType<string>()) : null;
    }

    public string? Peak() =>
        result.RevenueMaximizingRate is { } rate
            ? $"Revenue peaks at {PeakRate.Show(rate)} on each side, or {PeakRate.Show(2 * rate)} on one side alone, "
                + $"with {Money(result.MaximumYearlyRevenue)} a year."
            : null;

    private string Under(CostingRow row) =>
        row.Name is not null ? $"under \"{row.Name}\""
        : DesignNames.Taxes(row) ? $"at {names.Of(row)}"
        : "with no tax";

    private double Change(CostingRow row) => row.YearlyRevenue - (result.Existing?.YearlyRevenue ?? 0);

    private string Range(CostingRow row)
    {
        if (row.Range is null)
        {
            var revenues = (row.Scenarios ?? []).Select(scenario => scenario.YearlyRevenue).ToList();
            return revenues.Distinct().Count() > 1
                ? $"That ranges from {Money(revenues.Min())} to {Money(revenues.Max())} over the assumptions below."
                : "";
        }

        const string Span = "At half to twice the elasticities, which is what past taxes allow,";
        var (low, high) = row.Range.RevenueChange;
        var risk = (low, high) is (< 0, > 0) ? " That range includes a loss." : "";
        return Money(low) == Money(high) ? ""
            : result.Existing is null ? $"{Span} it brings in {Money(low)} to {Money(high)}."
            : $"{Span} the change is from {Signed(low)} to {Signed(high)}.{risk}";
    }

    private string Money(double? amount) => CostingQuantities.Money(amount, result.Currency);

    private string Signed(double amount) =>
        amount == 0 ? "no change" : $"{Money(Math.Abs(amount))} {(amount > 0 ? "more" : "less")}";

    private string Difference(double amount) => amount == 0 ? "as much as" : $"{Signed(amount)} than";
}
