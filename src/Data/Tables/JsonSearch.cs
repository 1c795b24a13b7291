using System.Text.Json;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Tables;

/// <summary>Finds the tables of prices inside whatever a service wraps them in.</summary>
internal static class JsonSearch
{
    /// <summary>A table may open with headings, empty rows or Unix times too near 1970 to look like any.</summary>
    private const int TriedRows = Limits.HeadRows;

    private const string Ticker = "ticker";

    /// <summary>The rows in a piece of JSON: those of its best tables, or else the piece itself.</summary>
    public static IEnumerable<List<JsonField>> Rows(JsonElement piece)
    {
        var parts = piece.Items().Take(1).Concat(piece.Members().Select(member => member.Value));
        var isFlat = parts.All(JsonCells.IsPlain) && !JsonShapes.IsKeyed(piece);
        var tables = isFlat ? [] : Tables(piece, default, "", []).ToList();
        if (tables.Exists(table => table.NamesPrice))
        {
            tables.RemoveAll(table => !table.NamesPrice);
        }
        else if (tables.Count == 0 || IsRecord(piece))
        {
            return [JsonCells.Row(piece)];
        }

        if (tables.Count > 1 && tables.Exists(table => table.Rows.First() is [{ Name: null }, ..]))
        {
            var keys = Phrases.Some(tables.Select(table => Phrases.Quote(table.Key)));
            throw new InvalidDataException($"It holds several tables without headings: {keys}.");
        }

        return tables.SelectMany(table => Labelled(table, isAlone: tables.Count == 1));
    }

    private static bool IsRecord(JsonElement value)
    {
        var plain = value.Members().Where(member => member.Value.IsPlain());
        var own = plain.Select(member => new JsonField(member.Name, member.Value.Text())).ToList();
        return JsonCells.IsDated(own) && JsonCells.NamesPrice(own);
    }

    private static IEnumerable<Found> Tables(JsonElement value, JsonElement parent, string key, List<JsonField> labels)
    {
        if (value.IsPlain())
        {
            return [];
        }

        labels = [.. Labels(value).Concat(labels).DistinctBy(label => label.Name)];
        // A list of wrappers is no table, whatever dates and numbers stand beside their tables.
        var first = value.Items().FirstOrDefault();
        var inFirst = Tables(first, default, key, labels).ToList();
        var wraps = inFirst.Exists(table => table.NamesPrice);
        var rows = wraps ? [] : JsonShapes.Rows(value, parent);
        var own = rows.Take(TriedRows).FirstOrDefault(JsonCells.IsDated) is { } dated
            ? new Found(key, labels, rows, JsonCells.NamesPrice(dated))
            : null;
        if (own is { NamesPrice: true } || (own is not null && value.IsList()))
        {
            return [own];
        }

        List<Found> inner =
        [
            .. value.Members().SelectMany(member => Tables(member.Value, value, member.Name, labels)),
            .. inFirst,
            .. value.Items().Skip(1).SelectMany(item => Tables(item, default, key, labels)),
        ];
        return own is null || inner.Exists(table => table.NamesPrice) ? inner : [own];
    }

    /// <summary>
    /// The ticker, the currency and the time zone that a wrapper states for the tables in it, the best first.
    /// </summary>
    private static IEnumerable<JsonField> Labels(JsonElement wrapper)
    {
        var notes = wrapper
            .Members()
            .Where(member => member.Name.StartsWith("meta", StringComparison.OrdinalIgnoreCase));
        var fields = wrapper.At("schema").At("fields").Items();
        var members = notes.Select(note => note.Value).Concat(fields).Prepend(wrapper).SelectMany(JsonCells.Members);
        return from member in members
            where member.Value.IsPlain() && member.Value.Text().Length > 0
            // Alpha Vantage numbers its keys, as in "2. Symbol".
            let name = string.Concat(member.Name.Where(char.IsLetter)).ToLowerInvariant()
            let meaning = ColumnNames.Find(name)
            where name is Ticker or "symbol" or "currency" || meaning?.Role == Role.Zone
            orderby meaning!.Role == Role.Zone ? meaning.Rank : 0
            let heading = meaning.Role switch
            {
                Role.Zone => "timezone",
                Role.Ticker => Ticker,
                _ => name,
            }
            select new JsonField(heading, member.Value.Text());
    }

    /// <summary>A table's rows with the labels that they lack. One table of several is named by its key.</summary>
    private static IEnumerable<List<JsonField>> Labelled(Found table, bool isAlone)
    {
        List<JsonField> labels = isAlone ? table.Labels : [.. table.Labels, new JsonField(Ticker, table.Key)];
        List<JsonField>? lacking = null;
        foreach (var row in table.Rows)
        {
            lacking ??= [.. labels.DistinctBy(label => label.Name).Where(label => Lacks(row, label))];
            yield return row is [{ Name: null }, ..] ? row : [.. row, .. lacking];
        }
    }

    private static bool Lacks(List<JsonField> row, JsonField label) =>
        !row.Exists(field =>
            Vocabulary.Key(field.Name ?? "") == label.Name
            || (label.Name == Ticker && Vocabulary.RoleOf(field.Name ?? "") == Role.Ticker)
        );

    private sealed record Found(string Key, List<JsonField> Labels, IEnumerable<List<JsonField>> Rows, bool NamesPrice);
}
