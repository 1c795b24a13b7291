using Sylvan.Data.Csv;

namespace AssetPricing.Data;

/// <summary>Separated text.</summary>
internal sealed class TextTable(string name, TextReader text, char separator) : Table
{
    private CsvDataReader? reader;

    public override int Width => reader?.RowFieldCount ?? 0;

    public override ReadOnlySpan<char> this[int column] => (uint)column < (uint)Width ? reader!.GetFieldSpan(column).Trim() : [];

    public override bool Next()
    {
        try
        {
            reader ??= CsvDataReader.Create(
                text,
                new CsvDataReaderOptions { HasHeaders = false, Delimiter = separator, CsvStyle = CsvStyle.Lax, BufferSize = 1 << 16, MaxBufferSize = Limits.LineLength, Comment = '\uFFFF' });
            var more = reader.Read();
            Line++;
            return more;
        }
        catch (CsvRecordTooLargeException)
        {
            throw new PriceFileException($"{name}, line {Line + 1}", $"The line is longer than {Limits.Show(Limits.LineLength)}.", "Check that this is a price file, and that its quotation marks are closed.");
        }
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }
}
