using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What readers know each design of a costing by: its own name, or its rates and what sets it apart.</summary>
internal sealed class DesignNames(CostingResult result)
{
    private const int MostNamed = 3;

    /// <summary>Today's law and the proposals that tax anything.</summary>
    public List<CostingRow> Taxing { get; } =
    [.. result.Rows.Prepend(result.Existing).OfType<CostingRow>().Where(Taxes)];

    public static bool Taxes(CostingRow row) => Mean(row) > 0 || row.Intraday?.BuyerRate + row.Intraday?.SellerRate > 0;

    public string Of(CostingRow row)
    {
        var own = Terms(row).Where(term => !IsShared(term));
        return row.Name
            ?? (Taxes(row) ? string.Join(", ", own.Prepend(Words.Tax(row.BuyerRate, row.SellerRate))) : "no tax");
    }

    /// <summary>All that a design states beside its rates, in words.</summary>
    public IEnumerable<string> Terms(CostingRow row)
    {
        if (row.Intraday is { } intraday)
        {
            yield return intraday is { BuyerRate: 0, SellerRate: 0 }
                ? "intraday trades spared"
                : $"intraday trades at {Words.Tax(intraday.BuyerRate, intraday.SellerRate)}";
        }

        if (row.Exempt is { } exempt)
        {
            yield return $"{Words.Some(exempt, MostNamed)} exempt";
        }

        if (row.TaxedAbove is { } threshold)
        {
            yield return $"only stocks worth {Money(threshold, result.Currency)} or more";
        }
    }

    private bool IsShared(string term) => Taxing.Count > 0 && Taxing.TrueForAll(row => Terms(row).Contains(term));
}
