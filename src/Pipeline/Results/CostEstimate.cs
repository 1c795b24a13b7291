using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Results;

/// <summary>What one side pays to trade a share, as estimated from the market's own data.</summary>
public sealed record CostEstimate
{
    /// <summary>As a fraction of the price. For a panel it is the mean, weighted by value traded.</summary>
    public double ShareCost { get; init; }

    /// <summary>That of the cheapest stock.</summary>
    public double Lowest { get; init; }

    /// <summary>That of the dearest.</summary>
    public double Highest { get; init; }

    /// <summary>The number of stocks whose spread has each source: quotes, edge or invariance.</summary>
    public IReadOnlyDictionary<string, int> Sources { get; init; } = new Dictionary<string, int>();

    /// <summary>Every costing passes through this, so it spares the serialiser's start-up.</summary>
    internal static CostEstimate Read(JsonObject block) =>
        new()
        {
            ShareCost = Json.Number(block["shareCost"]) ?? 0,
            Lowest = Json.Number(block["lowest"]) ?? 0,
            Highest = Json.Number(block["highest"]) ?? 0,
            Sources = (block["sources"] as JsonObject ?? []).ToDictionary(
                source => source.Key,
                source => (int)(Json.Number(source.Value) ?? 0)
            ),
        };

    /// <summary>Null if nothing is traded.</summary>
    internal static CostEstimate? Of(IEnumerable<TradedStock> stocks)
    {
        var traded = stocks.Where(stock => stock.ValueTraded > 0).ToList();
        return traded.Count == 0
            ? null
            : new CostEstimate
            {
                ShareCost = TradedStockModule.meanShareCost(traded),
                Lowest = traded.Min(stock => stock.ShareCost.Value),
                Highest = traded.Max(stock => stock.ShareCost.Value),
                Sources = traded.CountBy(stock => JsonFields.Spelling(stock.CostSource.Value)).ToDictionary(),
            };
    }
}
