using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace AssetPricing.Data.Tables;

/// <summary>
/// Cuts JSON into pieces that are parsed one at a time, so that a long list or JSON lines need little memory. A piece
/// is an outermost value, or an item of an outermost list of objects or lists.
/// </summary>
internal sealed class JsonValues(string name, long length)
{
    private const int BufferBytes = 1 << 16;
    private const string Remedy = "Download or export it again.";

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true };

    private readonly List<byte> piece = [];
    private int line = 1;
    private int firstLine;
    private int depth;
    private bool inList;
    private bool inText;
    private bool escaped;

    /// <summary>The sign after the slash that opened a comment, while within one.</summary>
    private char comment;
    private byte previous;

    /// <summary>The pieces of a stream, which stays open. Each is valid until the next is read.</summary>
    public static IEnumerable<JsonElement> In(string name, Stream stream, Encoding encoding)
    {
        var cutter = new JsonValues(name, stream.Length);
        var buffer = new byte[BufferBytes];
        using var text = Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8, leaveOpen: true);
        for (int count; (count = text.Read(buffer)) > 0; )
        {
            for (var i = 0; i < count; i++)
            {
                if (!cutter.Take(buffer[i]))
                {
                    continue;
                }

                foreach (var part in cutter.Parts())
                {
                    using var document = cutter.Parse(part);
                    yield return document.RootElement;
                }

                cutter.piece.Clear();
            }
        }

        if (cutter.depth > 0 || cutter.inList)
        {
            throw new PriceFileException(name, "The JSON ends early.", Remedy);
        }
    }

    /// <summary>Takes the next byte. True if it ends a piece.</summary>
    private bool Take(byte next)
    {
        line += next == '\n' ? 1 : 0;
        if ((!inText && IsInComment(next)) || (depth == 0 && !Opens((char)next)))
        {
            return false;
        }

        if (piece.Count >= Limits.JsonValueBytes)
        {
            throw TooLarge(Limits.JsonValueBytes);
        }

        // Room for all of a long piece at once saves its copies.
        if (piece.Count == JsonBatches.Bytes)
        {
            piece.EnsureCapacity((int)Math.Min(length, Limits.JsonValueBytes));
        }

        piece.Add(next);
        if (inText)
        {
            inText = escaped || next != '"';
            escaped = !escaped && next == '\\';
            return false;
        }

        return TakeOutsideText((char)next);
    }

    private bool IsInComment(byte next)
    {
        var (before, wasOpen) = (previous, comment != 0);
        previous = next;
        if (wasOpen)
        {
            var ends = comment == '/' ? next == '\n' : before == '*' && next == '/';
            (comment, previous) = ends ? (default, default) : (comment, previous);
        }
        else if (before == '/')
        {
            comment = next is (byte)'/' or (byte)'*' ? (char)next : throw Invalid(line, "A slash opens no comment.");
            previous = 0;
        }

        return next != '\n' && (wasOpen || next == '/' || before == '/');
    }

    private bool TakeOutsideText(char next)
    {
        switch (next)
        {
            case '"':
                inText = true;
                break;
            case '{' or '[' when depth == 1 && !inList && Piece[..^1].TrimEnd(" \t\r\n"u8) is [(byte)'[']:
                inList = true;
                firstLine = line;
                piece.RemoveRange(0, piece.Count - 1);
                break;
            case '{' or '[':
                depth++;
                break;
            case '}' or ']':
                return --depth == 0;
            case 'N' or 'y':
                // Python writes these for numbers that JSON lacks.
                Nullify("NaN"u8);
                Nullify("-Infinity"u8);
                Nullify("Infinity"u8);
                break;
        }

        return false;
    }

    private ReadOnlySpan<byte> Piece => CollectionsMarshal.AsSpan(piece);

    private void Nullify(ReadOnlySpan<byte> word)
    {
        if (Piece.EndsWith(word))
        {
            piece.RemoveRange(piece.Count - word.Length, word.Length);
            piece.AddRange("null"u8);
        }
    }

    /// <summary>Takes a byte between pieces. True if it starts one.</summary>
    private bool Opens(char next)
    {
        switch (next)
        {
            case '{' or '[':
                firstLine = line;
                return true;
            case ']' when inList:
                inList = false;
                return false;
            // The last three are the bytes of a byte-order mark.
            case ' ' or '\t' or '\r' or '\n' or ',' or '\u00EF' or '\u00BB' or '\u00BF':
                return false;
            default:
                throw Invalid(line, "A value stands outside any object or row.");
        }
    }

    private PriceFileException TooLarge(int limit) =>
        new(
            name,
            $"One JSON value is larger than {Limits.Show(limit)}, "
                + $"the limit with {Limits.Show(Limits.Memory)} of memory.",
            "Save it as a list of records, JSON lines, Parquet or CSV."
        );

    private IEnumerable<byte[]> Parts() =>
        JsonBatches.Of(piece)
        ?? (
            piece.Count <= Limits.ParsedJsonBytes
                ?
                [
                    [.. piece],
                ]
                : throw TooLarge(Limits.ParsedJsonBytes)
        );

    private JsonDocument Parse(byte[] part)
    {
        try
        {
            return JsonDocument.Parse(part, Lenient);
        }
        catch (JsonException error)
        {
            throw Invalid(firstLine + (error.LineNumber ?? 0), error.Message.Split(" LineNumber")[0]);
        }
    }

    private PriceFileException Invalid(long at, string cause) =>
        new(
            $"{name}, line {at}",
            $"It is not valid JSON: {string.Concat(cause.Where(c => !char.IsControl(c)))}",
            Remedy
        );
}
