using System.Text;
using System.Text.Unicode;

namespace AssetPricing.Data.Tables;

/// <summary>Finds the encoding of a text file, and opens it as a table.</summary>
internal static class TextSniffer
{
    /// <summary>Some thousands of rows, so that an accent well below the headings is seen too.</summary>
    private const int SampleBytes = 1 << 18;
    private const int BufferBytes = 1 << 15;

    /// <summary>Some tens of rows, which is ample to show the zero bytes of UTF-16.</summary>
    private const int Utf16SampleBytes = 2000;

    /// <summary>
    /// In UTF-16 every second byte of ASCII is zero. One in six allows for headings in other scripts.
    /// </summary>
    private const int BytesPerZero = 6;

    /// <summary>Binary data has zeros on both sides of its byte pairs, and UTF-16 far more on one.</summary>
    private const int ZeroImbalance = 4;

    private static readonly string[] Markup = ["<html", "<table", "<?xml"];

    /// <summary>The Unicode encoding that bytes mark or fit, if there is one.</summary>
    public static Encoding? Unicode(ReadOnlySpan<byte> bytes, bool complete) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => UnmarkedUtf16(bytes) ?? UnmarkedUtf8(bytes, complete),
        };

    public static Sheet Sniff(Source source, ReadOptions options)
    {
        var bytes = source.Head(SampleBytes);
        var complete = bytes.Length == source.Length;
        var encoding = CodePages.Named(options.Encoding) ?? Unicode(bytes, complete) ?? CodePages.Best(bytes);
        var sample = encoding.GetString(bytes).TrimStart('\uFEFF');
        RefuseUnlessTable(source.Name, sample);
        if (JsonFile.Opens(sample))
        {
            return JsonFile.Sheet(source, encoding, sample);
        }

        TextReader Open() => new StreamReader(source.Rewind(), encoding, bufferSize: BufferBytes, leaveOpen: true);
        return Separators.Split(source.Name, Open, sample, options, separator => Form(encoding, separator));
    }

    private static string Form(Encoding encoding, char separator)
    {
        var shown = separator == '\t' ? "tabs" : $"'{separator}'";
        return $"{encoding.WebName} text, separated by {shown}";
    }

    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        var length = Math.Min(bytes.Length, Utf16SampleBytes);
        var evenZeros = 0;
        var oddZeros = 0;
        for (var i = 0; i + 1 < length; i += 2)
        {
            evenZeros += bytes[i] == 0 ? 1 : 0;
            oddZeros += bytes[i + 1] == 0 ? 1 : 0;
        }

        bool Prevail(int zeros, int others) => zeros > length / BytesPerZero && others < zeros / ZeroImbalance;
        if (Prevail(oddZeros, evenZeros))
        {
            return Encoding.Unicode;
        }

        return Prevail(evenZeros, oddZeros) ? Encoding.BigEndianUnicode : null;
    }

    private static Encoding? UnmarkedUtf8(ReadOnlySpan<byte> bytes, bool complete)
    {
        if (!complete)
        {
            // A sample may end inside a character.
            var lastAscii = bytes.LastIndexOfAnyInRange((byte)0, (byte)0x7F);
            bytes = bytes[..(lastAscii + 1)];
        }

        return Utf8.IsValid(bytes) ? Encoding.UTF8 : null;
    }

    private static void RefuseUnlessTable(string name, string sample)
    {
        if (string.IsNullOrWhiteSpace(sample))
        {
            throw new PriceFileException(name, "It is empty.", "Export or download it again.") { Lack = Lack.Rows };
        }

        if (sample.TrimEnd('\0').Contains('\0'))
        {
            throw new PriceFileException(
                name,
                "It is not a text table, JSON, Parquet or an Excel workbook.",
                $"Save it as CSV or .xlsx, or name its encoding with {Phrases.Option("encoding")}."
            );
        }

        var opensWithTag = sample.AsSpan().TrimStart().StartsWith('<');
        if (opensWithTag && Array.Exists(Markup, tag => sample.Contains(tag, StringComparison.OrdinalIgnoreCase)))
        {
            throw new PriceFileException(
                name,
                "It is a web page or XML, whatever its name says.",
                "If it shows a table, open it in a spreadsheet and save it as CSV or .xlsx. "
                    + "Otherwise download the prices again."
            );
        }
    }
}
