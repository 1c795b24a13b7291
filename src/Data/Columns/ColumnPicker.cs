using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>Chooses a column by the user's options, by the headings and, failing both, by the contents.</summary>
internal sealed class ColumnPicker(string place, Header header)
{
    // Added to a name's rank. Each outweighs the ranks and the penalties before it.
    private const int TimePenalty = 5;
    private const int QualifierPenalty = 10;
    private const int EmptyPenalty = 100;

    /// <summary>All the columns of an ordinary export, but not of a wide panel.</summary>
    private const int ListedColumns = 20;

    private IEnumerable<string> QuotedNames => header.Columns.Select(column => Phrases.Quote(column.Name));

    public string Available =>
        header.Named
            ? $"Its columns are {Phrases.Some(QuotedNames, ListedColumns)}."
            : $"It has {header.Columns.Count} columns and no headings, so number them from 1.";

    /// <summary>The columns that an option's value names, by the strictest reading that finds any.</summary>
    public static List<Column> Matching(List<Column> columns, string name)
    {
        var key = Vocabulary.Key(name);
        Predicate<Column>[] readings =
        [
            column => column.Name == name,
            column => key.Length > 0 && Vocabulary.Key(column.Name) == key,
            column => $"{column.Index + 1}" == name,
            column => column.Stock.Length > 0 && column.Meaning?.Key == key,
        ];
        return readings.Select(columns.FindAll).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    /// <summary>The column that an option names. Null for "none".</summary>
    public Column? Named(List<Column> columns, string name, string option)
    {
        var column = Matching(columns, name).FirstOrDefault();
        if (column is null && !name.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            var cause = $"It has no column {Phrases.Quote(name)}, which {Phrases.Option(option)} names.";
            throw new PriceFileException(place, cause, Available);
        }

        return column;
    }

    public Column Date(ReadOptions options)
    {
        var dates = new DateColumn(place, options.DateFormat);
        bool MostlyDates(Column column, bool serials) =>
            2 * header.Sample.Count(row => dates.IsDate(column.TextIn(row), serials)) > header.Sample.Count;

        var named = header
            .Columns.Where(column => column.Role is Role.Date or Role.Time)
            .OrderBy(column => Preference(column) + (column.Meaning!.Role == Role.Time ? TimePenalty : 0))
            .ToList();
        if (options.DateColumn is { } stated)
        {
            return Named(header.Columns, stated, "date-column") ?? throw NoDate(named);
        }

        var unnamed = header
            .Columns.Take(DataRows.DateSearchWidth)
            .Where(column => column.Index == 0 || column.Meaning is null);
        return named.Find(column => MostlyDates(column, serials: false))
            ?? named.Find(column => column.Meaning!.Key != "index" && MostlyDates(column, serials: true))
            ?? unnamed.FirstOrDefault(column => MostlyDates(column, serials: false))
            ?? throw NoDate(named);
    }

    public bool HasNumbers(Column column) => header.Sample.Any(row => column.NumberIn(row).IsNumber);

    /// <summary>
    /// The best-named column that is not empty. Two equally good ones with different contents need the user's word.
    /// </summary>
    public Column? Best(IEnumerable<Column> candidates, string option)
    {
        var ranks = candidates.GroupBy(column => Preference(column) + (HasNumbers(column) ? 0 : EmptyPenalty));
        if (ranks.MinBy(rank => rank.Key) is not { } tied)
        {
            return null;
        }

        var best = tied.First();
        if (tied.FirstOrDefault(other => other.Meaning?.Key == best.Meaning?.Key && Differ(other, best)) is { } rival)
        {
            throw new PriceFileException(
                place,
                $"Columns {best.Index + 1} ({Phrases.Quote(best.Name)}) "
                    + $"and {rival.Index + 1} ({Phrases.Quote(rival.Name)}) are named alike but differ.",
                $"Pick one by its number with {Phrases.Option(option)}."
            );
        }

        return best;
    }

    public PriceFileException SeveralPrices(IEnumerable<Column> prices) =>
        new(
            place,
            "Several columns are named like a closing price: "
                + $"{Phrases.Some(prices.Select(price => Phrases.Quote(price.Name)))}.",
            $"Pick one with {Phrases.Option("price-column")}."
        );

    /// <param name="ticker">The stock that was asked for, if any.</param>
    public PriceFileException NoPrice(string? ticker) =>
        new(
            place,
            $"No column is named like a closing price{(ticker is null ? "" : $", or {Phrases.Quote(ticker)}")}.",
            $"Name it with {Phrases.Option("price-column")}"
                + $"{(ticker is null ? $", or with {Phrases.Option("ticker")} if each is a stock" : "")}. {Available}"
        );

    /// <summary>Lower is better: a bare name, then its rank.</summary>
    private static int Preference(Column column) =>
        column.Meaning switch
        {
            null => 0,
            { Qualifier: "" } bare => bare.Rank,
            var qualified => qualified.Rank + QualifierPenalty,
        };

    private bool Differ(Column one, Column other) => header.Sample.Any(row => one.TextIn(row) != other.TextIn(row));

    private PriceFileException NoDate(List<Column> named)
    {
        var cause = "No column holds dates.";
        if (named is [var likeliest, ..])
        {
            var cell = Phrases.Quote(likeliest.TextIn(header.Sample[0]));
            cause = $"{cell} in column {Phrases.Quote(likeliest.Name)} is not a date in a known spelling.";
        }

        var remedy = $"Give {Phrases.Option("date-column")} or {Phrases.Option("date-format")}. {Available}";
        return new PriceFileException(place, cause, remedy) { Lack = Lack.Dates };
    }
}
