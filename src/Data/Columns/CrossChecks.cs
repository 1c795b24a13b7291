using AssetPricing.Data.Headings;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Columns;

/// <summary>Tests what the headings say of one stock's columns against the columns beside them.</summary>
internal static class CrossChecks
{
    /// <summary>A unit that a title or a heading names, and that could not be applied.</summary>
    public static IEnumerable<string> Doubts(Sheet sheet, Header header, StockColumns stock, ReadOptions options)
    {
        var volume = UnitlessVolume(stock, options);
        if (volume is not null && stock.Money is null && TitleWithUnit(sheet, header) is { } title)
        {
            yield return UnitWarning(volume, $"but a line above says {Phrases.Quote(title)}");
        }

        foreach (var counts in new[] { stock.Money is null ? volume : null, stock.Shares }.OfType<Column>())
        {
            if (UnknownWords(counts, stock) is var words && Headings.Units.NamesUnit(words))
            {
                yield return UnitWarning(counts, $"because {Phrases.Quote(words)} is no known unit");
            }
        }
    }

    /// <summary>What suggests that the chosen columns are the wrong ones, or in another unit.</summary>
    public static IEnumerable<string> Warnings(Header header, StockColumns stock, ReadOptions options)
    {
        foreach (var counts in new[] { UnitlessVolume(stock, options), stock.Shares }.OfType<Column>())
        {
            if (UnknownWords(counts, stock) is [_, ..] words && !Headings.Units.NamesUnit(words))
            {
                yield return UnitWarning(counts, $"because {Phrases.Quote(words)} is no known unit");
            }
        }

        var priceIsRaw = stock is { PriceFactor: null, Split: null, Price.Meaning.Rank: > Meaning.AdjustedRank };
        foreach (var unused in header.Columns.Take(MoneyRatio.MostColumns).Except(stock.All))
        {
            if (priceIsRaw && IsUnknownFactor(header, unused))
            {
                yield return $"Column {Phrases.Quote(unused.Name)} was not applied, because such a factor may or may "
                    + "not be in the prices already. If it is not, adjust the prices and the volume with it. If it is, "
                    + "as in Qlib's files, divide the prices by its latest value, and multiply the volume by that.";
            }
            else if (options.PriceColumn is null && priceIsRaw && MayBeAdjustedClose(header, unused))
            {
                yield return $"Column {Phrases.Quote(unused.Name)} was not used. "
                    + $"If it is the adjusted close, name it with {Phrases.Option("price-column")}.";
            }
        }
    }

    private static Column? UnitlessVolume(StockColumns stock, ReadOptions options) =>
        options.VolumeUnit is null && stock.VolumeUnit == 1 ? stock.Volume : null;

    /// <summary>The words after a column's name, unless they are the stock's.</summary>
    private static string UnknownWords(Column counts, StockColumns stock) =>
        counts.Meaning?.Qualifier is { } words
        && words != stock.Stock
        && !counts.Name.StartsWith(words, StringComparison.Ordinal)
            ? words
            : "";

    private static string UnitWarning(Column column, string evidence)
    {
        var remedy =
            column.Role == Role.Shares
                ? "To apply a unit, end the heading in (100s), (thousands) or (millions)."
                : $"Give the shares in one unit with {Phrases.Option("volume-unit")}.";
        return $"Column {Phrases.Quote(column.Name)} was read as single shares, {evidence}. {remedy}";
    }

    private static string? TitleWithUnit(Sheet sheet, Header header)
    {
        var cells = sheet.Head.Take(header.Rows).SelectMany(row => row.Take(MoneyRatio.MostColumns));
        var titles = cells.Except(header.Columns.Select(column => column.Name));
        return titles.FirstOrDefault(Vocabulary.MentionsVolumeUnit);
    }

    private static bool IsUnknownFactor(Header header, Column column) =>
        (column.Role == Role.Split || (column.Role is null or Role.Other && NamesFactor(column.Name)))
        && header.Sample.Any(row => column.NumberIn(row).Larger * column.Multiplier is > 0 and not 1);

    private static bool NamesFactor(string heading)
    {
        var key = Vocabulary.Key(heading);
        var isOfSplits = Vocabulary.MentionsAdjustment(heading) || key.Contains("split") || key == "factor";
        return isOfSplits && (key.Contains("factor") || key.Contains("因子"));
    }

    private static bool MayBeAdjustedClose(Header header, Column column) =>
        column.Role is null or Role.Price
        && Vocabulary.MentionsAdjustment(column.Name)
        && header.Sample.Any(row => Value(row, column, '.') % 1 > 0 || Value(row, column, ',') % 1 > 0);

    private static double Value(string[] row, Column column, char mark) =>
        column.NumberIn(row).With(mark) * column.Multiplier;
}
