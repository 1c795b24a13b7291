using System.Text.RegularExpressions;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>A file of a folder, and what its path says of its rows.</summary>
/// <param name="Path">The file.</param>
/// <param name="Stock">The stock of its rows, unless they name their own. Empty for a part of a larger table.</param>
/// <param name="Columns">The values that it has throughout, by their headings.</param>
internal sealed record FolderFile(string Path, string Stock, IReadOnlyList<(string Heading, string Value)> Columns)
{
    /// <summary>The same with the date in its name, if that has one, for when its rows have none.</summary>
    public FolderFile? Dated { get; init; }
}

/// <summary>
/// A folder with a file for each stock or each day, or with the parts of one table, in folders such as ticker=AAA.
/// </summary>
internal static partial class PriceFolder
{
    /// <summary>What Hive and Spark name the folder of a missing value.</summary>
    private const string NoValue = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>Deeper than any table is partitioned. It ends a loop of links.</summary>
    private const int MostLevels = 8;

    /// <summary>An empty list, with a line end.</summary>
    private const int EmptyJsonBytes = 4;

    private static readonly string[] Tables = [".csv", ".tsv", ".txt", ".tab", ".dat", ".gz", ".zip", ".xlsx", ".xls"];
    private static readonly string[] Parquet = [".parquet", ".pq"];
    private static readonly string[] Json = [".json", ".jsonl", ".ndjson"];
    private static readonly string[] Endings = [.. Tables, .. Parquet, .. Json];

    /// <summary>
    /// The price files. JSON that holds something else is none, nor is a copy in Parquet or JSON of another file.
    /// </summary>
    public static IEnumerable<string> Files(string folder, int levels = MostLevels)
    {
        static bool MayHoldPrices(string json) =>
            (
                new FileInfo(json) is { Length: <= EmptyJsonBytes, LinkTarget: null }
                && File.ReadAllText(json).Trim() is "" or "[]"
            ) || JsonFile.HoldsPrices(json, surely: true);

        var named = Directory.EnumerateFiles(folder).Where(IsPriceFile).ToList();
        List<string> files = [];
        foreach (var endings in new[] { Tables, Parquet, Json })
        {
            var taken = files.Select(StockName).ToHashSet();
            var others = named.Where(file => EndsIn(endings, file) && !taken.Contains(StockName(file)));
            files.AddRange(others.Where(file => endings != Json || MayHoldPrices(file)));
        }

        var parts = Directory
            .EnumerateDirectories(folder)
            .Where(inner => levels > 0 && (IsPriceFile(inner) || Partition(Path.GetFileName(inner)) is not null));
        return files.Concat(parts.SelectMany(inner => Files(inner, levels - 1))).Order(StringComparer.Ordinal);
    }

    /// <summary>Whether each file can be read without the others.</summary>
    public static bool HasFileForEachStock(string folder) =>
        Described(folder, [.. Files(folder)])
            .TrueForAll(file =>
                file is { Columns: [], Stock: [_, ..] }
                && Path.GetFileName(file.Path) == Path.GetRelativePath(folder, file.Path)
            );

    /// <summary>The files that are named for the stock asked for, or else all but the share counts.</summary>
    public static List<FolderFile> FilesToRead(string folder, ReadOptions options)
    {
        bool HoldsCounts(string file) =>
            options.SharesFile is { } counts && Path.GetFullPath(file) == Path.GetFullPath(counts);

        var files = Described(folder, [.. Files(folder).Where(file => !HoldsCounts(file))]);
        if (files.Count == 0)
        {
            var remedy = $"Their names must end in {string.Join(", ", Endings)}.";
            throw new PriceFileException(folder, "The folder holds no price files.", remedy);
        }

        var exact = files.FindAll(file => file.Stock.Equals(options.Ticker, StringComparison.OrdinalIgnoreCase));
        var asked = exact.Count > 0 ? exact : files.FindAll(file => StockNames.Matches(file.Stock, options.Ticker));
        return asked.Count > 0 ? asked : files;
    }

    public static string StockName(string file) =>
        HasKnownEnding(file) ? StockName(Path.GetFileNameWithoutExtension(file)) : Path.GetFileName(file);

    private static List<FolderFile> Described(string folder, List<string> paths)
    {
        var dates = FileDates.Of(paths.Select(StockName));
        FolderFile Describe(string path)
        {
            var inner = Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar)[..^1];
            List<(string, string)> columns = [.. inner.Select(Partition).OfType<(string, string)>()];
            var isPart = Part().IsMatch(StockName(path));
            var stock = isPart ? StockName(Array.FindLast(inner, HasKnownEnding) ?? "") : StockName(path);
            var dated =
                !isPart && dates.TryGetValue(StockName(path), out var own)
                    ? new FolderFile(path, own.Remainder, [.. columns, ("date", $"{own.Day:O}")])
                    : null;
            return new FolderFile(path, stock, columns) { Dated = dated };
        }

        return paths.ConvertAll(Describe);
    }

    /// <summary>The heading and the value in a folder's name such as ticker=AAA.</summary>
    private static (string Heading, string Value)? Partition(string name) =>
        name.Split('=', 2) is [[not ('.' or '_'), ..] heading, var value]
            ? (heading, value == NoValue ? "" : Uri.UnescapeDataString(value))
            : null;

    private static bool HasKnownEnding(string file) => EndsIn(Endings, file);

    private static bool EndsIn(string[] endings, string file) =>
        endings.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase);

    private static bool IsPriceFile(string file) =>
        HasKnownEnding(file)
        && Path.GetFileName(file)[0] is not ('.' or '~')
        && StockName(file).ToLowerInvariant() is not ("readme" or "license" or "licence" or "sources");

    /// <summary>How Spark, Dask, DuckDB, pyarrow and polars name the parts of one table.</summary>
    [GeneratedRegex(@"\A(part[-._]\d+([-.].*)?|data_\d+|[0-9a-f]{32}(-\d+)?|0|0{5}\d{3})\z")]
    private static partial Regex Part();
}
