using AssetPricing;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>What a costing rests on, and the limits that bear on it, in words.</summary>
internal sealed class CostingBasis(CostingResult result)
{
    private const int MostNamed = 8;

    /// <summary>A base year of fewer days than this is noted as short.</summary>
    private const int ShortestBase = 300;

    private readonly bool isPanel = result.Stocks.Count > 1;

    public IEnumerable<string> Assumed() =>
        new[] { Base(), Scope(), Costs(), Response(), Prices(), CostingForecast.Assumed(result) }.OfType<string>();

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
            ShortBase(),
            Named(stock => stock.Presence == 0, "The base year has no rows of {0}, so nothing is taxed there."),
            Named(
                stock => stock is { ValueTraded: 0, Presence: > 0 },
                "No volume is known for {0}, so nothing is taxed there."
            ),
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
        var traded = $"{Money(result.ValueTraded, result.Currency)} a year";
        var whole = isPanel ? $"The {result.Stocks.Count} stocks trade {traded}" : $"The stock trades {traded}";
        var period = result.BaseYear is { } year ? $", in the base year from {year.From:O} to {year.To:O}" : "";
        var anchor =
            result.ReceiptsMultiple == 1
                ? ""
                : $" That and all other amounts are scaled by {Words.Number(result.ReceiptsMultiple, 3)}, to match "
                    + "today's receipts.";
        return $"{whole}{period}.{anchor}";
    }

    private string? Scope()
    {
        var names = new DesignNames(result);
        if ((result.Rows.FirstOrDefault(DesignNames.Taxes) ?? result.Existing) is not { } first)
        {
            return null;
        }

        var taxed = first.Stocks!.Count(stock => Mean(stock) > 0 || stock.Base > 0);
        string?[] reasons =
        [
            taxed < result.Stocks.Count ? $"{taxed} of the {result.Stocks.Count} stocks are taxed" : null,
            .. names.Terms(first),
            result.ExemptShare > 0
                ? $"{Words.Exact(100 * result.ExemptShare)}% of taxed stocks' volume is exempt and does not react"
                : null,
        ];
        var subject = names.Taxing.TrueForAll(row => names.Terms(row).SequenceEqual(names.Terms(first)))
            ? "The tax"
            : $"The design \"{names.Of(first)}\"";
        return reasons.All(reason => reason is null)
            ? $"{subject} falls on all of that."
            : $"{subject} falls on {Words.Percent(first.Base / result.ValueTraded)} of that: "
                + $"{string.Join("; ", reasons.OfType<string>())}.";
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

    private string Response()
    {
        static string Describe(AssumedTrader kind)
        {
            var added =
                kind.AddedCost > 0 ? $" and {Words.Exact(BasisPoints(kind.AddedCost))} basis points more cost" : "";
            return $"{kind.Name} trade {Words.Percent(kind.ShareToday, 2)}, with an elasticity of "
                + $"{Words.Exact(kind.Elasticity)}{added}";
        }

        return result.Traders is { } kinds
            ? $"Of today's value, {string.Join("; ", kinds.Select(Describe))}."
            : $"One pair of agents stands for all traders, with "
                + $"{Responding(Quantities.VolumeElasticity, result.VolumeElasticity)}. That loses volume faster than "
                + "markets do, so run this costing again.";
    }

    private string Prices()
    {
        var holding = result.HoldingPeriod is { } years ? $" and a holding period of {Words.Exact(years)} years" : "";
        var weights =
            isPanel && result.MarketValue is null ? " Without share counts, stocks weigh by value traded." : "";
        var gap = result.Rows.Any(row => row.Equilibrium is not null)
            ? " The effect in equilibrium is nearly proportional to an assumed gap in risk aversion, here a ratio of "
                + $"{Words.Exact(result.RiskAversionRatio)}."
            : "";
        return $"Prices rest on a dividend yield of {Words.Exact(100 * result.DividendYield)}%{holding}.{weights}{gap}";
    }

    private string? ShortBase() =>
        result.BaseYear is { } year && year.To.DayNumber - year.From.DayNumber + 1 is < ShortestBase and var days
            ? $"The base year is scaled up from {Words.Days(days)}, which may be busier or quieter than a whole year."
            : null;

    private string? Ragged() =>
        result.Stocks.Count(stock => stock.Presence is > 0 and < 1) is > 0 and var count
            ? $"{count} of the stocks lack some of the base year's days, and count for their own days alone."
            : null;

    private string? Uncounted()
    {
        const string Remedy = "with --shares, --shares-column or --shares-file";
        static bool LacksCount(CostedStock stock) => stock is { MarketValue: null, Presence: > 0 };

        var share = Words.Percent(result.Stocks.Where(LacksCount).Sum(stock => stock.ValueTraded) / result.ValueTraded);
        return result.MarketValue is null
            ? $"Prices in equilibrium need share counts, and there are none. Give them {Remedy}."
            : Named(
                LacksCount,
                $"Prices in equilibrium leave out {{0}}, with {share} of the value traded. Give share counts {Remedy}."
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
