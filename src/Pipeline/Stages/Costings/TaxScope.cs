using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Which stocks a design taxes.</summary>
internal static class TaxScope
{
    /// <summary>Every listed stock with its cost, and exempt if it is named so or lies below the threshold.</summary>
    public static List<TradedStock> Of(CostingSettings settings, MarketStocks stocks)
    {
        var exempt = settings.Exempt.Select(name => stocks.Find(name, "exempt")).ToHashSet();
        var described = stocks
            .Listed.Select(stock => (Trading: stocks.Trading(stock, settings.Cost), IsExempt: exempt.Contains(stock)))
            .ToList();
        var unknown = described.Where(stock => !stock.IsExempt && stock.Trading.ListedValue is null).ToList();
        if (settings.TaxedAbove > 0 && unknown.Count > 0)
        {
            throw new SettingError(
                "taxedAbove",
                "A threshold of market value needs share counts, and there is none for "
                    + $"{Words.Some(unknown.Select(stock => stock.Trading.Name))}.",
                "Give them with --shares, --shares-column or --shares-file, or name the small stocks with --exempt."
            );
        }

        return described.ConvertAll(stock =>
            stock.IsExempt || stock.Trading.ListedValue?.Value < settings.TaxedAbove
                ? TradedStockModule.exempt(stock.Trading)
                : stock.Trading
        );
    }
}
