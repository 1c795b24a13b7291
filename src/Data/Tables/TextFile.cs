using System.Text;
using System.Text.Unicode;

namespace AssetPricing.Data.Tables;

/// <summary>Opens a file of text as a table.</summary>
internal static class TextFile
{
    /// <summary>Some thousands of rows, so that an accent well below the headings is seen too.</summary>
    private const int SampleBytes = 1 << 18;
    private const int BufferBytes = 1 << 15;

    private static readonly string[] Markup = ["<html", "<table", "<?xml"];

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The encoding of a text that begins with these bytes. They may end inside a character.</summary>
    public static Encoding EncodingOf(byte[] head) =>
        Utf8.IsValid(head.AsSpan(0, head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1))
            ? Encoding.UTF8
            : Guess(head);

    public static Sheet Sheet(Source source, ReadOptions options)
    {
        var bytes = source.Head(SampleBytes);
        var encoding = options.Encoding is { } stated ? Named(stated) : EncodingOf(bytes);
        var sample = encoding.GetString(bytes).TrimStart('\uFEFF');
        RefuseUnlessTable(source.Name, sample);
        if (JsonFile.Opens(sample))
        {
            return JsonFile.Sheet(source, encoding, sample);
        }

        string Form(char separator) =>
            $"{encoding.WebName} text, separated by {(separator == '\t' ? "tabs" : $"'{separator}'")}";
        TextReader Open() => new StreamReader(source.Rewind(), encoding, bufferSize: BufferBytes, leaveOpen: true);
        var isGuessed = options.Encoding is null && !encoding.WebName.StartsWith("utf", StringComparison.Ordinal);
        return Separators.Split(source.Name, Open, sample, source.HasMoreThan(0, '"'), options, Form) with
        {
            EncodingHint = isGuessed
                ? $"The text was taken for {encoding.WebName}: {Phrases.Option("encoding")} changes that."
                : null,
        };
    }

    private static Encoding Guess(byte[] head)
    {
        var detector = new Ude.CharsetDetector();

        // Digits tell nothing, and after £ or a no-break space they look like Chinese.
        detector.Feed(Array.ConvertAll(head, next => char.IsAsciiDigit((char)next) ? (byte)' ' : next), 0, head.Length);
        detector.DataEnd();
        return Known(detector.Charset ?? "") ?? Encoding.GetEncoding("windows-1252");
    }

    private static Encoding Named(string name) =>
        Known(name.ToLowerInvariant() is "utf8" or "utf-8-sig" ? "utf-8" : name)
        ?? throw new PriceFileException(
            Phrases.Option("encoding"),
            $"{Phrases.Quote(name)} is no known encoding.",
            "Use a name such as utf-8, windows-1252 or gbk."
        );

    /// <param name="name">A name, or a code page as in 1250 and cp1250.</param>
    private static Encoding? Known(string name)
    {
        RegisterCodePages();
        try
        {
            return int.TryParse(name.TrimStart('c', 'p', 'C', 'P'), out var page) && page > 0
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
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
                "From Stata, SAS, R or Feather, export a CSV. Unpack bzip2 and xz. "
                    + $"If it is text, name its encoding, such as utf-16, with {Phrases.Option("encoding")}."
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
