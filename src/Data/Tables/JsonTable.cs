using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Tables;

/// <summary>Rows of JSON as a table, below a row of all their names. A line is a row's number.</summary>
internal sealed class JsonTable : Table
{
    /// <summary>Ten fields for each of 10,000 stocks. More names than that are values, and no headings.</summary>
    private const int MostColumns = 100_000;

    private readonly Survey survey;
    private readonly IEnumerator<List<JsonField>> rows;
    private readonly Dictionary<int, string> cells = [];

    private JsonTable(Survey survey, IEnumerable<List<JsonField>> rows)
    {
        this.survey = survey;
        this.rows = rows.GetEnumerator();
        Line = survey.HasNames ? -1 : 0;
    }

    public override int Width => survey.Order.Length;

    public override ReadOnlySpan<char> this[int column] =>
        column < 0 || column >= Width ? [] : Trimmed(Cell(survey.Order[column]));

    /// <summary>Goes through all the rows once, because any of them may add a column.</summary>
    public static Sheet Sheet(string name, Func<IEnumerable<List<JsonField>>> read)
    {
        var survey = new Survey(name, read());
        using var table = new JsonTable(survey, read());
        return new Sheet(name, () => new JsonTable(survey, read()), table.Head(), null, "JSON");
    }

    public override bool Next()
    {
        if (++Line == 0)
        {
            return true;
        }

        cells.Clear();
        var more = rows.MoveNext();
        foreach (var (place, text) in more ? survey.Place(rows.Current) : [])
        {
            cells[place] = text;
        }

        return more;
    }

    public override void Dispose() => rows.Dispose();

    private string Cell(int place)
    {
        if (Line == 0)
        {
            return survey.Names[place];
        }

        var text = cells.GetValueOrDefault(place, "");
        return survey.Times[place]?.Read(text) is { } time ? TypedCells.Instant(time) : text;
    }

    /// <summary>The columns of all the rows.</summary>
    private sealed class Survey
    {
        /// <summary>The keys of Polygon, Alpaca and Finnhub.</summary>
        private static readonly Dictionary<string, string> Abbreviations = new()
        {
            ["t"] = "timestamp",
            ["T"] = "ticker",
            ["o"] = "open",
            ["h"] = "high",
            ["l"] = "low",
            ["c"] = "close",
            ["v"] = "volume",
        };

        private readonly string file;
        private readonly Dictionary<(string? Name, int Repeat), int> places = [];
        private readonly Dictionary<string, int> repeats = [];

        public Survey(string file, IEnumerable<List<JsonField>> rows)
        {
            this.file = file;
            var indexIsDated = false;
            foreach (var (place, text) in rows.SelectMany(Place))
            {
                Times[place]?.Add(text);
                indexIsDated = indexIsDated || (Names[place] == TypedCells.Index && JsonCells.IsDate(text));
            }

            HasNames = places.Keys.All(key => key.Name is not null);
            // Row numbers could pass for prices.
            Order = [.. TypedCells.Order(Names).Where(place => indexIsDated || Names[place] != TypedCells.Index)];
        }

        public List<string> Names { get; } = [];

        /// <summary>For each column that is named like dates, the unit that they have if they are numbers.</summary>
        public List<UnixTimes?> Times { get; } = [];

        public bool HasNames { get; }

        public int[] Order { get; }

        /// <summary>The column of each cell. A name that repeats in a row has a column for each time.</summary>
        public IEnumerable<(int Place, string Text)> Place(List<JsonField> row)
        {
            repeats.Clear();
            foreach (var (name, text) in row)
            {
                var repeat = repeats[name ?? ""] = repeats.GetValueOrDefault(name ?? "") + 1;
                if (!places.TryGetValue((name, repeat), out var place))
                {
                    place = places[(name, repeat)] = Add(Abbreviations.GetValueOrDefault(name ?? "") ?? name ?? "");
                }

                yield return (place, text);
            }
        }

        private int Add(string name)
        {
            if (Names.Count == MostColumns)
            {
                var cause = $"Its rows have more than {MostColumns} different keys.";
                throw new PriceFileException(file, cause, "Save it with a record for each stock and date.");
            }

            Names.Add(name);
            Times.Add(TypedCells.NamesDates(name) ? new UnixTimes() : null);
            return Names.Count - 1;
        }
    }
}
