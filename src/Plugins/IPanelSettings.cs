namespace AssetPricing.Plugins;

/// <summary>
/// The settings of a stage that needs a panel's stocks one by one, in <see cref="StageContext.Stocks"/>. Without such
/// a stage, only the average stock is kept.
/// </summary>
public interface IPanelSettings
{
    /// <summary>A text column of the panel to keep for each stock, such as its sector.</summary>
    string? GroupColumn { get; }

    /// <summary>The costs that it will ask of <see cref="MarketStocks.Trading"/>, if any.</summary>
    CostChoice? Cost => null;

    /// <summary>
    /// False if it takes each stock as a market of its own. If no stage needs the average stock, a panel may be ragged
    /// and lack share counts, and no case has a <see cref="StageContext.Market"/>.
    /// </summary>
    bool NeedsAverageStock => true;

    /// <summary>
    /// True if it works from <see cref="PanelStock.History"/> and <see cref="MarketStocks.TradingBetween"/>, and not
    /// from the base year. If all stages do, the stocks may be in several currencies.
    /// </summary>
    bool NeedsHistories => false;
}
