using System.Collections.Concurrent;
using AssetPricing.Data;
using AssetPricing.Data.Rows;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Markets;

/// <summary>Gives each stock of a market its cost, in each way that a stage asks for.</summary>
/// <param name="unit">That of their prices.</param>
internal sealed class StockCosts(IReadOnlyList<ListedStock> stocks, PriceUnit unit, ExperimentPlan experiment)
{
    /// <summary>Only a stock that is hardly ever traded costs so much. It is more often a wrong unit.</summary>
    private const double SuspectCost = 0.05;

    private readonly ConcurrentDictionary<CostChoice, TradedStock[]> found = new();

    /// <summary>The stocks in their order, each with its cost.</summary>
    public TradedStock[] Under(CostChoice choice) => found.GetOrAdd(experiment.Resolved(choice), Find);

    public IEnumerable<string> Warnings(CostChoice choice)
    {
        var costly = Under(choice).Where(stock => stock.ShareCost?.Value > SuspectCost).ToList();
        if (costly.Count > 0)
        {
            var named = costly.Select(stock => $"{stock.Name} ({Words.Percent(stock.ShareCost.Value)})");
            yield return $"One side's cost is above {Words.Exact(100 * SuspectCost)}% of the price for "
                + $"{Words.Some(named)}. Check the units of the price, the volume and the cost.";
        }
    }

    private TradedStock[] Find(CostChoice choice) =>
        choice switch
        {
            { Fraction: { } all } => [.. stocks.Select(stock => TradedStockModule.withShareCost(all, stock.Trading))],
            { Column: { } column } => FromColumn(column),
            _ => Estimated(),
        };

    private TradedStock[] FromColumn(string column)
    {
        bool HasCost(ListedStock stock) => stock.Costs.GetValueOrDefault(column) is > 0 and < 1;

        var without = stocks.Where(stock => stock.Trading.ValueTraded > 0 && !HasCost(stock)).ToList();
        if (without.Count > 0)
        {
            throw experiment.Document.Error(
                "market",
                $"The column {Phrases.Quote(column)} has no cost above 0 and below 1 for "
                    + $"{Words.Some(without.Select(stock => stock.Trading.Name))}.",
                "Give each a fraction of the price, as in 0.0005, 0.05% or 5bp."
            );
        }

        TradedStock Costed(ListedStock stock) =>
            HasCost(stock) ? TradedStockModule.withShareCost(stock.Costs[column], stock.Trading) : stock.Trading;

        return [.. stocks.Select(Costed)];
    }

    private TradedStock[] Estimated()
    {
        var estimated = TradedStockModule.estimateCosts(unit.NeededDollarRate, stocks.Select(stock => stock.Trading));
        return estimated.IsOk
            ? estimated.ResultValue
            : throw experiment.Document.Error("market", estimated.ErrorValue.Message, estimated.ErrorValue.Remedy);
    }
}
