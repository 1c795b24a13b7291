using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Tables;

/// <summary>A forward cursor over rows of text cells.</summary>
internal abstract class Table : IDisposable
{
    /// <summary>Bounds the memory that the first rows of a very wide table take.</summary>
    private const int MostHeadCells = 500_000;

    /// <summary>Enough for headings over several rows and some data, however wide the table.</summary>
    private const int FewestHeadRows = 12;

    /// <summary>The number of cells in the current row.</summary>
    public abstract int Width { get; }

    /// <summary>The current row's number in the file, from 1.</summary>
    public int Line { get; protected set; }

    /// <summary>A cell without the space around it. Cells beyond the row are empty.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Next();

    public abstract void Dispose();

    /// <summary>The first rows, empty ones included.</summary>
    public List<string[]> Head()
    {
        var rows = new List<string[]>();
        var cells = 0;
        bool WantsMore() => rows.Count < FewestHeadRows || (rows.Count < Limits.HeadRows && cells < MostHeadCells);
        while (WantsMore() && Next())
        {
            rows.Add(Cells());
            cells += Width;
        }

        return rows;
    }

    /// <summary>The current row.</summary>
    public string[] Cells()
    {
        var row = new string[Width];
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = this[i].ToString();
        }

        return row;
    }

    [MethodImpl(Hot.Inline)]
    protected static ReadOnlySpan<char> Trimmed(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (IsVisibleAscii(cell[0]) && IsVisibleAscii(cell[^1])) ? cell : Trim(cell);

    [MethodImpl(Hot.Inline)]
    private static bool IsVisibleAscii(char letter) => letter is > ' ' and <= '~';

    /// <summary>
    /// Joined files leave byte-order marks, web pages invisible spaces, and old exporters Ctrl+Z or zeros at the end.
    /// </summary>
    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell) =>
        cell.Trim().Trim("\uFEFF\u200B\u200E\u200F\u001A\0").Trim();
}
