using System.Runtime.CompilerServices;
using Sylvan.Data.Csv;

namespace AssetPricing.Data.Tables;

/// <summary>
/// Separated text. A quotation mark inside a cell, as in 5" disk, is part of it. Without quotation marks the strict
/// style reads the same, and only that is vectorised.
/// </summary>
internal sealed class TextTable(string name, TextReader text, char separator, bool hasQuotes) : Table
{
    private const int BufferLetters = 1 << 16;
    private CsvDataReader? reader;
    private int width;

    public override int Width
    {
        [MethodImpl(Hot.Path)]
        get => width;
    }

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(Hot.Path)]
        get => (uint)column < (uint)width ? Trimmed(reader!.GetFieldSpan(column)) : [];
    }

    [MethodImpl(Hot.Path)]
    public override bool Next()
    {
        try
        {
            reader ??= Create();
            width = reader.Read() ? reader.RowFieldCount : 0;
        }
        catch (CsvRecordTooLargeException)
        {
            throw new PriceFileException(
                $"{name}, line {Line + 1}",
                $"The line is longer than {Limits.Show(Limits.LineLength)}.",
                "Check that this is a price file, and that its quotation marks are closed."
            );
        }

        Line++;
        if (
            hasQuotes
            && width > 0
            && this[width - 1].ContainsAny('\n', '\r')
            && reader.GetRawRecordSpan().Count('"') % 2 == 1
        )
        {
            // The parser lets an open quotation swallow the rest of the file.
            throw new PriceFileException(
                $"{name}, line {Line}",
                "A quotation mark is never closed.",
                "Close or remove it, and check that the file is complete."
            );
        }

        return width > 0;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private CsvDataReader Create() =>
        CsvDataReader.Create(
            text,
            new CsvDataReaderOptions
            {
                HasHeaders = false,
                Delimiter = separator,
                CsvStyle = hasQuotes ? CsvStyle.Lax : CsvStyle.Standard,
                BufferSize = BufferLetters,
                MaxBufferSize = Limits.LineLength,
                // No text holds this character, so no line is taken for a comment.
                Comment = '\uFFFF',
            }
        );
}
