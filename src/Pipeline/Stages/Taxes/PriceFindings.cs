using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Taxes.TaxQuantities;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>What a change of tax would do to the share price, in words, and what that rests on.</summary>
internal static class PriceFindings
{
    /// <param name="rows">The row of one tax, for each cost.</param>
    public static string? Of(List<TaxRow> rows)
    {
        var capitalised = Effect(rows.Select(row => row.Capitalised));
        var equilibrium = Effect(rows.Select(row => row.Equilibrium));
        string?[] sentences =
        [
            capitalised is null ? null : $"If holders bear the tax, that would {capitalised}.",
            equilibrium is null ? null : $"In the model's equilibrium it would {equilibrium}.",
        ];
        return capitalised is null && equilibrium is null ? null : string.Join(" ", sentences.OfType<string>());
    }

    /// <summary>What the price effects rest on, and why any is missing.</summary>
    public static string? Basis(List<TaxResult> results)
    {
        if (results[0].DividendYield is not { } dividendYield)
        {
            return null;
        }

        var rows = results
            .SelectMany(result => result.Rows.Append(result.Untaxed))
            .Where(row => row.Change is not null)
            .ToList();
        var basis = $"The share price is that of a stock with a dividend yield of {Words.Exact(100 * dividendYield)}%.";
        if (results[0].HoldingPeriod is { } years)
        {
            basis += $" Holders pay the tax on one purchase and one sale in {Words.Exact(years)} years.";
        }

        if (rows.Exists(row => row.Equilibrium is not null))
        {
            basis +=
                " The effect in equilibrium is nearly proportional to an assumed gap in risk aversion, here a ratio of "
                + $"{Words.Exact(results[0].RiskAversionRatio)}, and is zero without one.";
        }

        return rows.Select(row => row.PriceNote).OfType<string>().FirstOrDefault() is { } note
            ? $"{basis} Where an effect is missing: {note}"
            : basis;
    }

    private static string? Effect(IEnumerable<PriceImpact?> impacts)
    {
        var known = impacts.OfType<PriceImpact>().ToList();
        var price = Quantities.CapitalisedPriceChange.Change(
            "the share price",
            known.Select(impact => (double?)impact.PriceChange)
        );
        var capital = CostOfCapital.Change("the cost of capital", known.Select(BasisPoints), CostOfCapital.Unit);
        return known.Count == 0 ? null : $"{price} and {capital}";
    }
}
