namespace AssetPricing.Data.Readers;

/// <summary>The notes on columns from one or many files. Each is given once, with the files that it is about.</summary>
internal sealed class ColumnNotes
{
    /// <summary>Enough for any one file, and few enough to read when each file of a folder has its own.</summary>
    private const int MostShown = 12;
    private readonly OrderedDictionary<string, List<string>> files = [];

    /// <summary>Only a file of a folder, or a stock of a panel, has a name.</summary>
    public void Add(string name, IEnumerable<string> notes)
    {
        foreach (var note in notes.Distinct())
        {
            files.Entry(note).AddRange(name.Length > 0 ? [Phrases.Quote(name)] : []);
        }
    }

    public IEnumerable<string> Warnings()
    {
        foreach (var (note, names) in files.Take(MostShown))
        {
            yield return names.Count == 0 ? note : $"{Phrases.Some(names)}: {note}";
        }

        var others = files.Values.Skip(MostShown).SelectMany(names => names).Distinct().ToList();
        if (others.Count > 0)
        {
            yield return $"There are more such warnings for {Phrases.Some(others)}. See each with --ticker.";
        }
    }
}
