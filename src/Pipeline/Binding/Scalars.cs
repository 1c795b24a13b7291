using System.Globalization;
using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Binding;

/// <summary>Reads single values of settings: numbers, text, flags, dates and choices.</summary>
internal static class Scalars
{
    /// <summary>A double holds every whole number up to about this.</summary>
    private const double LargestExact = 9e15;

    private static readonly string[] DateFormats = ["yyyy-M-d", "yyyy/M/d", "yyyyMMdd"];

    public static string Shown(JsonNode? node) => Phrases.Brief(node?.ToJsonString() ?? "null");

    /// <summary>The value, or null if the type is not one of these.</summary>
    /// <param name="wrong">Makes the error from a remedy.</param>
    public static object? Read(Type type, JsonNode? node, Func<string, InputError> wrong)
    {
        if (type == typeof(double) || type == typeof(float))
        {
            return Json.Number(node) is { } number && double.IsFinite(number)
                ? Convert.ChangeType(number, type, null)
                : throw wrong(
                    "It must be a finite number, written without quotation marks and with a decimal point, "
                        + "such as 0.0025 or 8e9."
                );
        }

        if (type == typeof(long) || type == typeof(int))
        {
            return Whole(type, node, wrong);
        }

        if (type.IsEnum)
        {
            return Choice(type, Json.String(node) ?? "", wrong);
        }

        if (type == typeof(string))
        {
            return Json.Number(node) is null
                ? Json.String(node) ?? throw wrong("It must be text.")
                : node!.ToJsonString();
        }

        if (type == typeof(bool))
        {
            return node is JsonValue flag && flag.TryGetValue<bool>(out var truth)
                ? truth
                : throw wrong("It must be true or false.");
        }

        if (type == typeof(DateOnly))
        {
            var text = Json.String(node) ?? Shown(node);
            return DateOnly.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, default, out var date)
                ? date
                : throw wrong("It must be a date such as 2009-01-02.");
        }

        return null;
    }

    private static object Whole(Type type, JsonNode? node, Func<string, InputError> wrong)
    {
        if (type == typeof(long) && node is JsonValue exact && exact.TryGetValue<long>(out var whole))
        {
            return whole;
        }

        var limit = type == typeof(int) ? int.MaxValue : LargestExact;
        return Json.Number(node) is { } value && value == Math.Floor(value) && Math.Abs(value) <= limit
            ? Convert.ChangeType(value, type, null)
            : throw wrong($"It must be a whole number of at most {limit:F0}, written without quotation marks.");
    }

    private static object Choice(Type type, string text, Func<string, InputError> wrong)
    {
        var names = Enum.GetNames(type);
        var found = Array.Find(names, name => name.Equals(text.Replace("-", ""), StringComparison.OrdinalIgnoreCase));
        return Enum.Parse(type, found ?? throw wrong(Suggestions.For(text, names.Select(JsonFields.Spelling))));
    }
}
