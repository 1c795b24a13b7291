using System.Runtime.CompilerServices;
using ParquetSharp;
using ParquetSharp.IO;

namespace AssetPricing.Data.Tables;

/// <summary>
/// A Parquet file, below a row of its names. Only the columns that are asked for are decoded. A line is a row's number.
/// </summary>
internal sealed class ParquetTable : Table
{
    /// <summary>What a decoded number takes. A run of equal values is stored in a few bytes, however long.</summary>
    private const int CellBytes = sizeof(double);

    private readonly Source source;
    private readonly ManagedRandomAccessFile file;
    private readonly ParquetFileReader reader;
    private readonly ParquetNotes notes;
    private readonly (int Index, string Name)[] fields;
    private readonly ParquetColumn?[] columns;
    private RowGroupReader? rows;
    private int group = -1;
    private long rowsInGroup;
    private long row = -1;

    /// <summary>The letters of the long cells that were read. Many rows can share one stored text.</summary>
    private long letters;

    private ParquetTable(Source source)
    {
        this.source = source;
        Line = -1;
        file = new ManagedRandomAccessFile(source.Rewind(), leaveOpen: true);
        reader = Guarded(() => new ParquetFileReader(file));
        notes = new ParquetNotes(Guarded(() => reader.FileMetaData.KeyValueMetadata));
        var flat = Guarded(FlatFields);
        fields = [.. TypedCells.Order(flat.ConvertAll(field => Heading(field.Name))).Select(place => flat[place])];
        columns = new ParquetColumn?[fields.Length];
    }

    public override int Width => fields.Length;

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (column < 0 || column >= Width)
            {
                return [];
            }

            var text = Line == 0 ? Heading(fields[column].Name) : Cell(column);
            letters += text.Length > Limits.ShortCell ? text.Length : 0;
            return letters > source.Allowance ? throw source.UnpacksTooFar() : Trimmed(text);
        }
    }

    /// <summary>Not inlined, so that the library is loaded for a Parquet file only.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Sheet Sheet(Source source)
    {
        using var table = new ParquetTable(source);
        return Guarded(table.UnpackedBytes) > source.Allowance
            ? throw source.UnpacksTooFar()
            : new Sheet(source.Name, () => new ParquetTable(source), table.Head(), null, "Parquet")
            {
                Zone = table.notes.Zone,
            };
    }

    public override bool Next()
    {
        if (++Line == 0)
        {
            return true;
        }

        row++;
        while (row >= rowsInGroup && group + 1 < reader.FileMetaData.NumRowGroups)
        {
            CloseGroup();
            rows = Guarded(() => reader.RowGroup(++group));
            rowsInGroup = rows.MetaData.NumRows;
            row = 0;
        }

        return row < rowsInGroup;
    }

    public override void Dispose()
    {
        CloseGroup();
        reader.Dispose();
        file.Dispose();
    }

    private static string Heading(string name) =>
        name.StartsWith("__index_level_", StringComparison.Ordinal) ? TypedCells.Index : name;

    private static T Guarded<T>(Func<T> step) => Libraries.Try(step, error => throw Damaged(error));

    private static InvalidDataException Damaged(Exception error) =>
        new($"The Parquet file is damaged, encrypted or of an unknown kind ({Phrases.Brief(error.Message)}).", error);

    /// <summary>The columns that are no lists.</summary>
    private List<(int Index, string Name)> FlatFields()
    {
        var schema = reader.FileMetaData.Schema;
        var flat = Enumerable.Range(0, schema.NumColumns).Where(index => schema.Column(index).MaxRepetitionLevel == 0);
        return [.. flat.Select(index => (index, schema.Column(index).Name))];
    }

    private double UnpackedBytes()
    {
        var total = 0.0;
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var own = reader.RowGroup(index);
            var (count, stored) = (own.MetaData.NumRows, own.MetaData.TotalByteSize);
            total +=
                count < 0
                    ? throw new InvalidDataException("a count of rows is impossible")
                    : Math.Max(stored, (double)CellBytes * count * Math.Max(1, Width));
        }

        return total;
    }

    private string Cell(int column)
    {
        try
        {
            var (index, name) = fields[column];
            columns[column] ??= new ParquetColumn(rows!.Column(index).LogicalReader(), notes.Frequency(name));
            return columns[column]!.Text(row);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Damaged(error);
        }
    }

    private void CloseGroup()
    {
        Array.ForEach(columns, column => column?.Dispose());
        Array.Clear(columns);
        rows?.Dispose();
    }
}
