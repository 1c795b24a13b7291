using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace AssetPricing.Data.Tables;

/// <summary>
/// Parses JSON a piece at a time, so that a long list or JSON lines need little more memory than their text. A piece is
/// an outermost value, or an item of an outermost list of objects or lists.
/// </summary>
internal sealed partial class JsonValues(string name, byte[] json)
{
    private JsonReaderState state = new(
        new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        }
    );

    private int position;

    /// <summary>The rest of a stream in UTF-8, with null for the numbers that Python writes and JSON lacks.</summary>
    public static byte[] Load(string name, Stream stream, Encoding encoding)
    {
        if (stream.Length > Limits.JsonBytes)
        {
            throw new PriceFileException(
                name,
                $"It is JSON of more than {Limits.Show(Limits.JsonBytes)}, "
                    + $"the limit with {Limits.Show(Limits.Memory)} of memory.",
                "Save it as Parquet or CSV, or split it into a folder of files."
            );
        }

        using var text = new StreamReader(stream, encoding, leaveOpen: true);
        return Encoding.UTF8.GetBytes(NotFinite().Replace(text.ReadToEnd().Replace("\uFEFF", ""), "null"));
    }

    /// <summary>The pieces. Each is valid until the next is read.</summary>
    public IEnumerable<JsonElement> Pieces()
    {
        while (Next() is { } piece)
        {
            using (piece)
            {
                yield return piece.RootElement;
            }
        }
    }

    [GeneratedRegex(@"(?<=[:,\[]\s*)(NaN|-?Infinity)(?=\s*[,\]}])")]
    private static partial Regex NotFinite();

    /// <summary>Whether a copy of the reader is at an outermost list of objects or lists.</summary>
    private static bool OpensPieces(Utf8JsonReader reader) =>
        reader is { TokenType: JsonTokenType.StartArray, CurrentDepth: 0 }
        && reader.Read()
        && reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray;

    private JsonDocument? Next()
    {
        var reader = new Utf8JsonReader(json.AsSpan(position), isFinalBlock: true, state);
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType != JsonTokenType.EndArray && !OpensPieces(reader))
                {
                    var piece = JsonDocument.ParseValue(ref reader);
                    (position, state) = (position + (int)reader.BytesConsumed, reader.CurrentState);
                    return piece;
                }
            }

            return null;
        }
        catch (JsonException error)
        {
            var cause = string.Concat(error.Message.Split(" LineNumber")[0].Where(letter => !char.IsControl(letter)));
            throw new PriceFileException(
                $"{name}, line {error.LineNumber + 1}",
                $"It is not valid JSON, or it ends early: {cause}",
                "Download or export it again."
            );
        }
    }
}
