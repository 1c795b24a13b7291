using System.Runtime.CompilerServices;
using Sylvan.Data.Csv;

namespace AssetPricing.Data;

/// <summary>Separated text with quotation marks.</summary>
internal sealed class TextTable(string name, TextReader text, char separator) : Table
{
    private CsvDataReader? reader;

    public override int Width
    {
        [MethodImpl(Hot.Path)]
        get => reader?.RowFieldCount ?? 0;
    }

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(Hot.Path)]
        get => (uint)column < (uint)Width ? Trimmed(reader!.GetFieldSpan(column)) : [];
    }

    [MethodImpl(Hot.Path)]
    public override bool Next()
    {
        try
        {
            reader ??= Create();
            var more = reader.Read();
            Line++;
            return more;
        }
        catch (CsvRecordTooLargeException)
        {
            throw TooLong(name);
        }
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private CsvDataReader Create() => CsvDataReader.Create(text, new CsvDataReaderOptions
    {
        HasHeaders = false,
        Delimiter = separator,
        CsvStyle = CsvStyle.Lax,
        BufferSize = 1 << 16,
        MaxBufferSize = Limits.LineLength,
        Comment = '\uFFFF',
    });
}
