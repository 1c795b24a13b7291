using System.Globalization;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Tables;

/// <summary>What JSON and Parquet share: typed values as cells, and the order of named columns.</summary>
internal static class TypedCells
{
    /// <summary>The heading of a pandas index that has no name.</summary>
    public const string Index = "index";

    /// <summary>A number with a decimal point, which cannot be taken for a mark between thousands.</summary>
    public static string Number(string text) =>
        text is [.., '.', _, _, _] && char.IsDigit(text[^2]) ? text + "0" : text;

    public static string Date(DateTime time) => time.ToString("s", CultureInfo.InvariantCulture);

    /// <summary>A time in UTC.</summary>
    public static string Instant(DateTime time) => $"{Date(time)}Z";

    public static bool NamesDates(string name) => Vocabulary.RoleOf(name) is Role.Date or Role.Time;

    /// <summary>The columns' places. pandas stores its index last, too late in a wide row to be found.</summary>
    public static int[] Order(IReadOnlyList<string> names)
    {
        var isWide = names.Count > DataRows.DateSearchWidth;
        return [.. Enumerable.Range(0, names.Count).OrderBy(i => isWide && NamesDates(names[i]) ? 0 : 1)];
    }
}
