using System.Runtime.InteropServices;
using System.Text.Json;

namespace AssetPricing.Data.Tables;

/// <summary>
/// Splits a large JSON object that is nearly all one list of records into copies with a few records each, which take
/// little memory to parse.
/// </summary>
internal static class JsonBatches
{
    public const int Bytes = 1 << 20;

    /// <summary>Room for a service's notes around the list, and none for a second table of that kind.</summary>
    private const int MostWrapperBytes = 1 << 11;

    /// <summary>Null if the JSON is small, of another shape, or not valid.</summary>
    public static IEnumerable<byte[]>? Of(List<byte> json)
    {
        var cuts = json.Count > Bytes ? Cuts(CollectionsMarshal.AsSpan(json)) : null;
        byte[] Batch(int from, int to)
        {
            var all = CollectionsMarshal.AsSpan(json);
            return [.. all[..cuts[0]], .. all[from..to], .. all[cuts[^1]..]];
        }

        return cuts?.Zip(cuts.Skip(1), Batch);
    }

    /// <summary>Where each batch of records starts, and last where the list closes.</summary>
    private static List<int>? Cuts(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { AllowTrailingCommas = true });
        try
        {
            while (reader.Read() && reader.TokenStartIndex < MostWrapperBytes)
            {
                if (
                    reader.TokenType == JsonTokenType.StartArray
                    && Records(reader) is [_, .., var end] cuts
                    && json.Length - end < MostWrapperBytes
                )
                {
                    return cuts;
                }
            }
        }
        catch (JsonException)
        {
            // Parsing it whole will name the fault.
        }

        return null;
    }

    /// <summary>
    /// The cuts in the list that a copy of the reader is at. None if it holds more than flat records.
    /// </summary>
    private static List<int> Records(Utf8JsonReader reader)
    {
        List<int> cuts = [];
        var depth = reader.CurrentDepth;
        while (reader.Read() && reader.CurrentDepth > depth)
        {
            var isItem = reader.CurrentDepth == depth + 1;
            if (
                reader.TokenType == JsonTokenType.StartArray
                || (isItem && reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.EndObject))
            )
            {
                return [];
            }

            if (
                isItem
                && reader.TokenType == JsonTokenType.StartObject
                && (cuts.Count == 0 || reader.TokenStartIndex - cuts[^1] >= Bytes)
            )
            {
                cuts.Add((int)reader.TokenStartIndex);
            }
        }

        return [.. cuts, (int)reader.TokenStartIndex];
    }
}
