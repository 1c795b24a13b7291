using System.IO.Enumeration;
using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Storage;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>Makes the axis of one setting, with every value that a range, a folder or a pattern stands for.</summary>
internal static class AxisValues
{
    public const string TickerPath = "market.ticker";

    public static Axis Of(ExperimentDocument document, string path, IEnumerable<JsonNode?> values)
    {
        static string Label(JsonNode? value) => Json.String(value) ?? value?.ToJsonString() ?? "null";

        return new Axis(
            path,
            values.SelectMany(value => Expanded(document, path, Label(value)) ?? [Choice.Of(Label(value), value)])
        );
    }

    /// <summary>An axis as it is typed: values with commas between them, or a range of whole numbers.</summary>
    public static Axis Parse(ExperimentDocument document, string path, string text)
    {
        var isFile = ExperimentDocument.IsPathKey(path);
        var isOneFile = isFile && text.Length > 0 && Path.Exists(document.Locate(text));
        string[] values = isOneFile ? [text] : Split(text, heedsBrackets: !isFile);
        if (values.Any(string.IsNullOrWhiteSpace))
        {
            throw Axis.TwiceOrEmpty(path);
        }

        return new Axis(
            path,
            values.SelectMany(value => Expanded(document, path, value) ?? Values(path, value.Trim()))
        );
    }

    /// <summary>The files or the stocks that a value stands for. Null if it is an ordinary value.</summary>
    private static List<Choice>? Expanded(ExperimentDocument document, string path, string text)
    {
        if (ExperimentDocument.IsPathKey(path))
        {
            return Files(document, text);
        }

        var isStocks =
            path.Equals(TickerPath, StringComparison.OrdinalIgnoreCase) && text.AsSpan().ContainsAny('*', '?');
        return isStocks ? Stocks(document, text.Trim()) : null;
    }

    private static List<Choice> Stocks(ExperimentDocument document, string pattern)
    {
        var place = $"--vary {TickerPath}={pattern}";
        // Only what the reader needs is bound here, and none of that is a plug-in's.
        var binder = new Binder(document.Error, Catalog.Empty);
        var settings = document.Root["market"] is { } market ? binder.Bind<MarketSettings>(market, "market") : null;
        if (settings?.File is null or ExperimentDocument.Piped)
        {
            throw new InputError(place, "The experiment names no price file.", "Give the panel as a file or a folder.");
        }

        var options = settings.ToReadOptions() with
        {
            Ticker = null,
            Stocks = new() { NeedsAverage = false },
        };
        var names = PriceFile.ReadAll(settings.File, options).Panel!.Stocks.Select(stock => stock.Trading.Name);
        var matching = names.Where(name => name.Length > 0 && FileSystemName.MatchesSimpleExpression(pattern, name));
        return matching.Select(name => Choice.Of(name, name)).ToList() is [_, ..] found
            ? found
            : throw new InputError(place, "No stock of the file has such a name.", "See asset-pricing inspect.");
    }

    private static IEnumerable<Choice> Values(string path, string text)
    {
        var ends = text.Split("..");
        if (ends.Length != 2 || !long.TryParse(ends[0], out var first) || !long.TryParse(ends[1], out var last))
        {
            return [Choice.Of(text, ExperimentText.Argument(text))];
        }

        return first <= last && (double)last - first < Axis.MostRuns
            ? Enumerable
                .Range(0, (int)(last - first) + 1)
                .Select(step => FormattableString.Invariant($"{first + step}"))
                .Select(number => new Choice(number, number))
            : throw new InputError(
                $"--vary {path}",
                $"The range {text} is empty or too long.",
                $"Give at most {Axis.MostRuns} whole numbers, as in 1..10."
            );
    }

    /// <summary>A file, each price file of a folder, or those that match a pattern with * or ?.</summary>
    private static List<Choice> Files(ExperimentDocument document, string text)
    {
        var path = document.Locate(text);
        var name = Path.GetFileName(text);
        var isPattern = !Path.Exists(path) && name.AsSpan().ContainsAny('*', '?');
        var parent = Path.GetDirectoryName(text) is { Length: > 0 } stated ? stated : ".";
        var folder = isPattern ? document.Locate(parent) : path;
        if (!Directory.Exists(folder) || (!isPattern && !PriceFile.HasFileForEachStock(folder)))
        {
            return [Choice.Of(text, path)];
        }

        var isSweep = RunFiles.IsSweep(folder);
        var choices = PriceFile
            .FilesIn(folder)
            .Where(file => file != Json.String(document.Root.At("market.sharesFile")))
            .Select(file => Choice.Of(Path.GetFileName(file), file))
            .Where(file => !isSweep || file.Label != RunFiles.Summary)
            .Where(file => !isPattern || FileSystemName.MatchesSimpleExpression(name, file.Label))
            .ToList();
        var remedy = isSweep
            ? "To resume this sweep, repeat the command that started it, or see --status."
            : "Check the path.";
        return choices.Count > 0 ? choices : throw new InputError(text, "It holds no price files.", remedy);
    }

    /// <summary>Splits at the commas, or at those outside brackets and quotation marks.</summary>
    private static string[] Split(string text, bool heedsBrackets)
    {
        var parts = new List<string>();
        var start = 0;
        var depth = 0;
        var isQuoted = false;
        for (var i = 0; i < text.Length; i++)
        {
            switch (text[i])
            {
                case '"' when heedsBrackets && (i == 0 || text[i - 1] != '\\'):
                    isQuoted = !isQuoted;
                    break;
                case '[' or '{' when heedsBrackets && !isQuoted:
                    depth++;
                    break;
                case ']' or '}' when heedsBrackets && !isQuoted:
                    depth--;
                    break;
                case ',' when depth == 0 && !isQuoted:
                    parts.Add(text[start..i]);
                    start = i + 1;
                    break;
            }
        }

        return [.. parts, text[start..]];
    }
}
