using AssetPricing;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What a costing rests on, and the limits that bear on it, in words.</summary>
internal sealed class CostingBasis(CostingResult result)
{
    private const int MostNamed = 8;

    private readonly bool isPanel = result.Stocks.Count > 1;

    public IEnumerable<string> Assumed() => new[] { Base(), Costs(), Response(), Prices() }.OfType<string>();

    public IEnumerable<string> Limits()
    {
        string?[] limits =
        [
            isPanel
                ? "Trade does not move between stocks here, or to another market. The stage cross-section shows how "
                    + "much moves to an untaxed stock."
                : "Trade does not move to other stocks or markets here. The stage cross-section shows how much moves "
                    + "to an untaxed stock of a panel.",
            Ragged(),
            Named(stock => stock.ValueTraded == 0, "No volume is known for {0}, so nothing is taxed there."),
            Named(
                stock => stock.BorrowsVolatility == true,
                "The prices of {0} show no volatility, so the estimate of the cost takes the other stocks' median."
            ),
            Uncounted(),
            .. Unsolved(),
            .. result.Notes,
        ];
        return limits.OfType<string>();
    }

    private static string Names(IEnumerable<string> names) => Words.Some(names, MostNamed);

    private static string Describe(CostSource source) =>
        source switch
        {
            CostSource.Stated => "as stated",
            CostSource.Quotes => "from quotes",
            CostSource.Edge => "from daily bars by EDGE",
            _ => "by the invariance formula",
        };

    private string? Named(Func<CostedStock, bool> isMeant, string sentence) =>
        result.Stocks.Where(isMeant).Select(stock => stock.Name).ToList() is [_, ..] names
            ? sentence.Replace("{0}", Names(names))
            : null;

    private string Base()
    {
        var taxed = result.Stocks.Count(stock => stock.IsTaxed);
        var traded = $"{Words.Money(ValueTraded.Show(result.ValueTraded), result.Currency)} a year";
        var whole = isPanel ? $"The {result.Stocks.Count} stocks trade {traded}" : $"The stock trades {traded}";
        string?[] spared =
        [
            taxed < result.Stocks.Count ? $"{taxed} of the {result.Stocks.Count} stocks are taxed" : null,
            result.ExemptShare > 0
                ? $"{Words.Exact(100 * result.ExemptShare)}% of taxed stocks' volume is exempt and does not react"
                : null,
        ];
        var share = Words.Percent(result.Rows[0].Base / result.ValueTraded);
        return spared.All(part => part is null)
            ? $"{whole}, and all of that is taxed."
            : $"{whole}, and {share} of that is taxed: {string.Join(", and ", spared.OfType<string>())}.";
    }

    private string Costs()
    {
        var costed = result.Stocks.Where(stock => stock.CostSource is not null).ToList();
        var sources = costed.CountBy(stock => stock.CostSource!.Value).OrderBy(source => source.Key).ToList();
        var range = CostPoints.Range(costed.Select(stock => BasisPoints(stock.ShareCost)));
        var mean = CostPoints.Show(BasisPoints(result.ShareCost));
        var size =
            range == mean
                ? $"{mean} basis points of the price"
                : $"{mean} basis points of the price on average, and {range} from the cheapest stock to the dearest";
        var origin = sources switch
        {
            [{ Key: CostSource.Stated }] => "That is as stated.",
            [var only] => $"That is estimated, with the spread {Describe(only.Key)}.",
            _ => "That is estimated, with the spread "
                + $"{string.Join(", and ", sources.Select(source => $"{Describe(source.Key)} for {source.Value}"))}.",
        };
        return $"Without tax, one side of a trade pays {size}. {origin}";
    }

    private string Response() =>
        result.VolumeElasticity is { } elasticity
            ? $"Volume has an elasticity of {Words.Exact(elasticity)}: doubling the cost of a trade leaves "
                + $"{Words.Percent(Math.Pow(2, elasticity), 2)} of it."
            : "No elasticity is stated, so needs are permanent and volume responds less than published estimates "
                + "assume. State one, as with --elasticity -1.";

    private string? Prices() =>
        result.MarketValue is null
            ? null
            : $"Both price effects rest on a dividend yield of {Words.Exact(100 * result.DividendYield)}%, and "
                + "overstate most measured falls. The one in equilibrium is nearly proportional to an assumed gap in "
                + $"risk aversion, here a ratio of {Words.Exact(result.RiskAversionRatio)}.";

    private string? Ragged() =>
        result.Stocks.Count(stock => stock.Presence < 1) is > 0 and var count
            ? $"{count} of the stocks lack some of the panel's days, and count for their own days alone."
            : null;

    private string? Uncounted()
    {
        const string Remedy = "with --shares, --shares-column or --shares-file";
        var uncounted = result.Stocks.Where(stock => stock.MarketValue is null).ToList();
        var share = Words.Percent(uncounted.Sum(stock => stock.ValueTraded) / result.ValueTraded);
        return result.MarketValue is null
            ? $"The effects on prices need share counts, and there are none. Give them {Remedy}."
            : Named(
                stock => stock.MarketValue is null,
                $"The effects on prices leave out {{0}}, with {share} of the value traded. Give share counts {Remedy}."
            );
    }

    /// <summary>The stocks that have a share count and lack a price effect, with the first one's cause.</summary>
    private IEnumerable<string> Unsolved()
    {
        var unsolved = result
            .Rows.SelectMany(row => row.Stocks!.Zip(result.Stocks))
            .Where(stock => stock.First.PriceNote is not null && stock.Second.MarketValue is not null)
            .Select(stock => stock.First)
            .DistinctBy(stock => stock.Name)
            .ToList();
        if (unsolved is [var first, ..])
        {
            yield return $"A price effect is missing for {Names(unsolved.Select(stock => stock.Name!))}. "
                + $"{(unsolved.Count > 1 ? $"For {first.Name}: " : "")}{first.PriceNote}";
        }
    }
}
