using AssetPricing.Data.Cells;
using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>One column of a table.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Name">Its heading.</param>
/// <param name="Meaning">What the heading says that it holds.</param>
/// <param name="Stock">The stock that a wide table's heading names.</param>
internal sealed record Column(int Index, string Name, Meaning? Meaning, string Stock)
{
    public Role? Role => Meaning?.Role;

    /// <summary>Whether it is headed as adjusted, if it is a price or a volume.</summary>
    public bool IsAdjusted => Meaning?.Rank == Meaning.AdjustedRank;

    /// <summary>The factor that turns its cells into single units.</summary>
    public double Multiplier => Meaning?.Multiplier ?? 1;

    /// <summary>The currency that the headings state for all its cells.</summary>
    public string Currency { get; init; } = "";

    public string TextIn(string[] row) => Header.Cell(row, Index);

    public NumberText NumberIn(string[] row) => NumberText.Of(TextIn(row));
}

/// <summary>The headings of a table, found among title rows and joined over several rows.</summary>
/// <param name="Columns">One for each column.</param>
/// <param name="Rows">The number of rows up to the end of the headings.</param>
/// <param name="Sample">The first rows of data.</param>
/// <param name="Named">Whether the table has headings at all.</param>
internal sealed record Header(List<Column> Columns, int Rows, List<string[]> Sample, bool Named)
{
    public static string Cell(string[]? row, int index) => row is not null && index < row.Length ? row[index] : "";
}
