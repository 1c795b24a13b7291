using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>The currencies of the rows that are kept, with the first row in each.</summary>
internal sealed class Currencies
{
    /// <summary>There are no more in the world, so a column with more holds something else.</summary>
    private const int MostKept = 200;

    /// <summary>Letter case counts, because GBp is pence and GBP pounds.</summary>
    private readonly Dictionary<string, (string Stock, int Day)> firsts = [];
    private readonly HashSet<(string Stock, string Currency)> uses = [];
    private string latest = "";
    private string? latestStock;

    /// <summary>The currency of the prices, if the rows state one. A code says more than a sign.</summary>
    public string? Stated => Mixed(firsts.Keys) is null ? Preferred(firsts.Keys) : null;

    /// <summary>The same for each stock.</summary>
    public Dictionary<string, string?> OfStocks() =>
        uses.GroupBy(use => use.Stock, use => use.Currency).ToDictionary(own => own.Key, Preferred);

    /// <summary>A currency's code, where its sign or spelling has just one. Pence are GBp.</summary>
    public static string Standard(string currency) => Currency.recognise(currency)?.Value ?? currency.Trim();

    [MethodImpl(Hot.Inline)]
    public void Add(ReadOnlySpan<char> currency, string stock, int day)
    {
        if (!currency.IsEmpty && !(ReferenceEquals(stock, latestStock) && currency.SequenceEqual(latest)))
        {
            Change(currency, stock, day);
        }
    }

    public void Absorb(Currencies other)
    {
        foreach (var (currency, (stock, day)) in other.firsts)
        {
            Add(currency, stock, day);
        }

        uses.UnionWith(other.uses);
    }

    /// <summary>Refuses prices in several currencies. If stocks may differ, only those of one stock.</summary>
    public void Check(string place, bool mayDiffer)
    {
        var mixed = mayDiffer
            ? uses.GroupBy(use => use.Stock, use => use.Currency).Select(Mixed).FirstOrDefault(own => own is not null)
            : Mixed(firsts.Keys);
        if (mixed is null)
        {
            return;
        }

        static string Example(string currency, string stock, int day)
        {
            var owner = stock.Length > 0 ? $" for {Phrases.Quote(stock)}" : "";
            return $"{Phrases.Quote(currency)}{owner} on {Phrases.Iso(day)}";
        }

        var examples = mixed.Select(currency => Example(currency, firsts[currency].Stock, firsts[currency].Day));
        var isOneStock = mayDiffer || mixed.DistinctBy(currency => firsts[currency].Stock).Count() == 1;
        var choice = isOneStock
            ? "keep to one with --from and --to"
            : $"pick one stock with {Phrases.Option("ticker")}";
        throw new PriceFileException(
            place,
            $"Its prices are in several currencies: {Phrases.Some(examples)}.",
            $"Convert them to one currency, or {choice}."
        );
    }

    private static string? Preferred(IEnumerable<string> currencies) =>
        currencies.OrderBy(currency => !currency.All(char.IsAsciiLetter)).Select(Standard).FirstOrDefault();

    /// <summary>Those that disagree, if any do. A sign may stand for a code, so each kind is apart.</summary>
    private static IEnumerable<string>? Mixed(IEnumerable<string> currencies) =>
        currencies
            .GroupBy(currency => currency.All(char.IsAsciiLetter))
            .FirstOrDefault(kind => kind.DistinctBy(Standard).Count() > 1);

    private void Change(ReadOnlySpan<char> currency, string stock, int day)
    {
        if (firsts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(currency, out var known, out _))
        {
            latest = known;
        }
        else if (firsts.Count < MostKept && currency is not ("NA" or "N/A" or "#N/A" or "nan" or "NaN" or "null"))
        {
            latest = currency.ToString();
            firsts[latest] = (stock, day);
        }
        else
        {
            return;
        }

        latestStock = stock;
        uses.Add((stock, latest));
    }
}
