namespace AssetPricing.Data.Rows;

/// <summary>Finds the rows with which a vendor carries a delisted stock forward.</summary>
internal static class Padding
{
    /// <summary>A week without a trade or a change of price is rare in a stock that is still listed.</summary>
    private const int FewestIdleRows = 5;

    /// <summary>Where no volume tells, the price alone must stand still for two weeks.</summary>
    private const int FewestStillRows = 10;

    /// <summary>The place of the last real row, if padding follows it.</summary>
    public static int? LastRowBefore(List<Row> rows)
    {
        var last = rows.Count - 1;
        while (last > 0 && Repeats(rows[last], rows[last - 1]))
        {
            last--;
        }

        var fewest = double.IsNaN(rows[last].Volume) ? FewestStillRows : FewestIdleRows;
        if (last == 0 || rows.Count - 1 - last < fewest)
        {
            return null;
        }

        // A stock that was idle or stood still on most days before is only thinly traded.
        var idleBefore = Enumerable
            .Range(1, last)
            .Count(i => rows[i].Volume == 0 || rows[i].Price == rows[i - 1].Price);
        return idleBefore > last / 2 ? null : last;
    }

    /// <summary>Padding carries the price forward, and either carries the volume too or leaves it out.</summary>
    private static bool Repeats(Row row, Row before) =>
        row.Price == before.Price && (!(row.Volume > 0) || row.Volume == before.Volume);
}
