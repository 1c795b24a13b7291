using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>The currencies of the rows that are kept, with the first row in each.</summary>
internal sealed class Currencies
{
    /// <summary>The others serve only as examples in a message.</summary>
    private const int MostKept = 20;

    /// <summary>Letter case counts, because GBp is pence and GBP pounds.</summary>
    private readonly Dictionary<string, (string Stock, int Day)> firsts = [];
    private string latest = "";

    /// <summary>The currency of the prices, if the rows state one. A code says more than a sign.</summary>
    public string? Stated =>
        firsts.Keys.OrderBy(currency => !currency.All(char.IsAsciiLetter)).Select(Standard).FirstOrDefault();

    /// <summary>A currency's code, where its sign or spelling has just one. Pence are GBp.</summary>
    public static string Standard(string currency) => Currency.recognise(currency)?.Value ?? currency.Trim();

    [MethodImpl(Hot.Inline)]
    public void Add(ReadOnlySpan<char> currency, string stock, int day)
    {
        if (!currency.IsEmpty && !currency.SequenceEqual(latest))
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
    }

    /// <summary>Refuses prices in several currencies. A sign may stand for a code, so each kind is apart.</summary>
    public void Check(string place)
    {
        var kinds = firsts.GroupBy(entry => entry.Key.All(char.IsAsciiLetter));
        if (kinds.FirstOrDefault(kind => kind.DistinctBy(entry => Standard(entry.Key)).Count() > 1) is not { } mixed)
        {
            return;
        }

        static string Example(string currency, string stock, int day)
        {
            var owner = stock.Length > 0 ? $" for {Phrases.Quote(stock)}" : "";
            return $"{Phrases.Quote(currency)}{owner} on {Phrases.Iso(day)}";
        }

        var examples = mixed.Select(entry => Example(entry.Key, entry.Value.Stock, entry.Value.Day));
        var isOneStock = mixed.DistinctBy(entry => entry.Value.Stock).Count() == 1;
        var choice = isOneStock
            ? "keep to one with --from and --to"
            : $"pick one stock with {Phrases.Option("ticker")}";
        throw new PriceFileException(
            place,
            $"Its prices are in several currencies: {Phrases.Some(examples)}.",
            $"Convert them to one currency, or {choice}."
        );
    }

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
    }
}
