using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Headings;

/// <summary>Headings that mean the same.</summary>
/// <param name="Role">What their columns hold.</param>
/// <param name="Rank">Lower is preferred. Zero is an adjusted price or volume.</param>
/// <param name="Keys">The headings, without spaces or punctuation, and separated by spaces.</param>
/// <param name="Multiplier">The unit of their columns.</param>
internal sealed record Synonyms(Role Role, int Rank, string Keys, double Multiplier = 1)
{
    public IEnumerable<Meaning> Meanings(Vendor? vendor) =>
        Letters.Fold(Keys).Split(' ').Select(key => new Meaning(Role, Rank, key, "", Multiplier) { Vendor = vendor });
}

/// <summary>Which codes in a column mark a row as no trading day of a stock.</summary>
/// <param name="Reason">What such a row is.</param>
/// <param name="Codes">The codes.</param>
/// <param name="AllBut">Whether it is all other codes instead, in a table that has any of these.</param>
internal sealed record RowCodes(string Reason, string[] Codes, bool AllBut = false)
{
    public bool Lists(ReadOnlySpan<char> cell) => Letters.IsAmong(cell, Codes);

    public bool Marks(ReadOnlySpan<char> cell) => !cell.IsEmpty && Lists(cell) != AllBut;
}

/// <summary>
/// What is known of one vendor's files. A convention holds for the columns that bear one of the vendor's names.
/// </summary>
internal sealed record Vendor(string Name)
{
    /// <summary>Headings that are the vendor's wherever they stand.</summary>
    public Synonyms[] Names { get; init; } = [];

    /// <summary>Sets of headings, separated by spaces. A table that has a whole set is in this layout.</summary>
    public string[] Layouts { get; init; } = [];

    /// <summary>Headings that have this meaning only in one of the layouts.</summary>
    public Synonyms[] LayoutNames { get; init; } = [];

    /// <summary>The order of day and month, where the dates do not show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether a minus sign on a price is only a flag.</summary>
    public bool FlagsPricesWithMinus { get; init; }

    /// <summary>The shares in one unit of volume, where the vendor states that.</summary>
    public double? VolumeUnit { get; init; }

    /// <summary>Whether the same headings also stand over single shares, so that the money must decide.</summary>
    public bool UnitVaries { get; init; }

    /// <summary>Whether one cumulative factor is meant for prices and shares alike.</summary>
    public bool HasOneFactor { get; init; }

    /// <summary>Whether a split is written as old shares for one new, as 0.5 for two for one.</summary>
    public bool InvertsSplits { get; init; }

    /// <summary>Whether a split is written as the shares that are added to one, as 1 for two for one.</summary>
    public bool CountsAddedShares { get; init; }

    /// <summary>Whether its share counts are as they were then, beside prices that are adjusted for splits.</summary>
    public bool CountsAreRaw { get; init; }

    /// <summary>The codes of the rows that are dropped.</summary>
    public RowCodes? Dropped { get; init; }

    /// <summary>What the vendor writes before a ticker, and users leave out.</summary>
    public string[] TickerPrefixes { get; init; } = [];

    /// <summary>What the vendor writes after a ticker, and users leave out.</summary>
    public string[] TickerSuffixes { get; init; } = [];

    /// <summary>The new shares for one old, from a split as the vendor writes it.</summary>
    public double NewSharesForOne(double stated) => InvertsSplits ? 1 / stated : stated + (CountsAddedShares ? 1 : 0);

    /// <summary>The meaning of each heading that the layouts give one.</summary>
    public Dictionary<string, Meaning> LayoutMeanings() =>
        LayoutNames.SelectMany(names => names.Meanings(this)).ToDictionary(meaning => meaning.Key);
}
