using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AssetPricing.Data;
using AssetPricing.Data.Tables;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>Parses an experiment as editors save it: any Unicode, comments, trailing commas, Windows paths.</summary>
internal static partial class ExperimentText
{
    public const int MaxDepth = 48;
    private const int MaxBytes = 16 << 20;

    /// <summary>Longer than any experiment's opening comments.</summary>
    private const int OpeningBytes = 1 << 16;
    private const string Starter = "Start from the one that `asset-pricing init` writes.";

    /// <summary>Whether a path is an experiment's. Any JSON is, however damaged, unless it holds prices.</summary>
    public static bool IsExperiment(string path) => IsJson(path) && !JsonFile.HoldsPrices(path, surely: false);

    /// <summary>Whether a path is that of a JSON object, by its ending or else by how the file begins.</summary>
    private static bool IsJson(string path)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is ".json" or ".jsonc")
        {
            return !Directory.Exists(path);
        }

        // A pipe has no length, and what is read from it is gone.
        var isPlainFile = File.Exists(path) && new FileInfo(path) is { Length: > 0, LinkTarget: null };
        return isPlainFile && OpensObject(Disk.Head(path, OpeningBytes));
    }

    private static bool OpensObject(byte[] head) => ObjectOpening().IsMatch(TextFile.EncodingOf(head).GetString(head));

    /// <summary>
    /// The experiment on standard input. Null if that holds something else, which is then still there.
    /// </summary>
    public static JsonObject? ReadPiped(string place)
    {
        if (!OpensObject(StandardInput.Head(OpeningBytes)))
        {
            return null;
        }

        var bytes = StandardInput.Head(MaxBytes + 1);
        var isPrices = bytes.Length > MaxBytes || JsonFile.HoldsPrices(place, new MemoryStream(bytes), surely: false);
        return isPrices ? null : Parse(bytes, place);
    }

    public static JsonObject Read(string path) => Parse(Disk.Head(path, MaxBytes + 1), path);

    public static JsonObject Parse(byte[] bytes, string file)
    {
        if (bytes.Length > MaxBytes)
        {
            throw new InputError(file, $"It is larger than {MaxBytes >> 20} MB.", "Check that it is an experiment.");
        }

        var encoding = TextFile.EncodingOf(bytes);
        var text = encoding.GetString(bytes).TrimStart('\uFEFF');
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputError(file, "It is empty.", Starter);
        }

        if (text.Contains('\\'))
        {
            text = PathValue()
                .Replace(text, match => match.Groups[1].Value + Backslash().Replace(match.Groups[2].Value, @"\\"));
        }

        try
        {
            return Parsed(text, file) as JsonObject ?? throw new InputError(file, "It is not a JSON object.", Starter);
        }
        catch (JsonException error)
        {
            throw Explain(error, text, file, isUnicode: encoding.WebName.StartsWith("utf", StringComparison.Ordinal));
        }
    }

    /// <summary>A value from the command line: JSON if it is that, and otherwise text.</summary>
    public static JsonNode? Argument(string text)
    {
        try
        {
            return Parsed(text, "the command line");
        }
        catch (JsonException)
        {
            return text.StartsWith('.') && double.TryParse(text, CultureInfo.InvariantCulture, out var fraction)
                ? fraction
                : text;
        }
    }

    /// <summary>A value from code, as if a file had stated it.</summary>
    public static JsonNode? Value(string path, object? value)
    {
        var node = JsonFields.Node(value);
        return Json.FirstNonFinite(node) is null
            ? Argument(node?.ToJsonString() ?? "null")
            : throw new InputError(path, "A number is NaN or infinite.", "Give a finite one.");
    }

    private static InputError Explain(JsonException error, string text, string file, bool isUnicode)
    {
        var lines = text.Split('\n');
        var line = (int)Math.Min(error.LineNumber ?? 0, lines.Length - 1);
        var near = lines[line]
            .AsSpan(Math.Clamp((int)(error.BytePositionInLine ?? 0) - 30, 0, lines[line].Length))
            .Trim();
        var isTooDeep =
            error.Message.Contains("depth", StringComparison.Ordinal)
            && error.Message.Contains("exceeded", StringComparison.Ordinal);
        var cause = isTooDeep
            ? $"It is nested to a depth of more than {MaxDepth}."
            : $"It is not valid JSON at {Phrases.Quote(near)}: {error.Message.Split(" LineNumber")[0]}";
        var remedy =
            "Check the commas, brackets and straight double quotes. Numbers are finite, with a decimal point."
            + (isUnicode ? "" : " The file is not Unicode, so save it as UTF-8.");
        return new InputError($"{file}, line {line + 1}", cause, remedy);
    }

    private static JsonNode? Parsed(string text, string file)
    {
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = MaxDepth,
        };
        using var document = JsonDocument.Parse(Encoding.UTF8.GetBytes(text), options);
        try
        {
            return Node(document.RootElement, file, "");
        }
        catch (InvalidOperationException error)
        {
            throw new InputError(
                file,
                $"It holds text that is not valid Unicode: {error.Message}",
                "Correct its \\u escapes."
            );
        }
    }

    private static JsonNode? Node(JsonElement element, string file, string path) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => Fields(element, file, path),
            JsonValueKind.Array => Json.List(
                element.EnumerateArray().Select((item, i) => Node(item, file, Json.Join(path, $"{i}")))
            ),
            JsonValueKind.String => element.GetString(),
            _ => JsonValue.Create(element.Clone()),
        };

    private static JsonObject Fields(JsonElement element, string file, string path)
    {
        var fields = Json.Lenient();
        foreach (var field in element.EnumerateObject())
        {
            var place = Json.Join(path, field.Name);
            if (fields.ContainsKey(field.Name))
            {
                throw new InputError($"{file}, {Phrases.Quote(place)}", "The key is given twice.", "Keep one.");
            }

            fields[field.Name] = Node(field.Value, file, place);
        }

        return fields;
    }

    /// <summary>A brace, after any comments.</summary>
    [GeneratedRegex(@"\A\uFEFF?(?>\s+|//[^\n]*|/\*[\s\S]*?\*/)*\{")]
    private static partial Regex ObjectOpening();

    [GeneratedRegex("""("(?:file|sharesFile)"\s*:\s*")([^"\r\n]*)""", RegexOptions.IgnoreCase)]
    private static partial Regex PathValue();

    /// <summary>In a path, a lone backslash separates folders, even before an n or a t.</summary>
    [GeneratedRegex(@"\\\\|\\(?!u[0-9a-fA-F]{4}|/)")]
    private static partial Regex Backslash();
}
