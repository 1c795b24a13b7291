namespace AssetPricing.Data.Rows;

/// <summary>
/// What was mended in each stock, and what may be wrong with it. A sentence is given once, with all its places, so a
/// stock of a panel gets the warnings that it would get alone.
/// </summary>
/// <param name="isPanel">Whether a place must name its stock.</param>
internal sealed class Findings(bool isPanel)
{
    /// <summary>Stands in a sentence for its places.</summary>
    public const string Places = "<places>";

    /// <summary>An answer depends on a doubt that holds this share of the market's variance or trading.</summary>
    private const double MaterialShare = 0.2;

    private readonly OrderedDictionary<string, List<string>> places = [];
    private readonly Dictionary<string, double> doubted = [];
    private double totalWeight;
    private double weight;

    /// <summary>The stock that the next findings are about.</summary>
    public string Stock { get; set; } = "";

    public IEnumerable<string> Warnings => places.Keys.Select(Warning);

    /// <summary>What the file cannot settle, if the answer depends on it.</summary>
    public string? Unsettled =>
        doubted.Values.Sum() > MaterialShare * totalWeight ? Warning(doubted.MaxBy(doubt => doubt.Value).Key) : null;

    /// <summary>Counts the stock in the market, by the value that it trades.</summary>
    public void Weigh(double valueTraded)
    {
        weight = isPanel ? valueTraded : 1;
        totalWeight += weight;
    }

    public void Note(string sentence, IEnumerable<int> days) => Note(sentence, days.Select(Phrases.Iso));

    public void Note(string sentence, IEnumerable<string> found)
    {
        foreach (var place in found)
        {
            places.Entry(sentence).Add(isPanel ? $"{place} ({Phrases.Quote(Stock)})" : place);
        }
    }

    /// <summary>Adds a sentence about the whole stock.</summary>
    public void Note(string sentence) => places.Entry(OfWholeStock(sentence)).Add(Phrases.Quote(Stock));

    /// <summary>Notes what the file cannot settle, with the share of the stock's figures that hangs on it.</summary>
    public void Doubt(string sentence, IEnumerable<string> found, double share)
    {
        Note(sentence, found);
        AddDoubt(sentence, share);
    }

    /// <summary>Notes a doubt about the whole stock.</summary>
    public void Doubt(string sentence)
    {
        Note(sentence);
        AddDoubt(OfWholeStock(sentence), share: 1);
    }

    private string OfWholeStock(string sentence) => isPanel ? $"{Places}: {sentence}" : sentence;

    private void AddDoubt(string sentence, double share)
    {
        if (share > 0)
        {
            doubted[sentence] = doubted.GetValueOrDefault(sentence) + (share * weight);
        }
    }

    private string Warning(string sentence) => sentence.Replace(Places, Phrases.Some(places[sentence]));
}
