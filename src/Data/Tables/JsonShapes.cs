using System.Text.Json;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Tables;

/// <summary>The ways in which one JSON value lays out a table.</summary>
internal static class JsonShapes
{
    /// <summary>Where pandas, Nasdaq Data Link and Tushare name the cells of rows that are plain lists.</summary>
    private static readonly string[] HeadingKeys = ["columns", "column_names", "fields", "headers", "header"];

    /// <summary>
    /// The rows of a value that is a table, or none. Its parent may name its columns and index its rows.
    /// </summary>
    public static IEnumerable<List<JsonField>> Rows(JsonElement value, JsonElement parent)
    {
        if (value.IsList())
        {
            var holdsLists = value.Items().FirstOrDefault().IsList();
            return holdsLists ? Lists(value, parent) : value.Items().Where(JsonCells.IsObject).Select(JsonCells.Row);
        }

        if (value.Members().Any(member => IsColumn(member.Value)))
        {
            return KeyedColumns(value);
        }

        return IsKeyed(value) ? value.Members().Select(KeyedRow) : ListedColumns(value);
    }

    /// <summary>Whether the keys of an object are dates or row numbers.</summary>
    public static bool IsKeyed(JsonElement value) =>
        value.Members().Take(1).Any(member => JsonCells.IsIndex(member.Name));

    private static bool IsColumn(JsonElement value) => IsKeyed(value) && value.Members().First().Value.IsPlain();

    private static bool IsListedColumn(JsonElement value) => value.Items().Take(1).Any(JsonCells.IsPlain);

    /// <summary>pandas' "index" and Alpha Vantage: a row, or a lone value, under each date.</summary>
    private static List<JsonField> KeyedRow(JsonProperty member)
    {
        var row = member.Value.IsPlain() ? [new JsonField("value", member.Value.Text())] : JsonCells.Row(member.Value);
        var index = JsonCells.Index(JsonCells.Levels(member.Name));
        return member.Value.IsList() ? [new JsonField(null, member.Name), .. row] : [.. index, .. row];
    }

    /// <summary>pandas' "columns": under each heading, a value for each date or row number.</summary>
    private static IEnumerable<List<JsonField>> KeyedColumns(JsonElement value)
    {
        var rows = new OrderedDictionary<string, List<JsonField>>();
        foreach (var column in value.Members().Where(member => IsColumn(member.Value)))
        {
            var name = column.Name;
            foreach (var cell in column.Value.Members())
            {
                if (!rows.TryGetValue(cell.Name, out var row))
                {
                    row = JsonCells.Index(JsonCells.Levels(cell.Name));
                    rows.Add(cell.Name, row);
                }

                row.Add(new JsonField(name, cell.Value.Text()));
            }
        }

        return rows.Values;
    }

    /// <summary>pandas' "split" and "values", Nasdaq Data Link and exchanges: each row is a list.</summary>
    private static IEnumerable<List<JsonField>> Lists(JsonElement value, JsonElement parent)
    {
        var names = HeadingKeys.SelectMany(key => parent.At(key).Items()).Select(Heading).ToList();
        var index = parent.At(TypedCells.Index).Items().ToList();
        if (index.Count > 0 && index.Count != value.GetArrayLength() && names.Count == value[0].GetArrayLength())
        {
            throw new InvalidDataException("Its index and its rows differ in number.");
        }

        List<JsonField> Named(JsonElement item, int place)
        {
            var row = JsonCells.Row(item);
            if (names.Count == 0)
            {
                return row;
            }

            // An index of several levels is a list, as of a date and a ticker.
            var label = index.ElementAtOrDefault(place);
            var levels = (label.IsList() ? label.Items() : [label]).Select(level => level.Text()).ToList();
            return
            [
                .. JsonCells.Index(levels.FindAll(level => level.Length > 0)),
                .. row.Select((field, i) => field with { Name = names.ElementAtOrDefault(i) ?? "" }),
            ];
        }

        var fits = names.Count == 0 || names.Count == value[0].GetArrayLength();
        return fits ? value.Items().Select(Named) : [];
    }

    /// <summary>A name, an object with one, or the levels of a pandas heading.</summary>
    private static string Heading(JsonElement name) =>
        name.ValueKind switch
        {
            JsonValueKind.Object => name.At("name").Text(),
            JsonValueKind.Array => string.Join(' ', name.Items().Select(level => level.Text())).Trim(),
            _ => name.Text(),
        };

    /// <summary>Yahoo's chart and Finnhub: a list of dates, with a list for each column beside or below it.</summary>
    private static IEnumerable<List<JsonField>> ListedColumns(JsonElement value)
    {
        bool HoldsDates(JsonProperty member) =>
            IsListedColumn(member.Value) && (member.Name == "t" || TypedCells.NamesDates(member.Name));

        if (value.Members().Where(HoldsDates).Take(1).ToList() is not [var dates])
        {
            yield break;
        }

        var count = dates.Value.GetArrayLength();
        var all = ListsBelow(value).Select(list => (list.Name, Cells: list.Value.Items().ToList())).ToList();
        bool IsUsed(string name) => name is "c" or "v" || Vocabulary.RoleOf(name) is Role.Price or Role.Volume;
        if (all.Find(list => list.Cells.Count != count && IsUsed(list.Name)).Name is { } uneven)
        {
            throw new InvalidDataException(
                $"The lists {Phrases.Quote(uneven)} and {Phrases.Quote(dates.Name)} differ in length."
            );
        }

        var columns = all.FindAll(list => list.Cells.Count == count);
        if (columns is [(TypedCells.Index, _), ("data", var values)])
        {
            // A pandas series, whose "data" would be taken for the Italian word for a date.
            columns[1] = ("value", values);
        }

        for (var i = 0; i < count; i++)
        {
            yield return columns.ConvertAll(column => new JsonField(column.Name, column.Cells[i].Text()));
        }
    }

    private static IEnumerable<JsonProperty> ListsBelow(JsonElement value) =>
        value is { ValueKind: JsonValueKind.Array } && value.GetArrayLength() == 1
            ? ListsBelow(value[0])
            : value.Members().SelectMany(member => IsListedColumn(member.Value) ? [member] : ListsBelow(member.Value));
}
