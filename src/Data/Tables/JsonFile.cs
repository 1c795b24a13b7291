using System.Text;
using System.Text.RegularExpressions;

namespace AssetPricing.Data.Tables;

/// <summary>Tells JSON from other text, and prices in JSON from experiments and results.</summary>
internal static partial class JsonFile
{
    /// <summary>Longer than any experiment's opening comments.</summary>
    private const int SampleBytes = 1 << 16;

    /// <summary>More dates than the settings of an experiment hold.</summary>
    private const int DatesOfDamagedPrices = 10;

    /// <summary>Enough to get past headings, empty rows and Unix times too near 1970 to look like any.</summary>
    private const int TriedRows = Limits.HeadRows;

    /// <summary>
    /// Whether text begins as JSON does, after any comments. A title or a heading in brackets does not.
    /// </summary>
    public static bool Opens(string sample) => Opening().IsMatch(sample);

    public static Sheet Sheet(Source source, Encoding encoding, string sample)
    {
        var json = JsonValues.Load(source.Name, source.Rewind(), encoding);
        IEnumerable<List<JsonField>> Read() => Rows(source.Name, json);
        if (Read().Take(TriedRows).ToList() is var first && first.Count < 2 && !first.Exists(JsonCells.IsDated))
        {
            throw new PriceFileException(
                source.Name,
                $"It is JSON, but holds no table of dates and prices. It begins {Phrases.Quote(sample.Trim())}.",
                "If that is a service's error, download the prices again."
            )
            {
                Lack = Lack.Rows,
            };
        }

        return JsonTable.Sheet(source.Name, Read);
    }

    /// <summary>
    /// Whether a file is JSON with dated rows of numbers, even if damaged, and has no section of an experiment.
    /// </summary>
    /// <param name="path">The file. A pipe is not read, because what is read from it is gone.</param>
    /// <param name="surely">Whether rows with names must name a price, as those of dividends do not.</param>
    public static bool HoldsPrices(string path, bool surely)
    {
        try
        {
            var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
            if (file is not { Exists: true, Length: > 0 })
            {
                return false;
            }

            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return HoldsPrices(path, stream, surely);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>The same for a stream that can seek.</summary>
    public static bool HoldsPrices(string name, Stream stream, bool surely)
    {
        var head = new byte[SampleBytes];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        var encoding = TextFile.EncodingOf(head);
        var sample = encoding.GetString(head).TrimStart('\uFEFF');
        if (!Opens(sample) || OwnSection().IsMatch(sample))
        {
            return false;
        }

        try
        {
            stream.Position = 0;
            // Prices that were saved without their dates are still no experiment.
            bool Counts(List<JsonField> row) => JsonCells.IsDated(row) || (!surely && JsonCells.NamesPrice(row));
            var dated = Rows(name, JsonValues.Load(name, stream, encoding))
                .Take(TriedRows)
                .Where(Counts)
                .Take(2)
                .ToList();
            return dated is [var row, _] && (!surely || JsonCells.NamesPrice(row) || row[^1].Name is null or "value");
        }
        catch (Exception error) when (error is PriceFileException or InvalidDataException)
        {
            return Date().Count(sample) >= DatesOfDamagedPrices;
        }
    }

    private static IEnumerable<List<JsonField>> Rows(string name, byte[] json)
    {
        using var rows = new JsonValues(name, json).Pieces().SelectMany(JsonSearch.Rows).GetEnumerator();
        while (Next(rows))
        {
            yield return rows.Current;
        }
    }

    private static bool Next(IEnumerator<List<JsonField>> rows)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (InvalidOperationException error) when (error.TargetSite?.DeclaringType?.Namespace == "System.Text.Json")
        {
            throw new InvalidDataException("A \\u escape in it is not valid Unicode.", error);
        }
    }

    [GeneratedRegex("""\A(?>\s+|//[^\n]*|/\*[\s\S]*?\*/)*(?:\{\s*["}]|\[\s*(?:[\[\]{]|(?:-?[0-9.]+|"[^"]*")\s*,))""")]
    private static partial Regex Opening();

    /// <summary>A key of an experiment, a run or a sweep. In a pandas column so named, keys are numbers.</summary>
    [GeneratedRegex(
        """
            "(?:formatVersion"\s*:|(?:market|calibration|economy)"\s*:\s*\{(?!\s*"-?[0-9])|(?:costs|stages)"\s*:\s*\[)
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OwnSection();

    /// <summary>An ISO date, or a Unix time in seconds or milliseconds.</summary>
    [GeneratedRegex(@"\b(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|(?<!\.)[0-9]{10}(?:[0-9]{3})?\b)")]
    private static partial Regex Date();
}
