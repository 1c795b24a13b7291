using System.Text.Json;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace AssetPricing.Data.Tables;

/// <summary>What pandas, Arrow and Spark note beside a Parquet file's columns. A damaged note says nothing.</summary>
internal sealed class ParquetNotes(IReadOnlyDictionary<string, string> notes)
{
    private const string PeriodType = "period[";

    /// <summary>The zone whose clock the times were taken from. They are stored in UTC.</summary>
    public string? Zone =>
        OfPandas(column => column.At("metadata").At("timezone").Text())
        ?? OfArrow()
        ?? notes.GetValueOrDefault("org.apache.spark.timeZone");

    /// <summary>The frequency of a column of pandas' periods, such as D. Null for any other column.</summary>
    public string? Frequency(string name) =>
        OfPandas(column =>
            column.At("field_name").Text() == name
            && column.At("numpy_type").Text() is var type
            && type.StartsWith(PeriodType, StringComparison.Ordinal)
                ? type[PeriodType.Length..].TrimEnd(']')
                : ""
        );

    private static string? UnlessDamaged(Func<string?> read) => Libraries.Try(read, ifDamaged: _ => null);

    /// <summary>The first text that is found in the description of any column.</summary>
    private string? OfPandas(Func<JsonElement, string> read) =>
        UnlessDamaged(() =>
        {
            using var document = JsonDocument.Parse(notes.GetValueOrDefault("pandas", "{}"));
            return document.RootElement.At("columns").Items().Select(read).FirstOrDefault(text => text.Length > 0);
        });

    private string? OfArrow() =>
        notes.TryGetValue("ARROW:schema", out var encoded)
            ? UnlessDamaged(() =>
            {
                using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded));
                var times = reader.Schema.FieldsList.Select(field => field.DataType).OfType<TimestampType>();
                return times.Select(type => type.Timezone).FirstOrDefault(zone => zone is [_, ..]);
            })
            : null;
}
